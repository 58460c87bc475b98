"""For each motor group and well: run to failure, replace at an age, or at the well's own age."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pipeline.analysis import DAYS_PER_YEAR
from pipeline.analysis.decisions.replacement import Renewals, renewals
from pipeline.analysis.hazard.findings import hazard_trend
from pipeline.analysis.hazard.history import HISTORY, OIL_MARGIN, History, recent_mean
from pipeline.analysis.hazard.model import FLEET_HAZARD, FleetHazard
from pipeline.lifetimes.arrays import Array
from pipeline.settings.planning import PolicySettings
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import Result, row_dicts, setting, step

_LEAST_SAVING = 0.01
_CURVE_POINTS = 40
# Without it the curve could not be drawn. No advice and no saving rests on it.
_DEFAULT_RATIO = 2
_FEWEST_PLANNED_PULLS = 3
_ADVICE = {
    "wear_out": "The hazard rises with age, and replacing units before they fail pays.",
    "saving_too_small": "The hazard rises with age, but at these costs early replacement saves "
    "next to nothing. Run to failure.",
    "hazard_falls": "The hazard falls with age, so early replacement loses money. The gain is in "
    "workmanship and bench testing.",
    "hazard_flat": "The hazard does not clearly rise with age, so a new unit is no safer than an "
    "old one. Run to failure.",
    "costs_unknown": "The hazard rises with age. Whether early replacement pays depends on costs "
    "that neither the records nor the settings give.",
    "too_few_failures": "There are too few failures to tell whether units wear out. "
    "Run to failure.",
}
_LAWS = """
    select key, best_law, mean_days, mean_low_days, mean_high_days
    from marts.lifetime_summary
    where level = 'motor_group' and best_law is not null
"""


@dataclass(frozen=True)
class _Costs:
    """Each running unit's costs. Unless the `basis` is `prices` they count planned replacements."""

    failure: Array
    planned: Array
    basis: str

    @property
    def ratio(self) -> float:
        return float(self.failure.mean() / self.planned.mean())

    @property
    def money(self) -> float:
        """What a cost of 1 is in money."""
        return 1 if self.basis == "prices" else math.nan


@step("marts.replacement_policy", "marts.policy_curve", "marts.well_policy")
def replacement_policy(
    history: History = HISTORY,
    model: FleetHazard | None = FLEET_HAZARD,
    laws: list[Row] = row_dicts(_LAWS),
    margin: float = OIL_MARGIN,
    workover_cost: float | None = setting("workover_cost"),
    settings: PolicySettings = setting("planning.policy"),
) -> Result:
    law_of = {row["key"]: row for row in laws}
    policies, curves, wells = [], [], []
    for group, units in _priced(history, margin, workover_cost, settings).groupby("motor_group"):
        life, costs = history.life[history.life["motor_group"] == group], _costs(units, settings)
        row: Row = {
            "motor_group": group,
            "units_running": len(units),
            "n_failures": life["failed"].sum(),
            "policy": "run_to_failure",
            "reason": "too_few_failures",
            "cost_basis": costs.basis,
            "cost_ratio": costs.ratio,
            "failure_cost": costs.failure.mean() * costs.money,
            "planned_cost": costs.planned.mean() * costs.money,
            "norm_days": settings.norm_days,
        }
        if model and model.fit.status == "ok" and group in law_of:
            rates = _renewals(model, units, life)
            by_well = rates.costs(costs.failure, costs.planned)
            trend = hazard_trend(model, life, history.rules.confidence)
            row |= _choice(rates, by_well, trend, units, costs)
            row |= _against_norm(rates, by_well, law_of[group], settings.norm_days)
            curves.append(_curve(rates, by_well, row))
            if row["reason"] == "wear_out":
                wells.append(_own_ages(rates, by_well, units, costs))
        policies.append(row | {"advice": _ADVICE[row["reason"]]})
    return {
        "marts.replacement_policy": policies,
        "marts.policy_curve": pd.concat(curves) if curves else [],
        "marts.well_policy": pd.concat(wells) if wells else [],
    }


def _priced(
    history: History, margin: float, workover_cost: float | None, settings: PolicySettings
) -> pd.DataFrame:
    """The running units, with the cost of a failure and of a planned replacement, or nan."""
    runs, units = history.runs, history.wells[history.wells["is_running"]]
    daily_loss = units["oil_rate_tpd"] * margin
    failure_days = recent_mean(runs, "downtime_days")
    pulls = runs.assign(wait_days=runs["next_start_day"] - runs["stop_day"])
    # A pull followed by a long idle time was for work on the well, not a replacement.
    pulls = pulls[
        (pulls["outcome"] == "pulled") & (pulls["wait_days"] <= history.rules.max_idle_days)
    ]
    planned_days = settings.planned_pull_days
    if planned_days is None:
        on_record = (
            recent_mean(pulls, "wait_days") if len(pulls) >= _FEWEST_PLANNED_PULLS else np.nan
        )
        # A replacement that is planned never takes longer than one that is not.
        planned_days = np.minimum(on_record, failure_days)
    planned_work = settings.planned_pull_cost or workover_cost or math.nan
    return units.assign(
        failure_cost=recent_mean(runs, "repair_cost") + daily_loss * failure_days,
        planned_cost=planned_work + daily_loss * planned_days,
    )


