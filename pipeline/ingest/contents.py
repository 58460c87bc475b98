"""What a column holds, told from its first cells and whatever its header says."""

import re
from collections import defaultdict
from collections.abc import Callable

import numpy as np
import pyarrow.compute as pc

from pipeline.ingest.cells import Texts, as_mask, blanked, matching
from pipeline.ingest.conventions import Column
from pipeline.ingest.dates import (
    LOOKS_LIKE_DATE,
    LOOKS_LIKE_SERIAL,
    NO_DATE,
    ORDER_SIGNS,
    Moments,
    parse_dates,
)
from pipeline.ingest.numbers import Numbers, parse_numbers

SAMPLE = 2000
# Fewer rows than this may show any pattern by chance.
FEWEST_TO_JUDGE = 3
_MOST_DISTINCT = 60
_CLOCK = (
    r"^((1899|190[04])\S+ )?"
    r"(\d\d?[:.-]\d\d([:.-]\d\d)?( ?[AaPp]\.? ?[Mm]\.?)?|\d\d? ?[AaPp]\.? ?[Mm]\.?"
    r"|\d\d? ?ч\D*\d\d\D*|0([.,]\d+)?)$"
)
_HOUR = r"^([01]?\d|2[0-4])([.,][0-5]\d?)?$"
_IN_HOURS = re.compile(r"\b(ч|час\w*|h|hrs?|hours?)\W*$", re.IGNORECASE)


def is_empty(column: Column) -> bool:
    return bool(column.texts.null_count == len(column.texts))


def holds_clocks(column: Column) -> bool:
    """Bare hours count only among plain times, as `Время восстановления` may be a duration."""
    has_minutes = matching(column.texts, r"^\d\d?[:.,-][0-5]\d").any()
    with_hours = has_minutes and not _IN_HOURS.search(column.header)
    return is_empty(column) or _holds(column, f"{_CLOCK}|{_HOUR}" if with_hours else _CLOCK)


def holds_dates(column: Column, *, is_headed_so: bool = False) -> bool:
    """A bare number of five figures is a date only under a header that speaks of one."""
    is_headed_so |= re.search("дата|date|fecha", column.header, re.IGNORECASE) is not None
    pattern = f"{LOOKS_LIKE_DATE}|{LOOKS_LIKE_SERIAL}" if is_headed_so else LOOKS_LIKE_DATE
    filled = column.texts.drop_null()[:SAMPLE]
    # Words such as `в работе` may stand in most cells of a column of stops.
    figures = filled.filter(matching(filled, r"\d"))
    dated = matching(figures, pattern).sum()
    return bool(dated and dated * 2 >= len(figures) and dated * 10 >= len(filled))


def moments(texts: Texts, most: int | None = SAMPLE) -> Moments:
    """In whichever order of day and month reads more of them."""
    texts = texts[:most]
    texts = blanked(texts, matching(texts, NO_DATE))
    orders = list(ORDER_SIGNS) if matching(texts, r"^\d\d? ?[/-]").any() else list(ORDER_SIGNS)[:1]
    return min((parse_dates(texts, each) for each in orders), key=lambda m: np.isnat(m).sum())


def days_between(first: Moments, second: Moments) -> Numbers:
    return np.asarray((second - first) / np.timedelta64(1, "D"))


def median_days(first: Moments, second: Moments) -> float:
    """Between the pairs that are known; infinite if none is."""
    days = days_between(first, second)
    known = days[~np.isnan(days)]
    return float(np.median(known)) if known.size else np.inf


def figures(column: Column) -> Numbers:
    return parse_numbers(column.texts[:SAMPLE], "either")


def shares(texts: Texts, classify: Callable[[str], object]) -> dict[object, float]:
    """Each class's share of the filled cells, judged by the commonest values; 0 for any other."""
    counts = pc.value_counts(texts.drop_null()[:SAMPLE]).to_pylist()
    commonest = sorted(counts, key=lambda each: -each["counts"])[:_MOST_DISTINCT]
    total, found = sum(each["counts"] for each in commonest), defaultdict[object, float](float)
    for each in commonest:
        found[classify(each["values"])] += each["counts"] / total
    return found


def share(texts: Texts, holds: Callable[[str], object]) -> float:
    return shares(texts, lambda text: bool(holds(text)))[True]


def codes(texts: Texts) -> np.typing.NDArray[np.int64]:
    """A number for each distinct text, blanks too."""
    return np.asarray(texts.fill_null("").dictionary_encode().indices.to_numpy(), np.int64)


def _holds(column: Column, pattern: str) -> bool:
    return bool(matching(column.texts, pattern).sum() * 2 >= as_mask(column.texts.is_valid()).sum())
