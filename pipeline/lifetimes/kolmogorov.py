"""Kolmogorov's distance between a fitted law and the Kaplan-Meier curve, and its bootstrap."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.lifetimes.arrays import Array, Flags, floats
from pipeline.lifetimes.data import LifeData
from pipeline.lifetimes.fitting import Fit, fit_law
from pipeline.lifetimes.law import Law
from pipeline.lifetimes.nonparametric import MIN_AT_RISK, KaplanMeier, kaplan_meier

# Under censoring, Kaplan-Meier is noise where less than this share of the largest risk set remains.
_LEAST_SHARE_AT_RISK = 0.02
# From here on the gaps are close enough to normal to be drawn without refitting.
_FAILURES_FOR_MULTIPLIERS = 300
_MULTIPLIER_REPLICATES = 499
_MERGED_STEPS = 120
# Siegmund: a random walk's maximum is this many step deviations below Brownian motion's.
_SIEGMUND = 0.5826
_MOST_REFITS = 199
# Besag and Clifford's rule: with this many refits further off than the data, p must exceed 0.05.
_ENOUGH_EXCEEDANCES = 10
_LARGEST_REFIT = 200_000


class KolmogorovTest(NamedTuple):
    distance: float
    p_value: float
    replicates: int

    def verdict(self, significance: float, close_distance: float) -> str:
        """`fits`, `close`, `no_law_fits` or `not_tested`. A large sample rejects any law, so one
        that stays within `close_distance` of the data is called close."""
        if np.isnan(self.p_value):
            return "not_tested"
        if self.p_value > significance:
            return "fits"
        return "close" if self.distance <= close_distance else "no_law_fits"


def kolmogorov_distance(data: LifeData, law: Law) -> float:
    """The greatest gap between the law and the Kaplan-Meier curve at a failure.

    Tied failures are taken as rounded: their step is met at its middle, give or take half of
    one failure's step. For a complete sample without ties, that is the classical statistic.
    """
    return _compared(data, law).distance


def kolmogorov_test(data: LifeData, fit: Fit, *, seed: int = 0) -> KolmogorovTest:
    """With a bootstrap p-value that allows for the fitting, the censoring and the entry ages.

    The p-value is nan where replicates cannot be fitted, or would be too large to draw.
    """
    curves, rng = _compared(data, fit.law), np.random.default_rng(seed)
    if data.n_failures < _FAILURES_FOR_MULTIPLIERS:
        return _by_refitting(data, fit, curves.distance, rng)
    if np.count_nonzero(curves.is_reliable) <= len(fit.params):
        return KolmogorovTest(curves.distance, np.nan, 0)
    exceedances = int(np.count_nonzero(_multiplier_distances(curves, fit, rng) >= curves.distance))
    p_value = (exceedances + 1) / (_MULTIPLIER_REPLICATES + 1)
    return KolmogorovTest(curves.distance, p_value, _MULTIPLIER_REPLICATES)


@dataclass(frozen=True)
class _Curves:
    observed: KaplanMeier
    fitted: Array
    is_reliable: Flags

    @property
    def distance(self) -> float:
        curve = self.observed
        half_step = (curve.survival_before - curve.survival) / 2
        gaps = np.abs(curve.survival + half_step - self.fitted) + half_step / curve.failures
        return min(float(gaps[self.is_reliable].max(initial=0)), 1.0)


def _compared(data: LifeData, law: Law) -> _Curves:
    most, least = data.risk.at_risk.max(), 1
    if not data.n_failures == data.n_runs == most:
        least = int(np.ceil(max(_LEAST_SHARE_AT_RISK * most, min(MIN_AT_RISK, most / 2))))
    curve = kaplan_meier(data, min_at_risk=least)
    reached = law.cumulative_hazard(curve.start) if curve.start else 0
    fitted = np.exp(reached - law.cumulative_hazard(curve.ages))
    return _Curves(curve, fitted, curve.at_risk >= least)


def _multiplier_distances(curves: _Curves, fit: Fit, rng: np.random.Generator) -> Array:
    """Lin, Wei and Ying's bootstrap: each step's failures get normal noise, less its projection
    on the parameters' scores. The running sum of the rest is the gap in cumulative hazard."""
    curve = curves.observed
    first = _merged_steps(curves)
    last = np.append(first[1:], len(curve.ages)) - 1
    failures = np.add.reduceat(curve.failures, first)
    deviation = np.sqrt(np.add.reduceat(curve.failures / curve.at_risk**2, first))
    scores = np.add.reduceat(_hazard_slopes(fit, curve.ages) * curve.failures[:, None], first)
    basis = np.linalg.qr(scores / np.sqrt(failures)[:, None]).Q

    noise = rng.standard_normal((_MULTIPLIER_REPLICATES, len(first)))
    rises = (noise - noise @ basis @ basis.T) * deviation
    # As in the distance itself, tied failures are met at the middle of their step.
    gaps = np.cumsum(rises, axis=1) - rises * (curve.failures[last] - 1) / failures / 2
    correction = _SIEGMUND * deviation * (1 - 1 / np.sqrt(last - first + 1))
    distances = curves.fitted[last] * (np.abs(gaps) + correction + 0.5 / curve.at_risk[last])
    return floats(distances[:, curves.is_reliable[last]].max(axis=1, initial=0))


