"""Life data as the weighted points that a likelihood sums over.

The log-likelihood is Σ ln h(failure) - Σ H(exit) + Σ H(entry), and each term is smooth in log
time. So the times in a narrow bin can give way to two weighted points with the same first three
moments: Gauss quadrature. Ties merge exactly, the rest to about nine digits, and a fit then
costs one pass over the data however many steps it takes.
"""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.lifetimes.arrays import Array, allow_nonfinite, floats
from pipeline.lifetimes.data import LifeData
from pipeline.lifetimes.law import Law

_BINS_PER_SPREAD = 24
_FEWEST_TO_GROUP = 150
_MOST_BINS = 20_000
# Where units are seen for less of their age than this, H(exit) - H(entry) needs every digit.
_LEAST_SHARE_SEEN = 1e-3


@dataclass(frozen=True)
class Points:
    """Positions are ln(age / unit), where the unit is the failures' geometric mean age."""

    unit: float
    failure_at: Array
    failure_weight: Array
    exposure_at: Array
    exposure_weight: Array  # positive for an exit, negative for an entry above age 0
    seen_from_zero: float
    ended_at_zero: float

    @property
    def failures(self) -> float:
        return float(self.failure_weight.sum())

    def with_exits_at_zero(self, weight: float) -> "Points":
        """For a law that has mass below zero, where H(0) counts. Entries weigh less than 0."""
        return replace(
            self,
            exposure_at=np.append(self.exposure_at, -np.inf),
            exposure_weight=np.append(self.exposure_weight, weight),
        )

    @allow_nonfinite
    def loglik(self, law: Law) -> Array:
        """One value for each law, where the parameters are columns."""
        log_h = law.log_hazard(self.unit * np.exp(self.failure_at)) @ self.failure_weight
        total_h = law.cumulative_hazard(self.unit * np.exp(self.exposure_at)) @ self.exposure_weight
        if self.ended_at_zero:
            total_h += law.cumulative_hazard([0]) @ [self.ended_at_zero]
        return floats(log_h - total_h)


def to_points(data: LifeData) -> Points:
    """The data must hold a failure and some time at risk."""
    lasted = np.flatnonzero(data.failed & (data.time > 0))
    exposed = data.time > data.entry
    exits, entries = np.flatnonzero(exposed), np.flatnonzero(exposed & (data.entry > 0))
    log_lives, lives = np.log(data.time[lasted]), data.count[lasted]
    centre, width = np.log(data.longest), 0.0
    if len(lasted):
        centre = log_lives @ lives / lives.sum()
        if data.exposure > _LEAST_SHARE_SEEN * (data.count @ data.time):
            width = min(np.abs(log_lives - centre) @ lives / lives.sum(), 1) / _BINS_PER_SPREAD

    failure_at, failure_weight = _grouped(log_lives - centre, lives, width)
    if zero_lives := data.n_failures - lives.sum():
        failure_at = np.append(failure_at, -np.inf)
        failure_weight = np.append(failure_weight, zero_lives)
    leaving, entering = data.count[exits], data.count[entries]
    exit_at, exit_weight = _grouped(np.log(data.time[exits]) - centre, leaving, width)
    entry_at, entry_weight = _grouped(np.log(data.entry[entries]) - centre, entering, width)
    return Points(
        float(np.exp(centre)),
        failure_at,
        failure_weight,
        np.concatenate([exit_at, entry_at]),
        np.concatenate([exit_weight, -entry_weight]),
        float(leaving.sum() - entering.sum()),
        float(data.count[data.time == 0].sum()),
    )


def _grouped(at: Array, weight: Array, width: float) -> tuple[Array, Array]:
    if len(at) < _FEWEST_TO_GROUP:
        return at, weight
    lowest = at.min()
    if at.max() - lowest >= width * _MOST_BINS:
        return at, weight
    offset = (at - lowest) / width
    bins = offset.astype(np.intp)
    offset -= bins
    total = np.bincount(bins, weight)
    used = np.flatnonzero(total)
    total, term, raw = total[used], weight, []
    for _ in range(3):
        term = term * offset
        raw.append(np.bincount(bins, term)[used] / total)
    mean, variance = raw[0], raw[1] - raw[0] ** 2
    third = raw[2] - 3 * mean * variance - mean**3
    tied = variance < 1e-10

    shift = third[~tied] / variance[~tied] / 2
    sd = np.sqrt(variance[~tied] + shift**2)
    middle, half = (used + mean)[~tied] + shift, total[~tied] / 2
    positions = np.concatenate([(used + mean)[tied], middle - sd, middle + sd])
    weights = np.concatenate([total[tied], half * (1 + shift / sd), half * (1 - shift / sd)])
    return lowest + width * positions, floats(weights)
