"""Running units ranked by their chance of failure times the loss, each with its reasons."""

import math
from datetime import datetime
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from pipeline.analysis.credibility import member_factors, next_year_factor
from pipeline.analysis.forecast.history import (
    HISTORY,
    OIL_MARGIN,
    History,
    ages_on,
    cumulative_hazards,
    group_laws,
    recent_mean,
    yearly_record,
)
from pipeline.analysis.survival.factors import FACTORS, Factors
from pipeline.analysis.survival.models import FleetModels
from pipeline.analysis.survival.regression import LifeRegression, regress_life
from pipeline.lifetimes import Law, rate_homogeneity
from pipeline.lifetimes.arrays import Array, floats
from pipeline.settings.lifetimes import LifetimeSettings
from pipeline.warehouse.steps import Result, derived, frame, scalar, setting, step

DAYS_AHEAD = 90
_REASON_FROM = 1.15
_FACTOR_OF_REASON = {
    "age": "age_factor",
    "conditions": "conditions_factor",
    "repairs": "repairs_factor",
    "restarts": "restarts_factor",
    "well_history": "history_factor",
    "high_loss": "severity",
}
_RESTARTS = """
    select run_id, epoch(occurred_at - as_of_end) / 86400 as day
    from core.events, meta.build
    where kind = 'restart'
    order by run_id, day
"""


class Covariates(NamedTuple):
    """What the watch list reads besides the runs. Its days count from `end`."""

    end: datetime = scalar("select as_of_end from meta.build")
    factors: Factors = FACTORS
    restarts: pd.DataFrame = frame(_RESTARTS)


COVARIATES = derived(Covariates)


@step("marts.watch_list", in_background=True)
def watch_list(
    history: History = HISTORY,
    covariates: Covariates = COVARIATES,
    margin: float = OIL_MARGIN,
    settings: LifetimeSettings = setting("lifetimes"),
) -> Result:
    models = history.fit(settings.min_failures)
    if models is None:
        return []
    units = ranked_units(history, models, covariates, margin, settings.significance)
    return units.assign(reasons=_reasons(units))


def ranked_units(
    history: History,
    models: FleetModels,
    covariates: Covariates,
    margin: float,
    significance: float,
) -> pd.DataFrame:
    units = history.wells.query("is_running and not is_silent")
    units = units.assign(
        **_hazard_columns(history, units, group_laws(models, history), covariates, significance)
    )
    lost_oil = units["oil_rate_tpd"] * recent_mean(history.runs, "downtime_days")
    loss = recent_mean(history.runs, "repair_cost") + lost_oil * margin
    severities = {"loss": loss, "lost_oil": lost_oil, "chance": pd.Series(1.0, units.index)}
    ranked_by = next(name for name, severity in severities.items() if severity.sum() > 0)
    units = units.assign(
        age_days=units["time_days"],
        lost_oil_t=lost_oil,
        loss=loss,
        expected_lost_oil_t=units["chance_90d"] * lost_oil,
        expected_loss=units["chance_90d"] * loss,
        ranked_by=ranked_by,
        severity=severities[ranked_by],
        score=units["chance_90d"] * severities[ranked_by],
    ).sort_values(["score", "chance_90d", "well_number"], ascending=[False, False, True])
    rank = np.arange(1, len(units) + 1)
    return units.assign(rank=rank, is_top_tenth=rank <= math.ceil(len(units) / 10))


def _hazard_columns(
    history: History,
    units: pd.DataFrame,
    laws: dict[str, Law],
    covariates: Covariates,
    significance: float,
) -> dict[str, Array]:
    """The chance of failure, and the factors that it is built from, one on top of another."""
    life = history.life
    regression = regress_life(life, _factors_as_of(covariates.factors, history))
    ratios = regression.run_ratios

    def accrued(runs: pd.DataFrame, ages: Array, life_ratio: Array | float) -> Array:
        """The hazard between the two rows of ages."""
        before, after = cumulative_hazards(laws, runs, ages / life_ratio)
        return np.asarray(np.nan_to_num(after - before, nan=1e3).clip(1e-12, 1e3))

    def ratio_of(runs: pd.DataFrame) -> Array:
        return np.ones(len(runs)) if ratios is None else floats(ratios[runs["run_id"]])

    ahead = units["time_days"].to_numpy() + np.array([[0], [DAYS_AHEAD]])
    ahead = np.maximum(ahead, history.rules.min_run_hours / 24)
    by_age = accrued(units, ahead, 1)
    by_conditions = accrued(units, ahead, ratio_of(units) / _repair_ratios(regression, units))
    by_repairs = accrued(units, ahead, ratio_of(units))

    expected = accrued(life, life[["entry_days", "time_days"]].to_numpy().T, ratio_of(life))
    history_factor = _history_factors(history, expected)[units["well_number"]]

    restarts = covariates.restarts.assign(
        day=covariates.restarts["day"] + (covariates.end - history.end).days
    )
    restarts = restarts[restarts["day"] < 0]
    after = _spells_after_restarts(restarts, life)
    ages = ages_on(after, after[["day", "until_day"]].to_numpy().T)
    restarted, undisturbed = _restart_factors(
        np.array([after["failed"].sum(), life["failed"].sum()], float),
        np.array([accrued(after, ages, ratio_of(after)).sum(), expected.sum()]),
        significance,
    )
    lately = restarts.loc[restarts["day"] >= -DAYS_AHEAD, "run_id"].value_counts()
    restarts_90d = lately.reindex(units["run_id"], fill_value=0).to_numpy()
    restarts_factor = np.where(restarts_90d > 0, restarted, undisturbed)

    # Scale the total to the forecast's, so that the factors only say which units fail.
    record = yearly_record(life, partial(cumulative_hazards, laws, life))
    level, _ = next_year_factor(*(counts.sum(axis=1) for counts in record))
    hazard = by_repairs * restarts_factor * history_factor
    # Chances are summed rather than hazards, which one unit far past its time would swamp.
    hazard *= level * np.expm1(-by_age).sum() / np.expm1(-hazard).sum()
    return {
        "chance_90d": -np.expm1(-hazard),
        "age_factor": by_age / by_age.mean(),
        "conditions_factor": by_conditions / by_age,
        "repairs_factor": by_repairs / by_conditions,
        "restarts_factor": restarts_factor,
        "history_factor": history_factor,
        "restarts_90d": restarts_90d,
        "well_failures": _by_well(history, life["failed"].to_numpy(float))[units["well_number"]],
    }


