"""Each well as a renewal process: a unit runs, stops, the well waits, and a new unit starts."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from pipeline.life_marts.models import FleetModels
from pipeline.lifetimes.arrays import Array, Flags, Interval, tail_share
from pipeline.planning.credibility import member_factors, next_year_factor
from pipeline.planning.hazards import AGES, HazardTable, Indices, recorded_hazards
from pipeline.planning.history import (
    YEAR_DAYS,
    History,
    ages_on,
    cumulative_hazards,
    observed,
    serving_laws,
)
from pipeline.settings import Settings

# How a run ends. An uncounted failure is one under the 48-hour rule, or not of the ESP.
COUNTED, UNCOUNTED, PLANNED = range(3)
_SIMULATED_RUNS = 1_500_000
_FEWEST_DRAWS, _MOST_DRAWS = 200, 4000
_LAW_DRAWS = 250
_YEARS_OF_TREND = 8
_PATHS_AT_ONCE = 150_000
# Bounds the number of rounds, whatever the records say.
_SHORTEST_CYCLE_DAYS = 1


@dataclass(frozen=True)
class Exit:
    """One way for a run to end. The table has `laws` rows for each motor group, and `factors`
    multiplies the hazard by draw and field."""

    table: HazardTable
    laws: int
    factors: Array


@dataclass(frozen=True)
class Process:
    """What the records say of runs and waits, in `draws` versions that span the uncertainty."""

    draws: int
    fields: list[str]
    groups: list[str]
    exits: list[Exit]
    # A row for each field after a failure, then for each after a planned pull. What a row never
    # reaches is the share of wells that are retired.
    waits: HazardTable
    # Lives are fitted in the register's own days, which may leave out time spent standing.
    calendar_days_per_run_day: float

    @property
    def members(self) -> dict[str, list[str]]:
        return {"company": ["all"], "field": self.fields, "motor_group": self.groups}

    def places(self, wells: pd.DataFrame) -> dict[str, Indices]:
        """Each well's place among the members of each level."""
        wells = wells.assign(company="all")
        return {level: places(wells[level], keys) for level, keys in self.members.items()}


class Stops(NamedTuple):
    """Simulated stops. A stop on a negative day is a real one, whose wait is still going."""

    draw: Indices
    well: Indices
    day: Array
    end: Indices
    wait_days: Array

    def where(self, chosen: Flags | Indices) -> "Stops":
        return Stops(*(column[chosen] for column in self))  # type: ignore[arg-type]


def places(names: "pd.Series[str]", among: list[str]) -> Indices:
    return pd.Index(among).get_indexer(pd.Index(names))


def learn_process(
    history: History,
    models: FleetModels,
    settings: Settings,
    rng: np.random.Generator,
    effort: float = 1,
) -> Process:
    # Small fleets get more draws, for they cost little and their counts are noisier.
    runs_a_year = len(history.wells) + (history.runs["stop_day"] >= -YEAR_DAYS).sum()
    draws = int(effort * np.clip(_SIMULATED_RUNS / runs_a_year, _FEWEST_DRAWS, _MOST_DRAWS))
    fields, groups = (sorted(history.runs[name].unique()) for name in ("field", "motor_group"))
    runs = observed(history.runs)
    runs = runs.assign(time_days=runs["run_days"])
    stopped = runs[runs["outcome"] != "running"]
    planned = runs["outcome"] == "pulled"
    uncounted = (runs["outcome"] == "failed") & ~runs["is_counted"]
    exits = [
        _counted_exit(history, models, settings, fields, groups, draws, rng),
        _recorded_exit(runs.assign(failed=uncounted), fields, groups, draws, rng),
        _recorded_exit(runs.assign(failed=planned), fields, groups, draws, rng),
    ]
    waits = pd.DataFrame(
        {
            "time": stopped["next_start_day"].fillna(0) - stopped["stop_day"],
            "ended": stopped["next_start_day"].notna(),
            "entry": 0.0,
        }
    )
    rows = [
        recorded_hazards(waits[kind], stopped["field"][kind], fields, settings.rules.max_idle_days)
        # A kind of stop that the records lack waits like the other.
        for kind in (
            (stopped["outcome"] == outcome) | (stopped["outcome"] != outcome).all()
            for outcome in ("failed", "pulled")
        )
    ]
    stretch = (stopped["stop_day"] - stopped["start_day"]).sum() / max(
        stopped["run_days"].sum(), 1e-9
    )
    return Process(draws, fields, groups, exits, HazardTable(np.vstack(rows)), stretch or 1)


