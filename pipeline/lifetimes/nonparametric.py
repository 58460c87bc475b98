"""What the data say without a law: Kaplan-Meier, Aalen-Johansen, life tables and histograms."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pipeline.lifetimes.arrays import Array, Interval, allow_nonfinite, floats, normal_deviate
from pipeline.lifetimes.data import LifeData
from pipeline.lifetimes.law import Moments

# A published curve begins once this many units are observed.
MIN_AT_RISK = 5


@dataclass(frozen=True)
class KaplanMeier:
    """The survival of units that reached the age `start`, with a step at each of `ages`."""

    start: float
    end: float
    ages: Array
    at_risk: Array
    failures: Array
    survival: Array

    @property
    def survival_before(self) -> Array:
        return np.append(1, self.survival)[:-1]

    def at(self, ages: ArrayLike, confidence: float = 0.9) -> Interval:
        """With Greenwood's band on the log-log scale; nan beyond the data."""
        return Interval(*(self.read(steps, ages, 1) for steps in self._band(confidence)))

    def median(self, confidence: float = 0.9) -> Interval:
        """Where the curve and its band first reach a half; nan where they do not."""
        reached = (self.ages[steps <= 0.5 + 1e-12] for steps in self._band(confidence))
        return Interval(*(float(ages[0]) if len(ages) else np.nan for ages in reached))

    def restricted_mean(self, horizon: float, confidence: float = 0.9) -> Interval:
        """The mean age reached by the horizon; nan where that is beyond the data."""
        if horizon < self.start or np.isnan(self.read(self.survival, horizon, 1)):
            return Interval(np.nan, np.nan, np.nan)
        edges = np.append(np.minimum(self.ages, horizon), horizon)
        area_after = np.cumsum((self.survival * np.diff(edges))[::-1])[::-1]
        mean = float(min(edges[0] + area_after[:1].sum(), horizon))
        margin = normal_deviate(confidence) * np.sqrt(area_after**2 @ self._greenwood_terms())
        return Interval(mean, max(mean - margin, self.start), min(mean + margin, horizon))

    def plotting_positions(self, most: int) -> tuple[Array, Array]:
        """Failure ages above 0 and the share failed at the middle of each step, thinned evenly
        over Weibull paper."""
        shown = (self.ages > 0) & (self.survival_before > 0)
        ages, shares = self.ages[shown], 1 - (self.survival + self.survival_before)[shown] / 2
        if len(ages) <= most:
            return ages, shares
        heights = weibull_paper(shares)
        kept = np.unique(np.searchsorted(heights, np.linspace(heights[0], heights[-1], most)))
        return ages[kept], shares[kept]

    def read(self, steps: Array, ages: ArrayLike, before: float) -> Array:
        """The value at any ages of a function that steps with the curve."""
        values = np.append(before, steps)[np.searchsorted(self.ages, floats(ages), side="right")]
        all_failed = len(self.ages) and self.survival[-1] == 0
        return np.where((floats(ages) > self.end) & (not all_failed), np.nan, values)

    def _greenwood_terms(self) -> Array:
        left = self.at_risk - self.failures
        return floats(self.failures / self.at_risk / np.where(left > 0, left, np.inf))

    @allow_nonfinite
    def _band(self, confidence: float) -> Interval:
        error = np.sqrt(np.cumsum(self._greenwood_terms())) / -np.log(self.survival)
        power = np.exp(normal_deviate(confidence) * error)
        # At zero the formula has no width, so the upper bound stays where it last was.
        alive = self.survival > 0
        high = self.survival ** (1 / power)
        high[~alive] = high[alive][-1] if alive.any() else 1
        return Interval(self.survival, self.survival**power, high)


def kaplan_meier(data: LifeData, *, min_at_risk: int = 1) -> KaplanMeier:
    """With delayed entry, one early failure in a tiny risk set can drag the whole curve down.
    So it starts once `min_at_risk` units, or half the most there ever are, are observed."""
    risk = data.risk
    needed = min(min_at_risk, max(risk.staying.max(), 1) / 2)
    first = int(np.argmax(np.maximum(risk.staying, risk.at_risk) >= needed))
    steps = np.flatnonzero(risk.failures)
    steps = steps[steps >= first + (risk.at_risk[first] < needed)]
    at_risk, failures = risk.at_risk[steps], risk.failures[steps]
    survival = np.cumprod(1 - failures / at_risk)
    start = float(risk.ages[first])
    return KaplanMeier(start, data.longest, risk.ages[steps], at_risk, failures, survival)


