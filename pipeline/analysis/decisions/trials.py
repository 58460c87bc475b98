"""Claims about equipment: field trials of a stated MTBF, and the life of a new design."""

import math
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from pipeline.analysis.hazard.findings import mean_lives
from pipeline.analysis.hazard.history import HISTORY, History, as_life_data
from pipeline.common.messages import joined, message
from pipeline.common.names import find_name, nearest
from pipeline.lifetimes import NoFit, fit_hazard
from pipeline.settings.planning import Design, Trial
from pipeline.warehouse.steps import WARN, Result, Warn, frame, setting, step

_DEFAULT_REJECTABLE_SHARE = 2 / 3
_FAILURES_FOR_BASELINE = 30


def time_to_demonstrate(mtbf: float, failures: int, confidence: float) -> float:
    """The operating time in which so many failures still show at least this MTBF."""
    return mtbf * float(special.chdtri(2 * failures + 2, 1 - confidence)) / 2


def design_life_ratio(technical_level: float, prototype_level: float) -> float:
    return math.exp(
        technical_level - technical_level**2 / 2 - prototype_level + prototype_level**2 / 2
    )


def wald_test(
    trial: Trial, failures: int, weighted_days: float, shape: float = 1
) -> dict[str, Any]:
    """Time is weighted so that units as good as the claim fail once in its MTBF. The hazard goes
    as mean life to the power of minus `shape`."""
    claimed = trial.claimed_mtbf_days
    rejectable = _rejectable(trial)
    hazard_ratio = (claimed / rejectable) ** shape
    rate_gap = (hazard_ratio - 1) / claimed
    log_ratio = failures * math.log(hazard_ratio) - weighted_days * rate_gap
    accept_below = math.log(trial.operator_risk / (1 - trial.supplier_risk))
    reject_above = math.log((1 - trial.operator_risk) / trial.supplier_risk)
    is_rejected = log_ratio >= reject_above
    return {
        "claimed_mtbf_days": claimed,
        "rejectable_mtbf_days": rejectable,
        "log_likelihood_ratio": log_ratio,
        "accept_below": accept_below,
        "reject_above": reject_above,
        "decision": (
            "reject" if is_rejected else "accept" if log_ratio <= accept_below else "continue"
        ),
        "days_to_accept": None if is_rejected else max(log_ratio - accept_below, 0) / rate_gap,
    }


@step("marts.field_trials")
def field_trials(
    runs: pd.DataFrame = frame("from work.run_operating_days order by run_id"),
    history: History = HISTORY,
    trials: list[Trial] = setting("planning.trials"),
    confidence: float = setting("rules.confidence"),
    warn: Warn = WARN,
) -> Result:
    rows = []
    for number, trial in enumerate(trials, 1):
        on_trial = _runs_on_trial(trial, number, runs, warn)
        failures, days = int(on_trial["is_counted"].sum()), on_trial["operating_days"].sum()
        weighted, shape = _weighted_days(trial, on_trial, history)
        needed = time_to_demonstrate(trial.claimed_mtbf_days, failures, confidence)
        row = wald_test(trial, failures, weighted, shape) | {
            "trial_number": number,
            "subject": ", ".join(trial.names.values()),
            "n_runs": len(on_trial),
            "failures": failures,
            "operating_days": days,
            "weighted_days": weighted,
            "mtbf_days": days / failures if failures else None,
            "days_to_demonstrate": max(needed - weighted, 0),
        }
        rows.append(row | {"decision": "no_runs"} if on_trial.empty else row)
    return rows


@step("marts.design_life")
def design_life(
    runs: pd.DataFrame = frame(
        "select is_counted, operating_days from work.run_operating_days order by all"
    ),
    designs: list[Design] = setting("planning.designs"),
) -> Result:
    failures = runs["is_counted"].sum()
    company_mtbf = runs["operating_days"].sum() / failures if failures else math.nan
    rows = []
    for number, design in enumerate(designs, 1):
        prototype_life = design.prototype_life_days or company_mtbf
        ratio = design_life_ratio(design.technical_level, design.prototype_level)
        rows.append(
            design.model_dump()
            | {
                "design_number": number,
                "prototype_life_days": prototype_life,
                "life_ratio": ratio,
                "expected_life_days": prototype_life * ratio,
            }
        )
    return rows


def _weighted_days(trial: Trial, on_trial: pd.DataFrame, history: History) -> tuple[float, float]:
    """The operating time weighted by the baseline at the units' ages, and the baseline's shape.

    The baseline is that of the trial's motor groups over all wells, as the claim is not made for
    one well. It is scaled to give the claimed mean life.
    """
    life = history.life[history.life["motor_group"].isin(on_trial["motor_group"])]
    life = life if life["failed"].sum() >= _FAILURES_FOR_BASELINE else history.life
    is_on_trial = life["run_id"].isin(on_trial["run_id"])
    fit = fit_hazard(as_life_data(life), effects={"on trial": is_on_trial})
    if isinstance(fit, NoFit) or fit.status == "plain_rate":
        return on_trial["operating_days"].sum(), 1
    ratios = np.geomspace(1e4, 1e-4, 400)
    lives = mean_lives(fit, ratios)
    claimed = trial.claimed_mtbf_days
    rejectable = _rejectable(trial)
    good, bad = np.interp(np.log([claimed, rejectable]), np.log(lives), np.log(ratios))

    ages_seen = history.runs[["run_id", "entry_days", "time_days"]]
    runs = on_trial[["run_id", "operating_days"]].merge(ages_seen, "left").fillna(0)
    young, old = runs["entry_days"], np.maximum(runs["time_days"], runs["entry_days"] + 1)
    mean_hazards = (fit.cumulative_hazard(old) - fit.cumulative_hazard(young)) / (old - young)
    weighted = claimed * np.exp(good) * mean_hazards @ runs["operating_days"]
    return weighted, max((bad - good) / np.log(claimed / rejectable), 0.1)


def _rejectable(trial: Trial) -> float:
    return trial.rejectable_mtbf_days or trial.claimed_mtbf_days * _DEFAULT_REJECTABLE_SHARE


def _runs_on_trial(trial: Trial, number: int, runs: pd.DataFrame, warn: Warn) -> pd.DataFrame:
    matches = runs["started_at"] >= pd.Timestamp(trial.since or pd.Timestamp.min)
    for column, name in trial.names.items():
        known = list(runs[column].dropna().unique())
        if (found := find_name(name, known)) is None:
            hint = message("analysis.nearest", name=nearest(name, known)) if known else ""
            fault = message("analysis.trial_without_runs", number=number, column=column, name=name)
            warn(joined([fault, hint], ""))
        matches &= runs[column] == found
    return runs[matches]
