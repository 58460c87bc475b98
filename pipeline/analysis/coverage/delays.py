"""How late stops arrive, measured from the deliveries in the archive."""

import numpy as np
import pandas as pd
from scipy.optimize import isotonic_regression

from pipeline.lifetimes.arrays import Array

_FEWEST_LATE_STOPS = 5


def measured_completeness(arrivals: pd.DataFrame) -> Array | None:
    """The share of a day's stops that a delivery holds, by how long before its end the day is.

    A row has the `stops` of one day that are known now, `lag_now` days later, and the
    `stops_delivered` of them when that was `lag_then`. Some stops are missing even now, so the
    known ones are scaled up by the curve itself until it settles.
    """
    late = (arrivals["stops"] - arrivals["stops_delivered"]).groupby(arrivals["lag_now"]).max()
    if late.sum() < _FEWEST_LATE_STOPS:
        return None
    then, now = arrivals["lag_then"].to_numpy(), arrivals["lag_now"].to_numpy()
    lags = np.unique(then)
    delivered = np.bincount(then, arrivals["stops_delivered"])[lags]
    curve = np.ones(lags[-1] + 1)
    for _ in range(20):
        stops = np.bincount(then, arrivals["stops"] / curve.take(now, mode="clip").clip(0.05))[lags]
        shares = isotonic_regression(delivered / stops, weights=stops).x
        # What has not come by the longest lag is a correction, and no delay.
        curve = np.interp(np.arange(len(curve)), lags, shares / max(shares[-1], 1e-9))
    return curve
