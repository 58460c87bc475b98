"""The types and small tools that the estimators share."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

Array: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]
Number: TypeAlias = float | Array

# At age zero and in far tails, 0 and inf are valid intermediate values.
allow_nonfinite = np.errstate(all="ignore")


class Interval(NamedTuple):
    """An estimate and its two-sided bounds: three numbers, or three arrays of one shape."""

    estimate: Any
    low: Any
    high: Any


def floats(values: Any) -> Array:
    return np.asarray(values, dtype=np.float64)


def tail_share(confidence: float) -> float:
    """The chance left outside each bound of a two-sided interval."""
    if not 0 < confidence < 1:
        raise ValueError(f"confidence is {confidence}; give a share between 0 and 1, such as 0.9")
    return (1 - confidence) / 2


def normal_deviate(confidence: float) -> float:
    return float(-ndtri(tail_share(confidence)))


@allow_nonfinite
def log_interval(estimate: Number, relative_error: Number, confidence: float) -> Interval:
    """Normal bounds on the log scale, for what cannot be negative."""
    factor = np.exp(normal_deviate(confidence) * relative_error)
    return Interval(estimate, estimate / factor, estimate * factor)
