"""Repeated failures over time: the mean cumulative function, trend, growth and season."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import fdtrc, gammaincinv, ndtr

from pipeline.lifetimes.arrays import (
    Array,
    Interval,
    allow_nonfinite,
    floats,
    log_interval,
    tail_share,
)
from pipeline.lifetimes.data import LifeData, LifeDataError
from pipeline.lifetimes.rates import failure_rate

_MOST_SLICES = 40
_EVENTS_PER_SLICE = 5


@allow_nonfinite
def mean_cumulative(
    system: ArrayLike, time: ArrayLike, failed: ArrayLike, ages: ArrayLike, confidence: float = 0.9
) -> Interval:
    """Nelson's mean failures per system by each age, with Lawless and Nadeau's robust band.

    A row is a failure of a system, or the end of its observation. A system is observed from 0
    to its latest row. Beyond the last of those the result is nan.
    """
    data, grid = LifeData(time, failed), np.atleast_1d(floats(ages))
    names, owner = data.labelled(system)
    ends = np.zeros(len(names))
    np.maximum.at(ends, owner, data.time)
    order = np.argsort(data.time[data.failed])
    moments, owner = data.time[data.failed][order], owner[data.failed][order]
    rises = 1 / (len(ends) - np.searchsorted(np.sort(ends), moments))
    expected = np.append(0, np.cumsum(rises**2))
    seen_by_end = np.searchsorted(moments, ends, side="right")
    seen = np.searchsorted(moments, grid, side="right")
    errors = []
    for count in seen:
        observed = np.bincount(owner[:count], rises[:count], len(ends))
        errors.append(np.linalg.norm(observed - expected[np.minimum(seen_by_end, count)]))
    mean = np.where(grid > data.longest, np.nan, np.append(0, np.cumsum(rises))[seen])
    return log_interval(mean, np.where(mean > 0, floats(errors) / mean, 0), confidence)


@dataclass(frozen=True)
class Trend:
    """Laplace's test, and the Crow-AMSAA model N(t) = λ·t^beta."""

    laplace_u: float
    p_value: float
    beta: Interval
    current_mtbf: float


def failure_trend(times: ArrayLike, total_time: float, confidence: float = 0.9) -> Trend:
    """`times` are the cumulative operating times at each failure, in a record of `total_time`.

    Where failures cluster more than a Poisson process would, the test and bounds widen to match.
    """
    shares = LifeData(times).time / total_time
    if len(shares) < 2 or shares.max() > 1 + 1e-9:
        raise LifeDataError("times", "must be two or more, and none beyond the total time")
    size, dispersion = len(shares), _dispersion(shares)
    u = float((shares.mean() - 0.5) * np.sqrt(12 * size / dispersion))
    # A failure at the very start would make the exponent zero whatever the others say.
    beta = size / max(float(-np.log(np.maximum(shares, 0.01 / size)).sum()), 1e-12)
    tail, effective = tail_share(confidence), size / dispersion
    low, high = beta * gammaincinv(effective, [tail, 1 - tail]) / effective
    bounds = Interval(beta, float(low), float(high))
    return Trend(u, float(2 * ndtr(-abs(u))), bounds, total_time / size / beta)


@dataclass(frozen=True)
class Seasons:
    """One value for each season, and the p-value of there being no difference among them."""

    expected: Array
    index: Interval
    p_value: float


@allow_nonfinite
def seasonal_index(events: ArrayLike, exposure: ArrayLike, confidence: float = 0.9) -> Seasons:
    """Both tables have a row for each year and a column for each season.

    Each year is measured against its own rate, so that a change between years is no season.
    The scatter that neither years nor seasons explain widens the bounds and the test.
    """
    counts, time = floats(events), floats(exposure)
    counts = np.where(time > 0, counts, 0)
    expected = time * np.nan_to_num(counts.sum(axis=1) / time.sum(axis=1))[:, None]
    observed, by_season = counts.sum(axis=0), expected.sum(axis=0)
    fitted = expected * np.nan_to_num(observed / by_season)
    cells = fitted > 0
    residual_df = int(cells.sum() - cells.any(axis=0).sum() - cells.any(axis=1).sum() + 1)
    pearson = ((counts - fitted)[cells] ** 2 / fitted[cells]).sum()
    dispersion = max(pearson / residual_df, 1) if residual_df > 0 else 1
    df = int(np.count_nonzero(by_season)) - 1
    ratio = np.nansum((observed - by_season) ** 2 / by_season) / df / dispersion
    index = failure_rate(observed / dispersion, by_season / dispersion, confidence)
    p_value = float(fdtrc(df, residual_df, ratio)) if min(df, residual_df) > 0 else np.nan
    return Seasons(by_season, index, p_value)


def _dispersion(shares: Array) -> float:
    """Variance over mean of counts in equal slices. Successive differences leave out a trend."""
    slices = min(len(shares) // _EVENTS_PER_SLICE, _MOST_SLICES)
    if slices < 4:
        return 1.0
    counts = np.histogram(np.minimum(shares, 1), slices, (0, 1))[0]
    return max(float((np.diff(counts) ** 2).mean() / 2 / counts.mean()), 1.0)
