"""Weibull regression: each factor multiplies life by a ratio."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import chdtrc, ndtr

from pipeline.lifetimes.arrays import Array, Interval, floats, log_interval
from pipeline.lifetimes.data import LifeData, LifeDataError
from pipeline.lifetimes.fitting import NoFit, fit_law
from pipeline.lifetimes.newton import Derivatives, maximize

# A sandwich estimate from fewer clusters per parameter is noisier than what it corrects.
_CLUSTERS_PER_PARAMETER = 10
# In log life per standard deviation of a factor: beyond it, the factor separates the failures.
_LARGEST_EFFECT = 20


@dataclass(frozen=True)
class Regression:
    """Life is Weibull with the scale exp(intercept + factors @ coefficients)."""

    intercept: float
    coefficients: Array
    covariance: Array  # of the coefficients
    shapes: Array  # one for each stratum, in the order of their labels
    loglik: float
    status: str = "ok"

    def life_ratios(self, confidence: float = 0.9) -> Interval:
        """What a rise of 1 in each factor multiplies life by."""
        errors = np.sqrt(self.covariance.diagonal())
        return log_interval(np.exp(self.coefficients), errors, confidence)

    def p_values(self) -> Array:
        return floats(2 * ndtr(-np.abs(self.coefficients) / np.sqrt(self.covariance.diagonal())))

    def joint_test(self, chosen: NDArray[Any]) -> tuple[float, float]:
        """Wald's statistic and p-value for these factors having no effect at all."""
        effects = self.coefficients[chosen]
        chi2 = float(effects @ np.linalg.solve(self.covariance[np.ix_(chosen, chosen)], effects))
        return chi2, float(chdtrc(len(effects), chi2))


def weibull_regression(
    data: LifeData,
    factors: ArrayLike,
    *,
    strata: ArrayLike | None = None,
    clusters: ArrayLike | None = None,
) -> Regression | NoFit:
    """`factors` has a row for each row of the data, and a column for each factor.

    Each of the `strata` has a shape of its own. With `clusters`, such as wells, the covariance
    allows for rows of one cluster being alike. Collinear factors give `no_maximum`.
    """
    given = floats(factors)
    if given.ndim != 2 or len(given) != len(data.time) or not np.isfinite(given).all():
        raise LifeDataError("factors", f"must be {len(data.time)} rows of finite numbers")
    plain = fit_law(data, "weibull")
    if isinstance(plain, NoFit):
        return plain
    centres, spreads = given.mean(axis=0), given.std(axis=0)
    if not spreads.all():
        return NoFit("weibull", "no_maximum")
    stratum = data.labelled(np.zeros(len(given)) if strata is None else strata)[1]
    design = np.column_stack([np.ones(len(given)), (given - centres) / spreads])
    unit, size = plain.params["scale"], design.shape[1]
    model = _Likelihood(data, unit, design, np.eye(stratum.max() + 1)[stratum])
    start = np.append(np.zeros(size), np.full(stratum.max() + 1, np.log(plain.params["shape"])))
    optimum = maximize(model.derivatives, start, lambda at: np.abs(at[1:]).max() > _LARGEST_EFFECT)
    if optimum is None:
        return NoFit("weibull", "no_maximum")

    covariance = optimum.covariance
    if clusters is not None:
        covariance = _clustered(covariance, model.scores(optimum.position), data, clusters)
    coefficients = optimum.position[1:size] / spreads
    return Regression(
        float(np.log(unit) + optimum.position[0] - centres @ coefficients),
        coefficients,
        covariance[1:size, 1:size] / np.outer(spreads, spreads),
        np.exp(optimum.position[size:]),
        optimum.value - data.n_failures * float(np.log(unit)),
    )


class _Likelihood:
    """In the coefficients, then the log of each stratum's shape."""

    def __init__(self, data: LifeData, unit: float, design: Array, in_stratum: Array) -> None:
        self.design, self.in_stratum = design, in_stratum
        self.failures = data.count * data.failed
        ages = np.stack([data.time, data.entry])
        self.log_ages = np.log(np.where(ages > 0, ages, unit) / unit)
        self.signs = floats([[1], [-1]]) * data.count * (ages > 0) * (data.time > data.entry)

    def derivatives(self, at: Array) -> Derivatives:
        value, shape, z, (hazard, hazard_z, hazard_zz) = self._terms(at)
        residual, shape_score = hazard - self.failures, self.failures * z - hazard_z
        gradient = np.append(
            (shape * residual) @ self.design, (self.failures + shape_score) @ self.in_stratum
        )
        rooted = self.design * (shape * np.sqrt(np.maximum(hazard, 0)))[:, None]
        mixed = self.design.T @ (self.in_stratum * (shape * (residual + hazard_z))[:, None])
        shapes = np.diag((shape_score - hazard_zz) @ self.in_stratum)
        return value, gradient, np.block([[-(rooted.T @ rooted), mixed], [mixed.T, shapes]])

    def scores(self, at: Array) -> Array:
        """Each row's part of the gradient."""
        _, shape, z, (hazard, hazard_z, _) = self._terms(at)
        by_scale, by_shape = shape * (hazard - self.failures), self.failures * (1 + z) - hazard_z
        return np.hstack([self.design * by_scale[:, None], self.in_stratum * by_shape[:, None]])

    def _terms(self, at: Array) -> tuple[float, Array, Array, list[Array]]:
        """With z = ln H: the value, and by row the shape, z at exit, and accrued H, H·z, H·z²."""
        size = self.design.shape[1]
        log_shape = self.in_stratum @ at[size:]
        shape = np.exp(log_shape)
        z = shape * (self.log_ages - self.design @ at[:size])
        hazards = self.signs * np.exp(np.where(self.signs == 0, 0, z))
        hazard = [term.sum(axis=0) for term in (hazards, hazards * z, hazards * z * z)]
        value = self.failures @ (log_shape + z[0] - self.log_ages[0]) - hazard[0].sum()
        return float(value), shape, z[0], hazard


def _clustered(covariance: Array, scores: Array, data: LifeData, clusters: ArrayLike) -> Array:
    names, cluster = data.labelled(clusters)
    if len(names) < _CLUSTERS_PER_PARAMETER * len(covariance):
        return covariance
    influence = np.column_stack([np.bincount(cluster, column) for column in scores.T]) @ covariance
    return floats(influence.T @ influence * len(names) / (len(names) - len(covariance)))
