"""CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import islice

import numpy as np

from pipeline.ingest.cells import (
    Sheet,
    UnreadableFileError,
    require_within_cell_limit,
    sheet_from_rows,
)

# Of two that split the lines equally well, the earlier is less likely to be part of the text.
_DELIMITERS = "\t;|,"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n?|\n)', re.IGNORECASE)
_SAMPLE_ROWS = 200
_ROWS_AT_ONCE = 50_000


def read_delimited(text: str, delimiter: str | None = None) -> Sheet:
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    delimiter = delimiter or max(_DELIMITERS, key=lambda each: _rows_split_alike(text, each))
    rows = _rows(text, delimiter)
    widths = np.fromiter(map(len, rows), np.int32, len(rows))
    return replace(sheet_from_rows("", rows), line_widths=widths)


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
    width = 0
    try:
        for row in reader:
            rows.append(row)
            if len(row) > width or len(rows) % _ROWS_AT_ONCE == 0:
                width = max(width, len(row))
                require_within_cell_limit(len(rows), width)
    except csv.Error as error:
        return _rows_without_quoting(text, delimiter, len(rows) + 1, error)
    return rows


def _rows_without_quoting(text: str, delimiter: str, row: int, error: csv.Error) -> list[list[str]]:
    """Some exports never quote, and a name such as `"Борец" ООО` is then plain text."""
    require_within_cell_limit(text.count("\n"), 1 + text.count(delimiter) // (1 + text.count("\n")))
    rows = [line.rstrip("\n").split(delimiter) for line in io.StringIO(text, newline=None)]
    if len({len(cells) for cells in rows if len(cells) > 1}) == 1 and text.count('"') % 2 == 0:
        return rows
    cause = "a cell is too long, or " if "limit" in str(error) else ""
    raise UnreadableFileError(
        f'row {row}: {cause}a quotation mark (") is not closed where its cell ends.'
    ) from error
