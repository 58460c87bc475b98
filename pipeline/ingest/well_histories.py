"""How the rows of each well follow one another in time."""

from collections.abc import Sequence

import numpy as np

from pipeline.ingest.cells import Flags, Positions, Texts
from pipeline.ingest.contents import codes, days_between
from pipeline.ingest.dates import Moments


def successive_rows(wells: Sequence[Texts], times: Moments) -> tuple[Positions, Positions]:
    """Each row that another of its well follows in time, and that other row."""
    keys = [codes(texts) for texts in wells]
    order = np.lexsort((times, *keys))
    is_same_well = np.all([np.diff(key[order]) == 0 for key in keys], axis=0)
    return order[:-1][is_same_well], order[1:][is_same_well]


def overlapping(wells: Sequence[Texts], starts: Moments, stops: Moments, days: float) -> Flags:
    """The runs that go on for over `days` after a later one of their well has started."""
    earlier, later = successive_rows(wells, starts)
    found = np.zeros(len(starts), bool)
    found[earlier] = days_between(starts[later], stops[earlier]) > days
    found[earlier] &= starts[later] > starts[earlier]
    return found
