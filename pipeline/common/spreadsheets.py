"""Writing workbooks and CSV in which users' text stays text."""

import csv
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time
from pathlib import Path
from typing import Any, TextIO

from pipeline.common.files import replacing

# A spreadsheet reads a CSV cell that starts with one of these as a formula.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(out: TextIO, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Text that would open as a formula gets a leading apostrophe."""
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_escaped, header))
    writer.writerows(map(_escaped, row) for row in rows)


def _escaped(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and value.startswith(FORMULA_STARTS) else value


@contextmanager
def new_workbook(path: Path) -> Iterator[Any]:
    """An XlsxWriter workbook that appears at `path` whole, or not at all."""
    import xlsxwriter

    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with replacing(path) as draft, draft.open("wb") as file:
        book = xlsxwriter.Workbook(file, options)
        yield book
        try:
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None


def add_table(book: Any, name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> Any:
    """Add a sheet with a frozen, filtered header and real numbers and dates; return it."""
    sheet = book.add_worksheet(name)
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
