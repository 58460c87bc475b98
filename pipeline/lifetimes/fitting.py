"""Maximum-likelihood fits, their uncertainty, and the choice among them."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pipeline.lifetimes import maxima
from pipeline.lifetimes.arrays import Array, Interval, allow_nonfinite, floats
from pipeline.lifetimes.data import LifeData
from pipeline.lifetimes.law import Law
from pipeline.lifetimes.laws import LAWS
from pipeline.lifetimes.likelihood_region import boundary
from pipeline.lifetimes.points import Points, to_points

LAW_NAMES = tuple(LAWS)
_EXPONENTIAL_MARGIN = 2


@dataclass(frozen=True)
class NoFit:
    """`status` is `no_failures`, `too_few_failures`, `no_exposure`, `zero_life` or `no_maximum`."""

    name: str
    status: str


@dataclass(frozen=True, eq=False)
class Fit:
    """A law at the maximum of its likelihood."""

    law: Law
    loglik: float
    n_failures: int
    _points: Points = field(repr=False)
    _maximum: maxima.Maximum = field(repr=False)
    _boundaries: dict[float, Law] = field(default_factory=dict, repr=False)
    status: ClassVar[str] = "ok"

    @property
    def name(self) -> str:
        return self.law.name

    @property
    def params(self) -> dict[str, float]:
        return {name: float(value) for name, value in self.law.params.items()}

    @property
    def aic(self) -> float:
        return 2 * len(self._maximum.position) - 2 * self.loglik

    @property
    def aicc(self) -> float:
        """With n the number of failures; inf where they are too few to correct for."""
        size = len(self._maximum.position)
        df = self.n_failures - size - 1
        return self.aic + 2 * size * (size + 1) / df if df > 0 else math.inf

    @property
    @allow_nonfinite
    def covariance(self) -> Array:
        """Of `params`, in their order, from the observed information."""
        position, covariance = self._maximum.position, self._maximum.covariance
        steps = 1e-5 * np.sqrt(covariance.diagonal())
        steps[-1] = min(steps[-1], 1e-5 * position[-1])
        moved = position[:, None] + np.hstack([np.diag(steps), -np.diag(steps)])
        ahead, behind = np.hsplit(floats(list(self._maximum.to_law(*moved).params.values())), 2)
        jacobian = (ahead - behind) / (2 * steps)
        return floats(jacobian @ covariance @ jacobian.T)

    @property
    def standard_errors(self) -> dict[str, float]:
        return dict(zip(self.params, np.sqrt(self.covariance.diagonal()).tolist(), strict=True))

    def interval(self, quantity: Callable[[Law], ArrayLike], confidence: float = 0.9) -> Interval:
        """Profile-likelihood bounds of a number or a flat array that a law gives, such as
        `lambda law: law.survival([180, 365])`."""
        if confidence not in self._boundaries:
            laws = boundary(self._points, self._maximum, self.loglik, confidence)
            self._boundaries[confidence] = laws
        estimate = floats(quantity(self.law))
        around = floats(quantity(self._boundaries[confidence]))
        low = np.fmin(np.fmin.reduce(around).reshape(estimate.shape), estimate)
        high = np.fmax(np.fmax.reduce(around).reshape(estimate.shape), estimate)
        return Interval(estimate[()], low, high)

    def param_interval(self, name: str, confidence: float = 0.9) -> Interval:
        return self.interval(lambda law: law.params[name], confidence)

    def draws(self, size: int, rng: np.random.Generator) -> Law:
        """One law whose parameters are `size` draws from the fit's uncertainty."""
        position, covariance = self._maximum.position, self._maximum.covariance
        # A gamma draw keeps the last coordinate positive, and is exact for a rate.
        gamma_shape = max(position[-1] ** 2 / covariance[-1, -1], 1)
        last = position[-1] * np.maximum(rng.gamma(gamma_shape, 1 / gamma_shape, size), 0.01)
        if len(position) == 1:
            return self._maximum.to_law(last)
        slope = covariance[0, 1] / covariance[1, 1]
        residual_sd = np.sqrt(covariance[0, 0] - slope * covariance[0, 1])
        first = position[0] + slope * (last - position[1]) + residual_sd * rng.standard_normal(size)
        return self._maximum.to_law(first, last)


def fit_law(data: LifeData, name: str) -> Fit | NoFit:
    return fit_laws(data, [name])[name]


def fit_laws(
    data: LifeData, names: Sequence[str] = LAW_NAMES, *, min_failures: int = 0
) -> dict[str, Fit | NoFit]:
    if unknown := [name for name in names if name not in LAWS]:
        raise ValueError(f"there is no law {unknown[0]!r}; choose from {', '.join(LAW_NAMES)}")
    if data.n_failures < max(min_failures, 1):
        status = "too_few_failures" if min_failures else "no_failures"
        return {name: NoFit(name, status) for name in names}
    if data.exposure == 0:
        return {name: NoFit(name, "no_exposure") for name in names}
    points = to_points(data)
    return {name: _fit(points, name, data.n_failures) for name in names}


def best_fit(fits: Iterable[Fit | NoFit] | Mapping[str, Fit | NoFit]) -> Fit | None:
    """The lowest AICc, or the exponential if it is within 2 of that. Never the plain normal."""
    fits = fits.values() if isinstance(fits, Mapping) else fits
    usable = [fit for fit in fits if isinstance(fit, Fit) and fit.name != "normal"]
    lowest = min(usable, key=lambda fit: (fit.aicc, fit.aic), default=None)
    for fit in usable:
        if lowest and fit.name == "exponential" and fit.aicc <= lowest.aicc + _EXPONENTIAL_MARGIN:
            return fit
    return lowest


def hazard_verdict(weibull: Fit | NoFit, confidence: float = 0.9) -> str:
    """`early_failures`, `random`, `wear_out` or `unknown`, by the Weibull shape.

    A large fleet tells a shape of 0.97 from 1, yet no engineer would act on it: the shape must
    differ from 1 both beyond chance and by a tenth.
    """
    if isinstance(weibull, NoFit):
        return "unknown"
    shape = weibull.param_interval("shape", confidence)
    if shape.low <= 1 <= shape.high or abs(shape.estimate - 1) < 0.1:
        return "random"
    return "early_failures" if shape.estimate < 1 else "wear_out"


@allow_nonfinite
def _fit(points: Points, name: str, n_failures: int) -> Fit | NoFit:
    if not LAWS[name]._allows_zero_life and points.failure_at[-1] == -np.inf:
        return NoFit(name, "zero_life")
    # With no unit seen beyond the first failure, the likelihood of a spike there is unbounded.
    unbounded = points.failure_at.min() >= points.exposure_at.max() - 1e-12
    maximum = None if unbounded and len(fields(LAWS[name])) > 1 else maxima.find(name, points)
    if maximum is None:
        return NoFit(name, "no_maximum")
    law = maximum.to_law(*maximum.position)
    loglik = float(points.loglik(law))
    if not math.isfinite(loglik) or not maxima.has_plausible_scale(law, points):
        return NoFit(name, "no_maximum")
    return Fit(law, loglik, n_failures, points, maximum)
