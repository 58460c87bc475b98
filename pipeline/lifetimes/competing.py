"""Independent causes of failure, whose hazards add."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pipeline.lifetimes.arrays import Array, floats
from pipeline.lifetimes.fitting import Fit, NoFit, best_fit
from pipeline.lifetimes.law import Law


@dataclass(frozen=True)
class CompetingRisks:
    """A unit that fails by whichever law comes first, such as a sudden one and a wear-out one."""

    laws: Sequence[Law]

    def survival(self, age: ArrayLike) -> Array:
        return np.exp(-floats(sum(law.cumulative_hazard(age) for law in self.laws)))

    def quantile(self, share_failed: float) -> float:
        from scipy.optimize import brentq

        if self.survival(0) <= 1 - share_failed:
            return 0.0
        latest = 1.001 * min(float(law.quantile(share_failed)) for law in self.laws)
        return brentq(
            lambda age: float(self.survival(age)) - 1 + share_failed, 0, latest, xtol=1e-14 * latest
        )

    def mean(self) -> float:
        """The integral of survival, in log time, where it is smooth and dies away at both ends."""
        step = 1 / 64
        ages = self.quantile(0.5) * np.exp(np.arange(-30, 60, step))
        areas = self.survival(ages) * ages * step
        return float(areas.sum()) if areas[-1] <= 1e-8 * areas.sum() else np.inf


def best_wear_out_fit(fits: Mapping[str, Fit | NoFit]) -> Fit | None:
    """The best of the fitted laws whose hazard rises throughout; None if the data's does not."""
    weibull = fits["weibull"]
    # Rayleigh's hazard rises whatever the data do.
    if isinstance(weibull, NoFit) or not _wears_out(weibull):
        return None
    return best_fit(fit for fit in fits.values() if isinstance(fit, Fit) and _wears_out(fit))


def _wears_out(fit: Fit) -> bool:
    if fit.name in ("weibull", "gamma"):
        return fit.params["shape"] > 1
    return fit.name in ("rayleigh", "truncated_normal")
