"""What a column may leave open, the order of day and month or the decimal mark."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.common.messages import message
from pipeline.ingest import dates, numbers
from pipeline.ingest.cells import Flags, Texts, UnreadableFileError, matching
from pipeline.ingest.dates import DateOrder
from pipeline.ingest.numbers import DecimalMark
from pipeline.ingest.spelling import has_cyrillic

_Choice = TypeVar("_Choice", bound=str)
_CELLS_THAT_SHOW_A_SWAP = 4


@dataclass(frozen=True, eq=False)
class Column:
    header: str
    texts: Texts
    # The name of the cell, such as D17, at a position in `texts`.
    cell: Callable[[int], str]
    # What a question calls it: the header, numbered where the table repeats it.
    subject: str = ""
    # The rows of its header joined by spaces, by which a well condition is named.
    flat_header: str = ""

    def first(self, among: Flags) -> str:
        at = int(np.argmax(among))
        return message("reading.cell_holds", cell=self.cell(at), value=self.texts[at].as_py())


def constant_column(header: str, text: str, rows: int) -> Column:
    """For what a title or a sheet's name says of every row."""
    return Column(header, pa.repeat(text, rows), lambda _: "")


def date_order(
    column: Column, others: Sequence[Column], setting: DateOrder | None
) -> DateOrder | None:
    """From the column, else from the sheet's other dates, else from the setting, if any tells."""
    if not matching(column.texts, r"^\d\d? ?[/-]").any():
        return "day_first"
    shown = _shown([column], dates.ORDER_SIGNS)
    _require_dates_not_swapped(column)
    shown = shown or _shown(others, dates.ORDER_SIGNS)
    if len(shown) == 1:
        return shown[0]
    return setting or (None if order_in_doubt(column).any() else "day_first")


def order_in_doubt(column: Column) -> Flags:
    """The cells that contradict each other's order, else those that fit either."""
    day_first, month_first = (matching(column.texts, sign) for sign in dates.ORDER_SIGNS.values())
    if day_first.any() and month_first.any():
        return day_first | month_first
    either = matching(column.texts, dates.NEEDS_ORDER)
    return either & ~matching(column.texts, dates.SAME_IN_EITHER_ORDER)


def _require_dates_not_swapped(column: Column) -> None:
    """Excel in the other order makes wrong dates of what it can, and leaves the rest as text."""
    converted = matching(column.texts, r"^\d{4}-\d\d-\d\d")
    if converted.sum() < _CELLS_THAT_SHOW_A_SWAP or matching(column.texts, dates.NEEDS_ORDER).any():
        return
    left = matching(column.texts, "|".join(dates.ORDER_SIGNS.values()))
    days = set(pc.utf8_slice_codeunits(column.texts.filter(converted), 8, 10).unique().to_pylist())
    if left.sum() >= _CELLS_THAT_SHOW_A_SWAP and len(days) > 1 and max(days) <= "12":
        raise UnreadableFileError(
            message("reading.swapped_dates", text=column.first(left), date=column.first(converted))
        )


def decimal_mark(
    column: Column, others: Sequence[Column], setting: DecimalMark | None, *, from_text: bool
) -> DecimalMark | None:
    """From the column, else the setting, the sheet's other numbers or its language, if any do."""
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
    return "either" if is_russian or not commas.any() else None


def mark_in_doubt(column: Column) -> Flags:
    """The cells whose comma could mark decimals or thousands."""
    return matching(column.texts, numbers.NEEDS_MARK) & matching(column.texts, ",")


def _shown(columns: Iterable[Column], signs: Mapping[_Choice, str]) -> list[_Choice]:
    return [
        choice
        for choice, sign in signs.items()
        if any(matching(column.texts, sign).any() for column in columns)
    ]
