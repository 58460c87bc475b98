"""The fleet's renewal process, fitted: how runs end and how long wells wait, with uncertainty."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import softmax

from pipeline.analysis import DAYS_PER_YEAR
from pipeline.analysis.credibility import member_factors, next_year_factor
from pipeline.analysis.forecast.hazards import (
    AGES,
    HazardTable,
    Indices,
    empirical_hazards,
    hazard_steps,
)
from pipeline.analysis.forecast.history import (
    History,
    cumulative_hazards,
    group_laws,
    observed,
    yearly_record,
)
from pipeline.analysis.survival.models import FleetModels, Model, as_life_data
from pipeline.lifetimes import LifeData
from pipeline.lifetimes.arrays import Array

# How a run ends. An uncounted failure is one under the 48-hour rule, or not of the ESP.
COUNTED, UNCOUNTED, PLANNED = range(3)
_SIMULATED_RUNS = 1_500_000
_FEWEST_DRAWS, _MOST_DRAWS = 200, 1000
_LAW_DRAWS = 500


@dataclass(frozen=True)
class CompetingRisk:
    """One way for a run to end."""

    table: HazardTable
    # The table's row, by draw and motor group.
    rows: Indices
    # What multiplies that hazard, by draw and field.
    factors: Array


@dataclass(frozen=True)
class Process:
    """A fleet's renewal process, in `draws` versions that span the uncertainty."""

    draws: int
    # The keys of each level.
    members: dict[str, list[str]]
    # In the order COUNTED, UNCOUNTED, PLANNED.
    risks: list[CompetingRisk]
    # A row for each field after a failure, then for each after a planned pull. A row's survival
    # levels off at the share of wells that are retired.
    waits: HazardTable


def indices_of(names: "pd.Series[str]", among: list[str]) -> Indices:
    codes, distinct = pd.factorize(names, use_na_sentinel=False)
    return pd.Index(among).get_indexer(distinct)[codes]


def member_indices(rows: pd.DataFrame, members: dict[str, list[str]]) -> dict[str, Indices]:
    """Each row's index among the members of each level."""
    return {level: indices_of(rows[level], keys) for level, keys in members.items()}


def fit_process(
    history: History, models: FleetModels, rng: np.random.Generator, share_of_draws: float = 1
) -> Process:
    # Small fleets get more draws, for they cost little and their counts are noisier.
    runs_a_year = len(history.wells) + (history.runs["stop_day"] >= -DAYS_PER_YEAR).sum()
    draws = int(share_of_draws * np.clip(_SIMULATED_RUNS / runs_a_year, _FEWEST_DRAWS, _MOST_DRAWS))
    levels = ("company", "field", "motor_group")
    members = {level: sorted(history.runs[level].unique()) for level in levels}
    runs = observed(history.runs)
    uncounted = (runs["outcome"] == "failed") & ~runs["is_counted"]
    risks = [
        _fitted_risk(history, models, members, draws, rng),
        _empirical_risk(runs.assign(failed=uncounted), members, draws, rng),
        _empirical_risk(runs.assign(failed=runs["outcome"] == "pulled"), members, draws, rng),
    ]
    stopped = runs[runs["outcome"] != "running"]
    waits = _waits(stopped, members["field"], history.rules.max_idle_days)
    return Process(draws, members, risks, waits)


def _waits(stopped: pd.DataFrame, fields: list[str], max_idle_days: float) -> HazardTable:
    spells = pd.DataFrame(
        {
            "time_days": stopped["next_start_day"].fillna(stopped["covered_day"])
            - stopped["stop_day"],
            "failed": stopped["next_start_day"].notna(),
            "entry_days": 0.0,
        }
    )
    field = indices_of(stopped["field"], fields)
    rows = []
    for outcome in ("failed", "pulled"):
        kind = (stopped["outcome"] == outcome).to_numpy()
        # With no stop of this kind on record, use the waits after the other kind.
        kind = kind if kind.any() else ~kind
        rows.append(empirical_hazards(spells[kind], field[kind], len(fields), max_idle_days))
    return HazardTable(np.vstack(rows))


