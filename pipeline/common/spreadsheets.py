"""Writing workbooks and CSV in which users' text stays text."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from itertools import chain, count
from numbers import Number
from pathlib import Path
from typing import IO, Any, TextIO

from pipeline.common.files import replacing

# Where a CSV cell would open as a formula, an apostrophe goes between the two groups. The second
# is for a spreadsheet that splits lines at semicolons, and so does not see our quotes.
FORMULA_PATTERNS = (r"^()([=+@\t\r-])", r"([;\t\r\n] *)([=@]|[+-][^\s;])")
_FORMULAS = [re.compile(pattern) for pattern in FORMULA_PATTERNS]
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')
_NOT_IN_SHEET_NAME = re.compile(r"[][:*?/\\\x00-\x1f]")
# Excel's own limits.
_LONGEST_SHEET_NAME, MOST_ROWS = 31, 1_048_575


def write_csv(out: TextIO, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in chain([header], rows):
        # A line with nothing on it would not be read as a row.
        out.write((",".join(map(_csv_cell, row)) or '""') + "\n")


def _csv_cell(value: object) -> str:
    if isinstance(value, str):
        return _csv_text(value)
    if isinstance(value, float):
        return str(value)
    text = "" if value is None else str(value)
    return _quoted(text) if isinstance(value, Number | timedelta) else _csv_text(text)


@lru_cache(1_000)
def _csv_text(text: str) -> str:
    """Most columns repeat a few words, such as labels."""
    for formula in _FORMULAS:
        text = formula.sub(lambda match: f"{match[1]}'{match[2]}", text)
    return _quoted(text)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def sheet_name(name: str, taken: Iterable[str]) -> str:
    """The nearest name that Excel allows, and that no other sheet has."""
    name, used = _NOT_IN_SHEET_NAME.sub("-", name), {"", "history", *map(str.lower, taken)}
    endings = chain([""], (f" {number}" for number in count(2)))
    names = (name[: _LONGEST_SHEET_NAME - len(end)].strip("' ") + end for end in endings)
    return next(each for each in names if each.lower() not in used)


@contextmanager
def new_workbook(path: Path) -> Iterator[Any]:
    """An XlsxWriter workbook that appears at `path` whole, or not at all."""
    with replacing(path) as draft, draft.open("wb") as file, workbook_in(file) as book:
        yield book


@contextmanager
def workbook_in(file: IO[bytes]) -> Iterator[Any]:
    import xlsxwriter

    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    book = xlsxwriter.Workbook(file, options)
    yield book
    try:
        book.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None


def add_table(book: Any, name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> Any:
    """Add a sheet with a frozen, filtered header and real numbers and dates; return it."""
    sheet = book.add_worksheet(sheet_name(name, book.sheetnames))
    heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
    day = book.add_format({"num_format": "yyyy-mm-dd"})
    moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
    widths = [min(len(title) + 4, 24) for title in header]
    for column, title in enumerate(header):
        sheet.write_string(0, column, title, heading)
    last = 0
    for last, row in enumerate(rows, start=1):
        for column, value in enumerate(row):
            if isinstance(value, str):
                # `write` would still take "{=…}" for an array formula.
                sheet.write_string(last, column, value)
                widths[column] = max(widths[column], min(len(value) + 2, 60))
            elif isinstance(value, date):
                timed = isinstance(value, datetime) and value.time() != time()
                sheet.write_datetime(last, column, value, moment if timed else day)
                widths[column] = max(widths[column], 17 if timed else 12)
            elif value is not None and not (isinstance(value, float) and not math.isfinite(value)):
                sheet.write(last, column, value)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, last, len(header) - 1)
    return sheet


def add_lists(book: Any, name: str, lists: Sequence[Sequence[str]]) -> list[str]:
    """Add a sheet with a column for each drop-down list; return the range of each."""
    from xlsxwriter.utility import xl_range_abs

    sheet = book.add_worksheet(name)
    for at, options in enumerate(lists):
        for row, option in enumerate(options):
            sheet.write_string(row, at, option)
        sheet.set_column(at, at, 40)
    return [f"='{name}'!{xl_range_abs(0, at, len(each) - 1, at)}" for at, each in enumerate(lists)]
