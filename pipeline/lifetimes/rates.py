"""Exact bounds for failure rates, which hold however few the failures."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, gammaincinv

from pipeline.lifetimes.arrays import Interval, floats, quietly, tail_share


@quietly
def failure_rate(failures: ArrayLike, exposure: ArrayLike, confidence: float = 0.9) -> Interval:
    """Failures per unit of time, with chi-square bounds for a time-terminated record."""
    count, tail = floats(failures), tail_share(confidence)
    time = np.where(floats(exposure) > 0, floats(exposure), np.nan)
    low = np.where(count > 0, gammaincinv(count, tail), 0)
    return Interval(count / time, low / time, gammaincinv(count + 1, 1 - tail) / time)


@quietly
def mtbf(failures: ArrayLike, exposure: ArrayLike, confidence: float = 0.9) -> Interval:
    """Time per failure. With no failure only the lower bound is finite."""
    rate = failure_rate(failures, exposure, confidence)
    return Interval(1 / rate.estimate, 1 / rate.high, 1 / rate.low)


@quietly
def rate_ratio(
    failures: ArrayLike,
    exposure: ArrayLike,
    other_failures: ArrayLike,
    other_exposure: ArrayLike,
    confidence: float = 0.9,
) -> Interval:
    """One rate over another, with Clopper and Pearson's bounds on the split of the failures."""
    own, other, tail = floats(failures), floats(other_failures), tail_share(confidence)
    low = np.where(own > 0, betaincinv(own, other + 1, tail), 0)
    high = np.where(other > 0, betaincinv(own + 1, other, 1 - tail), 1)
    times = floats(other_exposure) / floats(exposure)
    return Interval(times * own / other, times * low / (1 - low), times * high / (1 - high))
