"""Maximising each law's likelihood.

Each law has working coordinates, free of the unit of time, in which the log-likelihood is close
to quadratic. The last one is positive: a rate, a shape or a precision.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import gammaincinv

from pipeline.lifetimes import laws
from pipeline.lifetimes.arrays import Array, Number, allow_nonfinite, floats
from pipeline.lifetimes.law import Law
from pipeline.lifetimes.location_scale import LOGISTIC, NORMAL, LocationScale, Standard
from pipeline.lifetimes.newton import Derivatives, maximize
from pipeline.lifetimes.points import Points

_LEAST_SHAPE = 2e-3
_LARGEST_LOG = 600
# A scale over 1e50 times the lives, or under 1e-50 times, counts as divergence.
_LARGEST_LOG_SCALE = 115
_DIFFERENCE_STEP = 1e-3
_ORIGIN = np.zeros(2)
_STENCIL = np.array([[0, 1, -1, 0, 0, 1, -1], [0, 0, 0, 1, -1, 1, -1]])


@dataclass(frozen=True)
class Maximum:
    """The maximum in working coordinates, and the function that turns those into a law."""

    position: Array
    covariance: Array
    to_law: Callable[..., Law]


def exponential(points: Points) -> Maximum | None:
    return _fixed_shape(points, 1, lambda rate: laws.Exponential(points.unit / rate))


def rayleigh(points: Points) -> Maximum | None:
    return _fixed_shape(points, 2, lambda rate: laws.Rayleigh(points.unit / np.sqrt(2 * rate)))


@allow_nonfinite
def weibull(points: Points) -> Maximum | None:
    """The hazard is exp(level) · t^(shape - 1). The best level for a shape has a closed form,
    and the profile that remains is concave, so its slope has at most one root."""
    if not _beats_pareto_limit(points):
        return None
    top = points.exposure_at.max()
    below = points.exposure_at - top
    squares = below**2
    low, high, shape = 0.0, np.inf, 1 / (top + 1e-300) if top < 1 else 1.0
    for _ in range(200):
        terms = points.exposure_weight * np.exp(shape * below)
        total = terms.sum()
        mean = terms @ below / total
        slope, curvature = 1 / shape - mean - top, 1 / shape**2 + terms @ squares / total - mean**2
        if abs(slope) < 1e-10 * shape * curvature or high - low < 1e-12 * shape:
            break
        low, high = (shape, high) if slope > 0 else (low, shape)
        shape += slope / curvature
        if not low < shape < high:
            shape = np.sqrt(low * high) if low else high / 4
    else:
        return None
    log_hazard_at_unit = np.log(points.failures / total) - shape * top
    if shape < _LEAST_SHAPE or abs(log_hazard_at_unit / shape) > _LARGEST_LOG_SCALE:
        return None
    return Maximum(
        floats([log_hazard_at_unit + np.log(shape), shape]),
        np.diag([1, 1 / curvature]) / points.failures,
        lambda level, shape: laws.Weibull(shape, _age(points, (np.log(shape) - level) / shape)),
    )


def gamma(points: Points) -> Maximum | None:
    """The incomplete gamma function has no handy derivative in its shape: use differences."""

    def to_law(level: Number, shape: Number) -> Law:
        return laws.Gamma(shape, _age(points, level / shape - np.log(shape)))

    # Begin at a law like the Weibull fit, which has failed the same share by the unit age.
    guide = weibull(points) or exponential(points)
    if guide is None:
        return None
    similar = guide.to_law(*guide.position)
    shape = float(similar.params.get("shape", 1))
    shape = max(shape, shape**1.5)
    share_failed = np.clip(1 - similar.survival(points.unit), 1e-15, 1 - 1e-9)
    log_mean = np.log(shape / max(gammaincinv(shape, share_failed), 1e-200))
    start = floats([shape * log_mean, np.log(shape)])
    return _by_differences(points, start, to_law)


def lognormal(points: Points) -> Maximum | None:
    if not _beats_pareto_limit(points):
        return None
    spread, model = _on_log_ages(points, NORMAL)
    return _newton_maximum(
        model.derivatives,
        model.diverged,
        lambda a, b: laws.Lognormal(np.log(points.unit) + spread * a / b, spread / b),
    )


def loglogistic(points: Points) -> Maximum | None:
    spread, model = _on_log_ages(points, LOGISTIC)
    return _newton_maximum(
        model.derivatives,
        model.diverged,
        lambda a, b: laws.LogLogistic(b / spread, _age(points, spread * a / b)),
    )


def normal(points: Points) -> Maximum | None:
    if not (points.seen_from_zero or points.ended_at_zero or _beats_exponential_limit(points)):
        return None
    centre, spread, model = _on_plain_ages(points.with_exits_at_zero(points.ended_at_zero))
    return _newton_maximum(
        model.derivatives,
        model.diverged,
        lambda a, b: laws.Normal(centre + spread * a / b, spread / b),
    )


def truncated_normal(points: Points) -> Maximum | None:
    """The normal law with every unit entering at 0 or later. Its natural coordinates, μ/σ² and
    1/σ², straighten the ridge that leads to the exponential law."""
    if not _beats_exponential_limit(points):
        return None
    centre, spread, model = _on_plain_ages(points.with_exits_at_zero(-points.seen_from_zero))

    def derivatives(at: Array) -> Derivatives:
        root = np.exp(-at[1] / 2)
        a = at[0] * root
        value, gradient, hessian = model.derivatives(floats([a, at[1] / 2]))
        jacobian = floats([[root, -a / 2], [0, 1 / 2]])
        second_order = gradient[0] * floats([[0, -root / 2], [-root / 2, a / 4]])
        return value, gradient @ jacobian, jacobian.T @ hessian @ jacobian + second_order

    return _newton_maximum(
        derivatives,
        lambda at: model.diverged(floats([at[0] * np.exp(-at[1] / 2), at[1] / 2])),
        lambda u, v: laws.TruncatedNormal(centre + spread * u / v, spread / np.sqrt(v)),
    )


_SEARCHES = {
    "exponential": exponential,
    "rayleigh": rayleigh,
    "weibull": weibull,
    "gamma": gamma,
    "loglogistic": loglogistic,
    "lognormal": lognormal,
    "normal": normal,
    "truncated_normal": truncated_normal,
}


def find(name: str, points: Points) -> Maximum | None:
    """A law with no search of its own must have a shape and a scale, in that order."""
    if name in _SEARCHES:
        return _SEARCHES[name](points)
    law: Callable[..., Law] = laws.LAWS[name]
    return _by_differences(points, _ORIGIN, lambda at, shape: law(shape, _age(points, at)))


def has_plausible_scale(law: Law, points: Points) -> bool:
    params = law.params
    if isinstance(law, laws.Lognormal):
        return bool(abs(law.mu - np.log(points.unit)) <= _LARGEST_LOG_SCALE)
    if "shape" not in params:
        return True
    return bool(abs(np.log(params["scale"]) - np.log(points.unit)) <= _LARGEST_LOG_SCALE)


def _by_differences(points: Points, start: Array, to_law: Callable[..., Law]) -> Maximum | None:
    """Newton's method with numerical derivatives, in a level and the log of a shape."""

    def derivatives(at: Array) -> Derivatives:
        shape = np.exp(at[1])
        steps = _DIFFERENCE_STEP * floats([min(shape, np.sqrt(shape)), 1])
        level, log_shape = (at[:, None] + steps[:, None] * _STENCIL)[..., None]
        values = points.loglik(to_law(level, np.exp(np.clip(log_shape, -50, 50))))
        ahead, behind = values[1::2] - values[0], values[2::2] - values[0]
        first, second, both = ahead + behind
        mixed = (both - first - second) / 2
        hessian = floats([[first, mixed], [mixed, second]]) / steps / steps[:, None]
        return float(values[0]), (ahead - behind)[:2] / (2 * steps), hessian

    return _newton_maximum(derivatives, lambda at: at[1] < np.log(_LEAST_SHAPE), to_law, start)


