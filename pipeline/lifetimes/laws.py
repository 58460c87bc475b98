"""The laws. Each gives its hazard, the inverse of its cumulative hazard, and its moments."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from pipeline.lifetimes.arrays import Array, Number, floats
from pipeline.lifetimes.law import Law

# exp(-700) is close to the smallest double.
_LARGEST_EXPONENT = 700


@dataclass(frozen=True)
class Exponential(Law):
    """R = exp(-t / scale): failures at a constant rate."""

    scale: Number
    name = "exponential"
    _allows_zero_life = True

    def _cumulative_hazard(self, age: Array) -> Any:
        return age / self.scale

    def _log_hazard(self, age: Array) -> Any:
        return np.zeros_like(age) - np.log(self.scale)

    def _age_at(self, cumulative_hazard: Array) -> Any:
        return cumulative_hazard * self.scale

    def _mean(self) -> Any:
        return self.scale

    def _spread(self) -> tuple[Any, Any, Any]:
        return np.square(self.scale), 2, 6


@dataclass(frozen=True)
class Rayleigh(Law):
    """R = exp(-t² / 2σ²): a hazard in proportion to age."""

    sigma: Number
    name = "rayleigh"

    def _cumulative_hazard(self, age: Array) -> Any:
        return (age / self.sigma) ** 2 / 2

    def _log_hazard(self, age: Array) -> Any:
        return np.log(age) - 2 * np.log(self.sigma)

    def _age_at(self, cumulative_hazard: Array) -> Any:
        return self.sigma * np.sqrt(2 * cumulative_hazard)

    def _mean(self) -> Any:
        return self.sigma * np.sqrt(np.pi / 2)

    def _spread(self) -> tuple[Any, Any, Any]:
        return Weibull(2, self.sigma * np.sqrt(2))._spread()


@dataclass(frozen=True)
class Weibull(Law):
    """R = exp(-(t / scale)^shape): the hazard falls for a shape below 1, and rises above it."""

    shape: Number
    scale: Number
    name = "weibull"

    def _cumulative_hazard(self, age: Array) -> Any:
        return np.exp(self.shape * (np.log(age) - np.log(self.scale)))

    def _log_hazard(self, age: Array) -> Any:
        rise = special.xlogy(self.shape - 1, age)
        return np.log(self.shape) + rise - self.shape * np.log(self.scale)

    def _age_at(self, cumulative_hazard: Array) -> Any:
        return np.exp(np.log(self.scale) + np.log(cumulative_hazard) / self.shape)

    def _mean(self) -> Any:
        return np.exp(np.log(self.scale) + special.gammaln(1 + 1 / self.shape))

    def _spread(self) -> tuple[Any, Any, Any]:
        return _from_log_moments(self._mean(), special.gammaln(1 + np.arange(1, 5) / self.shape))


@dataclass(frozen=True)
class Gamma(Law):
    """R = Q(shape, t / scale), the upper incomplete gamma ratio."""

    shape: Number
    scale: Number
    name = "gamma"

    def _cumulative_hazard(self, age: Array) -> Any:
        shape, x = np.broadcast_arrays(floats(self.shape), age / self.scale)
        total, early = np.empty(x.shape), x < shape + 2
        total[early] = -np.log1p(-np.minimum(special.gammainc(shape[early], x[early]), 1))
        total[~early] = -np.log(special.gammaincc(shape[~early], x[~early]))
        far = (total > _LARGEST_EXPONENT) & np.isfinite(x)
        if far.any():
            # Q underflows; its continued fraction has all but converged after two terms.
            k, y = shape[far], x[far]
            fraction = y + 1 - k + (k - 1) / (y + 3 - k)
            total[far] = y - k * np.log(y) + special.gammaln(k) + np.log(fraction)
        return total

    def _log_hazard(self, age: Array) -> Any:
        x = age / self.scale
        log_density = special.xlogy(self.shape - 1, x) - x - special.gammaln(self.shape)
        return log_density - np.log(self.scale) + self._cumulative_hazard(age)

    def _age_at(self, cumulative_hazard: Array) -> Any:
        surviving = np.exp(-np.minimum(cumulative_hazard, _LARGEST_EXPONENT))
        age = self.scale * special.gammainccinv(self.shape, surviving)
        far = cumulative_hazard > _LARGEST_EXPONENT
        for _ in range(4 if far.any() else 0):
            newton = (cumulative_hazard - self.cumulative_hazard(age)) / self.hazard(age)
            age = np.where(far, age + newton, age)
        return np.where(np.isinf(cumulative_hazard), np.inf, age)

    def _mean(self) -> Any:
        return self.shape * self.scale

    def _spread(self) -> tuple[Any, Any, Any]:
        return self.shape * np.square(self.scale), 2 / np.sqrt(self.shape), 6 / self.shape


@dataclass(frozen=True)
class LogLogistic(Law):
    """R = 1 / (1 + (t / scale)^shape). Only moments of an order below the shape exist."""

    shape: Number
    scale: Number
    name = "loglogistic"

    def _cumulative_hazard(self, age: Array) -> Any:
        return np.logaddexp(0, self.shape * (np.log(age) - np.log(self.scale)))

    def _log_hazard(self, age: Array) -> Any:
        return Weibull(self.shape, self.scale)._log_hazard(age) - self._cumulative_hazard(age)

    def _age_at(self, cumulative_hazard: Array) -> Any:
        log_odds = cumulative_hazard + np.log(-np.expm1(-cumulative_hazard))
        return np.exp(np.log(self.scale) + log_odds / self.shape)

    def _mean(self) -> Any:
        return np.where(self.shape > 1, self.scale / np.sinc(1 / self.shape), np.inf)

    def _spread(self) -> tuple[Any, Any, Any]:
        orders = np.arange(1, 5) / self.shape
        log_moments = np.where(orders < 1, -np.log(np.sinc(orders)), np.inf)
        return _from_log_moments(self._mean(), log_moments)


@dataclass(frozen=True)
class Lognormal(Law):
    """R = Φ((μ - ln t) / σ): the hazard rises from zero, then falls."""

    mu: Number
    sigma: Number
    name = "lognormal"

    def _cumulative_hazard(self, age: Array) -> Any:
        return -special.log_ndtr((self.mu - np.log(age)) / self.sigma)

    def _log_hazard(self, age: Array) -> Any:
        standard = _normal_log_hazard((np.log(age) - self.mu) / self.sigma)
        return np.where(age == 0, -np.inf, standard - np.log(self.sigma * age))

    def _age_at(self, cumulative_hazard: Array) -> Any:
        return np.exp(self.mu - self.sigma * special.ndtri_exp(-cumulative_hazard))

    def _mean(self) -> Any:
        return np.exp(self.mu + self.sigma**2 / 2)

    def _spread(self) -> tuple[Any, Any, Any]:
        w = np.expm1(self.sigma**2)
        return self._mean() ** 2 * w, (w + 3) * np.sqrt(w), w * (16 + w * (15 + w * (6 + w)))


@dataclass(frozen=True)
class Normal(Law):
    """R = Φ((μ - t) / σ). It allows negative lives."""

    mu: Number
    sigma: Number
    name = "normal"
    _allows_zero_life = True
    earliest = -np.inf

    def _cumulative_hazard(self, age: Array) -> Any:
        return -special.log_ndtr((self.mu - age) / self.sigma)

    def _log_hazard(self, age: Array) -> Any:
        return _normal_log_hazard((age - self.mu) / self.sigma) - np.log(self.sigma)

    def _age_at(self, cumulative_hazard: Array) -> Any:
        return self.mu - self.sigma * special.ndtri_exp(-cumulative_hazard)

    def _mean(self) -> Any:
        return self.mu

    def _spread(self) -> tuple[Any, Any, Any]:
        return np.square(self.sigma), 0, 0


@dataclass(frozen=True)
class TruncatedNormal(Law):
    """R = Φ((μ - t) / σ) / Φ(μ / σ): the normal law, given a life above zero."""

    mu: Number
    sigma: Number
    name = "truncated_normal"
    _allows_zero_life = True

    @classmethod
    def from_moments(cls, mean: float, deviation: float) -> "TruncatedNormal":
        """The law whose own mean and standard deviation these are."""
        from scipy.optimize import brentq

        if not 0 < deviation < 0.999 * mean:
            raise ValueError("a truncated normal law needs a deviation above 0 and below its mean")
        cv = deviation / mean
        ratio = brentq(lambda ratio: cls(ratio, 1).moments().cv - cv, -40, 1 / cv + 1)
        sigma = mean / float(cls(ratio, 1).mean())
        return cls(ratio * sigma, sigma)

    def _cumulative_hazard(self, age: Array) -> Any:
        at_zero = special.log_ndtr(self.mu / self.sigma)
        return np.maximum(at_zero - special.log_ndtr((self.mu - age) / self.sigma), 0)

    def _log_hazard(self, age: Array) -> Any:
        return _normal_log_hazard((age - self.mu) / self.sigma) - np.log(self.sigma)

    def _age_at(self, cumulative_hazard: Array) -> Any:
        log_survival = special.log_ndtr(self.mu / self.sigma) - cumulative_hazard
        return self.mu - self.sigma * special.ndtri_exp(log_survival)

    def _mean(self) -> Any:
        return self.mu + self.sigma * normal_hazard(-self.mu / self.sigma)

    def _spread(self) -> tuple[Any, Any, Any]:
        cut = -self.mu / self.sigma
        h = normal_hazard(cut)
        gap = h - cut
        second = 1 - h * gap
        third = h * (gap**2 - second)
        fourth = 3 * second - h * (gap**3 + third)
        return np.square(self.sigma) * second, third / second**1.5, fourth / second**2 - 3


# The laws that are fitted and compared: every one in this module, in its order here.
LAWS: dict[str, type[Law]] = {
    law.name: law for law in Law.__subclasses__() if law.__module__ == __name__
}


def normal_hazard(z: Number) -> Array:
    """φ(z) / (1 - Φ(z)), accurate in both tails."""
    return floats(np.sqrt(2 / np.pi) / special.erfcx(z / np.sqrt(2)))


def _normal_log_hazard(z: Array) -> Any:
    far_left = -(z**2) / 2 - np.log(2 * np.pi) / 2
    return np.where(z < -30, far_left, np.log(normal_hazard(z)))


def _from_log_moments(mean: Any, log_moments: Array) -> tuple[Any, Any, Any]:
    """Variance, skewness and excess from the logs of the first four raw moments, at any scale."""
    _, second, third, fourth = np.expm1(log_moments - np.arange(1, 5) * log_moments[0])
    if second < 1e-6:
        # So narrow a law leaves only rounding in the higher differences.
        return mean**2 * max(second, 0), np.nan, np.nan
    skewness = (third - 3 * second) / second**1.5
    return mean**2 * second, skewness, (fourth - 4 * third + 6 * second) / second**2 - 3
