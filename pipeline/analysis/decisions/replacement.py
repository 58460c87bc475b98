"""The arithmetic of replacing units at an age, where each well's hazard is known only so far."""

from dataclasses import dataclass

import numpy as np
from scipy import integrate, special

from pipeline.lifetimes.arrays import Array, floats

# What the baseline is multiplied by. Each well's gamma law is spread over these.
_RATIOS = np.geomspace(1e-3, 1e3, 121)


@dataclass(frozen=True)
class Renewals:
    """Long-run events per running day, by well and by the age at which survivors are replaced.

    Hardly a unit reaches the last age, so it stands for running to failure.
    """

    ages: Array
    failures: Array
    replacements: Array
    # The share of all units that outlive each age, if none is replaced.
    survival: Array

    def costs(self, failure: Array, planned: Array) -> Array:
        """Per running day, from each well's cost of a failure and of a planned replacement."""
        return failure[:, None] * self.failures + planned[:, None] * self.replacements

    def break_even_ratio(self, saving: float) -> float:
        """The least cost of a failure, in planned replacements, at which one age for all wells
        saves this share. Nan where none does."""
        failures = self.failures.sum(axis=0)
        spared = (1 - saving) * failures[-1] - failures
        ratios = self.replacements.sum(axis=0)[spared > 0] / spared[spared > 0]
        return float(np.fmin.reduce(ratios, initial=np.nan))


def renewals(ages: Array, hazards: Array, means: Array, shapes: Array) -> Renewals:
    """`hazards` is the cumulative baseline at `ages`, which start at 0. Each well multiplies it by
    a gamma factor of this mean and shape."""
    surviving = np.exp(-np.outer(_RATIOS, hazards))
    mean_runs = integrate.cumulative_trapezoid(surviving, ages)
    surviving = surviving[:, 1:]
    # No law is narrower than the grid, so that a factor between two points is shared by them.
    shapes = shapes.clip(max=200)[:, None]
    relative = _RATIOS / means.clip(_RATIOS[0], _RATIOS[-1])[:, None]
    weights = special.softmax(shapes * (np.log(relative) - relative), axis=1)
    failures, replacements = (weights @ (each / mean_runs) for each in (1 - surviving, surviving))
    # Wells that fail often take more of the units.
    units = weights.sum(axis=0) / mean_runs[:, -1]
    return Renewals(ages[1:], failures, replacements, floats(units @ surviving / units.sum()))
