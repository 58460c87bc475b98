"""What every lifetime law can do, given its hazard."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from pipeline.lifetimes.arrays import Array, Number, allow_nonfinite, floats

# Tanh-sinh quadrature over a probability: accurate although a quantile function ends in a pole.
_STEP = 1 / 8
_GRID = np.arange(-6, 3.2, _STEP)
_NODES = expit(np.pi * np.sinh(_GRID))
_WEIGHTS = _STEP * np.pi * np.cosh(_GRID) * _NODES * expit(-np.pi * np.sinh(_GRID))


class Moments(NamedTuple):
    """A moment that does not exist is inf or nan."""

    mean: float
    variance: float
    cv: float
    skewness: float
    excess: float


@dataclass(frozen=True)
class Law(ABC):
    """A distribution of life. Its parameters may be arrays, which broadcast against ages."""

    name: ClassVar[str]
    earliest: ClassVar[float] = 0.0
    # Its hazard at age 0 is finite and positive whatever the parameters.
    _allows_zero_life: ClassVar[bool] = False

    def __post_init__(self) -> None:
        for name, value in self.params.items():
            checked, lowest = floats(value), -np.inf if name == "mu" else 0
            if not ((checked > lowest) & (checked < np.inf)).all():
                raise ValueError(f"{name} of the {self.name} law must be finite and above {lowest}")
            object.__setattr__(self, name, checked[()])

    @abstractmethod
    def _cumulative_hazard(self, age: Array) -> Any: ...

    @abstractmethod
    def _log_hazard(self, age: Array) -> Any: ...

    @abstractmethod
    def _age_at(self, cumulative_hazard: Array) -> Any: ...

    @abstractmethod
    def _mean(self) -> Any: ...

    @abstractmethod
    def _spread(self) -> tuple[Any, Any, Any]:
        """Variance, skewness and excess."""

    @property
    def params(self) -> dict[str, Number]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def take(self, index: Any) -> Self:
        """Index every parameter: one of many drawn laws, or one for each simulated unit."""
        return replace(self, **{name: floats(value)[index] for name, value in self.params.items()})

    @allow_nonfinite
    def cumulative_hazard(self, age: ArrayLike) -> Array:
        """H(t) = -ln R(t)."""
        return floats(self._cumulative_hazard(np.maximum(floats(age), self.earliest)))

    @allow_nonfinite
    def age_at(self, cumulative_hazard: ArrayLike) -> Array:
        """The inverse of H. At standard exponential draws, it gives random lives."""
        return np.maximum(floats(self._age_at(floats(cumulative_hazard))), self.earliest)

    @allow_nonfinite
    def log_hazard(self, age: ArrayLike) -> Array:
        return floats(self._log_hazard(np.maximum(floats(age), self.earliest)))

    @allow_nonfinite
    def hazard(self, age: ArrayLike) -> Array:
        return np.exp(self.log_hazard(age))

    def survival(self, age: ArrayLike) -> Array:
        return np.exp(-self.cumulative_hazard(age))

    def density(self, age: ArrayLike) -> Array:
        return floats(self.hazard(age) * self.survival(age))

    @allow_nonfinite
    def quantile(self, share_failed: ArrayLike) -> Array:
        """The age by which this share fails: 0.1 gives B10, the 90-percent life."""
        return self.age_at(-np.log1p(-floats(share_failed)))

    @allow_nonfinite
    def mean(self) -> Array:
        return floats(self._mean())

    @allow_nonfinite
    def moments(self) -> Moments:
        mean, (variance, skewness, excess) = self.mean(), self._spread()
        return Moments(*map(float, (mean, variance, np.sqrt(variance) / mean, skewness, excess)))

    @allow_nonfinite
    def failure_chance(self, age: ArrayLike, horizon: ArrayLike) -> Array:
        """The chance that a unit of this age fails within the horizon: 1 - R(a + t) / R(a)."""
        end = floats(age) + floats(horizon)
        added = self.cumulative_hazard(end) - self.cumulative_hazard(age)
        # Both are infinite only where survival is long past.
        return -np.expm1(-np.maximum(np.where(np.isnan(added) & (end >= 0), np.inf, added), 0))

    @allow_nonfinite
    def remaining_quantile(self, age: ArrayLike, share_failed: ArrayLike = 0.5) -> Array:
        """The further time in which this share of the units of this age fails."""
        return self._remaining(age, -np.log1p(-floats(share_failed)))

    @allow_nonfinite
    def remaining_mean(self, age: ArrayLike) -> Array:
        nodes = _nodes_before(self.cumulative_hazard(age))
        total = np.tensordot(_WEIGHTS, self._remaining(age, -np.log(nodes)), 1)
        return np.where(np.isfinite(self.mean()), total, np.inf)

    @allow_nonfinite
    def restricted_mean(self, horizon: ArrayLike) -> Array:
        """The integral of R from 0 to the horizon."""
        surviving = self.survival(horizon)
        shares = surviving + (1 - surviving) * _nodes_before(surviving)
        lives = np.clip(self.age_at(-np.log(shares)), 0, floats(horizon))
        mean_of_failed = np.tensordot(_WEIGHTS, lives, 1)
        return floats(surviving * floats(horizon) + (1 - surviving) * mean_of_failed)

    def _remaining(self, age: ArrayLike, added_hazard: Array) -> Array:
        reached = self.cumulative_hazard(age)
        further = self.age_at(reached + added_hazard) - floats(age)
        return np.where(np.isinf(reached), 0, np.maximum(further, 0))


def _nodes_before(values: Array) -> Array:
    """The quadrature nodes, on a new first axis."""
    return floats(_NODES.reshape(-1, *[1] * np.ndim(values)))
