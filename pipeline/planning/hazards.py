"""Cumulative hazards as tables, so that any law or record is sampled in the same quick way."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pipeline.lifetimes import LifeData
from pipeline.lifetimes.arrays import Array

Indices = NDArray[np.intp]

# Steps of 5 %, to an age that no unit reaches. Hazards are constant within a step.
AGES = np.array([0, *np.geomspace(0.01, 1, 12)[:-1], *np.geomspace(1, 1e5, 237)])
# Nothing survives a step with this much hazard.
_CERTAIN = 40.0
_ROW_GAP = _CERTAIN * len(AGES)
_FEWEST_FOR_OWN_RECORD = 30


class HazardTable:
    """Rows of cumulative hazard at `AGES`."""

    def __init__(self, rows: Array) -> None:
        with np.errstate(invalid="ignore"):
            steps = np.nan_to_num(np.diff(rows, prepend=0), nan=_CERTAIN).clip(0, _CERTAIN)
        self._rows = steps.cumsum(axis=1)
        # Laid end to end, the rows make one rising curve that a single call can invert.
        self._joined = (self._rows + _ROW_GAP * np.arange(len(rows))[:, None]).ravel()
        self._joined_ages = np.tile(AGES, len(rows))

    def at(self, row: Indices, age: Array) -> Array:
        place = np.interp(age, AGES, np.arange(len(AGES)))
        step = np.minimum(place.astype(np.intp), len(AGES) - 2)
        before, after = self._rows[row, step], self._rows[row, step + 1]
        return np.asarray(before + (place - step) * (after - before))

    def age_at(self, row: Indices, hazard: Array) -> Array:
        """Infinite where the row never gathers that much."""
        reached = hazard < self._rows[:, -1][row]
        ages = np.full(hazard.shape, np.inf)
        ages[reached] = np.interp(
            (hazard + _ROW_GAP * row)[reached], self._joined, self._joined_ages
        )
        return ages


def recorded_hazards(
    spells: pd.DataFrame, strata: "pd.Series[str]", names: list[str], goes_on_until: float
) -> Array:
    """A Kaplan-Meier row for each name, from spells with `time`, `ended` and `entry`.

    A stratum with few ends takes the row of all. Past the longest spell the mean rate goes on, up
    to the age `goes_on_until`.
    """
    data = LifeData(
        np.maximum(spells["time"], spells["entry"] + 1e-3), spells["ended"], spells["entry"]
    )
    common = _kaplan_meier_hazard(data, goes_on_until)
    members = strata.groupby(strata).indices
    ends = spells["ended"].groupby(strata).sum()
    return np.array(
        [
            _kaplan_meier_hazard(data.subset(members[name]), goes_on_until)
            if ends.get(name, 0) >= _FEWEST_FOR_OWN_RECORD
            else common
            for name in names
        ]
    )


def _kaplan_meier_hazard(data: LifeData, goes_on_until: float) -> Array:
    if not data.n_failures:
        return np.zeros(len(AGES))
    risk = data.risk
    # The last unit's end would make the hazard infinite; half a unit more keeps it in bounds.
    at_risk = np.maximum(risk.at_risk, risk.failures + 0.5)
    steps = -np.log1p(-risk.failures / at_risk).cumsum()
    beyond = np.maximum(np.minimum(AGES, goes_on_until) - data.longest, 0)
    on_record = steps[np.searchsorted(risk.ages, AGES, side="right") - 1]
    return np.asarray(on_record + beyond * data.n_failures / data.exposure)