def _costs(units: pd.DataFrame, settings: PolicySettings) -> _Costs:
    failure, planned = units[["failure_cost", "planned_cost"]].to_numpy(float).T
    if failure.sum() > 0 and planned.sum() > 0:
        return _Costs(failure, planned, "prices")
    ones, stated = np.ones(len(units)), settings.failure_cost_ratio
    basis = "stated_ratio" if stated else "default_ratio"
    return _Costs(ones * (stated or _DEFAULT_RATIO), ones, basis)


def _renewals(model: FleetHazard, units: pd.DataFrame, life: pd.DataFrame) -> Renewals:
    """By each running unit's own curve, in its well."""
    longest = life["time_days"].max()
    ages = np.union1d(np.geomspace(1, 50 * longest, 250).round(), [0])
    hazards = model.accrued(units.iloc[:1], ages[:, None]).cumsum()
    shapes = model.fit.frailty_shape(units["well_number"])
    return renewals(ages, np.append(0, hazards), model.present_ratios(units), shapes)


def _choice(rates: Renewals, by_well: Array, trend: str, units: pd.DataFrame, costs: _Costs) -> Row:
    total, is_priced = by_well.sum(axis=0), costs.basis != "default_ratio"
    age, age_saving, own_saving = rates.ages[total.argmin()], 0.0, 0.0
    if trend == "rising":
        age_saving = 1 - total.min() / total[-1] if is_priced else math.nan
        own_saving = np.maximum(1 - by_well.min(axis=1).sum() / total[-1], age_saving)
    if np.isnan(age_saving):
        policy, reason = "undecided", "costs_unknown"
    elif own_saving - age_saving >= _LEAST_SAVING:
        policy, reason = "pull_on_condition", "wear_out"
    elif age_saving >= _LEAST_SAVING:
        policy, reason = "replace_at_age", "wear_out"
    else:
        reasons = {"rising": "saving_too_small", "falling": "hazard_falls"}
        policy, reason = "run_to_failure", reasons.get(trend, "hazard_flat")
    has_age, yearly = age_saving >= _LEAST_SAVING, total[-1] * DAYS_PER_YEAR * costs.money
    break_even = rates.break_even_ratio(_LEAST_SAVING) if trend == "rising" else math.nan
    if reason == "costs_unknown" and np.isnan(break_even):
        policy, reason = "run_to_failure", "saving_too_small"
    return {
        "hazard_trend": trend,
        "policy": policy,
        "reason": reason,
        "break_even_cost_ratio": break_even,
        "replacement_age_days": age if has_age else None,
        "units_due": (units["time_days"] >= age).sum() if has_age else None,
        "run_to_failure_yearly_cost": yearly,
        "age_yearly_cost": yearly * (1 - age_saving),
        "condition_yearly_cost": yearly * (1 - own_saving),
        "age_yearly_saving": yearly * age_saving,
        "condition_yearly_saving": yearly * own_saving,
        "age_saving_share": age_saving,
        "condition_saving_share": own_saving,
    }


def _own_ages(rates: Renewals, by_well: Array, units: pd.DataFrame, costs: _Costs) -> pd.DataFrame:
    saved = by_well[:, -1] - by_well.min(axis=1)
    pays = saved >= _LEAST_SAVING * by_well[:, -1]
    ages = np.where(pays, rates.ages[by_well.argmin(axis=1)], np.nan)
    return units.assign(
        age_days=units["time_days"],
        replacement_age_days=ages,
        is_due=units["time_days"] >= ages,
        saving_share=pays * saved / by_well[:, -1],
        yearly_saving=pays * saved * DAYS_PER_YEAR * costs.money,
    )


def _against_norm(rates: Renewals, by_well: Array, law: Row, norm: float) -> Row:
    total = by_well.sum(axis=0)
    low, high = (law[name] or math.nan for name in ("mean_low_days", "mean_high_days"))
    return {
        "law": law["best_law"],
        "mean_life_days": law["mean_days"],
        "mean_life_low_days": low,
        "mean_life_high_days": high,
        "share_reaching_norm": np.interp(norm, rates.ages, rates.survival).clip(max=1),
        "norm_verdict": "above" if low > norm else "below" if high < norm else "unclear",
        "norm_replacement_cost_ratio": np.interp(norm, rates.ages, total) / total[-1],
    }


def _curve(rates: Renewals, by_well: Array, row: Row) -> pd.DataFrame:
    best, total = row["replacement_age_days"], by_well.sum(axis=0)
    oldest = max(np.interp(-0.05, -rates.survival, rates.ages), 1.5 * (best or 0))
    ages = np.union1d(np.linspace(0, oldest, _CURVE_POINTS + 1)[1:], [best] if best else [])
    ratios = np.interp(ages, rates.ages, total) / total[-1]
    return pd.DataFrame(
        {
            "motor_group": row["motor_group"],
            "age_days": ages,
            "cost_ratio": ratios,
            "yearly_cost": ratios * row["run_to_failure_yearly_cost"],
            "is_best": ages == best,
        }
    )
