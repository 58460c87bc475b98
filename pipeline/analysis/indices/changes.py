"""Whether a headline index has really changed since the year before, or differs between fields.

Each index is a quantity over an exposure. Counted failures are Poisson. Other quantities come in
shocks of unequal size, and vary as a Poisson count once divided by the size of a typical shock.
"""

import numpy as np
import pandas as pd

from pipeline.analysis.indices import rates
from pipeline.analysis.indices.rates import Floats
from pipeline.warehouse.build import Build, Rows


def index_changes(build: Build) -> dict[str, Rows]:
    rows = build.frame("from work.headline_comparisons")
    significance = build.settings.risk.significance
    low, high = _intervals(rows, build.settings.rules.confidence)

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
    versus_fields = rates.verdicts(field_differs, field_is_worse)

    change = rows["value"] - rows["previous_value"]
    changes = rows.assign(
        low=low,
        high=high,
        change=change,
        relative_change=change / rows["previous_value"],
        p_value=np.where(reason == "", p_value, np.nan),
        verdict=np.where(reason == "", rates.verdicts(p_value < significance, is_worse), reason),
        versus_other_fields=pd.Series(versus_fields).where(~np.isnan(field_p_value)),
    )
    return {"marts.index_changes": changes}


def _compare(rows: pd.DataFrame, other: str) -> tuple[Floats, "pd.Series[bool]"]:
    """The p-value against the `other` columns, and whether the row's own rate is the higher."""
    # With no real difference both sides have the same shocks, so their sizes are pooled.
    shock = _shock_size(
        rows["shock_squares"] + rows[f"{other}_shock_squares"],
        rows["shock_total"] + rows[f"{other}_shock_total"],
        rows["amount"],
    ).fillna(np.inf)
    quantity, exposure = rows["quantity"], rows["exposure"]
    other_quantity, other_exposure = rows[f"{other}_quantity"].clip(0), rows[f"{other}_exposure"]
    p_value = rates.chance_of_such_a_difference(
        quantity / shock, exposure, other_quantity / shock, other_exposure
    )
    excess = quantity / exposure - other_quantity / other_exposure
    return np.where(excess.isna(), np.nan, p_value), excess > 0


def _intervals(rows: pd.DataFrame, confidence: float) -> tuple[Floats, Floats]:
    shock = _shock_size(rows["shock_squares"], rows["shock_total"], rows["amount"])
    least, most = rates.poisson_bounds(rows["quantity"] / shock, confidence)
    ends = _index_at(rows, shock * least), _index_at(rows, shock * most)
    return np.minimum(*ends), np.maximum(*ends)


def _index_at(rows: pd.DataFrame, quantity: "pd.Series[float]") -> Floats:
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
