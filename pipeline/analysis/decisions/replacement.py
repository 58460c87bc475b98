"""The arithmetic of replacing a unit at an age. Costs are in planned replacements."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, optimize

from pipeline.lifetimes import Law
from pipeline.lifetimes.arrays import Array

# Candidate ages are those at which the law reaches these cumulative hazards.
_HAZARDS = np.geomspace(1e-4, 40, 240)


def cost_per_day(law: Law, cost_ratio: float, age: ArrayLike) -> Array:
    """The long-run cost when a failure costs `cost_ratio`, and survivors are replaced at `age`."""
    surviving = law.survival(age)
    return (surviving + cost_ratio * (1 - surviving)) / law.restricted_mean(age)


def best_age(law: Law, cost_ratio: float) -> float:
    """The age of least cost. Where none pays, it is one that hardly a unit reaches."""
    ages = law.age_at(_HAZARDS)
    best = int(np.argmin(cost_per_day(law, cost_ratio, ages)))
    around = ages[max(best - 1, 0)], ages[min(best + 1, len(ages) - 1)]
    found = optimize.minimize_scalar(
        lambda age: float(cost_per_day(law, cost_ratio, age)), bounds=around
    )
    return float(found.x)


def own_age_cost_share(
    law: Law, hazard_factors: Array, failure_costs: Array, planned_costs: Array
) -> float:
    """The cost when each unit has its own best age, over that with one best age for all."""
    hazards = np.append(0, _HAZARDS)
    surviving = np.exp(-np.outer(hazard_factors, hazards))
    mean_run = integrate.cumulative_trapezoid(surviving, law.age_at(hazards))
    premium = (failure_costs - planned_costs)[:, None]
    costs = (failure_costs[:, None] - premium * surviving[:, 1:]) / mean_run
    # The two sums round differently, which shows where all units have the same best age.
    return min(float(costs.min(axis=1).sum() / costs.sum(axis=0).min()), 1)