def simulate(
    process: Process, wells: pd.DataFrame, horizon_days: float, rng: np.random.Generator
) -> Iterator[Stops]:
    """The stops of every draw, in batches.

    A well goes on from its last run. One with the outcome `new` first starts on a random day.
    """
    field, group = (
        places(wells["field"], process.fields),
        places(wells["motor_group"], process.groups),
    )
    outcome = wells["outcome"].to_numpy()
    running, new = np.flatnonzero(outcome == "running"), np.flatnonzero(outcome == "new")
    down = np.flatnonzero((outcome == "failed") | (outcome == "pulled"))
    ages, stop_days = wells["run_days"].to_numpy(), wells["stop_day"].to_numpy()
    last_end = np.select([outcome == "pulled", wells["is_counted"]], [PLANNED, COUNTED], UNCOUNTED)

    def waits(well: Indices, end: Indices, waited: Array | None = None) -> Array:
        row = field[well] + len(process.fields) * (end == PLANNED)
        spent = 0 if waited is None else process.waits.at(row, waited)
        return process.waits.age_at(row, spent + rng.standard_exponential(len(well)))

    def run(draw: Indices, well: Indices, start: Array, age: Array | None = None) -> Stops:
        lives = np.array(
            [_life(way, draw, field[well], group[well], age, rng) for way in process.exits]
        )
        further = lives.min(axis=0) - (0 if age is None else age)
        day = start + np.maximum(further, 0) * process.calendar_days_per_run_day
        within = day < horizon_days
        well, end = well[within], lives[:, within].argmin(axis=0)
        wait = np.maximum(waits(well, end), _SHORTEST_CYCLE_DAYS - lives[:, within].min(axis=0))
        return Stops(draw[within], well, day[within], end, wait)

    batches = min(1 + process.draws * len(wells) // _PATHS_AT_ONCE, process.draws)
    for draws in np.array_split(np.arange(process.draws), batches):
        draw, well = _paths(draws, down)
        days, ends = stop_days[well], last_end[well]
        first = [Stops(draw, well, days, ends, waits(well, ends, -days))]
        draw, well = _paths(draws, running)
        first.append(run(draw, well, np.zeros(len(well)), ages[well]))
        draw, well = _paths(draws, new)
        first.append(run(draw, well, rng.uniform(0, horizon_days, len(well))))
        rounds = [_joined(first)]
        while len(rounds[-1].day):
            back = rounds[-1].where(rounds[-1].day + rounds[-1].wait_days < horizon_days)
            rounds.append(run(back.draw, back.well, np.maximum(back.day + back.wait_days, 0)))
        yield _joined(rounds)


def summarised(draws: Array, confidence: float) -> Interval:
    """The mean and bounds over the first axis. The bounds of a count are whole numbers."""
    tail = tail_share(confidence)
    mean = draws.mean(axis=0)
    low, high = np.quantile(draws, [tail, 1 - tail], axis=0, method="inverted_cdf")
    # What is rare may have a mean beyond both quantiles; the interval is widened to hold it.
    return Interval(mean, np.minimum(low, np.floor(mean)), np.maximum(high, np.ceil(mean)))


def _paths(draws: Indices, wells: Indices) -> tuple[Indices, Indices]:
    return np.repeat(draws, len(wells)), np.tile(wells, len(draws))


def _joined(batches: list[Stops]) -> Stops:
    return Stops(*map(np.concatenate, zip(*batches, strict=True)))


def _life(
    way: Exit,
    draw: Indices,
    field: Indices,
    group: Indices,
    age: Array | None,
    rng: np.random.Generator,
) -> Array:
    row = group * way.laws + draw % way.laws
    spent = 0 if age is None else way.table.at(row, age)
    return way.table.age_at(
        row, spent + rng.standard_exponential(len(row)) / way.factors[draw, field]
    )


def _counted_exit(
    history: History,
    models: FleetModels,
    settings: Settings,
    fields: list[str],
    groups: list[str],
    draws: int,
    rng: np.random.Generator,
) -> Exit:
    laws = min(draws, _LAW_DRAWS)
    ages = np.maximum(AGES, settings.rules.min_run_hours / 24)[:, None]
    # Groups that borrow one law share its draws, and so its error.
    fits = [models.serving(group).fit for group in groups]
    hazards = {fit: fit.draws(laws, rng).cumulative_hazard(ages).T for fit in dict.fromkeys(fits)}
    rows = np.vstack([hazards[fit] - hazards[fit][:, :1] for fit in fits])
    life = history.life
    by_year = cumulative_hazards(serving_laws(models, history), life, _ages_by_year(life))
    return Exit(HazardTable(rows), laws, _factors(life, by_year, fields, draws, rng))


def _recorded_exit(
    runs: pd.DataFrame, fields: list[str], groups: list[str], draws: int, rng: np.random.Generator
) -> Exit:
    spells = runs[["time_days", "failed", "entry_days"]].set_axis(
        ["time", "ended", "entry"], axis=1
    )
    table = HazardTable(recorded_hazards(spells, runs["motor_group"], groups, np.inf))
    group = places(runs["motor_group"], groups)
    factors = _factors(runs, table.at(group, _ages_by_year(runs)), fields, draws, rng)
    ends = max(runs["failed"].sum(), 1)
    return Exit(table, 1, factors * rng.gamma(ends, 1 / ends, (draws, 1)))


def _ages_by_year(life: pd.DataFrame) -> Array:
    """Each run's age now, a year ago, and so on."""
    return ages_on(life, -YEAR_DAYS * np.arange(_YEARS_OF_TREND + 1)[:, None])


def _factors(
    life: pd.DataFrame,
    hazard_by_year: Array,
    fields: list[str],
    draws: int,
    rng: np.random.Generator,
) -> Array:
    """Draws of each field's hazard in the coming year, over that of the whole record."""
    field = places(life["field"], fields)
    years_back = (-life["stop_day"].fillna(0).to_numpy() // YEAR_DAYS).astype(int)
    failed = life["failed"].to_numpy() & (years_back < _YEARS_OF_TREND)
    expected = -np.diff(hazard_by_year, axis=0)
    expected_by_field = np.bincount(field, expected.sum(axis=0), len(fields)) + 1e-9
    shape, rate = member_factors(np.bincount(field, failed, len(fields)), expected_by_field)
    by_field = rng.gamma(shape, 1 / rate, (draws, len(fields)))
    level, variance = next_year_factor(
        np.bincount(years_back[failed], minlength=_YEARS_OF_TREND), expected @ (shape / rate)[field]
    )
    # The fields only share the failures out; the fleet's own level is uncertain enough.
    by_field /= np.average(by_field, axis=1, weights=expected_by_field, keepdims=True)
    by_draw = rng.lognormal(-variance / 2, np.sqrt(variance), (draws, 1))
    return np.maximum(level * by_draw * by_field, 1e-12)
