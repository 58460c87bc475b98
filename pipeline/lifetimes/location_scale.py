"""Analytic derivatives of the log-likelihood, where z = b·x - a is normal or logistic."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy.special import expit, log_ndtr

from pipeline.lifetimes.arrays import Array, floats
from pipeline.lifetimes.laws import normal_hazard
from pipeline.lifetimes.newton import Derivatives
from pipeline.lifetimes.points import Points

# A function of z, and its first two derivatives.
_Curve: TypeAlias = tuple[Any, Any, Any]


class Standard(NamedTuple):
    log_density: Callable[[Array], _Curve]
    cumulative_hazard: Callable[[Array], _Curve]
    # With all the data beyond this z, the law cannot be told from the limit of its tail.
    furthest_tail: float


class LocationScale:
    """The log-likelihood up to a constant, in the coordinates a and ln b."""

    def __init__(
        self, standard: Standard, points: Points, failure_x: Array, exposure_x: Array
    ) -> None:
        self.standard, self.failures = standard, points.failures
        self.x = np.concatenate([failure_x, exposure_x])
        self.least_x = self.x.min()
        # ln h = ln f + H, so the failures join the sum over H.
        weights = np.concatenate([points.failure_weight, -points.exposure_weight])
        self.on_cumulative = np.stack([weights, weights * self.x, weights * self.x**2]).T
        self.on_density = self.on_cumulative[: len(failure_x)]

    def derivatives(self, at: Array) -> Derivatives:
        b = np.exp(at[1])
        z = b * self.x - at[0]
        sums = floats(self.standard.cumulative_hazard(z)) @ self.on_cumulative
        sums += floats(self.standard.log_density(z[: len(self.on_density)])) @ self.on_density
        (value, _, _), (first, first_x, _), (second, second_x, second_xx) = sums.tolist()
        gradient = [-first, self.failures + b * first_x]
        hessian = [[second, -b * second_x], [-b * second_x, b * b * second_xx + b * first_x]]
        return value + self.failures * at[1], floats(gradient), floats(hessian)

    def diverged(self, at: Array) -> bool:
        return bool(np.exp(at[1]) * self.least_x - at[0] > self.standard.furthest_tail)


def _normal_log_density(z: Array) -> _Curve:
    return -z * z / 2, -z, -np.ones_like(z)


def _normal_cumulative(z: Array) -> _Curve:
    hazard = normal_hazard(z)
    return -log_ndtr(-z), hazard, hazard * (hazard - z)


def _logistic_log_density(z: Array) -> _Curve:
    total, hazard, rise = _logistic_cumulative(z)
    return z - 2 * total, 1 - 2 * hazard, -2 * rise


def _logistic_cumulative(z: Array) -> _Curve:
    hazard = expit(z)
    return np.logaddexp(0, z), hazard, hazard * expit(-z)


NORMAL = Standard(_normal_log_density, _normal_cumulative, furthest_tail=35)
LOGISTIC = Standard(_logistic_log_density, _logistic_cumulative, furthest_tail=12)
