"""Two Weibull populations: units that fail early, and units that wear out."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, log_expit, logit

from pipeline.lifetimes.arrays import Array, allow_nonfinite, floats
from pipeline.lifetimes.data import LifeData
from pipeline.lifetimes.fitting import Fit, NoFit
from pipeline.lifetimes.laws import Weibull
from pipeline.lifetimes.points import Points, to_points

_LEAST_FAILURES = 50
# Kass and Raftery's "very strong" evidence.
_LEAST_BIC_GAIN = 10
_LEAST_WEAR_SHAPE = 1.5
_LEAST_MEDIAN_RATIO = 2
# The likelihood is unbounded as one population narrows to a single age. The bounds prevent
# that, and a search that ends on a bound has found no maximum.
_SHAPE_BOUNDS = (np.log(0.2), np.log(20))
_BOUNDS = floats([logit([0.02, 0.98]), _SHAPE_BOUNDS, (-12, 12), _SHAPE_BOUNDS, (-12, 12)])


@dataclass(frozen=True)
class Mixture:
    early_share: float
    early: Weibull
    wear: Weibull
    loglik: float
    bic_gain: float

    def survival(self, age: ArrayLike) -> Array:
        share = self.early_share
        return share * self.early.survival(age) + (1 - share) * self.wear.survival(age)


def fit_mixture(data: LifeData, single_laws: Iterable[Fit | NoFit]) -> Mixture | None:
    """None unless the data clearly prefer it to each of these fits."""
    singles = [fit for fit in single_laws if isinstance(fit, Fit)]
    if data.n_failures < _LEAST_FAILURES or not singles or data.time[data.failed].min() == 0:
        return None
    points = to_points(data)
    maxima = [found for share in (0.15, 0.5) if (found := _search(points, share))]
    if not maxima:
        return None
    value, (odds, *rest) = max(maxima)
    loglik = value - data.n_failures * float(np.log(points.unit))
    penalty = float(np.log(data.n_failures))
    gain = min(2 * (loglik - fit.loglik) - (5 - len(fit.params)) * penalty for fit in singles)
    share = float(expit(odds))
    shape, scale, other_shape, other_scale = np.exp(rest).tolist()
    early = Weibull(shape, scale * points.unit)
    wear = Weibull(other_shape, other_scale * points.unit)
    if early.quantile(0.5) > wear.quantile(0.5):
        share, early, wear = 1 - share, wear, early
    apart = wear.quantile(0.5) >= _LEAST_MEDIAN_RATIO * early.quantile(0.5)
    if gain < _LEAST_BIC_GAIN or wear.shape < _LEAST_WEAR_SHAPE or not apart:
        return None
    return Mixture(share, early, wear, loglik, gain)


def _search(points: Points, early_share: float) -> tuple[float, list[float]] | None:
    from scipy.optimize import minimize

    order = np.argsort(points.failure_at)
    failed_by = np.cumsum(points.failure_weight[order]) / points.failures
    middles = [early_share / 2, (1 + early_share) / 2]
    early, late = np.interp(middles, failed_by, points.failure_at[order])
    start = np.clip([logit(early_share), 0, early, 1, late + 0.2], *_BOUNDS.T)
    found = minimize(
        _loss,
        floats(start),
        args=(points,),
        jac=True,
        method="L-BFGS-B",
        bounds=_BOUNDS.tolist(),
        tol=1e-12,
    )
    if np.abs(found.jac).max() > 1e-4 or np.isclose(found.x[:, None], _BOUNDS).any():
        return None
    return -float(found.fun) * points.failures, found.x.tolist()


@allow_nonfinite
def _loss(at: Array, points: Points) -> tuple[float, Array]:
    """Minus the log-likelihood per failure, and its gradient, in the log odds of the first
    population and each one's log shape and log scale."""
    x = np.concatenate([points.failure_at, points.failure_at, points.exposure_at])
    weight = np.concatenate([points.failure_weight, -points.failure_weight, points.exposure_weight])
    # ln h = ln f - ln R, so each failure stands once as a density and once as a survival.
    is_density = np.arange(len(x)) < len(points.failure_at)
    log_shape, log_scale = at[1::2, None], at[2::2, None]
    shape = np.exp(log_shape)
    z = np.minimum(shape * (x - log_scale), 25)
    hazard = np.exp(z)
    parts = log_expit(floats([[at[0]], [-at[0]]])) - hazard + is_density * (log_shape + z - x)
    total = np.logaddexp(parts[0], parts[1])
    posterior = np.exp(parts - total) * weight
    by_shape = (posterior * (is_density * (1 + z) - hazard * z)).sum(axis=1)
    by_scale = (posterior * shape * (hazard - is_density)).sum(axis=1)
    by_odds = posterior[0].sum() - expit(at[0]) * weight.sum()
    gradient = floats([by_odds, by_shape[0], by_scale[0], by_shape[1], by_scale[1]])
    return -float(total @ weight) / points.failures, -gradient / points.failures