def _factors_as_of(factors: Factors, history: History) -> Factors:
    runs = history.runs.sort_values("run_id")
    rows = factors.categories.index.get_indexer(pd.Index(runs["run_id"]))
    return Factors(
        factors.categories.iloc[rows],
        factors.numbers.iloc[rows],
        (runs["outcome"] == "running").to_numpy(),
        factors.well_number[rows],
    )


def _repair_ratios(regression: LifeRegression, units: pd.DataFrame) -> Array:
    """The part of each unit's life ratio that is owed to its being new or repaired."""
    ratios = np.ones(len(units))
    if regression.fitted is None or regression.run_ratios is None:
        return ratios
    used = [term for term in regression.terms if term.column is not None]
    rows = regression.run_ratios.index.get_indexer(pd.Index(units["run_id"]))
    for term, effect in zip(used, regression.fitted.coefficients, strict=True):
        if term.factor == "repair_state":
            ratios *= np.exp(effect * (term.applies[rows] - term.applies.mean()))
    return ratios


def _by_well(history: History, values: Array) -> Array:
    wells = history.wells["well_number"].max() + 1
    return np.bincount(history.life["well_number"], values, wells).astype(float)


def _history_factors(history: History, expected: Array) -> Array:
    """By well number: the field's factor, times the well's own within the field."""
    failures = _by_well(history, history.life["failed"].to_numpy(float))
    expected = _by_well(history, expected)
    field = np.zeros(len(expected), int)
    field[history.wells["well_number"]] = pd.factorize(history.wells["field"])[0]
    of_field = np.divide(
        *member_factors(np.bincount(field, failures), np.bincount(field, expected))
    )[field]
    return np.asarray(of_field * np.divide(*member_factors(failures, expected * of_field)))


def _spells_after_restarts(restarts: pd.DataFrame, life: pd.DataFrame) -> pd.DataFrame:
    """From each restart until the next one or for 90 days, and whether the unit failed in it."""
    spells = restarts.merge(life, on="run_id")
    until = np.fmin(spells.groupby("run_id")["day"].shift(-1), spells["day"] + DAYS_AHEAD)
    ends_within = (spells["day"] < spells["stop_day"]) & (spells["stop_day"] <= until)
    return spells.assign(until_day=until, failed=spells["failed"] & ends_within)


def _restart_factors(failures: Array, expected: Array, significance: float) -> Array:
    """The hazard with and without a recent restart, from the totals after restarts and in all."""
    failures, expected = (np.array([part, whole - part]) for part, whole in (failures, expected))
    if expected.min() < 5 or np.diff(failures / expected) >= 0:
        return np.ones(2)
    if rate_homogeneity(failures, expected).p_value > significance:
        return np.ones(2)
    return np.asarray(np.divide(*member_factors(failures, expected)))


def _reasons(units: pd.DataFrame) -> "pd.Series[str]":
    """What sets each unit apart from the other running ones."""
    factors = units[list(_FACTOR_OF_REASON.values())]
    relative = factors / factors.mean()
    # A group that fails more often at every age gives its units no reason of age.
    relative["age_factor"] /= relative.groupby(units["motor_group"])["age_factor"].transform("mean")
    raised = relative.to_numpy()
    names = np.array(list(_FACTOR_OF_REASON))
    order = np.argsort(-raised, axis=1, kind="stable")
    counts = (raised >= _REASON_FROM).sum(axis=1)
    reasons = [
        ", ".join(row[:count]) or None
        for row, count in zip(names[order].tolist(), counts, strict=True)
    ]
    return pd.Series(reasons, units.index, dtype="str")