def _merged_steps(curves: _Curves) -> NDArray[np.intp]:
    """Where each run of steps begins. Runs are short where the curve is noisy, and are reliable
    either throughout or not at all."""
    curve = curves.observed
    noise = curves.is_reliable * curve.failures * (curves.fitted / curve.at_risk) ** 2
    starts = [np.flatnonzero(np.diff(curves.is_reliable)) + 1]
    for total in (np.cumsum(curve.failures), np.cumsum(noise)):
        starts.append(np.searchsorted(total, np.linspace(0, total[-1], _MERGED_STEPS)))
    return np.unique(np.concatenate(starts))


def _hazard_slopes(fit: Fit, ages: Array) -> Array:
    """How the log hazard moves with each parameter, up to a factor: a column for each."""
    at_fit, slopes = fit.law.log_hazard(ages), []
    for name, error in fit.standard_errors.items():
        moved = replace(fit.law, **{name: fit.params[name] + 1e-4 * error})
        slopes.append(moved.log_hazard(ages) - at_fit)
    return np.column_stack(slopes)


def _by_refitting(
    data: LifeData, fit: Fit, distance: float, rng: np.random.Generator
) -> KolmogorovTest:
    """It stops once the p-value is clearly large, or is 0.01 with no replicate as far off."""
    if data.n_runs > _LARGEST_REFIT:
        return KolmogorovTest(distance, np.nan, 0)
    resampler = _Resampler(data, fit.law)
    done = exceedances = 0
    for _ in range(_MOST_REFITS):
        replicate = resampler.draw(rng)
        refit = fit_law(replicate, fit.name)
        if isinstance(refit, Fit):
            done += 1
            exceedances += kolmogorov_distance(replicate, refit.law) >= distance * (1 - 1e-9)
        if exceedances == _ENOUGH_EXCEEDANCES:
            return KolmogorovTest(distance, exceedances / done, done)
        if done == 99 and not exceedances:
            break
    return KolmogorovTest(distance, (exceedances + 1) / (done + 1) if done >= 19 else np.nan, done)


class _Resampler:
    """Davison and Hinkley's conditional bootstrap: a censored unit keeps its censoring age, and
    a failed one draws a later one from the censoring's own Kaplan-Meier curve."""

    def __init__(self, data: LifeData, law: Law) -> None:
        # In a fixed order, so that the order of the rows cannot change the p-value.
        order = np.lexsort((data.failed, data.entry, data.time))
        units = np.repeat(order, data.count[order].astype(int))
        self.time, self.failed, self.entry = data.time[units], data.failed[units], data.entry[units]
        self.law, self.hazard_at_entry = law, law.cumulative_hazard(self.entry)
        censoring = kaplan_meier(LifeData(data.time, ~data.failed, data.entry, data.count))
        self.censoring_ages = np.append(censoring.ages, np.inf)
        self.censoring_hazard = _finite_cumulative_hazard(censoring)

    def draw(self, rng: np.random.Generator) -> LifeData:
        lives = self.law.age_at(self.hazard_at_entry + rng.exponential(size=len(self.time)))
        passed = self.censoring_hazard[np.searchsorted(self.censoring_ages, self.time[self.failed])]
        later = np.searchsorted(self.censoring_hazard, passed + rng.exponential(size=len(passed)))
        limit = self.time.copy()
        limit[self.failed] = self.censoring_ages[later - 1]
        ends = np.minimum(np.clip(lives, 1e-99, 1e99), limit).clip(self.entry)
        return LifeData(ends, lives <= limit, self.entry)


def _finite_cumulative_hazard(curve: KaplanMeier) -> Array:
    """Before each step and after the last. A risk set that empties must not end the curve."""
    surviving = np.maximum(1 - curve.failures / curve.at_risk, 1e-20)
    return floats(np.append(0, np.cumsum(-np.log(surviving))))
