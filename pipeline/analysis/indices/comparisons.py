"""Tests between groups of runs: suppliers, and the members of a level."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import special

from pipeline.lifetimes import rates
from pipeline.warehouse.steps import Result, frame, setting, step

_SIGNIFICANCE = setting("risk.significance")


def verdicts(is_real: ArrayLike, is_worse: ArrayLike) -> NDArray[np.str_]:
    return np.where(is_real, np.where(is_worse, "worse", "better"), "within_chance")


@step("marts.scorecards")
def scorecards(
    rows: pd.DataFrame = frame("from work.scorecard_totals"),
    confidence: float = setting("rules.confidence"),
    significance: float = _SIGNIFICANCE,
) -> Result:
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
    is_alone = days.isna() | others_days.isna()

    compared, others_compared = rows["compared_failures"], rows["others_compared_failures"]
    p_value = rates.two_rate_p_value(compared, days, others_compared, others_days)
    # Between two there is one comparison; among more, one for each.
    comparisons = rows["compared"].where(rows["compared"] > 2, 1)
    verdict = verdicts(
        p_value < significance / comparisons, compared / days > others_compared / others_days
    )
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
        p_value=np.where(is_alone, np.nan, p_value),
        verdict=np.select(
            [~rows["lists_running_units"], is_alone], ["not_comparable", "alone"], verdict
        ),
    )


@step("marts.rate_homogeneity")
def rate_homogeneity(
    rows: pd.DataFrame = frame("from work.homogeneity_statistics"),
    significance: float = _SIGNIFICANCE,
) -> Result:
    is_alone, is_thin = rows["members"] < 2, ~rows["has_enough_failures"]
    tail = special.chdtrc(rows["degrees_of_freedom"], rows["chi_square"])
    p_value = np.where(is_alone | is_thin, np.nan, tail)
    verdict = np.select(
        [is_alone, is_thin, p_value < significance],
        ["one_member", "too_few_failures", "differ"],
        "within_chance",
    )
    return rows.assign(p_value=p_value, verdict=verdict)
