"""Rows of totals, signatures and footnotes, which are no lives."""

import numpy as np
import pyarrow.compute as pc

from pipeline.ingest.cells import LETTER, as_mask, matching
from pipeline.ingest.headers import numbers_the_columns
from pipeline.ingest.plain_table import PlainTable, shipped_vocabulary
from pipeline.lifetimes.arrays import Array

_MOST_TOTALS = 1000


def without_totals(table: PlainTable, time: int) -> tuple[PlainTable, list[str]]:
    """The lives alone, and a warning for each row that is left out or may need to be."""
    times = table.numbers_among(time)
    labels, firsts = table.first_cells(LETTER), table.first_cells()
    # Without their numbers, the names of a million wells are a few words to look up.
    beginnings = pc.replace_substring_regex(labels, r"(?s)\d.*", "")
    words = shipped_vocabulary().words
    total, footer = (words[meaning].begin_each(beginnings) for meaning in ("total", "footer"))
    leads, has_digit = as_mask(pc.equal(labels, firsts)), matching(labels, r"\d")
    marked = total | footer
    # A well may be called `Chief 12` and a group `Total`, so a row with a time needs more proof.
    left_out = np.isnan(times) & ((marked & leads) | matching(firsts, r"^(\*|__|# )"))
    left_out |= total & leads & ~has_digit
    codes = labels.fill_null("").dictionary_encode().indices.to_numpy()
    is_alone = np.bincount(codes)[codes] == 1
    is_repeated = np.convolve(np.diff(codes, prepend=-1) == 0, [1, 1])[1:] > 0
    may_sum = marked & ~is_repeated & (total | (~has_digit & (is_alone | leads)))
    for at in np.flatnonzero(may_sum & ~left_out)[-_MOST_TOTALS:].tolist():
        start = np.flatnonzero(left_out[:at]).max(initial=-1) + 1
        parts = (times[:at][~left_out[:at]], times[start:at])
        may_average = bool(is_alone[at] and leads[at] and marked[at:].all())
        left_out[at] = any(_sums_up(times[at], part, may_average) for part in parts)
    warnings = [
        f"{table.place(at)}: {labels[at].as_py() or firsts[at].as_py()!r} is "
        + ("left out, as a total or a note." if left_out[at] else "fitted. Remove it if a total.")
        for at in np.flatnonzero(left_out | (may_sum & leads & is_alone)).tolist()
    ]
    table, times = table.only(~left_out), times[~left_out]
    if len(times) > 3 and np.isclose(times[:-1].sum(), times[-1], atol=0):
        last = table.place(len(times) - 1)
        warnings.append(f"{last}: its time is the sum of the others. Remove it if a total.")
    if len(times) and numbers_the_columns(cells := table.row(0)) and cells[time] == str(time + 1):
        warnings.append(f"{table.place(0)} is fitted. Remove it if it only numbers the columns.")
    return table, warnings


def _sums_up(time: float, others: Array, may_average: bool) -> bool:
    if len(others) < 2:
        return False
    averages = [others.mean(), np.median(others)] if may_average else []
    # A total is often rounded.
    return bool(np.isclose([others.sum(), *averages], time, atol=min(0.5, time / 100)).any())
