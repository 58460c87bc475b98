"""What the ages of the units alone make of the stops in calendar time."""

import numpy as np
import pandas as pd

from pipeline.analysis.coverage.spans import Calendar
from pipeline.lifetimes.arrays import Array

_FEWEST_PER_BAND = 8
_EQUAL_BANDS = 8


def hazard_by_age(runs: pd.DataFrame) -> tuple[Array, Array]:
    """The edges of bands of age, and the rate in each, from `entry`, `age` and `has_ended`.

    The young bands are narrow, as the hazard changes fastest there.
    """
    ages = np.sort(runs.loc[runs["has_ended"], "age"].to_numpy())
    width = max(len(ages) // _EQUAL_BANDS, 4 * _FEWEST_PER_BAND)
    narrow = _FEWEST_PER_BAND * 2 ** np.arange(np.log2(width / _FEWEST_PER_BAND), dtype=int)
    ranks = np.append(narrow, np.arange(width, len(ages), width))
    edges = np.unique([0, *ages[ranks[ranks <= len(ages) - _FEWEST_PER_BAND]], 1e6])
    spells = runs[["entry", "age"]].to_numpy()
    days = np.diff([np.diff(spells.clip(0, edge)).sum() for edge in edges])
    return edges, np.histogram(ages, edges)[0] / np.maximum(days, 1)


def expected_by_age(runs: pd.DataFrame, calendar: Calendar, fields: int) -> Array:
    """The ends to expect, by field and day. A run also has a `field_number` and a `start` day."""
    edges, rates = hazard_by_age(runs)
    field, start, entry, age = (
        runs[name].to_numpy() for name in ("field_number", "start", "entry", "age")
    )
    expected = np.zeros((fields, calendar.days))
    for young, old, rate in zip(edges, edges[1:], rates, strict=False):
        since, until = start + entry.clip(young, old), start + age.clip(young, old)
        expected += calendar.at_risk(field, since, until, fields, rate)
    return expected
