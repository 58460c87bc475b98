"""Exact intervals and tests for counts of events over an exposure. Counts may be fractional."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

Floats: TypeAlias = NDArray[np.float64]


def poisson_bounds(count: ArrayLike, confidence: float) -> tuple[Floats, Floats]:
    """The bounds of a Poisson mean: χ²((1−γ)/2; 2r) ÷ 2 and χ²((1+γ)/2; 2r+2) ÷ 2."""
    count, tail = np.asarray(count, float), (1 - confidence) / 2
    low = np.where(count == 0, 0.0, special.gammaincinv(count, tail))
    return low, special.gammaincinv(count + 1, 1 - tail)


def share_bounds(hits: ArrayLike, misses: ArrayLike, confidence: float) -> tuple[Floats, Floats]:
    """The Clopper-Pearson bounds of hits ÷ (hits + misses)."""
    hits, misses, tail = np.asarray(hits, float), np.asarray(misses, float), (1 - confidence) / 2
    low = np.where(hits == 0, 0.0, special.betaincinv(hits, misses + 1, tail))
    high = np.where(misses == 0, 1.0, special.betaincinv(hits + 1, misses, 1 - tail))
    return low, high


def chance_of_so_many(
    count: ArrayLike, exposure: ArrayLike, other_count: ArrayLike, other_exposure: ArrayLike
) -> Floats:
    """The chance of `count` or more of the two counts' total, if both share one rate."""
    count, other_count = np.asarray(count, float), np.asarray(other_count, float)
    exposure, other_exposure = np.asarray(exposure, float), np.asarray(other_exposure, float)
    with np.errstate(invalid="ignore"):
        share = exposure / (exposure + other_exposure)
    return np.where(count == 0, 1.0, special.betainc(count, other_count + 1, share))


def chance_of_such_a_difference(
    count: ArrayLike, exposure: ArrayLike, other_count: ArrayLike, other_exposure: ArrayLike
) -> Floats:
    """The two-sided p-value of two rates being equal."""
    more = chance_of_so_many(count, exposure, other_count, other_exposure)
    fewer = chance_of_so_many(other_count, other_exposure, count, exposure)
    return np.where(more < fewer, 2 * more, 2 * fewer).clip(max=1)


def verdicts(is_real: ArrayLike, is_worse: ArrayLike) -> NDArray[np.str_]:
    return np.where(is_real, np.where(is_worse, "worse", "better"), "within_chance")
