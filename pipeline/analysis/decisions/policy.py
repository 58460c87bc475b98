"""For each motor group: run to failure, replace at an age, or pull on condition."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pipeline.analysis import DAYS_PER_YEAR
from pipeline.analysis.decisions.replacement import best_age, cost_per_day, own_age_cost_share
from pipeline.analysis.forecast.history import HISTORY, OIL_MARGIN, History, recent_mean
from pipeline.analysis.survival.models import stored_law
from pipeline.lifetimes import Law
from pipeline.lifetimes.arrays import Array
from pipeline.settings.planning import PolicySettings
from pipeline.warehouse.steps import Result, frame, setting, step

_LEAST_SAVING = 0.01
_CURVE_POINTS = 40
_TRENDS = {"wear_out": "rising", "early_failures": "falling"}
_ADVICE = {
    "wear_out": "The hazard rises with age, and replacing units before they fail pays.",
    "saving_too_small": "The hazard rises with age, but at these costs early replacement saves "
    "next to nothing. Run to failure.",
    "hazard_falls": "The hazard falls with age, so early replacement loses money. The gain is in "
    "workmanship and bench testing.",
    "hazard_flat": "The hazard does not clearly rise with age, so a new unit is no safer than an "
    "old one. Run to failure.",
    "too_few_failures": "There are too few failures to tell whether units wear out. "
    "Run to failure.",
}
_GROUPS = """
    select motor_group, laws.*, n_failures, hazard_verdict
    from (select distinct motor_group from work.run_history)
    left join (from work.group_laws where status = 'own') as laws using (motor_group)
    left join marts.lifetime_summary on level = 'motor_group' and key = motor_group
    order by motor_group
"""
# Only the factors of the well, since they still hold after its unit is replaced.
_UNITS = """
    select run_id, conditions_factor * history_factor as hazard_factor from marts.watch_list
"""


@dataclass(frozen=True)
class _Costs:
    """Each running unit's costs. Without prices they count planned replacements."""

    failure: Array
    planned: Array
    has_prices: bool

    @property
    def ratio(self) -> float:
        return float(self.failure.mean() / self.planned.mean())

    @property
    def money(self) -> float:
        """What the group's mean planned replacement costs; nan without prices."""
        return float(self.planned.mean()) if self.has_prices else math.nan


@step("marts.replacement_policy", "marts.policy_curve")
def replacement_policy(
    history: History = HISTORY,
    groups: pd.DataFrame = frame(_GROUPS),
    hazard_factors: pd.DataFrame = frame(_UNITS),
    margin: float = OIL_MARGIN,
    workover_cost: float | None = setting("workover_cost"),
    settings: PolicySettings = setting("planning.policy"),
) -> Result:
    planned_work = settings.planned_pull_cost or workover_cost or math.nan
    running = _priced(history, margin, planned_work).merge(hazard_factors, "left", on="run_id")
    policies, curves = [], []
    for group in groups.to_dict("records"):
        units = running[running["motor_group"] == group["motor_group"]]
        if units.empty:
            continue
        costs = _costs(units, settings)
        row = {
            "motor_group": group["motor_group"],
            "units_running": len(units),
            "n_failures": 0 if pd.isna(group["n_failures"]) else group["n_failures"],
            "policy": "run_to_failure",
            "reason": "too_few_failures",
            "cost_basis": "prices" if costs.has_prices else "default_ratio",
            "cost_ratio": costs.ratio,
            "failure_cost": costs.ratio * costs.money,
            "planned_cost": costs.money,
            "norm_days": settings.norm_days,
        }
        if pd.notna(group["law"]):
            law = stored_law(group)
            trend = _TRENDS.get(group["hazard_verdict"], "no_clear_trend")
            row |= _choice(law, trend, units, costs)
            row |= _against_norm(law, group, costs, settings.norm_days)
            curves.append(_curve(law, row))
        policies.append(row | {"advice": _ADVICE[row["reason"]]})
    return {
        "marts.replacement_policy": policies,
        "marts.policy_curve": pd.concat(curves) if curves else [],
    }


