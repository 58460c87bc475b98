"""How far groups differ, and so how far each one's own record is believed (empirical Bayes)."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from pipeline.lifetimes.arrays import Array, Indices, floats

# The variance of effects that the data do not bear out.
NO_VARIANCE = 1e-8
_VARIANCES = np.geomspace(1e-5, 30, 40)
# In log likelihood. For a single effect it is about two standard errors.
_LEAST_GAIN = 1.0
# The limits of the gamma law's shape, which is one over its variance.
_SHAPES = (0.1, 1e4)
_NEST_DEVIATIONS = (0.1, 0.2, 0.3, 0.45, 0.65, 0.9, 1.3)
_NORMAL_NODES = np.linspace(-4, 4, 33)


def effect_variance(mean: Array, covariance: Array, variance: float) -> float:
    """The likeliest variance of normal effects, from their posterior under the present one."""
    spreads, axes = np.linalg.eigh(covariance / variance)
    spreads = spreads.clip(1e-12, 1)
    information = (1 / spreads - 1) / variance
    scores = (mean @ axes) / spreads / variance
    scaled = 1 + np.outer(_VARIANCES, information)
    gains = (_VARIANCES[:, None] * scores**2 / scaled - np.log(scaled)).sum(axis=1) / 2
    return float(_VARIANCES[gains.argmax()]) if gains.max() > _LEAST_GAIN else NO_VARIANCE


@dataclass(frozen=True)
class Frailty:
    """Groups whose hazards are multiplied by gamma factors of mean 1 and variance 1 / `weight`."""

    weight: float
    observed: Array
    expected: Array

    @property
    def shape(self) -> Array:
        """With `rate`, the gamma law of each factor, given its group's record."""
        return self.weight + self.observed

    @property
    def rate(self) -> Array:
        return self.weight + self.expected

    @property
    def mean(self) -> Array:
        return self.shape / self.rate

    @property
    def is_on_a_limit(self) -> bool:
        return self.weight in _SHAPES

    def logliks(self) -> Array:
        """By group, without the log hazards at its failures."""
        rising = special.gammaln(self.shape) - special.gammaln(self.weight)
        at_risk = self.shape * np.log1p(self.expected / self.weight)
        return floats(rising - self.observed * np.log(self.weight) - at_risk)

    def weight_information(self) -> float:
        counts, groups = np.unique(self.shape, return_counts=True)
        rising = groups @ (special.zeta(2, self.weight) - special.zeta(2, counts))
        rest = 2 / self.rate - 1 / self.weight - self.shape / self.rate**2
        return float(rising + rest.sum())


def no_frailty(observed: Array, expected: Array) -> Frailty:
    return Frailty(_SHAPES[1], observed, expected)


def fit_frailty(observed: Array, expected: Array) -> Frailty:
    """By maximum likelihood, from each group's failures and those expected of an average group."""
    from scipy.optimize import brentq

    counts, groups = np.unique(observed, return_counts=True)

    def score(log_weight: float) -> float:
        weight = np.exp(log_weight)
        rising = groups @ (special.digamma(weight + counts) - special.digamma(weight))
        rest = (expected - observed) / (weight + expected) - np.log1p(expected / weight)
        return float(rising + rest.sum()) * float(weight) ** 2

    lowest, highest = np.log(_SHAPES)
    if score(highest) >= 0:
        return no_frailty(observed, expected)
    if score(lowest) <= 0:
        return Frailty(_SHAPES[0], observed, expected)
    return Frailty(float(np.exp(brentq(score, lowest, highest, xtol=1e-6))), observed, expected)


def nest_factors(frailty: Frailty, nest: Indices) -> tuple[Array, Frailty]:
    """Split the groups' frailty into a lognormal factor of their nests, and what is left.

    The factor is given by group. The two parts together vary as much as the whole did.
    """
    best = np.ones(len(nest)), frailty
    most = frailty.logliks().sum() + _LEAST_GAIN
    for deviation in _NEST_DEVIATIONS:
        left = (1 + 1 / frailty.weight) / np.exp(deviation**2) - 1
        weight = 1 / max(left, 1 / _SHAPES[1])
        factors = np.exp(deviation * _NORMAL_NODES - deviation**2 / 2)
        within = Frailty(weight, frailty.observed[:, None], np.outer(frailty.expected, factors))
        by_group = within.logliks() + within.observed * np.log(factors)
        by_nest = floats([np.bincount(nest, column) for column in by_group.T]).T
        by_nest += special.log_softmax(-(_NORMAL_NODES**2) / 2)
        loglik = special.logsumexp(by_nest, axis=1).sum()
        if loglik > most:
            shared = (special.softmax(by_nest, axis=1) @ factors)[nest]
            most, best = (
                loglik,
                (shared, Frailty(weight, frailty.observed, frailty.expected * shared)),
            )
        elif best[1] is not frailty:
            break
    return best
