"""What a column may leave open, the order of day and month or the decimal mark."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pyarrow.compute as pc

from pipeline.ingest import dates, numbers
from pipeline.ingest.cells import Flags, Texts, UnreadableFileError, matching
from pipeline.ingest.dates import DateOrder
from pipeline.ingest.numbers import DecimalMark
from pipeline.ingest.spelling import has_cyrillic

_Choice = TypeVar("_Choice", bound=str)
_CELLS_THAT_SHOW_A_SWAP = 4


@dataclass(frozen=True)
class Column:
    header: str
    texts: Texts
    # The name of the cell, such as D17, at a position in `texts`.
    cell: Callable[[int], str]

    def first(self, among: Flags) -> str:
        at = int(np.argmax(among))
        return f"cell {self.cell(at)} holds {self.texts[at].as_py()!r}"


def date_order(column: Column, others: Sequence[Column], setting: DateOrder | None) -> DateOrder:
    """From the column, else from the sheet's other dates, else from the setting."""
    if not matching(column.texts, r"^\d\d? ?[/-]").any():
        return "day_first"
    shown = _shown([column], dates.ORDER_SIGNS)
    _require_dates_not_swapped(column)
    if len(shown) == 2 and not setting:
        day_first, month_first = (matching(column.texts, s) for s in dates.ORDER_SIGNS.values())
        raise UnreadableFileError(
            f"{column.first(day_first)}, with the day first, and {column.first(month_first)}, "
            "with the month first. Mend one, or set `date_order` under [reading] in runlife.toml."
        )
    shown = shown or _shown(others, dates.ORDER_SIGNS)
    if len(shown) == 1:
        return shown[0]
    ambiguous = matching(column.texts, dates.NEEDS_ORDER)
    ambiguous &= ~matching(column.texts, dates.SAME_IN_EITHER_ORDER)
    if ambiguous.any() and not setting:
        raise UnreadableFileError(
            f"{column.first(ambiguous)}, and nothing shows whether the day or the month comes "
            'first. Under [reading] in runlife.toml set date_order = "day_first" or "month_first".'
        )
    return setting or "day_first"


def _require_dates_not_swapped(column: Column) -> None:
    """Excel in the other order makes wrong dates of what it can, and leaves the rest as text."""
    converted = matching(column.texts, r"^\d{4}-\d\d-\d\d")
    if converted.sum() < _CELLS_THAT_SHOW_A_SWAP or matching(column.texts, dates.NEEDS_ORDER).any():
        return
    left = matching(column.texts, "|".join(dates.ORDER_SIGNS.values()))
    days = set(pc.utf8_slice_codeunits(column.texts.filter(converted), 8, 10).unique().to_pylist())
    if left.sum() >= _CELLS_THAT_SHOW_A_SWAP and len(days) > 1 and max(days) <= "12":
        raise UnreadableFileError(
            f"{column.first(left)} as text, and {column.first(converted)} as a date. Only days up "
            "to the 12th became dates, so Excel has swapped their day and month. Use the file "
            "that this one was made from, or type the column's dates again."
        )


def decimal_mark(
    column: Column, others: Sequence[Column], setting: DecimalMark | None, *, from_text: bool
) -> DecimalMark:
    """From the column, else the setting, else the sheet's other numbers, else its language."""
    ambiguous = matching(column.texts, numbers.NEEDS_MARK)
    if not ambiguous.any():
        return "."
    commas = ambiguous & matching(column.texts, ",")
    # A workbook's own numbers come with a point, whatever is typed as text beside them.
    keeps_points = not from_text and not matching(column.texts, r"\.(\d{3}[.,]|\d\d0$)").any()
    is_russian = has_cyrillic(column.header)
    if keeps_points and not commas.any():
        return "either"
    if keeps_points and is_russian and setting != ".":
        has_decimal_commas = matching(column.texts, numbers.MARK_SIGNS[","]).any()
        grouping = _shown([column] if setting else [column, *others], numbers.GROUPING_SIGNS)
        return "." if grouping == ["."] and not has_decimal_commas else "either"
    shown = _shown([column], numbers.MARK_SIGNS)
    if len(shown) != 1:
        shown = [setting] if setting else shown or _shown(others, numbers.MARK_SIGNS)
    if len(shown) == 1:
        return "either" if keeps_points and shown == [","] else shown[0]
    if is_russian or not commas.any():
        return "either"
    raise UnreadableFileError(
        f"{column.first(commas)}, and nothing shows whether its comma marks decimals or "
        'thousands. Under [reading] in runlife.toml set decimal_mark = "," or ".".'
    )


def _shown(columns: Iterable[Column], signs: Mapping[_Choice, str]) -> list[_Choice]:
    return [
        choice
        for choice, sign in signs.items()
        if any(matching(column.texts, sign).any() for column in columns)
    ]
