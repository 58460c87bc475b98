"""CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow.compute as pc

from pipeline.common.messages import message
from pipeline.ingest.cells import (
    Sheet,
    UnreadableFileError,
    require_few_cells,
    require_within_cell_limit,
    sheet_from_rows,
)

# Of two that split the lines equally well, the earlier is less likely to be part of the text.
_DELIMITERS = "\t;|,"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n?|\n)', re.IGNORECASE)
# How exports keep Excel from turning 0105 into a number, or 8-4 into a date.
_KEPT_AS_TEXT = r'^="([^"]*\d[^"]*)"$'
_SAMPLE_ROWS = 200
_ROWS_AT_ONCE = 50_000


def read_delimited(text: str, delimiter: str | None = None) -> Sheet:
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    delimiter = delimiter or max(_DELIMITERS, key=lambda each: _rows_split_alike(text, each))
    if text[-_ROWS_AT_ONCE:].isspace() and len(text) > _ROWS_AT_ONCE:
        text = text.rstrip() + "\n"
    require_few_cells(text.count(delimiter) + max(text.count("\n"), text.count("\r")))
    rows = _rows(text, delimiter)
    widths = np.fromiter(map(len, rows), np.int32, len(rows))
    sheet = sheet_from_rows("", rows)
    if '="' in text:
        sheet = replace(sheet, texts=pc.replace_substring_regex(sheet.texts, _KEPT_AS_TEXT, r"\1"))
    return replace(sheet, line_widths=widths)


def split_lone_column(sheet: Sheet) -> Sheet:
    """Excel leaves each line in one cell when it opens a CSV file with another delimiter."""
    filled = np.flatnonzero(sheet.grid.any(axis=0))
    if len(filled) != 1:
        return sheet
    lines = sheet.column(filled[0], np.arange(len(sheet.grid))).fill_null("").to_pylist()
    return replace(read_delimited("\n".join(lines)), name=sheet.name)


def _rows_split_alike(text: str, delimiter: str) -> float:
    sample = io.StringIO(text[:100_000], newline=None)
    reader = csv.reader(sample, delimiter=delimiter, skipinitialspace=True)
    widths = Counter(len(row) for row in islice(reader, _SAMPLE_ROWS) if len(row) > 1)
    # Lines that are split at all count too, as some writers leave out blanks at the end.
    return max(widths.values(), default=0) / 2 + widths.total()


def _rows(text: str, delimiter: str) -> list[list[str]]:
    # Python's strict reader allows nothing between a closing quote and the delimiter.
    if '" ' in text:
        mark = re.escape(delimiter)
        text = re.sub(rf'((?:^|{mark}) *"(?:[^"]|"")*+") +(?={mark}|\r|$)', r"\1", text, flags=re.M)
    reader = csv.reader(
        io.StringIO(text, newline=None), delimiter=delimiter, strict=True, skipinitialspace=True
    )
    rows: list[list[str]] = []
    blank: list[str] = []  # One for all the empty lines, of which there may be millions.
    width = 0
    try:
        for row in reader:
            rows.append(row or blank)
            if len(row) > width or len(rows) % _ROWS_AT_ONCE == 0:
                width = max(width, len(row))
                require_within_cell_limit(len(rows), width)
    except csv.Error as error:
        return _rows_without_quoting(text, delimiter, len(rows) + 1, error)
    if reader.line_num > len(rows):
        _require_no_swallowed_rows(rows, delimiter)
    return rows


def _require_no_swallowed_rows(rows: list[list[str]], delimiter: str) -> None:
    """Two stray quotation marks make one cell of all the rows between them."""
    mark = re.escape(delimiter)
    dated_line = re.compile(rf"\n(?:.*{mark})?\d{{1,4}}[./-]\d\d?[./-]\d\d[\d :]*{mark}(?! )")
    for number, row in enumerate(rows, start=1):
        for cell in (cell for cell in row if "\n" in cell and delimiter in cell):
            fits_whole_rows = cell.count(delimiter) == cell.count("\n") * (len(row) - 1)
            if fits_whole_rows and dated_line.search(cell):
                raise UnreadableFileError(message("file.unclosed_quote", row=number))


def _rows_without_quoting(text: str, delimiter: str, row: int, error: csv.Error) -> list[list[str]]:
    """Some exports never quote, and a name such as `"Борец" ООО` is then plain text."""
    require_within_cell_limit(text.count("\n"), 1 + text.count(delimiter) // (1 + text.count("\n")))
    rows = [line.rstrip("\n").split(delimiter) for line in io.StringIO(text, newline=None)]
    # An export that quotes would have doubled a quotation mark inside a cell.
    inside = rf'[^"\r\n{re.escape(delimiter)}]'
    never_quotes = text.count('"') % 2 == 0 or re.search(rf'{inside}"{inside}', text)
    if len({len(cells) for cells in rows if len(cells) > 1}) == 1 and never_quotes:
        return rows
    if "limit" in str(error):
        raise UnreadableFileError(message("file.long_cell_or_unclosed_quote", row=row)) from error
    raise UnreadableFileError(message("file.unclosed_quote", row=row)) from error
