"""How far the counts of members differ by more than chance."""

import numpy as np
from numpy.typing import ArrayLike

from pipeline.lifetimes.arrays import Array, floats
from pipeline.lifetimes.shrinkage import fit_frailty


def member_factors(observed: ArrayLike, expected: ArrayLike) -> tuple[Array, Array]:
    """The shape and rate of the gamma law of each member's hazard over the common one.

    Shape over rate is the best guess. It follows a member's own record only as far as members
    differ by more than chance (empirical Bayes).
    """
    observed, expected = floats(observed), np.maximum(floats(expected), 1e-9)
    expected = expected * max(observed.sum(), 1e-9) / expected.sum()
    frailty = fit_frailty(observed, expected)
    return frailty.shape, frailty.rate


def design_effect(observed: ArrayLike, expected: ArrayLike, groups: ArrayLike) -> float:
    """How many times more than Poisson the wells' failures vary within their groups.

    A group's total varies as much, so a test between groups divides by it. It is 1 unless the
    excess is beyond chance.
    """
    observed, expected, group = floats(observed), floats(expected), np.asarray(groups, int)
    rates = np.bincount(group, observed) / np.maximum(np.bincount(group, expected), 1e-9)
    fitted = expected * rates[group]
    excess = ((observed - fitted) ** 2 - observed).sum()
    return float(1 + excess / observed.sum()) if excess > np.sqrt(8 * fitted @ fitted) else 1
