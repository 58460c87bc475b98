"""Cumulative hazards as tables, so that any law or record is sampled in the same quick way."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pipeline.lifetimes import LifeData
from pipeline.lifetimes.arrays import Array

Indices = NDArray[np.intp]

# Ages in steps of 5 %, to one that no unit reaches. A formula gives an age's place: no search.
_STEP, _STEPS = 0.05, 240
AGES = np.expm1(_STEP * np.arange(_STEPS + 1))
# Nothing survives a step with this much hazard.
_CERTAIN = 40.0
_ROW_GAP = _CERTAIN * len(AGES)
_FEWEST_FOR_OWN_RECORD = 30


class HazardTable:
    """Rows of cumulative hazard at `AGES`."""

    def __init__(self, rows: Array) -> None:
        with np.errstate(invalid="ignore"):
            steps = np.nan_to_num(np.diff(rows, prepend=0), nan=_CERTAIN).clip(0, _CERTAIN)
        hazards = steps.cumsum(axis=1)
        self._hazards, self._totals = hazards.ravel(), hazards[:, -1]
        self._slopes = np.roll(steps, -1, axis=1).ravel()
        # Laid end to end, the rows make one rising curve that a single call can invert.
        self._joined = (hazards + _ROW_GAP * np.arange(len(rows))[:, None]).ravel()
        self._joined_places = np.tile(np.arange(len(AGES), dtype=float), len(rows))

    def at(self, row: Indices, age: Array) -> Array:
        place = np.minimum(np.log1p(age) / _STEP, _STEPS)
        step = place.astype(np.intp)
        cell = row * len(AGES) + step
        return np.asarray(self._hazards[cell] + (place - step) * self._slopes[cell])

    def age_at(self, row: Indices, hazard: Array) -> Array:
        """Infinite where the row never gathers that much."""
        place = np.interp(hazard + _ROW_GAP * row, self._joined, self._joined_places)
        return np.where(hazard < self._totals[row], np.expm1(_STEP * place), np.inf)


def recorded_hazards(
    spells: pd.DataFrame, stratum: Indices, strata: int, goes_on_until: float = np.inf
) -> Array:
    """A Kaplan-Meier row for each stratum, from `time_days`, `failed` and `entry_days`.

    A stratum with few ends takes the row of all. Past the longest spell the mean rate goes on, up
    to the age `goes_on_until`.
    """
    time, ended, entry = (spells[name].to_numpy() for name in ("time_days", "failed", "entry_days"))
    data = LifeData(np.maximum(time, entry + 1e-3), ended, entry)
    rows = np.tile(_kaplan_meier_hazard(data, goes_on_until), (strata, 1))
    for own in np.flatnonzero(np.bincount(stratum[data.failed]) >= _FEWEST_FOR_OWN_RECORD):
        rows[own] = _kaplan_meier_hazard(data.subset(stratum == own), goes_on_until)
    return rows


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
