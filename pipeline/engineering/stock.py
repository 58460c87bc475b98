"""The arithmetic of spare stock, when each unit taken is ordered again at once."""

import numpy as np
from scipy.special import betainc, pdtr

from pipeline.engineering import Array


def demand_chances(mean: float, rate_variance: float = 0) -> Array:
    """The chances of needing 0, 1, 2, ... units.

    Demand is Poisson, widened by the relative variance of its rate where that is not known exactly.
    """
    counts = np.arange(int(mean + 30 * np.sqrt(mean + rate_variance * mean**2)) + 30)
    # The two distribution functions: scipy.stats has them by name, but is slow to import.
    if rate_variance * mean < 1e-9:
        at_most = pdtr(counts, mean)
    else:
        at_most = betainc(1 / rate_variance, counts + 1, 1 / (1 + rate_variance * mean))
    return np.diff(at_most, prepend=0).clip(min=0)


def stock_for(level: float, chances: Array) -> int:
    """The smallest stock that covers the demand with this chance."""
    return int(np.searchsorted(np.cumsum(chances), level))


def coverage(stock: int, chances: Array) -> float:
    return min(float(chances[: stock + 1].sum()), 1)


def least_cost_stock(shortage_cost_ratio: float, chances: Array) -> int:
    """One more unit pays while the chance of needing it, times the ratio, beats that of not."""
    return stock_for(shortage_cost_ratio / (1 + shortage_cost_ratio), chances)


def stock_cost(stock: int, shortage_cost_ratio: float, chances: Array) -> float:
    """Units on the shelf plus wells without one, in costs of holding a unit."""
    spare = stock - np.arange(len(chances))
    return float(np.where(spare > 0, spare, -spare * shortage_cost_ratio) @ chances)
