"""Credibility factors: the hazard of a field, a well or next year, shrunk towards the law's."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from pipeline.lifetimes.arrays import Array, floats

# The relative variances between members that are tried; the first is as good as none.
_VARIANCES = np.array([1e-7, *np.geomspace(1e-3, 2, 24)])
# Models of the fleet's log failure rate over the years. Each row: the prior probability, the
# deviation of a linear trend, and the deviation of a random walk's yearly step.
_TREND_MODELS = np.array(
    [
        [0.88, 0.00, 0.00],
        [0.10, 0.15, 0.00],
        [0.01, 0.00, 0.05],
        [0.01, 0.00, 0.20],
        [1e-4, 0.00, 0.70],
    ]
)
_STEADY = 0


def member_factors(observed: ArrayLike, expected: ArrayLike) -> tuple[Array, Array]:
    """The shape and rate of the gamma law of each member's hazard over the common one.

    Shape over rate is the best guess. It follows a member's own record only as far as members
    differ by more than chance (empirical Bayes).
    """
    observed, expected = floats(observed), np.maximum(floats(expected), 1e-9)
    expected = expected * max(observed.sum(), 1e-9) / expected.sum()
    prior = 1 / _VARIANCES[:, None]
    log_likelihoods = (
        special.gammaln(observed + prior)
        - special.gammaln(prior)
        - observed * np.log(prior + expected)
        - prior * np.log1p(expected / prior)
    ).sum(axis=1)
    weight = 1 / _VARIANCES[np.argmax(log_likelihoods.round(4))]
    return observed + weight, expected + weight


def design_effect(observed: ArrayLike, expected: ArrayLike, groups: ArrayLike) -> float:
    """How many times more than Poisson the wells' failures vary within their groups.

    A group's total varies as much, so a test between groups divides by it. It is 1 unless the
    excess is beyond chance.
    """
    observed, expected, group = floats(observed), floats(expected), np.asarray(groups, int)
    rates = np.bincount(group, observed) / np.maximum(np.bincount(group, expected), 1e-9)
    fitted = expected * rates[group]
    excess = ((observed - fitted) ** 2 - observed).sum()
    return float(1 + excess / observed.sum()) if excess > np.sqrt(8 * fitted @ fitted) else 1


def next_year_factor(observed: Array, expected: Array) -> tuple[float, float]:
    """The coming year's hazard over that of the whole record, and its relative variance.

    The counts are those of the last 12 months, the 12 before, and so on. Each trend model gives
    a forecast, and they are averaged by their posterior probabilities. The variance leaves out
    that of the record's own mean, which the fit's uncertainty holds already.
    """
    seen = expected >= 1
    if not seen.any():
        return 1, 0
    log_ratios = np.log((observed[seen] + 0.5) / (expected[seen] + 0.5))
    log_ratios -= np.log(np.average(np.exp(log_ratios), weights=expected[seen]))
    years_back = floats(np.flatnonzero(seen) + 1)
    log_weights, means, variances = np.transpose(
        [_forecast(log_ratios, expected[seen], years_back, *model) for model in _TREND_MODELS]
    )
    # With no trend, use the overall rate: the mean of noisy logarithms would be too low.
    means[_STEADY] = 0
    weights = special.softmax(log_weights)
    mean = weights @ means
    variance = weights @ (variances + (means - mean) ** 2) - 1 / expected[seen].sum()
    return float(np.exp(mean)), max(float(variance), 0)


def _forecast(
    log_ratios: Array, counts: Array, years_back: Array, chance: float, trend: float, step: float
) -> tuple[float, float, float]:
    """Generalised least squares for the coming year's level, from the years before it."""
    covariance = (
        np.diag(1 / counts)
        + trend**2 * np.outer(years_back, years_back)
        + step**2 * np.minimum.outer(years_back, years_back)
    )
    precision = np.linalg.inv(covariance)
    variance = 1 / precision.sum()
    mean = variance * (precision @ log_ratios).sum()
    misfit = (log_ratios - mean) @ precision @ (log_ratios - mean)
    log_evidence = (np.log(variance) - np.linalg.slogdet(covariance)[1] - misfit) / 2
    return np.log(chance) + log_evidence, mean, variance
