"""Whether a headline index has really changed since the year before, or differs between fields.

Each index is a quantity over an exposure. Counted failures are Poisson. The others are compound
Poisson: sums of shocks of unequal size. Divided by the typical shock, they vary like a count.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pipeline.analysis import DAYS_PER_YEAR
from pipeline.analysis.credibility import design_effect
from pipeline.analysis.hazard.relabelling import is_relabelled
from pipeline.analysis.indices.comparisons import verdicts
from pipeline.lifetimes import rates
from pipeline.lifetimes.arrays import Array, floats
from pipeline.warehouse.steps import Result, frame, setting, step

# A change is put down to age if ages give this much of it, and the rest is within chance.
_LEAST_SHARE_BY_AGE = 0.4
_WELL_AND_PAD_YEARS = """
    select level, failures, operating_days,
        dense_rank() over (order by field, period_start) as field_year
    from marts.reliability_indices
    where level in ('well', 'pad') and period_kind = 'year' and operating_days > 0
    order by level, key, period_start
"""


@step("marts.index_changes")
def index_changes(
    rows: pd.DataFrame = frame("from work.headline_comparisons"),
    members: pd.DataFrame = frame(_WELL_AND_PAD_YEARS),
    confidence: float = setting("rules.confidence"),
    significance: float = setting("risk.significance"),
) -> Result:
    low, high = _intervals(rows, confidence)

    p_value, verdict = _compare(rows, "compared_", "previous_", significance)
    untested = {
        "no_value": rows["value"].isna(),
        "no_previous": rows["previous_value"].isna(),
        "not_tested": rows["amount"].isna(),
        "not_comparable": ~rows["is_comparable"] | np.isnan(p_value),
    }
    reason = np.select(list(untested.values()), list(untested), "")
    level = significance / rows["fields_compared"].to_numpy()
    # Two years share their wells, but two fields do not, and some wells and pads keep failing.
    effects = (
        design_effect(each["failures"], each["operating_days"], each["field_year"])
        for _, each in members.groupby("level")
    )
    yearly = max(effects, default=1)
    years = (rows["observed_hours"] / 24 / DAYS_PER_YEAR).where(rows["expected_by_age"].notna(), 0)
    field_p_value, versus_fields = _compare(rows, "", "others_", level, 1 + (yearly - 1) * years)

    change = rows["compared_value"] - rows["previous_value"]
    return rows.assign(
        low=low,
        high=high,
        change=change,
        relative_change=change / rows["previous_value"],
        p_value=np.where(reason == "", p_value, np.nan),
        verdict=np.where(reason == "", verdict, reason),
        versus_other_fields=pd.Series(versus_fields).where(~np.isnan(field_p_value)),
    )


def _compare(
    rows: pd.DataFrame, own: str, other: str, level: float | Array, scatter: ArrayLike = 1
) -> tuple[Array, NDArray[np.str_]]:
    """The p-value and the verdict, between the columns with these two prefixes."""

    def both(name: str) -> tuple["pd.Series[float]", "pd.Series[float]"]:
        return rows[own + name].clip(0), rows[other + name].clip(0)

    # With no real difference both sides have the same shocks, so their sizes are pooled.
    squares, total = (mine + theirs for mine, theirs in map(both, ("shock_squares", "shock_total")))
    shock = _shock_size(squares, total, rows["amount"]).fillna(np.inf) * floats(scatter)
    quantity, other_quantity = both("quantity")

    def tested(exposure: str) -> tuple[Array, "pd.Series[float]"]:
        time, other_time = both(exposure)
        p_value = rates.two_rate_p_value(quantity / shock, time, other_quantity / shock, other_time)
        return p_value, quantity / time - other_quantity / other_time

    (p_value, excess), (p_by_age, excess_by_age) = tested("exposure"), tested("expected_by_age")
    by_age, other_by_age = both("expected_by_age")
    with np.errstate(all="ignore"):
        log_ratio = np.log(np.divide(*both("exposure")))
        age_share = (np.log(by_age / other_by_age) - log_ratio) / (
            np.log(quantity / other_quantity) - log_ratio
        )
    remains = (p_by_age < level) & (excess_by_age * excess > 0)
    is_by_age = (p_value < level) & (age_share >= _LEAST_SHARE_BY_AGE) & ~remains
    verdict = np.where(is_by_age, "explained_by_age", verdicts(p_value < level, excess > 0))
    failures, pulls, hours = (floats(both(x)) for x in ("all_failures", "pulls", "operating_hours"))
    is_doubted = (
        (verdict == "better")
        & (rows["amount"] != "pulls")
        & is_relabelled(failures, pulls, hours, level)
    )
    verdict = np.where(is_doubted, "relabelled", verdict)
    return np.where(excess.isna(), np.nan, p_value), verdict


def _intervals(rows: pd.DataFrame, confidence: float) -> tuple[Array, Array]:
    shock = _shock_size(rows["shock_squares"], rows["shock_total"], rows["amount"])
    least, most = rates.poisson_bounds(rows["quantity"] / shock, confidence)
    ends = _index_at(rows, shock * least), _index_at(rows, shock * most)
    return np.minimum(*ends), np.maximum(*ends)


def _index_at(rows: pd.DataFrame, quantity: "pd.Series[float]") -> Array:
    """What each index would be with this quantity in place of the observed one."""
    name, rate = rows["index_name"], quantity / rows["exposure"]
    formulas = {
        "mtbf_days": 1 / rate / 24,
        "mtbp_days": 1 / rate / 24,
        "saifi": rate * rows["observed_hours"],
        "saidi_hours": rate * rows["observed_hours"],
        "asai": (1 - rate).clip(0),
        "availability": 1 / (1 + rate),
    }
    return np.select([name == each for each in formulas], list(formulas.values()), quantity)


def _shock_size(
    squares: "pd.Series[float]", total: "pd.Series[float]", amount: "pd.Series[str]"
) -> "pd.Series[float]":
    """NaN where no shock was seen, except that a count's shock is never less than one."""
    is_count = amount.isin(["failures", "pulls", "interruptions"])
    return (squares / total).mask(is_count & ~(total > 0), 1.0)
