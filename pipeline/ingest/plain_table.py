"""Any table with named columns, for the commands that work on one file without a workspace."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from pipeline.common.errors import RunlifeError, WrongCallError
from pipeline.ingest.cells import Positions, Sheet, UnreadableFileError, as_mask, cell_name
from pipeline.ingest.conventions import Column, decimal_mark
from pipeline.ingest.formats import read_bytes, read_sheets
from pipeline.ingest.formats.delimited import read_delimited
from pipeline.ingest.formats.encodings import decode
from pipeline.ingest.numbers import Numbers, parse_numbers
from pipeline.ingest.spelling import squash

_ROWS_SEARCHED = 100
_NO_DELIMITER = "\x1f"
_TIME_UNITS = frozenset(
    map(squash, ("d", "days", "h", "hr", "hrs", "hours", "сут", "сутки", "дни", "ч", "час", "часы"))
)
_NO_VALUE = ("-", "–", "—", "?", "н/д", "#н/д", "na", "n/a", "#n/a", "nan", "null")


@dataclass(frozen=True)
class PlainTable:
    path: Path
    _sheet: Sheet
    _header_row: int
    _positions: dict[str, int]
    _rows: Positions
    # Visible sheets that have the same columns, and are not read.
    other_sheets: list[str]

    def __len__(self) -> int:
        return len(self._rows)

    def has(self, name: str) -> bool:
        return name in self._positions

    def texts(self, name: str) -> list[str]:
        """A blank cell is an empty text."""
        return list(self._column(self._positions[name]).texts.fill_null("").to_pylist())

    def numbers(self, name: str) -> Numbers:
        """A blank cell is NaN; any other that is no number is an error."""
        column = self._column(self._positions[name])
        others = [self._column(position) for position in self._positions.values()]
        from_text = bool(self._sheet.line_widths.size)
        try:
            mark = decimal_mark(column, others, None, from_text=from_text)
        except UnreadableFileError as error:
            cause = str(error).partition(" Under [reading]")[0]
            raise RunlifeError(f"{self.path}: {cause} Write it without a comma.") from error
        numbers = parse_numbers(column.texts, mark)
        for at in np.flatnonzero(np.isnan(numbers) & as_mask(column.texts.is_valid())).tolist():
            if (text := column.texts[at].as_py()).casefold() not in _NO_VALUE:
                raise RunlifeError(f"{self.place(at, name)}: {name} is {text!r}, not a number.")
        return numbers

    def place(self, index: int, name: str | None = None) -> str:
        """The file and row of a position in the table; with a column's name, the cell."""
        row = int(self._rows[index])
        sheet = f", sheet {self._sheet.name!r}" if self._sheet.name else ""
        cell = f"cell {cell_name(row, self._positions[name])}" if name else f"row {row + 1}"
        return f"{self.path}{sheet}, {cell}"

    def _column(self, position: int) -> Column:
        return Column(
            self._sheet.row(self._header_row)[position],
            self._sheet.column(position, self._rows),
            lambda at: cell_name(self._rows[at], position),
        )


def read_plain_table(
    path: Path, columns: Mapping[str, Iterable[str]], required: Collection[str]
) -> PlainTable:
    """The first table that has the required columns, each under its name or an accepted header.

    Empty rows are left out, except in a table of one column, where such a row is a blank value.
    """
    if not path.is_file():
        raise WrongCallError(f"{path} is not a file.")
    accepted = {name: [squash(h) for h in (name, *headers)] for name, headers in columns.items()}
    try:
        content = read_bytes(path)
        sheets = sorted(read_sheets(content), key=lambda sheet: sheet.hidden)
        found = [(sheet, *at) for sheet in sheets if (at := _header(sheet, accepted, required))]
        if not found:
            raise UnreadableFileError(_what_is_missing(sheets, accepted, required))
        sheet, row, positions = found[0]
        if sheet.line_widths.size and sheet.line_widths[row] == 1:
            sheet = read_delimited(decode(content, None), _NO_DELIMITER)
        others = [other.name for other, _, _ in found[1:] if not other.hidden]
        return PlainTable(path, sheet, row, positions, _body(sheet, row), others)
    except UnreadableFileError as error:
        raise RunlifeError(f"{path}: {error}") from error


def _header(
    sheet: Sheet, accepted: Mapping[str, list[str]], required: Collection[str]
) -> tuple[int, dict[str, int]] | None:
    for row in sheet.filled_rows()[:_ROWS_SEARCHED].tolist():
        positions = _positions(sheet.row(row), accepted)
        if positions and all(name in positions for name in required):
            return row, positions
    return None


def _names_units(cells: list[str]) -> bool:
    if any(letter.isdigit() for letter in "".join(cells)):
        return False
    is_ruled = cells.count("-") > 1 and not any(map(squash, cells))
    return is_ruled or any(squash(cell) in _TIME_UNITS for cell in cells)


def _positions(headers: list[str], accepted: Mapping[str, list[str]]) -> dict[str, int]:
    whole = [squash(header) for header in headers]
    without_unit = [squash(h.replace("(", ",").replace("[", ",").split(",")[0]) for h in headers]
    positions: dict[str, int] = {}
    for keys in (whole, without_unit):
        for name, spellings in accepted.items():
            found = (keys.index(spelling) for spelling in spellings if spelling in keys)
            position = next((at for at in found if at not in positions.values()), None)
            if position is not None:
                positions.setdefault(name, position)
    return positions


def _body(sheet: Sheet, header_row: int) -> Positions:
    header = sheet.grid[header_row]
    rows = np.arange(header_row + 1, len(sheet.grid))
    if rows.size and _names_units(sheet.row(rows[0])):
        rows = rows[1:]
    if sheet.line_widths.size:
        width = sheet.line_widths[header_row]
        if (overlong := sheet.grid[rows, width:].any(axis=1)).any():
            raise UnreadableFileError(
                f"row {rows[overlong][0] + 1} has more cells than the header. Put text that "
                "holds the delimiter in quotes."
            )
    if np.count_nonzero(header) == 1:
        return rows
    body = sheet.grid[rows]
    return np.asarray(rows[body.any(axis=1) & (body != header).any(axis=1)])


def _what_is_missing(
    sheets: list[Sheet], accepted: Mapping[str, list[str]], required: Collection[str]
) -> str:
    candidates = [sheet.row(row) for sheet in sheets for row in sheet.filled_rows()[:10]]
    headers = max(candidates, key=lambda row: (len(_positions(row, accepted)), sum(map(bool, row))))
    missing = [name for name in required if name not in _positions(headers, accepted)]
    shown = [header[:40] for header in headers if header]
    nearest = get_close_matches(" ".join(missing), shown, n=8, cutoff=0)
    return f"there is no column {' or '.join(missing)}. The nearest headers: {', '.join(nearest)}."
