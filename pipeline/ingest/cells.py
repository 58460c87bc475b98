"""A sheet as a grid of texts, whatever format it came in, and the limits on its size."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from itertools import chain, repeat
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from pipeline.common import isolation
from pipeline.common.errors import RunlifeError
from pipeline.common.messages import message

MAX_FILE_BYTES = 250 * 2**20
MAX_UNPACKED_BYTES = 1000 * 2**20
MAX_CELLS = 20_000_000
MAX_CELL_LENGTH = 32_767
# Stands in a cell whose formula was saved without its result.
NO_STORED_VALUE = "#FORMULA!"

LETTER = "[A-Za-zА-яЁё]"

Flags: TypeAlias = NDArray[np.bool_]
Positions: TypeAlias = NDArray[np.intp]
# An Arrow array of strings, in which a blank cell is null.
Texts: TypeAlias = Any

# Every sheet's texts begin with these, so that their positions are known.
_FIRST_VALUES = ("", 0, 1)
_HALF_A_SECOND = np.timedelta64(500, "ms")
_LAST_SECOND = np.datetime64("9999-12-31T23:59:59")
_INVISIBLE = r"[\x00-\x08\x0b\x0c\x0e-\x1f\x{ad}\x{200b}\x{200e}\x{200f}\x{202a}-\x{202e}\x{feff}]"
_FULL_WIDTH = r"[\x{ff01}-\x{ff5e}]"
_UNUSUAL = rf"{_INVISIBLE}|{_FULL_WIDTH}|[\r\x{{a0}}\x{{2009}}\x{{202f}}\x{{300}}-\x{{36f}}]"


class UnreadableFileError(RunlifeError):
    """The message gives the place and the cause; whoever knows the file's name adds it."""


class Merge(NamedTuple):
    """Merged cells, by their first and last row and column, counted from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Sheet:
    """Each cell is a position in `texts`, where 0 is the blank. Dates are ISO text."""

    name: str
    texts: Texts
    grid: NDArray[np.int32]
    merges: list[Merge] = field(default_factory=list)
    hidden: bool = False
    counts_from_1904: bool = False
    # The number of fields on each line of a delimited file; empty for other formats.
    line_widths: NDArray[np.int32] = field(default_factory=lambda: np.zeros(0, np.int32))

    def row(self, row: int) -> list[str]:
        return [self.texts[at].as_py() if at else "" for at in self.grid[row].tolist()]

    def column(self, column: int, rows: Positions) -> Texts:
        return self.texts.take(self.grid[rows, column])

    def filled_rows(self) -> Positions:
        return np.flatnonzero(self.grid.any(axis=1))

    def with_merges_filled_down(self) -> "Sheet":
        grid = self.grid.copy()
        for top, left, bottom, _ in self.merges:
            grid[top : bottom + 1, left] = grid[top, left]
        return replace(self, grid=grid)

    def with_dittos_filled(self, is_ditto: Flags) -> "Sheet":
        """`is_ditto` marks the texts that stand for the cell above."""
        if not is_ditto.any():
            return self
        grid = self.grid.copy()
        for row, column in np.argwhere(is_ditto[grid[1:]]):
            grid[row + 1, column] = grid[row, column]
        return replace(self, grid=grid)

    def place(self, cell: str) -> str:
        if self.name:
            return message("file.cell_on_sheet", sheet=self.name, cell=cell)
        return message("file.cell", cell=cell)


def sheet_from_rows(
    name: str, rows: Sequence[Sequence[object]], merges: Sequence[Merge] = ()
) -> Sheet:
    widths = np.fromiter(map(len, rows), np.int32, len(rows))
    shape = len(rows), int(widths.max(initial=0))
    require_within_cell_limit(*shape)
    places = np.arange(shape[1]) < widths[:, None]
    return _sheet(name, shape, places, chain.from_iterable(rows), int(widths.sum()), merges)


def sheet_from_cells(
    name: str, cells: Mapping[tuple[int, int], object], merges: Sequence[Merge]
) -> Sheet:
    height, width = (max((at[axis] for at in cells), default=-1) + 1 for axis in (0, 1))
    require_within_cell_limit(height, width)
    rows, columns = np.array(list(cells), np.intp).reshape(-1, 2).T
    return _sheet(name, (height, width), (rows, columns), cells.values(), len(cells), merges)


def _sheet(
    name: str,
    shape: tuple[int, int],
    places: Any,
    given: Iterable[object],
    count: int,
    merges: Sequence[Merge],
) -> Sheet:
    """`places` picks the grid's cells in the order of the given values."""
    values = np.fromiter(chain(_FIRST_VALUES, given), object, len(_FIRST_VALUES) + count)
    codes, distinct = pd.factorize(values)
    codes[codes < 0] = 0
    # Times are most of the distinct values. Arrow writes them out, and they need no tidying.
    is_time = np.fromiter(map(isinstance, distinct, repeat(datetime)), bool, len(distinct))
    written = [v if type(v) is str else _as_text(v) for v in distinct[~is_time]]
    others, booleans = len(written), ["False", "True"]
    positions = np.where(is_time, others + 1 + np.cumsum(is_time), np.cumsum(~is_time) - 1)
    codes = positions[codes]
    _separate_booleans(values, codes, others)
    tidied = _tidy(pa.array(written + booleans, pa.string()))
    texts = pa.concat_arrays([tidied, _times_as_texts(distinct[is_time])])
    codes[~as_mask(texts.is_valid())[codes]] = 0
    grid = np.zeros(shape, np.int32)
    grid[places] = codes[len(_FIRST_VALUES) :]
    sheet = Sheet(name, texts, grid, [m for m in merges if m.top < shape[0] and m.left < shape[1]])
    _require_short_cells(sheet)
    return sheet