def _fitted_risk(
    history: History,
    models: FleetModels,
    members: dict[str, list[str]],
    draws: int,
    rng: np.random.Generator,
) -> CompetingRisk:
    """By each motor group's fitted laws."""
    laws = min(draws, _LAW_DRAWS)
    ages = np.maximum(AGES, history.rules.min_run_hours / 24)
    by_group = [models.for_group(group) for group in members["motor_group"]]
    # Groups that borrow one law share its draws, and so its error.
    distinct = {model.fit: model for model in by_group}
    life = history.life
    hazards = []
    for model in distinct.values():
        record = as_life_data(life[life[model.basis_level] == model.basis_key])
        hazards.append(_calibrated(_drawn_hazards(model, ages, laws, rng), record, rng))
    first_rows = [laws * list(distinct).index(model.fit) for model in by_group]
    rows = np.add.outer(np.arange(draws) % laws, first_rows)
    hazard_at = partial(cumulative_hazards, group_laws(models, history), life)
    factors = _factors(life, hazard_at, members["field"], draws, rng)
    return CompetingRisk(HazardTable(np.vstack(hazards)), rows, factors)


def _drawn_hazards(model: Model, ages: Array, size: int, rng: np.random.Generator) -> Array:
    """Rows of cumulative hazard that span the uncertainty of the law and of its parameters.

    Laws that fit equally well differ at ages not yet seen, so each gets its Akaike weight.
    The Weibull, the usual law for ESPs, has as much prior weight as the others together.
    """
    fits = [fit for fit in model.candidates if np.isfinite(fit.aicc)]
    if len(fits) < 2:
        return model.fit.draws(size, rng).cumulative_hazard(ages[:, None]).T
    log_prior = np.log(len(fits) - 1)
    weights = softmax([log_prior * (fit.name == "weibull") - fit.aicc / 2 for fit in fits])
    sizes = np.diff(np.round(size * weights.cumsum()), prepend=0).astype(int)
    hazards = [
        fit.draws(share, rng).cumulative_hazard(ages[:, None]).T
        for fit, share in zip(fits, sizes, strict=True)
        if share
    ]
    return np.vstack(hazards)


def _calibrated(hazards: Array, record: LifeData, rng: np.random.Generator) -> Array:
    """Each row scaled so that its expected failures are a gamma draw around the observed count.
    Unscaled, hazards drawn from a fit to few failures are too high on average."""
    steps = hazard_steps(hazards)[:, 1:]
    at_risk = np.diff(record.risk.accumulated(AGES)) / np.diff(AGES)
    scales = rng.gamma(record.n_failures, size=len(steps)) / np.maximum(steps @ at_risk, 1e-100)
    return np.pad(scales[:, None] * steps.cumsum(axis=1), [(0, 0), (1, 0)])


def _empirical_risk(
    runs: pd.DataFrame, members: dict[str, list[str]], draws: int, rng: np.random.Generator
) -> CompetingRisk:
    """By the ages at which the runs marked `failed` ended. No law suits pulls made to a plan."""
    groups = members["motor_group"]
    group = indices_of(runs["motor_group"], groups)
    table = HazardTable(empirical_hazards(runs, group, len(groups)))
    factors = _factors(runs, partial(table.at, group), members["field"], draws, rng)
    ends = max(runs["failed"].sum(), 1)
    rows = np.tile(np.arange(len(groups)), (draws, 1))
    return CompetingRisk(table, rows, factors * rng.gamma(ends, 1 / ends, (draws, 1)))


def _factors(
    life: pd.DataFrame,
    hazard_at: Callable[[Array], Array],
    fields: list[str],
    draws: int,
    rng: np.random.Generator,
) -> Array:
    """Draws of each field's hazard in the coming year, over that of the whole record."""
    field = indices_of(life["field"], fields)
    failures, expected = yearly_record(life, hazard_at)
    failures_by_field = np.bincount(field, failures.sum(axis=0), len(fields))
    expected_by_field = np.bincount(field, expected.sum(axis=0), len(fields)) + 1e-9
    shape, rate = member_factors(failures_by_field, expected_by_field)
    by_field = rng.gamma(shape, 1 / rate, (draws, len(fields)))
    level, variance = next_year_factor(failures.sum(axis=1), expected @ (shape / rate)[field])
    # Field factors average 1 in each draw, so that the fleet's uncertainty is not counted twice.
    by_field /= np.average(by_field, axis=1, weights=expected_by_field, keepdims=True)
    by_draw = rng.lognormal(-variance / 2, np.sqrt(variance), (draws, 1))
    return np.maximum(level * by_draw * by_field, 1e-12)
