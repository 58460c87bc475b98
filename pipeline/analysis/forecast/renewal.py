"""Each well as a renewal process: a unit runs, stops, the well waits, and a new unit starts."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator

from pipeline.analysis.forecast.process import COUNTED, PLANNED, UNCOUNTED, Process, indices_of
from pipeline.common.parallel import in_threads
from pipeline.lifetimes.arrays import Array, Flags, Indices, Interval, tail_share

# Arrays of this length stay in the processor's cache.
_PATHS_AT_ONCE = 40_000
# Bounds the number of rounds, whatever the records say.
_SHORTEST_CYCLE_DAYS = 1
_STILL_RUNNING = -1
_ZERO = np.zeros(1)


class Stops(NamedTuple):
    """Simulated stops. A stop on a negative day is a real one, whose wait is still going."""

    draw: Indices
    well: Indices
    day: Array
    end: Indices
    wait_days: Array

    def where(self, chosen: Flags) -> "Stops":
        rows = np.flatnonzero(chosen)
        return Stops(
            self.draw[rows], self.well[rows], self.day[rows], self.end[rows], self.wait_days[rows]
        )


def simulate(
    process: Process, wells: pd.DataFrame, horizon_days: float, rng: Generator
) -> Iterator[Stops]:
    """The stops of every draw, in batches.

    A well goes on from its last run. One with the outcome `new` first starts on a random day.
    `place` is the well's position among those that the process was fitted for.
    """
    field = indices_of(wells["field"], process.members["field"])
    stratum, place = wells["stratum"].to_numpy(), wells["place"].to_numpy()
    outcome = wells["outcome"].to_numpy()
    running, new = np.flatnonzero(outcome == "running"), np.flatnonzero(outcome == "new")
    down = np.flatnonzero((outcome == "failed") | (outcome == "pulled"))
    ages, stop_days = wells["time_days"].to_numpy(), wells["stop_day"].to_numpy()
    last_end = np.select([outcome == "pulled", wells["is_counted"]], [PLANNED, COUNTED], UNCOUNTED)

    def waits(well: Indices, end: Indices, waited: Array, rng: Generator) -> Array:
        row = field[well] + len(process.members["field"]) * (end == PLANNED)
        accrued = process.waits.at(row, waited)
        return process.waits.age_at(row, accrued + rng.standard_exponential(len(well)))

    def run(draw: Indices, well: Indices, start: Array, age: Array, rng: Generator) -> Stops:
        oldest = age + horizon_days - start
        life, end = _first_stop(process, draw, place[well], stratum[well], age, oldest, rng)
        day = start + np.maximum(life - age, 0)
        stops = np.flatnonzero(end != _STILL_RUNNING)
        well, end = well[stops], end[stops]
        wait = np.maximum(waits(well, end, _ZERO, rng), _SHORTEST_CYCLE_DAYS - life[stops])
        return Stops(draw[stops], well, day[stops], end, wait)

    def batch(share: tuple[Indices, Generator]) -> Stops:
        draws, rng = share
        draw, well = _paths(draws, down)
        days, ends = stop_days[well], last_end[well]
        first = [Stops(draw, well, days, ends, waits(well, ends, -days, rng))]
        draw, well = _paths(draws, running)
        first.append(run(draw, well, _ZERO, ages[well], rng))
        draw, well = _paths(draws, new)
        first.append(run(draw, well, rng.uniform(0, horizon_days, len(well)), _ZERO, rng))
        rounds = [_joined(first)]
        while len(rounds[-1].day):
            back = rounds[-1].where(rounds[-1].day + rounds[-1].wait_days < horizon_days)
            start = np.maximum(back.day + back.wait_days, 0)
            rounds.append(run(back.draw, back.well, start, _ZERO, rng))
        return _joined(rounds)

    batches = min(1 + process.draws * len(wells) // _PATHS_AT_ONCE, process.draws)
    # With a generator for each batch, the number of cores changes nothing.
    shares = zip(np.array_split(np.arange(process.draws), batches), rng.spawn(batches), strict=True)
    return in_threads(batch, shares)


def summarised(draws: Array, confidence: float) -> Interval:
    """The mean and bounds over the first axis. The bounds of a count are whole numbers."""
    tail = tail_share(confidence)
    mean = draws.mean(axis=0)
    low, high = np.quantile(draws, [tail, 1 - tail], axis=0, method="inverted_cdf")
    # What is rare may have a mean beyond both quantiles; the interval is widened to hold it.
    return Interval(mean, np.minimum(low, np.floor(mean)), np.maximum(high, np.ceil(mean)))


def month_of(days: Array, edges: Array) -> Indices:
    """Days before the first month count in it. Months begin and end on whole days."""
    month_of_day = np.searchsorted(edges[1:-1], np.arange(edges[-1]), side="right")
    return month_of_day.take(days.astype(np.intp), mode="clip")


def _first_stop(
    process: Process,
    draw: Indices,
    place: Indices,
    stratum: Indices,
    age: Array,
    oldest: Array,
    rng: Generator,
) -> tuple[Array, Indices]:
    """The age at which each run ends, and how, unless it reaches the age `oldest`."""
    life, end = oldest.copy(), np.full(len(draw), _STILL_RUNNING)
    # Only the units that run today have ages of their own.
    is_present = age is not _ZERO
    for kind, risk in enumerate(process.risks):
        row = risk.rows.take(draw * risk.rows.shape[1] + stratum)
        column = risk.columns[0 if is_present else 1].take(place)
        factor = risk.factors.take(draw * risk.factors.shape[1] + column)
        threshold = rng.standard_exponential(len(row)) / factor
        if is_present:
            threshold += risk.table.at(row, age)
        # Finding an age is the costly part, so it is done only for the runs that end sooner.
        sooner = np.flatnonzero(threshold < risk.table.at(row, life))
        life[sooner], end[sooner] = risk.table.age_at(row[sooner], threshold[sooner]), kind
    return life, end


def _paths(draws: Indices, wells: Indices) -> tuple[Indices, Indices]:
    return np.repeat(draws, len(wells)), np.tile(wells, len(draws))


def _joined(batches: list[Stops]) -> Stops:
    return Stops(*map(np.concatenate, zip(*batches, strict=True)))
