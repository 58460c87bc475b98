"""What a table is, where only the runs of the other tables can tell."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pipeline.common.messages import message
from pipeline.ingest.columns import RUN_KINDS, STARTS, STOPS
from pipeline.ingest.names import each_distinct, well_number
from pipeline.ingest.outcomes import implied_starts
from pipeline.ingest.records import Records

# Closer to a run's start than this, a row is more likely to correct that start.
_LEAST_AGE = np.timedelta64(31, "D")


def acts_without_runs(tables: Sequence[Records]) -> list[Records]:
    """Tables of acts that give the lengths of runs which no register lists."""
    acts = [t for t in tables if t.table.roles.kind == "acts" and t.table.roles.could_be_runs]
    registers = [t for t in tables if t.table.roles.kind in (*RUN_KINDS, "wells") and len(t)]
    if not acts or all(np.isnat(each.date(*STOPS)).all() for each in registers):
        return acts
    runs = _final_runs(registers, registers)
    found = []
    for records in acts:
        met = _with_runs(_spans(records, ("occurred_at",)), runs)
        is_covered = met["run_start"].notna() & ~(met["start"] - met["run_stop"] > _LEAST_AGE)
        if is_covered.mean() < 0.5:
            found.append(records)
    return found


def check_nested_runs(tables: Sequence[Records]) -> None:
    """A table whose rows lie inside the runs of others is no register."""
    registers = [each for each in tables if each.table.roles.kind in RUN_KINDS and len(each)]
    doubtful = [each for each in registers if each.table.roles.is_doubtful]
    if not doubtful or len(doubtful) == len(registers):
        return
    runs = _final_runs([t for t in registers if not t.table.roles.is_doubtful], registers)
    for records in doubtful:
        met = _with_runs(_spans(records), runs)
        is_inside = (met["start"] - met["run_start"] > _LEAST_AGE) & ~(
            met["run_stop"] <= met["stop"]
        )
        is_inside &= met["stop"].notna() | met["run_stop"].notna()
        if is_inside.mean() > 0.5 and not records.table.questions.awaits("table"):
            among = np.isin(np.arange(len(records)), met["row"][is_inside])
            text = message("question.nested_rows")
            records.table.questions.ask("table", "", text, meanwhile="register", among=among)


def _final_runs(listing: Sequence[Records], all_tables: Sequence[Records]) -> pd.DataFrame:
    """Any table may give the stop of a run that another shows running."""
    listed = pd.concat(map(_spans, listing))[["well", "start"]].drop_duplicates()
    stops = pd.concat(map(_spans, all_tables)).groupby(["well", "start"])[["stop"]].max()
    runs = listed.merge(stops.reset_index())
    return runs.rename(columns={"start": "run_start", "stop": "run_stop"}).sort_values("run_start")


def _with_runs(spans: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """Each row beside the last run of its well that started by then."""
    in_order = spans.sort_values("start")
    return pd.merge_asof(in_order, runs, left_on="start", right_on="run_start", by="well")


def _spans(records: Records, start_names: Sequence[str] = STARTS) -> pd.DataFrame:
    wells = each_distinct(records.texts["well"], well_number).to_pandas().astype("str")
    starts, stops = records.date(*start_names), records.date(*STOPS)
    if start_names == STARTS and not records.table.roles.has(*STARTS):
        starts = implied_starts(records)
    spans = {"row": np.arange(len(records)), "well": wells, "start": starts, "stop": stops}
    return pd.DataFrame(spans).dropna(subset=["well", "start"])
