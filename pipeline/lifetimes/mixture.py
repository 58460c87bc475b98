"""Two Weibull populations: units that fail early, and units that wear out."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, log_expit, logit

from pipeline.lifetimes.arrays import Array, Interval, allow_nonfinite, floats, log_interval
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
    # Of the log odds of the early share, and each population's log shape and log scale.
    covariance: Array | None = field(default=None, repr=False, compare=False)

    def survival(self, age: ArrayLike) -> Array:
        share = self.early_share
        return share * self.early.survival(age) + (1 - share) * self.wear.survival(age)

    def mean(self) -> Array:
        return self.early_share * self.early.mean() + (1 - self.early_share) * self.wear.mean()

    def quantile(self, share_failed: ArrayLike) -> Array:
        """By halving the range of log age between the two populations' own quantiles."""
        ends = np.log([self.early.quantile(share_failed), self.wear.quantile(share_failed)])
        low, high = ends.min(axis=0), ends.max(axis=0)
        for _ in range(50):
            middle = (low + high) / 2
            is_past = 1 - self.survival(np.exp(middle)) > floats(share_failed)
            low, high = np.where(is_past, low, middle), np.where(is_past, middle, high)
        return floats(np.exp(low))

    def interval(self, figure: Callable[["Mixture"], Array], confidence: float = 0.9) -> Interval:
        """Bounds of a figure that is above 0, by the delta method on its logarithm."""
        laws = self.early.shape, self.early.scale, self.wear.shape, self.wear.scale
        centre = np.append(logit(self.early_share), np.log(floats(laws)))

        def log_figure(at: Array) -> Array:
            early, wear = Weibull(*np.exp(at[1:3])), Weibull(*np.exp(at[3:]))
            return np.log(figure(Mixture(float(expit(at[0])), early, wear, 0, 0)))

        slopes = _derivatives(log_figure, centre).reshape(len(centre), -1)
        covariance = np.nan * np.eye(len(centre)) if self.covariance is None else self.covariance
        errors = np.sqrt((slopes * (covariance @ slopes)).sum(axis=0))
        return log_interval(figure(self), errors, confidence)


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
    at = floats([odds, *rest])
    if early.quantile(0.5) > wear.quantile(0.5):
        share, early, wear, at = 1 - share, wear, early, floats([-odds, *rest[2:], *rest[:2]])
    apart = wear.quantile(0.5) >= _LEAST_MEDIAN_RATIO * early.quantile(0.5)
    if gain < _LEAST_BIC_GAIN or wear.shape < _LEAST_WEAR_SHAPE or not apart:
        return None
    information = points.failures * _derivatives(lambda x: _loss(x, points)[1], at)
    return Mixture(share, early, wear, loglik, gain, floats(np.linalg.pinv(information)))


def _derivatives(function: Callable[[Array], Array], at: Array) -> Array:
    """By central differences, a row for each parameter."""
    return floats([function(at + step) - function(at - step) for step in 1e-5 * np.eye(5)]) / 2e-5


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
