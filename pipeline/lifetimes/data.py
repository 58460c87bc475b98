"""The one gate for life data, and who is at risk at each age."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pipeline.lifetimes.arrays import Array, Flags, floats

# Beyond these, squares of times and sums of counts no longer fit a double.
_TIME_LIMIT = 1e100
_COUNT_LIMIT = 1e12


class LifeDataError(ValueError):
    """The data cannot be lives. `row` counts from 0, and is None for a whole column."""

    def __init__(self, column: str, cause: str, row: int | None = None) -> None:
        super().__init__(f"{column}{'' if row is None else f'[{row}]'} {cause}")
        self.column, self.cause, self.row = column, cause, row


class LifeData:
    """Validated lives.

    A row is `count` units seen from age `entry` to age `time`, when they `failed` or left
    observation unfailed. By default each row is one unit, seen from new until it failed.
    """

    def __init__(
        self,
        time: ArrayLike,
        failed: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        count: ArrayLike | None = None,
    ) -> None:
        ages = _column("time", time)
        flags = np.ones_like(ages) if failed is None else _column("failed", failed, len(ages))
        entries = np.zeros_like(ages) if entry is None else _column("entry", entry, len(ages))
        counts = np.ones_like(ages) if count is None else _column("count", count, len(ages))
        extreme = (ages > _TIME_LIMIT) | ((ages > 0) & (ages < 1 / _TIME_LIMIT))
        _refuse("time", ages, extreme, "use a unit that keeps times within 1e-100 to 1e100")
        _refuse("failed", flags, (flags != 0) & (flags != 1), "it must be 1 or 0")
        _refuse("entry", entries, entries > ages, "it must not be later than the time")
        if count is not None:
            odd = (counts != np.round(counts)) | (counts > _COUNT_LIMIT)
            _refuse("count", counts, odd, "it must be a whole number, at most 1e12")
            # A row of no units keeps its place, so that labels still line up, and nothing else.
            for column in (ages, flags, entries):
                column[counts == 0] = 0
        self.time: Array = ages
        self.failed: Flags = flags == 1
        self.entry: Array = entries
        self.count: Array = counts
        for array in (self.time, self.failed, self.entry, self.count):
            array.flags.writeable = False
        self.n_runs = int(counts.sum())
        self.n_failures = int(counts @ flags)

    def __repr__(self) -> str:
        return f"<LifeData: {self.n_runs} runs, {self.n_failures} failures>"

    @property
    def exposure(self) -> float:
        """The total time at risk."""
        return float(self.count @ (self.time - self.entry))

    @property
    def youngest(self) -> float:
        return float(self.entry[self.count > 0].min(initial=self.longest))

    @property
    def longest(self) -> float:
        return float(self.time.max(initial=0))

    def subset(self, rows: NDArray[Any]) -> "LifeData":
        return LifeData(self.time[rows], self.failed[rows], self.entry[rows], self.count[rows])

    def censor_except(self, is_cause: ArrayLike) -> "LifeData":
        """The same units, where only the marked rows' failures count."""
        marked = _column("is_cause", is_cause, len(self.time)) > 0
        return LifeData(self.time, self.failed & marked, self.entry, self.count)

    def labelled(self, labels: ArrayLike) -> tuple[list[Any], NDArray[np.intp]]:
        """The distinct labels in order, and each row's index among them."""
        given = np.asarray(labels)
        if given.shape != self.time.shape:
            raise LifeDataError("labels", f"must have one value for each of {len(self.time)} rows")
        names, indices = np.unique(given, return_inverse=True)
        return names.tolist(), indices

    @cached_property
    def risk(self) -> "RiskSet":
        ages, indices = np.unique(np.concatenate([[0], self.entry, self.time]), return_inverse=True)
        entries, exits = indices[1:].reshape(2, -1)
        entered = floats(np.bincount(entries, self.count, len(ages)))
        failures = floats(np.bincount(exits, self.count * self.failed, len(ages)))
        left = np.bincount(exits, self.count, len(ages))
        staying = np.cumsum(entered - left)
        # A unit is not at risk at its age of entry, unless some unit failed at the very age at
        # which it entered. That shows that such failures are recorded.
        seen_on_entry = np.zeros(len(ages), dtype=bool)
        seen_on_entry[exits[self.failed & (entries == exits)]] = True
        at_risk = staying + left - np.where(seen_on_entry, 0, entered)
        return RiskSet(ages, entered, failures, left - failures, at_risk, staying, seen_on_entry)


@dataclass(frozen=True)
class RiskSet:
    """What happens at each distinct age of entry or exit, from 0."""

    ages: Array
    entered: Array
    failures: Array
    censored: Array
    at_risk: Array
    staying: Array  # under observation from this age to the next
    entrants_at_risk: Flags

    def observed_at(self, ages: Array) -> Array:
        """Units that have entered by each age, and not left before it."""
        last = np.searchsorted(self.ages, ages, side="right") - 1
        leaving = (self.failures[last] + self.censored[last]) * (self.ages[last] == ages)
        return floats(self.staying[last] + leaving)

    def accumulated(self, ages: Array, clock: Callable[[Array], Array] = floats) -> Array:
        """The time at risk up to each age; with a cumulative hazard as the clock, the failures
        expected up to it."""
        readings = clock(self.ages)
        totals = np.concatenate([[0], np.cumsum(self.staying[:-1] * np.diff(readings))])
        last = np.searchsorted(self.ages, ages, side="right") - 1
        return floats(totals[last] + self.staying[last] * (clock(ages) - readings[last]))


def _column(name: str, values: ArrayLike, length: int | None = None) -> Array:
    try:
        if np.asarray(values).dtype.kind in "mMc":
            raise TypeError("dates, durations and complex numbers have no plain unit")
        column = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise LifeDataError(name, f"must hold numbers: {error}") from error
    if column.ndim != 1:
        raise LifeDataError(name, "must be a flat list of values")
    if length is not None and len(column) != length:
        raise LifeDataError(name, f"has {len(column)} values, but time has {length}")
    _refuse(name, column, ~np.isfinite(column) | (column < 0), "it must be a number, 0 or more")
    return column


def _refuse(name: str, column: Array, wrong: Flags, advice: str) -> None:
    if wrong.any():
        row = int(wrong.argmax())
        raise LifeDataError(name, f"is {column[row]:g}; {advice}", row)
