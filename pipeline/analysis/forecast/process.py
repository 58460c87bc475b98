"""The fleet's renewal process, fitted: how runs end and how long wells wait, with uncertainty."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pipeline.analysis import DAYS_PER_YEAR
from pipeline.analysis.credibility import member_factors
from pipeline.analysis.forecast.hazards import AGES, HazardTable, empirical_hazards
from pipeline.analysis.hazard.changes import best_span
from pipeline.analysis.hazard.history import History, ages_on, observed
from pipeline.analysis.hazard.model import FleetHazard, drawn
from pipeline.lifetimes.arrays import Indices, floats

# How a run ends. An uncounted failure is one under the 48-hour rule, or not of the ESP.
COUNTED, UNCOUNTED, PLANNED = range(3)
_SIMULATED_RUNS = 1_500_000
_FEWEST_DRAWS, _MOST_DRAWS = 200, 1000


@dataclass(frozen=True)
class CompetingRisk:
    """One way for a run to end."""

    table: HazardTable
    # The table's row, by draw and stratum.
    rows: Indices
    # What multiplies that hazard, by draw and column.
    factors: NDArray[Any]
    # The column of each well's present unit, and of its later ones.
    columns: Indices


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


def fit_process(model: FleetHazard, rng: np.random.Generator, share_of_draws: float = 1) -> Process:
    history = model.history
    # Small fleets get more draws, for they cost little and their counts are noisier.
    runs_a_year = len(history.wells) + (history.runs["stop_day"] >= -DAYS_PER_YEAR).sum()
    draws = int(share_of_draws * np.clip(_SIMULATED_RUNS / runs_a_year, _FEWEST_DRAWS, _MOST_DRAWS))
    levels = ("company", "field", "motor_group")
    members = {level: sorted(history.runs[level].unique()) for level in levels}
    runs = observed(history.runs)
    uncounted = (runs["outcome"] == "failed") & ~runs["is_counted"]
    risks = [_counted_risk(drawn(model, draws, rng))] + [
        _empirical_risk(runs.assign(failed=ends), history, members["field"], draws, rng)
        for ends in (uncounted, runs["outcome"] == "pulled")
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


def _counted_risk(model: FleetHazard) -> CompetingRisk:
    """From a model whose fit is drawn."""
    wells = model.history.wells
    strata = np.arange(wells["stratum"].max() + 1)
    ages = np.maximum(AGES, model.history.rules.min_run_hours / 24)
    hazards = model.fit.cumulative_hazard(ages, strata[:, None]).transpose(2, 0, 1)
    table = HazardTable((hazards - hazards[:, :, :1]).reshape(-1, len(AGES)))
    rows = np.arange(hazards[:, :, 0].size).reshape(-1, len(strata))
    factors = np.vstack([model.present_ratios(wells), model.next_ratios(wells)]).T
    columns = np.arange(2 * len(wells)).reshape(2, -1)
    return CompetingRisk(table, rows, np.ascontiguousarray(factors.clip(1e-12), "f4"), columns)


def _empirical_risk(
    runs: pd.DataFrame, history: History, fields: list[str], draws: int, rng: np.random.Generator
) -> CompetingRisk:
    """By the ages at which the runs marked `failed` ended. No law suits pulls made to a plan."""
    stratum, strata = runs["stratum"].to_numpy(), history.runs["stratum"].max() + 1
    table = HazardTable(empirical_hazards(runs, stratum, strata))
    edges = np.append(history.quarter_edges(), 0)
    edges = np.append(-np.inf, edges[edges > runs["observed_day"].min()])
    expected = np.diff(table.at(stratum, ages_on(runs, edges[:, None])), axis=0)
    counts = floats(np.histogram(runs["stop_day"][runs["failed"]], edges)[0])
    # The coming year is like the time since the last clear change.
    odds, change = best_span("period", counts, expected.sum(axis=1), edges) or (0, None)
    since = -np.inf
    if change and odds > 0:
        since = change.since if np.isinf(change.until) else change.until
    is_like = edges[:-1] >= since
    ends = max(counts[is_like].sum(), 1)
    level = rng.gamma(ends, 1 / max(expected[is_like].sum(), 1), (draws, 1))

    field = indices_of(runs["field"], fields)
    by_field = np.bincount(field, expected.sum(axis=0), len(fields)) + 1e-9
    shape, rate = member_factors(np.bincount(field, runs["failed"], len(fields)), by_field)
    factors = rng.gamma(shape, 1 / rate, (draws, len(fields)))
    # Field factors average 1 in each draw, so that the fleet's uncertainty is not counted twice.
    factors *= level / np.average(factors, axis=1, weights=by_field, keepdims=True)
    rows = np.tile(np.arange(strata), (draws, 1))
    columns = np.tile(indices_of(history.wells["field"], fields), (2, 1))
    return CompetingRisk(table, rows, factors.clip(1e-12), columns)