def _fixed_shape(points: Points, shape: int, to_law: Callable[..., Law]) -> Maximum | None:
    rate = points.failures / (points.exposure_weight @ np.exp(shape * points.exposure_at))
    if not 1e-150 < rate < 1e150:
        return None
    return Maximum(floats([rate]), floats([[rate**2 / points.failures]]), to_law)


def _beats_pareto_limit(points: Points) -> bool:
    """If all enter late, a Weibull or lognormal fit can diverge to the hazard c/t. It has a
    maximum only where failures come later, in log time, than that hazard would have them."""
    weighted = points.exposure_weight * points.exposure_at
    return bool(points.seen_from_zero or weighted @ points.exposure_at < 0)


def _beats_exponential_limit(points: Points) -> bool:
    """Likewise a normal law cut on the left can diverge to a constant hazard."""
    ages = np.exp(points.exposure_at)
    weighted = points.exposure_weight * ages
    mean_life = points.failure_weight @ np.exp(points.failure_at) / points.failures
    return bool(mean_life > weighted @ ages / weighted.sum() / 2)


def _spread(points: Points, failure_at: Array, exposure_at: Array) -> float:
    """A rough scale about 0: that of the failures, and of the units that outlasted them."""
    beyond = np.maximum(exposure_at, 0) ** 2 @ np.maximum(points.exposure_weight, 0)
    total = failure_at**2 @ points.failure_weight + beyond
    return float(np.sqrt(total / (points.failures + points.exposure_weight.clip(0).sum() / 2)))


def _on_log_ages(points: Points, standard: Standard) -> tuple[float, LocationScale]:
    spread = _spread(points, points.failure_at, points.exposure_at)
    return spread, LocationScale(
        standard, points, points.failure_at / spread, points.exposure_at / spread
    )


def _on_plain_ages(points: Points) -> tuple[float, float, LocationScale]:
    lives, ages = np.exp(points.failure_at), np.exp(points.exposure_at)
    centre = float(lives @ points.failure_weight) / points.failures
    spread = _spread(points, lives - centre, ages - centre)
    model = LocationScale(NORMAL, points, (lives - centre) / spread, (ages - centre) / spread)
    return centre * points.unit, spread * points.unit, model


def _newton_maximum(
    derivatives: Callable[[Array], Derivatives],
    diverged: Callable[[Array], bool],
    to_law: Callable[..., Law],
    start: Array = _ORIGIN,
) -> Maximum | None:
    """The search uses the log of the second coordinate, to keep it positive."""
    optimum = maximize(derivatives, start, lambda at: diverged(at) or abs(at[1]) > 40)
    if optimum is None:
        return None
    first, positive = optimum.position[0], np.exp(optimum.position[1])
    jacobian = floats([1, positive])
    return Maximum(
        floats([first, positive]), optimum.covariance * np.outer(jacobian, jacobian), to_law
    )


def _age(points: Points, position: Number) -> Any:
    return np.exp(np.clip(np.log(points.unit) + position, -_LARGEST_LOG, _LARGEST_LOG))
