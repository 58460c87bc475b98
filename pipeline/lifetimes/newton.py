"""Newton's method that reports only a true maximum."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from pipeline.lifetimes.arrays import Array, allow_nonfinite

# A function's value, gradient and Hessian at a point.
Derivatives: TypeAlias = tuple[float, Array, Array]

_MOST_STEPS = 200
_MOST_HALVINGS = 40
# The last step is then taken as well, which squares the error.
_SHORT_STEP = 1e-3
_SMALL_GAIN = 1e-11
_ROUNDING = 1e-12
# A predicted gain below this that is not achieved is put down to numerical derivatives.
_UNRESOLVED_GAIN = 1e-6


class Optimum(NamedTuple):
    position: Array
    value: float
    covariance: Array


@allow_nonfinite
def maximize(
    derivatives: Callable[[Array], Derivatives], start: Array, diverged: Callable[[Array], bool]
) -> Optimum | None:
    """None where the search diverges, or ends at a point that is no maximum."""
    position = start
    value, gradient, hessian = derivatives(position)
    for _ in range(_MOST_STEPS):
        if not np.isfinite(hessian.sum() + gradient.sum() + value) or diverged(position):
            return None
        inverse, is_concave = _modified_inverse(hessian)
        step = inverse @ gradient
        size = float((np.abs(step) / (1 + np.abs(position))).max())
        gain = float(gradient @ step) / 2
        # A small gain is not enough: it also shrinks towards an asymptote, where steps stay long.
        is_near = is_concave and size < _SHORT_STEP
        if is_near and gain < _SMALL_GAIN * (1 + abs(value)):
            return Optimum(position + step, value + gain, inverse)
        step /= max(size, 1)
        for _ in range(_MOST_HALVINGS):
            trial = derivatives(position + step)
            if trial[0] >= value - _ROUNDING * (1 + abs(value)):
                break
            if is_near and gain < _UNRESOLVED_GAIN:
                return Optimum(position, value, inverse)
            step /= 2
        else:
            return None
        position, (value, gradient, hessian) = position + step, trial
    return None


def _modified_inverse(hessian: Array) -> tuple[Array, bool]:
    """The inverse of minus the Hessian, eigenvalues made positive; and whether they all were."""
    units = 1 / np.sqrt(np.abs(hessian.diagonal()) + 1e-100)
    curvatures, axes = np.linalg.eigh(-hessian * units * units[:, None])
    axes *= units[:, None]
    return (axes / np.maximum(np.abs(curvatures), 1e-12)) @ axes.T, bool(curvatures[0] > 1e-12)