def _priced(history: History, margin: float, planned_work: float) -> pd.DataFrame:
    """The running units, with the cost of a failure and of a planned replacement, or nan."""
    runs, units = history.runs, history.wells[history.wells["is_running"]]
    daily_loss = units["oil_rate_tpd"] * margin
    failure_days = recent_mean(runs, "downtime_days")
    pulls = runs.assign(wait_days=runs["next_start_day"] - runs["stop_day"])
    # A pull followed by a long idle time was for work on the well, not a replacement.
    pulls = pulls[
        (pulls["outcome"] == "pulled") & (pulls["wait_days"] <= history.rules.max_idle_days)
    ]
    # A replacement that is planned never takes longer than one that is not.
    planned_days = np.fmin(recent_mean(pulls, "wait_days"), failure_days)
    return units.assign(
        failure_cost=recent_mean(runs, "repair_cost") + daily_loss * failure_days,
        planned_cost=planned_work + daily_loss * planned_days,
    )


def _costs(units: pd.DataFrame, settings: PolicySettings) -> _Costs:
    failure, planned = units[["failure_cost", "planned_cost"]].to_numpy(float).T
    if failure.sum() > 0 and planned.sum() > 0:
        return _Costs(failure, planned, has_prices=True)
    ones = np.ones(len(units))
    return _Costs(ones * settings.failure_cost_ratio, ones, has_prices=False)


def _choice(law: Law, trend: str, units: pd.DataFrame, costs: _Costs) -> dict[str, Any]:
    to_failure = _cost_to_failure(law, costs.ratio)
    age, age_saving, condition_saving = math.nan, 0.0, 0.0
    if trend == "rising":
        age = best_age(law, costs.ratio)
        age_saving = max(0, 1 - float(cost_per_day(law, costs.ratio, age)) / to_failure)
        factors = units["hazard_factor"].to_numpy(float)
        share = own_age_cost_share(law, factors / factors.mean(), costs.failure, costs.planned)
        condition_saving = age_saving + (1 - age_saving) * (1 - share)
    if condition_saving - age_saving >= _LEAST_SAVING:
        policy, reason = "pull_on_condition", "wear_out"
    elif age_saving >= _LEAST_SAVING:
        policy, reason = "replace_at_age", "wear_out"
    else:
        reasons = {"rising": "saving_too_small", "falling": "hazard_falls"}
        policy, reason = "run_to_failure", reasons.get(trend, "hazard_flat")
    has_age = age_saving >= _LEAST_SAVING
    yearly = to_failure * DAYS_PER_YEAR * len(units) * costs.money
    return {
        "law": law.name,
        "hazard_trend": trend,
        "policy": policy,
        "reason": reason,
        "replacement_age_days": age if has_age else None,
        "units_due": (units["time_days"] >= age).sum() if has_age else None,
        "run_to_failure_yearly_cost": yearly,
        "age_yearly_cost": yearly * (1 - age_saving),
        "condition_yearly_cost": yearly * (1 - condition_saving),
        "age_yearly_saving": yearly * age_saving,
        "condition_yearly_saving": yearly * condition_saving,
        "age_saving_share": age_saving,
        "condition_saving_share": condition_saving,
    }


def _cost_to_failure(law: Law, cost_ratio: float) -> float:
    """Nan for a law whose tail is too heavy to have a mean."""
    return cost_ratio / float(law.mean()) or math.nan


def _against_norm(law: Law, group: dict[Any, Any], costs: _Costs, norm: float) -> dict[str, Any]:
    low, high = group["mean_low_days"], group["mean_high_days"]
    return {
        "mean_life_days": group["mean_days"],
        "mean_life_low_days": low,
        "mean_life_high_days": high,
        "share_reaching_norm": float(law.survival(norm)),
        "norm_verdict": "above" if low > norm else "below" if high < norm else "unclear",
        "norm_replacement_cost_ratio": float(cost_per_day(law, costs.ratio, norm))
        / _cost_to_failure(law, costs.ratio),
    }


def _curve(law: Law, row: dict[str, Any]) -> pd.DataFrame:
    best = row["replacement_age_days"]
    oldest = max(float(law.quantile(0.95)), 1.5 * (best or 0))
    ages = np.linspace(0, oldest, _CURVE_POINTS + 1)[1:]
    ages = np.union1d(ages, [best] if best else [])
    ratios = cost_per_day(law, row["cost_ratio"], ages) / _cost_to_failure(law, row["cost_ratio"])
    return pd.DataFrame(
        {
            "motor_group": row["motor_group"],
            "age_days": ages,
            "cost_ratio": ratios,
            "yearly_cost": ratios * row["run_to_failure_yearly_cost"],
            "is_best": ages == best,
        }
    )
