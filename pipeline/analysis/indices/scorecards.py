"""Makers, repair shops, and new against repaired units: plainly, and adjusted for their wells."""

from datetime import datetime

import numpy as np
import pandas as pd

from pipeline.analysis.hazard.comparison import COMPARISON, Comparison, against_the_rest
from pipeline.analysis.hazard.factors import OF_THE_UNIT
from pipeline.analysis.hazard.findings import life_power
from pipeline.analysis.indices.comparisons import verdicts
from pipeline.lifetimes import rates
from pipeline.warehouse.steps import Result, frame, scalar, setting, step

_RIVALS = ["year", "span", "level", "key", "dimension"]


@step("marts.scorecards", in_background=True)
def scorecards(
    rows: pd.DataFrame = frame("from work.scorecard_totals order by year, span, level, key"),
    comparison: Comparison = COMPARISON,
    end: datetime = scalar("select as_of_end from meta.build"),
    confidence: float = setting("rules.confidence"),
    significance: float = setting("risk.significance"),
) -> Result:
    if rows.empty:
        return []
    failures, others_failures = rows["failures"], rows["others_failures"]
    days, others_days = (
        rows[name].where((rows[name] > 0) & rows["lists_running_units"])
        for name in ("operating_days", "others_operating_days")
    )
    mtbf = rates.mtbf(failures, days, confidence)

    premature, failed = rows["premature_failures"], rows["all_failures"]
    premature_bounds = rates.binomial_bounds(premature, failed - premature, confidence)
    premature_low, premature_high = np.where(failed > 0, premature_bounds, np.nan)

    # The others' rate over a member's own is its MTBF over theirs.
    ratio = rates.rate_ratio(others_failures, others_days, failures, days, confidence)

    years = np.arange(rows["year"].min(), rows["year"].max() + 1)
    modelled = pd.concat(_by_model(comparison, name, years, end) for name in OF_THE_UNIT)
    totals = rows[[*_RIVALS, "name"]].merge(modelled, "left")
    hazard, p_value = against_the_rest(
        totals.fillna({"expected": 0, "observed": 0}), _RIVALS, confidence
    )
    power = life_power(comparison.fit, comparison.life) if comparison.fit else -1
    # Between two there is one comparison; among more, one for each. So with fields and kinds.
    tries = rows["compared"].where(rows["compared"] > 2, 1)
    tries *= rows.groupby(["year", "span", "level", "dimension"])["key"].transform("nunique")
    is_rival = rows["dimension"].where(rows["compared"] > 1)
    tries *= is_rival.groupby([rows[name] for name in _RIVALS[:-1]]).transform("nunique").clip(1)
    found = verdicts(p_value < significance / tries, hazard.estimate > 1)
    found = np.where(totals["is_tied"].eq(True), "inseparable", found)
    found = np.where(np.isnan(p_value), "not_comparable", found)
    found = np.where(rows["lists_running_units"] & (days + others_days).isna(), "alone", found)
    with np.errstate(divide="ignore"):
        adjusted = [each**power for each in hazard]
    return rows.assign(
        mtbf_days=mtbf.estimate,
        mtbf_low_days=mtbf.low,
        mtbf_high_days=mtbf.high,
        premature_share=premature / failed,
        premature_share_low=premature_low,
        premature_share_high=premature_high,
        mtbf_ratio=np.where(others_failures > 0, ratio.estimate, np.nan),
        mtbf_ratio_low=ratio.low,
        mtbf_ratio_high=ratio.high,
        adjusted_mtbf_ratio=np.where(others_failures > 0, adjusted[0], np.nan),
        adjusted_mtbf_ratio_low=adjusted[2],
        adjusted_mtbf_ratio_high=adjusted[1],
        p_value=p_value,
        verdict=found,
    )


def _by_model(
    comparison: Comparison, dimension: str, years: np.ndarray, end: datetime
) -> pd.DataFrame:
    """The failures of each row of the scorecards, and those that the model expects of any unit."""
    starts = [(datetime(year, 1, 1) - end).days for year in years[1:]]
    runs, observed, expected = comparison.runs_with(dimension, np.array([-np.inf, *starts, np.inf]))
    rows = []
    places = {("company", "all"): np.arange(len(runs))}
    places |= {
        ("field", str(key)): np.asarray(own) for key, own in runs.groupby("field").indices.items()
    }
    for (level, key), place in places.items():
        here = runs.iloc[place]
        tied = comparison.inseparable(dimension, here.index)
        for name, own in here.groupby("value", observed=True).indices.items():
            counts = np.array([each[:, place[own]].sum(axis=1) for each in (observed, expected)])
            common = (level, key, dimension, name, here["design_effect"].iloc[own[0]], name in tied)
            for span, totals in (("year", counts), ("to_date", counts.cumsum(axis=1))):
                rows += [(*common, span, *each) for each in zip(years, *totals, strict=True)]
    columns = ["level", "key", "dimension", "name", "design_effect", "is_tied", "span", "year"]
    return pd.DataFrame(rows, columns=[*columns, "observed", "expected"])
