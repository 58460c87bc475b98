"""How late stops arrive, measured from the deliveries in the archive."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special
from scipy.optimize import isotonic_regression

from pipeline.lifetimes.arrays import Array

_FEWEST_LATE_STOPS = 5


class Delays(NamedTuple):
    """The completeness that all fields share or, where they differ, that of each by its number."""

    common: Array | None = None
    own: Mapping[int, Array] = {}


def measured_delays(arrivals: pd.DataFrame) -> Delays:
    late = arrivals.assign(late=arrivals["stops"] - arrivals["stops_delivered"])
    # A stop is seen by several deliveries, and must count once.
    by_day = late.groupby(["field_number", "lag_now"])[["late", "stops"]].max()
    counts = by_day.groupby("field_number").sum()
    expected = counts["stops"] * counts["late"].sum() / max(counts["stops"].sum(), 1)
    chi_square = ((counts["late"] - expected) ** 2 / expected).sum()
    if len(counts) < 2 or not special.chdtrc(len(counts) - 1, chi_square) < 0.001:
        return Delays(_completeness(arrivals))
    curves = {
        number: _completeness(arrivals[arrivals["field_number"] == number])
        for number in counts.index
    }
    return Delays(own={number: curve for number, curve in curves.items() if curve is not None})


def _completeness(arrivals: pd.DataFrame) -> Array | None:
    """The share of a day's stops that a delivery holds, by how long before its end the day is.

    A row has the `stops` of one day that are known now, `lag_now` days later, and the
    `stops_delivered` of them when that was `lag_then`. Some stops are missing even now, so the
    known ones are scaled up by the curve itself until it settles.
    """
    missing = arrivals["stops"] - arrivals["stops_delivered"]
    late = missing.groupby([arrivals["field_number"], arrivals["lag_now"]]).max()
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