def require_within_cell_limit(height: int, width: int) -> None:
    if height * width > MAX_CELLS:
        raise UnreadableFileError(
            message("file.sheet_too_large", height=height, width=width, limit=MAX_CELLS)
        )


def require_few_cells(count: int) -> None:
    """Of all the sheets together."""
    if count > MAX_CELLS:
        raise UnreadableFileError(message("file.too_many_cells", limit=MAX_CELLS))


def require_small_unpacked(size: float) -> None:
    if size > MAX_UNPACKED_BYTES:
        sizes = {"size": size / 2**20, "limit": MAX_UNPACKED_BYTES / 2**20}
        raise UnreadableFileError(message("file.too_large_unpacked", **sizes))


def limit_effort(size: int) -> None:
    """Several times what a sound file of this size needs. It stops what no other limit foresaw."""
    isolation.limit(min(2 * 2**30 + 40 * size, 12 * 2**30), seconds=60 + 3 * size / 2**20)


def cell_name(row: int, column: int) -> str:
    """(16, 3) is D17."""
    return f"{column_letters(column)}{row + 1}"


def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def as_mask(condition: Any) -> Flags:
    """An Arrow condition as a mask, false where it is null."""
    # Straight from the bitmaps: this runs dozens of times for each sheet, however small.
    bits = slice(condition.offset, condition.offset + len(condition))
    holds = np.ones(len(condition), bool)
    for bitmap in filter(None, condition.buffers()):
        holds &= np.unpackbits(np.frombuffer(bitmap, np.uint8), bitorder="little")[bits].view(bool)
    return holds


def matching(texts: Texts, pattern: str) -> Flags:
    # Compiling the pattern costs more than matching a short column.
    if texts.null_count == len(texts):
        return np.zeros(len(texts), bool)
    return as_mask(pc.match_substring_regex(texts, pattern))


def blanked(texts: Texts, blank: Flags) -> Texts:
    return pc.if_else(blank, None, texts) if blank.any() else texts


def _separate_booleans(values: Any, codes: Positions, code_of_false: int) -> None:
    """True equals 1 in Python, so a TRUE anywhere on a sheet would share its text with well 1."""
    for number in (0, 1):
        cells = np.flatnonzero(codes == number + 1)[1:]
        codes[cells[[type(value) is bool for value in values[cells]]]] = code_of_false + number


def _times_as_texts(times: Any) -> Texts:
    exact = pa.array(times, pa.timestamp("us")).to_numpy()
    rounded = np.minimum((exact + _HALF_A_SECOND).astype("datetime64[s]"), _LAST_SECOND)
    return pa.array(rounded).cast(pa.string())


def _as_text(value: object) -> str:
    if isinstance(value, float):
        # Fifteen digits are what a spreadsheet shows.
        return f"{value:.15g}"
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def _tidy(texts: Texts) -> Texts:
    if (unusual := matching(texts, _UNUSUAL)).any():
        plain = pc.utf8_normalize(texts.filter(unusual), "NFC")
        plain = pc.if_else(matching(plain, _FULL_WIDTH), pc.utf8_normalize(plain, "NFKC"), plain)
        for pattern, usual in ((_INVISIBLE, ""), (r"\r\n?", "\n"), (r"\p{Zs}", " ")):
            plain = pc.replace_substring_regex(plain, pattern, usual)
        texts = pc.replace_with_mask(texts, unusual, plain)
    texts = pc.utf8_trim_whitespace(texts)
    return blanked(texts, as_mask(pc.equal(texts, "")))


def _require_short_cells(sheet: Sheet) -> None:
    too_long = as_mask(pc.greater(pc.utf8_length(sheet.texts), MAX_CELL_LENGTH))
    if too_long.any():
        row, column = np.argwhere(too_long[sheet.grid])[0]
        place = sheet.place(cell_name(row, column))
        raise UnreadableFileError(message("file.cell_too_long", place=place, limit=MAX_CELL_LENGTH))
