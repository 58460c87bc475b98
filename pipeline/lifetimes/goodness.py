"""Whether a fitted law describes its data."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from pipeline.lifetimes.arrays import Array, floats, quietly
from pipeline.lifetimes.data import LifeData
from pipeline.lifetimes.fitting import Fit, fit_law
from pipeline.lifetimes.law import Law
from pipeline.lifetimes.nonparametric import KaplanMeier, kaplan_meier, sturges_bins

# Kaplan-Meier is noise where fewer than this share of the largest risk set remain.
_LEAST_SHARE_AT_RISK = 0.02
# √n times the distance has a limiting law, so a large sample needs only small replicates.
_REPLICATE_RUNS = 500
_REPLICATE_FAILURES = 100
_LARGEST_REPLICATE = 200_000
_LEAST_EXPECTED = 5
_LEAST_SHARE_SEEN = 0.9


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


class ChiSquareTest(NamedTuple):
    chi2: float
    df: int
    p_value: float


def kolmogorov_distance(data: LifeData, law: Law) -> float:
    """The greatest gap between the law and the Kaplan-Meier curve at a failure.

    Tied failures are taken as rounded: their step is met at its middle, give or take half of
    one failure's step. Without ties that is the classical statistic.
    """
    least = int(np.ceil(_LEAST_SHARE_AT_RISK * data.risk.at_risk.max()))
    curve = kaplan_meier(data, min_at_risk=max(least, 1))
    reached = law.cumulative_hazard(curve.start) if curve.start else 0
    fitted = np.exp(reached - law.cumulative_hazard(curve.ages))
    half_step = (curve.survival_before - curve.survival) / 2
    gaps = np.abs(curve.survival + half_step - fitted) + half_step / curve.failures
    return float(gaps[curve.at_risk >= least].max(initial=0))


def kolmogorov_test(
    data: LifeData, fit: Fit, *, seed: int = 0, max_replicates: int = 199
) -> KolmogorovTest:
    """A parametric bootstrap that keeps the entry ages and the censoring, and refits each time.

    It stops early once the p-value must end above 0.05 (Besag and Clifford's rule), or is 0.01
    with no replicate as far off as the data.
    The p-value is nan where replicates cannot be fitted, or would be too large to draw.
    """
    distance = kolmogorov_distance(data, fit.law)
    share = max(_REPLICATE_RUNS / data.n_runs, _REPLICATE_FAILURES / data.n_failures)
    size = round(data.n_runs * min(share, 1))
    if size > _LARGEST_REPLICATE:
        return KolmogorovTest(distance, np.nan, 0)
    resampler, rng = _Resampler(data, fit.law), np.random.default_rng(seed)
    enough_further = max((max_replicates + 1) // 20, 5)
    done = further = 0
    for _ in range(max_replicates):
        replicate = resampler.draw(size, rng)
        refit = fit_law(replicate, fit.name)
        if isinstance(refit, Fit):
            done += 1
            scaled = kolmogorov_distance(replicate, refit.law) * np.sqrt(size / data.n_runs)
            further += bool(scaled >= distance * (1 - 1e-9))
        if further == enough_further:
            return KolmogorovTest(distance, further / done, done)
        if done == 99 and not further:
            break
    return KolmogorovTest(distance, (further + 1) / (done + 1) if done >= 19 else np.nan, done)


def extrapolated(data: LifeData, law: Law) -> list[str]:
    """Which of `mean`, `median` and `b10` rest on ages at which no unit was seen."""
    ends = np.array([data.youngest, data.longest])
    (reaching, outlasting), (median, b10) = law.survival(ends), law.quantile([0.5, 0.1])
    is_seen = {
        "mean": reaching - outlasting >= _LEAST_SHARE_SEEN,
        "median": ends[0] <= median <= ends[1],
        "b10": ends[0] <= b10 <= ends[1],
    }
    return [name for name, seen in is_seen.items() if not seen]


def expected_failures(data: LifeData, law: Law, edges: Array) -> Array:
    """What the law expects between each two ages, of the units that were at risk."""
    return np.diff(data.risk.accumulated(edges, law.cumulative_hazard))


@quietly
def pearson_test(data: LifeData, fit: Fit) -> ChiSquareTest | None:
    """Observed against expected failures, in bands of age that each expect five or more.

    None where there are too few failures to leave a degree of freedom.
    """
    bands = min(sturges_bins(data.n_failures), data.n_failures // _LEAST_EXPECTED)
    risk = data.risk
    expected_by = risk.accumulated(risk.ages, fit.law.cumulative_hazard)
    # Cut halfway between recorded ages, so that rounded times fall on their own side.
    middles = (risk.ages[:-1] + risk.ages[1:]) / 2
    shares = np.arange(1, bands) / max(bands, 1)
    cuts = np.unique(np.searchsorted(expected_by, shares * expected_by[-1]))
    cuts = cuts[(cuts > 0) & (cuts < len(risk.ages))]
    df = len(cuts) + 1 - len(fit.params)
    if df < 1:
        return None
    edges = np.concatenate([[0], middles[cuts - 1], risk.ages[-1:]])
    expected = expected_failures(data, fit.law, edges)
    observed = np.add.reduceat(risk.failures, np.append(0, cuts))
    chi2 = float(np.nansum((observed - expected) ** 2 / expected))
    return ChiSquareTest(chi2, df, float(chdtrc(df, chi2)))


class _Resampler:
    """Davison and Hinkley's conditional bootstrap: a censored unit keeps its censoring age, and
    a failed one draws a later one from the censoring's own Kaplan-Meier curve."""

    def __init__(self, data: LifeData, law: Law) -> None:
        # In a fixed order, so that the order of the rows cannot change the p-value.
        self.data = data.subset(np.lexsort((data.failed, data.entry, data.time)))
        self.law = law
        self.units_by_row = np.cumsum(self.data.count)
        censoring = kaplan_meier(LifeData(data.time, ~data.failed, data.entry, data.count))
        self.censoring_ages = np.append(censoring.ages, np.inf)
        self.censoring_hazard = _finite_cumulative_hazard(censoring)

    def draw(self, size: int, rng: np.random.Generator) -> LifeData:
        total = self.data.n_runs
        units = np.arange(total) if size == total else rng.integers(total, size=size)
        rows = np.searchsorted(self.units_by_row, units, side="right")
        time, entry = self.data.time[rows], self.data.entry[rows]
        lives = self.law.age_at(self.law.cumulative_hazard(entry) + rng.exponential(size=size))
        passed = self.censoring_hazard[np.searchsorted(self.censoring_ages, time)]
        later = np.searchsorted(self.censoring_hazard, passed + rng.exponential(size=size)) - 1
        limit = np.where(self.data.failed[rows], self.censoring_ages[later], time)
        return LifeData(
            np.minimum(np.clip(lives, 1e-99, 1e99), limit).clip(entry), lives <= limit, entry
        )


def _finite_cumulative_hazard(curve: KaplanMeier) -> Array:
    """Before each step and after the last. A risk set that empties must not end the curve."""
    surviving = np.maximum(1 - curve.failures / curve.at_risk, 1e-20)
    return floats(np.append(0, np.cumsum(-np.log(surviving))))
