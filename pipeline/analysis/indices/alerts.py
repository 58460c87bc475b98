"""Months with more failures than their own past and the season explain."""

import numpy as np
import pandas as pd
from scipy import special

from pipeline.analysis.credibility import member_factors
from pipeline.lifetimes import rates
from pipeline.warehouse.steps import Result, frame, setting, step

_MONTHS = """
    select period_start as month, year(month) as year, month(month) as number, failures,
        coalesce(exposure_days, 0) as days, concat(fields_seen, counting_rule) as records
    from work.period_totals
    where basis = 'whole' and level = 'company' and period_kind = 'month'
    order by month
"""


@step("work.season_factors")
def season_factors(
    months: pd.DataFrame = frame(_MONTHS), significance: float = setting("risk.significance")
) -> Result:
    """A month's factor comes from the other years, each against its own rate. It is shrunk to 1,
    and its weight is the number of failures that it is as good as."""
    totals = months.groupby(["year", "records"])[["failures", "days"]].transform("sum")
    months["expected"] = (months["days"] * totals["failures"] / totals["days"]).fillna(0)
    factors, weights = np.ones(len(months)), np.full(len(months), np.inf)
    for year, own in months.groupby("year").indices.items():
        others = months[(months["year"] != year) & (months["expected"] > 0)]
        seen, expected = (
            np.bincount(others["number"] - 1, others[name], 12) for name in ("failures", "expected")
        )
        if not expected.all():
            continue
        # A broad winter shows first in the yearly wave, and one bad month in the plain χ².
        wave = (seen - expected) @ np.exp(2j * np.pi * np.arange(12) / 12)
        p_values = special.chdtrc(
            [2, 11],
            [2 * abs(wave) ** 2 / expected.sum(), ((seen - expected) ** 2 / expected).sum()],
        )
        if p_values.min() < significance / 2:
            swing = 2 * (wave * np.exp(-2j * np.pi * np.arange(12) / 12)).real / expected.sum()
            smooth = np.maximum(1 + swing, 0.1)
            shape, rate = member_factors(seen, expected * smooth)
            number = months["number"].to_numpy()[own] - 1
            factors[own] = (smooth * shape / rate)[number]
            weights[own] = 1 / (1 / shape + 2 / expected.sum())[number]
    return months[["month"]].assign(season_factor=factors, season_weight=weights)


@step("marts.failure_alerts")
def failure_alerts(rows: pd.DataFrame = frame("from work.alert_candidates")) -> Result:
    # An uncertain season makes the baseline worth fewer failures.
    worth = 1 / (1 + rows["baseline_failures"] / rows["season_weight"])
    rows["p_value"] = rates.higher_rate_p_value(
        rows["failures"],
        rows["operating_days"] * rows["season_factor"],
        rows["baseline_failures"] * worth,
        rows["baseline_season_days"] * worth,
    )
    return rows[rows["p_value"] < rows["p_threshold"]]
