"""Whether a headline index has really changed since the year before, or differs between fields.

Each index is a quantity over an exposure. Counted failures are Poisson. The others are compound
Poisson: sums of shocks of unequal size. Divided by the typical shock, they vary like a count.
"""

import numpy as np
import pandas as pd

from pipeline.analysis.indices.comparisons import verdicts
from pipeline.lifetimes import rates
from pipeline.lifetimes.arrays import Array
from pipeline.warehouse.steps import Result, frame, setting, step


@step("marts.index_changes")
def index_changes(
    rows: pd.DataFrame = frame("from work.headline_comparisons"),
    confidence: float = setting("rules.confidence"),
    significance: float = setting("risk.significance"),
) -> Result:
    low, high = _intervals(rows, confidence)

    p_value, is_worse = _compare(rows, "previous")
    untested = {
        "no_value": rows["value"].isna(),
        "no_previous": rows["previous_value"].isna(),
        "not_tested": rows["amount"].isna(),
        "not_comparable": ~rows["is_comparable"] | np.isnan(p_value),
    }
    reason = np.select(list(untested.values()), list(untested), "")

    field_p_value, field_is_worse = _compare(rows, "others")
    field_differs = field_p_value < significance / rows["fields_compared"]
    versus_fields = verdicts(field_differs, field_is_worse)

    change = rows["value"] - rows["previous_value"]
    return rows.assign(
        low=low,
        high=high,
        change=change,
        relative_change=change / rows["previous_value"],
        p_value=np.where(reason == "", p_value, np.nan),
        verdict=np.where(reason == "", verdicts(p_value < significance, is_worse), reason),
        versus_other_fields=pd.Series(versus_fields).where(~np.isnan(field_p_value)),
    )


def _compare(rows: pd.DataFrame, other: str) -> tuple[Array, "pd.Series[bool]"]:
    """The p-value against the `other` columns, and whether the row's own rate is the higher."""
    # With no real difference both sides have the same shocks, so their sizes are pooled.
    shock = _shock_size(
        rows["shock_squares"] + rows[f"{other}_shock_squares"],
        rows["shock_total"] + rows[f"{other}_shock_total"],
        rows["amount"],
    ).fillna(np.inf)
    quantity, exposure = rows["quantity"], rows["exposure"]
    other_quantity, other_exposure = rows[f"{other}_quantity"].clip(0), rows[f"{other}_exposure"]
    p_value = rates.two_rate_p_value(
        quantity / shock, exposure, other_quantity / shock, other_exposure
    )
    excess = quantity / exposure - other_quantity / other_exposure
    return np.where(excess.isna(), np.nan, p_value), excess > 0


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
    is_count = amount.isin(["failures", "interruptions"])
    return (squares / total).mask(is_count & ~(total > 0), 1.0)
