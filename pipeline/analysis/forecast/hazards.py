"""Cumulative hazards as tables, so that any law or record is sampled in the same quick way."""

import numpy as np
import pandas as pd

from pipeline.lifetimes import LifeData
from pipeline.lifetimes.arrays import Array, Indices

# Ages in steps of 5 %, to one that no unit reaches. A formula gives an age's index: no search.
_STEP = 0.05
AGES = np.expm1(_STEP * np.arange(256))
_JUMPS = (128, 64, 32, 16, 8, 4, 2, 1)
# Nothing survives a step with this much hazard.
_CERTAIN = 1e6
_FEWEST_FOR_OWN_RECORD = 30


class HazardTable:
    """Rows of cumulative hazard at `AGES`."""

    def __init__(self, rows: Array) -> None:
        with np.errstate(invalid="ignore"):
            steps = np.nan_to_num(np.diff(rows, prepend=0), nan=_CERTAIN).clip(0, _CERTAIN)
        self._hazards = steps.cumsum(axis=1).ravel()
        self._slopes = np.roll(steps, -1, axis=1).ravel()

    def at(self, row: Indices, age: Array) -> Array:
        index = np.minimum(np.log1p(age) / _STEP, len(AGES) - 1)
        step = index.astype(np.intp)
        cell = row * len(AGES) + step
        return np.asarray(self._hazards.take(cell) + (index - step) * self._slopes.take(cell))

    def age_at(self, row: Indices, hazard: Array) -> Array:
        """Infinite where the row never reaches that hazard."""
        # A binary search of every row at once, for the last age with no more than this hazard.
        first = row * len(AGES)
        cell = first.copy()
        for jump in _JUMPS:
            cell += jump * (self._hazards[jump:].take(cell) <= hazard)
        with np.errstate(divide="ignore", invalid="ignore"):
            within = (hazard - self._hazards.take(cell)) / self._slopes.take(cell)
        step = cell - first
        return np.where(step < len(AGES) - 1, np.expm1(_STEP * (step + within.clip(0, 1))), np.inf)


def empirical_hazards(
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
