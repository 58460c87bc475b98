"""Whether a fitted law describes its data, band by band, and where it goes beyond them."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from pipeline.lifetimes.arrays import Array, allow_nonfinite
from pipeline.lifetimes.data import LifeData
from pipeline.lifetimes.fitting import Fit
from pipeline.lifetimes.law import Law
from pipeline.lifetimes.nonparametric import sturges_bins

_LEAST_EXPECTED = 5
_LEAST_SHARE_SEEN = 0.9


class ChiSquareTest(NamedTuple):
    chi2: float
    df: int
    p_value: float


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
    return np.diff(data.risk.accumulated(edges, law.cumulative_hazard)).clip(min=0)


@allow_nonfinite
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
