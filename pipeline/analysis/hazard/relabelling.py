"""Whether failures have only become fewer because dying units are pulled and called planned."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pipeline.analysis.hazard.history import ages_on
from pipeline.lifetimes.arrays import Flags, Number, allow_nonfinite, floats
from pipeline.lifetimes.rates import two_rate_p_value


@allow_nonfinite
def is_relabelled(failures: ArrayLike, pulls: ArrayLike, time: ArrayLike, level: Number) -> Flags:
    """Each argument is a pair: now, and what now is compared with. Pulls include failures.

    It is so where other pulls have clearly risen, and make up for most of the fall in failures.
    """
    failures, pulls, time = floats(failures), floats(pulls), floats(time)
    others = pulls - failures
    rise, fall = np.subtract(*(others / time)), -np.subtract(*(failures / time))
    is_clear = two_rate_p_value(others[0], time[0], others[1], time[1]) < 2 * level
    return np.asarray(is_clear & (fall > 0) & (rise > fall / 2))


def is_relabelled_since(life: pd.DataFrame, day: float | None, level: float) -> bool:
    """Between the runs' time before and after this day; by default, that of the middle pull."""
    stops = life["stop_day"]
    day = stops.median() if day is None else day
    time = np.diff(ages_on(life, floats([[-np.inf], [day], [0]])), axis=0).sum(axis=1)[::-1]
    sides = np.array([stops >= day, stops < day])
    return bool(
        is_relabelled((sides & life["failed"].to_numpy()).sum(1), sides.sum(1), time, level)
    )
