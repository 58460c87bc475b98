"""Whether groups differ by more than chance."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import chdtrc

from pipeline.lifetimes.arrays import Array, allow_nonfinite, floats
from pipeline.lifetimes.data import LifeData
from pipeline.lifetimes.goodness import ChiSquareTest

# With fewer expected failures in a group, the chi-square law is no guide. Choosing groups by the
# failures seen would instead drop the best ones, which have none.
LEAST_EXPECTED = 5
# Failure ages times groups held at once.
_CELLS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class LogRank:
    """The test of all groups together, and of each against the rest."""

    groups: list[Any]
    observed: Array
    expected: Array
    overall: ChiSquareTest
    p_values: Array


def log_rank_expected(data: LifeData, groups: ArrayLike) -> Array:
    """Each group's expected failures if all shared one hazard, in the order of their labels."""
    names, group = data.labelled(groups)
    steps, first, last = _steps_at_risk(data)
    total = np.append(0, np.cumsum(data.risk.failures[steps] / data.risk.at_risk[steps]))
    return floats(np.bincount(group, data.count * (total[last] - total[first]), len(names)))


@allow_nonfinite
def log_rank(data: LifeData, groups: ArrayLike) -> LogRank:
    """With delayed entry and ties. A p-value is nan where groups are never at risk together."""
    names, group = data.labelled(groups)
    observed = floats(np.bincount(group, data.count * data.failed, len(names)))
    expected = log_rank_expected(data, group)
    covariance = _covariance(data, group, len(names))
    variances, axes = np.linalg.eigh(covariance)
    real = variances > 1e-10 * max(data.n_failures, 1)
    chi2, df = (
        float((((observed - expected) @ axes[:, real]) ** 2 / variances[real]).sum()),
        int(real.sum()),
    )
    own = np.where(covariance.diagonal() > 1e-9, covariance.diagonal(), np.nan)
    overall = ChiSquareTest(chi2, df, float(chdtrc(df, chi2)) if df else np.nan)
    return LogRank(names, observed, expected, overall, chdtrc(1, (observed - expected) ** 2 / own))


@allow_nonfinite
def rate_homogeneity(failures: ArrayLike, exposure: ArrayLike) -> ChiSquareTest:
    """Whether groups share one constant failure rate."""
    seen = floats(exposure) > 0
    observed, time = floats(failures)[seen], floats(exposure)[seen]
    expected = time * observed.sum() / time.sum()
    chi2, df = float(((observed - expected) ** 2 / expected).sum()), max(len(time) - 1, 0)
    return ChiSquareTest(chi2, df, float(chdtrc(df, chi2)) if df else np.nan)


def holm(p_values: ArrayLike) -> Array:
    """P-values corrected for their number. A nan is a test that was not made."""
    given = floats(p_values)
    order = np.argsort(given)[: np.count_nonzero(~np.isnan(given))]
    adjusted = given.copy()
    adjusted[order] = np.maximum.accumulate(given[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def _steps_at_risk(data: LifeData) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]]:
    """The failure ages' indices in the risk set, and the slice of them where a row is at risk."""
    risk = data.risk
    steps = np.flatnonzero(risk.failures)
    before = np.append(0, np.cumsum(risk.failures > 0))
    entry = np.searchsorted(risk.ages, data.entry)
    first = before[entry + ~risk.entrants_at_risk[entry]]
    return steps, first, before[np.searchsorted(risk.ages, data.time) + 1]


def _covariance(data: LifeData, group: NDArray[np.intp], size: int) -> Array:
    """The hypergeometric covariance, summed over failure ages a block at a time."""
    steps, first, last = _steps_at_risk(data)
    at_risk, failures = data.risk.at_risk[steps], data.risk.failures[steps]
    weight = np.sqrt(failures * (at_risk - failures) / np.maximum(at_risk - 1, 1)) / at_risk
    cells = np.concatenate([first * size + group, last * size + group])
    changes = np.concatenate([data.count, -data.count])
    products, present = np.zeros((size, size)), np.zeros(size)
    block = max(_CELLS_AT_ONCE // max(size, 1), 1)
    for begin in range(0, len(steps), block):
        rows = weight[begin : begin + block, None]
        inside = (cells >= begin * size) & (cells < (begin + len(rows)) * size)
        moves = np.bincount(cells[inside] - begin * size, changes[inside], len(rows) * size)
        counts = present + np.cumsum(moves.reshape(-1, size), axis=0)
        present, weighted = counts[-1], counts * rows
        products += weighted.T @ weighted
    return floats(np.diag(products.sum(axis=1)) - products)
