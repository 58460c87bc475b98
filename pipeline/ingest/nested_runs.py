"""A table whose rows lie inside the runs of other tables is no register."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pipeline.common.messages import message
from pipeline.ingest.columns import RUN_KINDS, STARTS, STOPS
from pipeline.ingest.names import each_distinct, well_number
from pipeline.ingest.records import Records

# Closer to a run's start than this, a row is more likely to correct that start.
_LEAST_AGE = np.timedelta64(31, "D")


def check_nested_runs(tables: Sequence[Records]) -> None:
    registers = [each for each in tables if each.table.roles.kind in RUN_KINDS and len(each)]
    doubtful = [each for each in registers if each.table.roles.is_doubtful]
    if not doubtful or len(doubtful) == len(registers):
        return
    sure = pd.concat(_spans(each) for each in registers if not each.table.roles.is_doubtful)
    # Any table may give the stop of a run that another shows running.
    stops = pd.concat(map(_spans, registers)).groupby(["well", "start"]).max().reset_index()
    runs = stops.merge(sure[["well", "start"]].drop_duplicates())
    runs = runs.rename(columns={"start": "run_start", "stop": "run_stop"}).sort_values("run_start")
    for records in doubtful:
        spans = _spans(records).sort_values("start")
        met = pd.merge_asof(spans, runs, left_on="start", right_on="run_start", by="well")
        is_inside = (met["start"] - met["run_start"] > _LEAST_AGE) & ~(
            met["run_stop"] <= met["stop"]
        )
        is_inside &= met["stop"].notna() | met["run_stop"].notna()
        if is_inside.mean() > 0.5 and not records.table.questions.awaits("table"):
            among = np.isin(np.arange(len(records)), spans.index[is_inside.to_numpy()])
            text = message("question.nested_rows")
            records.table.questions.ask("table", "", text, meanwhile="register", among=among)


def _spans(records: Records) -> pd.DataFrame:
    wells = each_distinct(records.texts["well"], well_number).to_pandas().astype("str")
    spans = {"well": wells, "start": records.date(*STARTS), "stop": records.date(*STOPS)}
    return pd.DataFrame(spans).dropna(subset=["well", "start"])