@allow_nonfinite
def weibull_paper(share_failed: ArrayLike) -> Array:
    """The height at which, against log age, a Weibull law is a straight line."""
    return np.log(-np.log1p(-floats(share_failed)))


def cumulative_incidence(
    data: LifeData, causes: ArrayLike, ages: ArrayLike, *, min_at_risk: int = 1
) -> dict[Any, Array]:
    """The share of units that each cause has ended by each age. Tied failures share a step."""
    names, cause = data.labelled(causes)
    curve = kaplan_meier(data, min_at_risk=min_at_risk)
    on_curve = data.failed & np.isin(data.time, curve.ages)
    incidence = {}
    for index in np.unique(cause[data.failed]):
        rows = on_curve & (cause == index)
        steps = np.searchsorted(curve.ages, data.time[rows])
        failures = np.bincount(steps, data.count[rows], len(curve.ages))
        rises = curve.survival_before * failures / curve.at_risk
        incidence[names[index]] = curve.read(np.minimum(np.cumsum(rises), 1), ages, 0)
    return incidence


@dataclass(frozen=True)
class LifeTable:
    """Bands of age. A band holds its upper edge, and the first one its lower edge too."""

    edges: Array
    at_risk: Array  # as the band begins
    entered: Array
    failures: Array
    censored: Array
    exposure: Array

    @property
    @allow_nonfinite
    def hazard(self) -> Array:
        return self.failures / self.exposure


def life_table(data: LifeData, edges: ArrayLike) -> LifeTable:
    bounds = floats(edges)
    if bounds.ndim != 1 or len(bounds) < 2 or bounds[0] < 0 or not (np.diff(bounds) > 0).all():
        raise ValueError("edges must be two or more rising ages, from 0 or above")
    risk = data.risk
    after = np.searchsorted(risk.ages, bounds, side="right")
    from_first = np.append(np.searchsorted(risk.ages, bounds[0]), after[1:])

    def by_band(counts: Array, indices: Any) -> Array:
        return floats(np.diff(np.append(0, np.cumsum(counts))[indices]))

    return LifeTable(
        bounds,
        np.append(risk.observed_at(bounds[:1]), risk.staying[after[1:-1] - 1]),
        by_band(risk.entered, after),
        by_band(risk.failures, from_first),
        by_band(risk.censored, from_first),
        np.diff(risk.accumulated(bounds)),
    )


@dataclass(frozen=True)
class Histogram:
    edges: Array
    counts: Array

    @property
    def density(self) -> Array:
        return floats(self.counts / self.counts.sum() / np.diff(self.edges))


def sturges_bins(size: int) -> int:
    return round(1 + 3.2 * float(np.log10(size)))


def histogram(data: LifeData) -> Histogram:
    """The failed units' lives in equal bins, from the shortest to the longest."""
    lives, counts = _failed_lives(data)
    low, high = lives.min(), lives.max()
    if high - low <= 1e-9 * high:
        return Histogram(floats([0, high or 1]), floats([data.n_failures]))
    edges = np.linspace(low, high, sturges_bins(data.n_failures) + 1)
    return Histogram(edges, floats(np.histogram(lives, edges, weights=counts)[0]))


@allow_nonfinite
def sample_moments(data: LifeData) -> Moments:
    """Of the failed units alone, so under censoring they understate life."""
    lives, counts = _failed_lives(data)
    size = counts.sum()
    mean = lives[0] + (lives - lives[0]) @ counts / size
    gaps = lives - mean
    second = gaps**2 @ counts / size
    standard = gaps / np.sqrt(second)
    third, fourth = (standard**2 * counts) @ standard, (standard**2 * counts) @ standard**2
    variance = second * size / (size - 1)
    figures = (mean, variance, np.sqrt(variance) / mean, third / size, fourth / size - 3)
    return Moments(*map(float, figures))


def _failed_lives(data: LifeData) -> tuple[Array, Array]:
    if not data.n_failures:
        raise ValueError("the data hold no failure; `mtbf` still gives a lower bound on life")
    return data.time[data.failed], data.count[data.failed]
