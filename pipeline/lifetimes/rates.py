"""Exact bounds and tests for counts of events, which hold however few the events.

Counts may be fractional.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, betaincinv, gammaincinv

from pipeline.lifetimes.arrays import Array, Interval, allow_nonfinite, floats, tail_share


def poisson_bounds(count: ArrayLike, confidence: float) -> tuple[Array, Array]:
    """The bounds of a Poisson mean: χ²((1−γ)/2; 2r) ÷ 2 and χ²((1+γ)/2; 2r+2) ÷ 2."""
    seen, tail = floats(count), tail_share(confidence)
    low = np.where(seen == 0, 0, gammaincinv(seen, tail))
    return low, floats(gammaincinv(seen + 1, 1 - tail))


def binomial_bounds(hits: ArrayLike, misses: ArrayLike, confidence: float) -> tuple[Array, Array]:
    """The Clopper-Pearson bounds of hits ÷ (hits + misses)."""
    yes, no, tail = floats(hits), floats(misses), tail_share(confidence)
    low = np.where(yes == 0, 0, betaincinv(yes, no + 1, tail))
    return low, np.where(no == 0, 1, betaincinv(yes + 1, no, 1 - tail))


@allow_nonfinite
def failure_rate(failures: ArrayLike, exposure: ArrayLike, confidence: float = 0.9) -> Interval:
    """Failures per unit of time, with chi-square bounds for a time-terminated record."""
    time = np.where(floats(exposure) > 0, floats(exposure), np.nan)
    low, high = poisson_bounds(failures, confidence)
    return Interval(floats(failures) / time, low / time, high / time)


@allow_nonfinite
def mtbf(failures: ArrayLike, exposure: ArrayLike, confidence: float = 0.9) -> Interval:
    """Time per failure. With no failure only the lower bound is finite."""
    rate = failure_rate(failures, exposure, confidence)
    return Interval(1 / rate.estimate, 1 / rate.high, 1 / rate.low)


@allow_nonfinite
def rate_ratio(
    failures: ArrayLike,
    exposure: ArrayLike,
    other_failures: ArrayLike,
    other_exposure: ArrayLike,
    confidence: float = 0.9,
) -> Interval:
    """One rate over another, with Clopper and Pearson's bounds on the split of the failures."""
    own, other = floats(failures), floats(other_failures)
    low, high = binomial_bounds(own, other, confidence)
    times = floats(other_exposure) / floats(exposure)
    return Interval(times * own / other, times * low / (1 - low), times * high / (1 - high))


@allow_nonfinite
def higher_rate_p_value(
    count: ArrayLike, exposure: ArrayLike, other_count: ArrayLike, other_exposure: ArrayLike
) -> Array:
    """One-sided: the chance of `count` or more of the two counts' total, if the rates are equal."""
    share = floats(exposure) / (floats(exposure) + floats(other_exposure))
    return np.where(floats(count) == 0, 1, betainc(floats(count), floats(other_count) + 1, share))


def two_rate_p_value(
    count: ArrayLike, exposure: ArrayLike, other_count: ArrayLike, other_exposure: ArrayLike
) -> Array:
    """The two-sided p-value of two rates being equal."""
    higher = higher_rate_p_value(count, exposure, other_count, other_exposure)
    lower = higher_rate_p_value(other_count, other_exposure, count, exposure)
    return np.where(higher < lower, 2 * higher, 2 * lower).clip(max=1)
