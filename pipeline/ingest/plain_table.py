"""Any table with named columns, for the commands that work on one file without a workspace."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.common.code_lists import CodeLists
from pipeline.common.errors import RunlifeError, WrongCallError
from pipeline.ingest.cells import (
    Flags,
    Positions,
    Sheet,
    Texts,
    UnreadableFileError,
    as_mask,
    cell_name,
    column_letters,
    matching,
)
from pipeline.ingest.conventions import Column, decimal_mark, mark_in_doubt
from pipeline.ingest.formats import read_bytes, read_safely
from pipeline.ingest.formats.delimited import read_delimited, split_lone_column
from pipeline.ingest.formats.encodings import decode
from pipeline.ingest.headers import VALUE, header_around, numbers_the_columns
from pipeline.ingest.numbers import Numbers, parse_numbers
from pipeline.ingest.spelling import squash
from pipeline.ingest.vocabulary import Vocabulary

_ROWS_SEARCHED = 100
_MOST_ROWS_BELOW = 4
_NO_DELIMITER = "\x1f"
# How closely a heading is a spelling, from the closest.
WHOLE, WITH_UNIT, WITH_REMARK, SUBHEADING = range(4)


class Heading(NamedTuple):
    """`name` is the column's alone; `main` and `below` are its cells, from the top."""

    name: str
    main: str
    below: tuple[str, ...] = ()


class Found(NamedTuple):
    """A column that answers to a spelling. The least is the best."""

    rank: int
    closeness: int
    spelling: int
    position: int


Finder: TypeAlias = Callable[[Sequence[Heading]], list[Found]]


class MissingColumnError(RunlifeError):
    def __init__(self, path: Path, missing: list[str], headings: list[Heading]) -> None:
        shown = [heading.name[:40] for heading in headings if heading.main]
        nearest = ", ".join(get_close_matches(" ".join(missing), shown, n=8, cutoff=0))
        super().__init__(
            f"{path}: there is no column {' or '.join(missing)}. The nearest headers: {nearest}."
        )
        self.missing, self.headings = missing, headings


@cache
def shipped_vocabulary() -> Vocabulary:
    # No oil rate is read here, so the density does not matter.
    return Vocabulary(CodeLists(), {}, 0.85)


@dataclass(frozen=True)
class PlainTable:
    path: Path
    headings: list[Heading]
    _sheet: Sheet
    _rows: Positions
    # Visible sheets that have the same columns, and are not read.
    other_sheets: list[str]

    def __len__(self) -> int:
        return len(self._rows)

    def only(self, kept: Flags) -> "PlainTable":
        return replace(self, _rows=self._rows[kept])

    def filled_columns(self) -> list[int]:
        return list(np.flatnonzero(self._sheet.grid[self._rows].any(axis=0)).tolist())

    def row(self, index: int) -> list[str]:
        return self._sheet.row(self._rows[index])

    def first_cells(self, pattern: str = "(?s).") -> Texts:
        """Of each row, the first cell that matches, if any does."""
        grid = self._sheet.grid[self._rows]
        grid *= matching(self._sheet.texts, pattern)[grid]
        return self._sheet.texts.take(grid[np.arange(len(grid)), (grid > 0).argmax(axis=1)])

    def texts(self, position: int) -> list[str]:
        """A blank cell is an empty text."""
        return list(self._column(position).texts.fill_null("").to_pylist())

    def numbers_among(self, position: int) -> Numbers:
        """NaN for whatever is no number."""
        column = self._column(position)
        others = [self._column(other) for other in self.filled_columns()]
        mark = decimal_mark(column, others, None, from_text=bool(self._sheet.line_widths.size))
        if mark is None:
            at = int(np.argmax(mark_in_doubt(column)))
            raise RunlifeError(
                f"{self.place(at, position)} holds {column.texts[at].as_py()!r}, and nothing shows "
                "whether its comma marks decimals or thousands. Write it without a comma."
            )
        return parse_numbers(column.texts, mark)

    def numbers(self, position: int, also_blank: Sequence[str] = ()) -> Numbers:
        """A blank, or a word for no value, is NaN; any other cell that is no number is an error."""
        column, numbers = self._column(position), self.numbers_among(position)
        lower = pc.utf8_lower(column.texts)
        wrong = np.isnan(numbers) & as_mask(shipped_vocabulary().without_blanks(lower).is_valid())
        wrong &= ~as_mask(pc.is_in(lower, pa.array(also_blank, pa.string())))
        if wrong.any():
            at = int(np.argmax(wrong))
            raise RunlifeError(
                f"{self.place(at, position)}: {column.header} is {column.texts[at].as_py()!r}, "
                "not a number."
            )
        return numbers

    def place(self, index: int, position: int | None = None) -> str:
        """The file and row of a record; with a column, the cell."""
        row = int(self._rows[index])
        sheet = f", sheet {self._sheet.name!r}" if self._sheet.name else ""
        cell = f"row {row + 1}" if position is None else f"cell {cell_name(row, position)}"
        return f"{self.path}{sheet}, {cell}"

    def _column(self, position: int) -> Column:
        return Column(
            self.headings[position].name,
            self._sheet.column(position, self._rows),
            lambda at: cell_name(self._rows[at], position),
        )


class _Header(NamedTuple):
    sheet: Sheet
    row: int
    bottom: int
    headings: list[Heading]
    key: Found


def find(spellings: Sequence[str], headings: Sequence[Heading]) -> list[Found]:
    """The columns under any of these headers, the best first."""
    keys = _keys(tuple(spellings))
    found = []
    for position, heading in enumerate(headings):
        ways = [(close, keys[key]) for close, key in _readings(heading) if key in keys]
        if ways:
            found.append(Found(0, *min(ways), position))
    return sorted(found)


def read_plain_table(path: Path, required: Mapping[str, Finder], *, of_texts: bool) -> PlainTable:
    """The first table that has the required columns, of which the first holds texts or numbers.

    Empty rows are left out, except in a lone column of texts, where such a row is a blank text.
    """
    if not path.is_file():
        raise WrongCallError(f"{path} is not a file.")
    try:
        content = read_bytes(path)
        sheets = read_safely(content)
        each = (_header_of(sheet, content, required, of_texts) for sheet in sheets)
        found = sorted(
            filter(None, each), key=lambda header: (header.sheet.hidden, header.key.rank)
        )
        if not found:
            raise _what_is_missing(path, sheets, required)
        header, *others = found
        unread = [other.sheet.name for other in others if not other.sheet.hidden]
        return PlainTable(path, header.headings, header.sheet, _body(header, of_texts), unread)
    except UnreadableFileError as error:
        raise RunlifeError(f"{path}: {error}") from error


@cache
def _keys(spellings: tuple[str, ...]) -> dict[str, int]:
    return {squash(text): at for at, text in reversed(list(enumerate(spellings))) if squash(text)}


@lru_cache(maxsize=20_000)
def _readings(heading: Heading) -> list[tuple[int, str]]:
    name, *remark = re.split(r"[,(\[]", heading.main, maxsplit=1)
    return [
        (WHOLE, squash(heading.name)),
        (WHOLE, squash(heading.main)),
        (WITH_UNIT if _is_time_unit("".join(remark)) else WITH_REMARK, squash(name)),
        *((SUBHEADING, squash(cell)) for cell in heading.below),
    ]


def _is_time_unit(text: str) -> bool:
    return shipped_vocabulary().unit("run_days", text) is not None


def _header_of(
    sheet: Sheet, content: bytes, required: Mapping[str, Finder], of_texts: bool
) -> _Header | None:
    """Tries the sheet's lines split or whole, where it may have been read the wrong way."""
    header = _header(sheet, required, of_texts)
    cells = [cell for cell in sheet.row(header.row) if cell] if header else []
    if not sheet.line_widths.size:
        if header and not (len(cells) == 1 and re.search(r"[\t;|]|,\S", cells[0])):
            return header
        try:
            split = split_lone_column(sheet)
        except UnreadableFileError:
            return header
        split = replace(split, hidden=sheet.hidden)
        return (split.grid.shape[1] > 1 and _header(split, required, of_texts)) or header
    if header is None or (width := sheet.line_widths[header.row]) > 2:
        return header
    text = decode(content, None)
    # The commas of `Наработка, сут` and of `100,5` under it part no columns.
    has_unit = len(required) == 1 and _is_time_unit(cells[-1]) and f", {cells[-1]}" in text
    if width == 1 or (has_unit and not re.search(r"\d, ", text)):
        return _header(read_delimited(text, _NO_DELIMITER), required, of_texts) or header
    return header


def _header(sheet: Sheet, required: Mapping[str, Finder], of_texts: bool) -> _Header | None:
    doubtful = None
    for header in _candidates(sheet, required, of_texts):
        cells = [cell for cell in sheet.row(header.row) if cell]
        # A title, or a line such as `Duration: 500`, gives way to a header under it.
        is_title = len(cells) == 1 and np.count_nonzero(sheet.grid.any(axis=0)) > 1
        if of_texts or not (is_title or (len(cells) == 2 and VALUE.fullmatch(cells[1]))):
            return header
        doubtful = doubtful or header
    return doubtful


def _candidates(sheet: Sheet, required: Mapping[str, Finder], of_texts: bool) -> Iterator[_Header]:
    find_key, *find_others = required.values()
    for row in sheet.filled_rows()[:_ROWS_SEARCHED].tolist():
        alone = [Heading(cell, cell) for cell in sheet.row(row)]
        if keys := find_key(alone) or _in_two_rows(sheet, row, find_key):
            key_at = keys[0].position
            bottom = _bottom(sheet, row, key_at, of_texts)
            headings = _headings(sheet, row, bottom)
            if (keys := find_key(headings)) and all(each(headings) for each in find_others):
                yield _Header(sheet, row, bottom, headings, keys[0])


def _in_two_rows(sheet: Sheet, row: int, find_key: Finder) -> list[Found]:
    """A column that is named by its cell in this row together with the one under it."""
    pairs = zip(sheet.row(row), sheet.row(min(row + 1, len(sheet.grid) - 1)), strict=True)
    group, headings = "", []
    for upper, lower in pairs:
        group = upper or group
        headings.append(Heading(f"{group} {lower}" if squash(group) and squash(lower) else "", ""))
    return find_key(headings)


def _bottom(sheet: Sheet, row: int, key_at: int, of_texts: bool) -> int:
    """The header's last row. It takes in no row that could be a record."""
    deepest = header_around(sheet, row, key_at, row, shipped_vocabulary()).bottom
    for below in range(row + 1, min(row + 1 + _MOST_ROWS_BELOW, len(sheet.grid))):
        cells = sheet.row(below)
        rows = np.arange(below + 1, min(below + _ROWS_SEARCHED, len(sheet.grid)))
        under = [sheet.column(at, rows).drop_null().to_pylist() for at in range(len(cells))]
        is_merged = any(
            m.left == key_at and m.top <= row and below <= m.bottom for m in sheet.merges
        )
        is_ruled = sum("-" in cell for cell in cells) > 1 and not any(map(squash, cells))
        if is_merged or is_ruled or _is_numbering(cells, under):
            continue
        if any(map(VALUE.fullmatch, cells)) or (of_texts and squash(cells[key_at])):
            return below - 1
        # Words over numbers are headings, unless they say that a value is missing.
        is_blank = shipped_vocabulary().words["blank"].equal(pa.array([c.lower() for c in cells]))
        over_numbers = [
            at
            for at, cell in enumerate(cells)
            if squash(cell) and not is_blank[at] and _are_numbers(under[at])
        ]
        has_units = any(_is_time_unit(cells[at]) for at in over_numbers)
        heads_numbers = bool(set(over_numbers) - {key_at})
        is_split = not sheet.grid[row, over_numbers].all()
        if not (has_units or (heads_numbers and (below <= deepest or is_split))):
            return below - 1
    return min(row + _MOST_ROWS_BELOW, len(sheet.grid) - 1)


def _are_numbers(texts: Sequence[str]) -> bool:
    return 2 * sum(bool(VALUE.fullmatch(text)) for text in texts) > len(texts)


def _is_numbering(cells: Sequence[str], under: Sequence[Sequence[str]]) -> bool:
    """1, 2, 3 may also be a record, so a column under it must show that it is none."""
    filled = [(cell, texts) for cell, texts in zip(cells, under, strict=True) if cell]
    if not numbers_the_columns(cells) or filled[-1][0] != str(len(filled)):
        return False
    counts_anew = len(filled) > 2 and list(filled[0][1][:3]) == ["1", "2", "3"]
    return counts_anew or any(
        (texts and np.isnan(parse_numbers(pa.array(texts), "either")).all())
        or (cell != "1" and set(texts) == {"0", "1"})
        for cell, texts in filled
    )


def _headings(sheet: Sheet, row: int, bottom: int) -> list[Heading]:
    above = sheet.row(row - 1) if row and np.count_nonzero(sheet.grid[row - 1]) > 1 else None
    rows = [sheet.row(at) for at in range(row + 1, bottom + 1)]
    rows = [cells for cells in rows if not numbers_the_columns(cells)]
    headings: list[Heading] = []
    for at, main in enumerate(sheet.row(row)):
        below = tuple(cells[at] for cells in rows if squash(cells[at]))
        # A group's name runs on over the subheadings that have none.
        if not main and below and at and headings[-1].below:
            main = headings[-1].main
        main = main or (above[at] if above else "") or "".join(below[:1])
        name = re.sub(r"(?<=[^\W\d])-\s*\n", "", " ".join(dict.fromkeys((main, *below))))
        headings.append(Heading(" ".join(name.split()), main, below))
    names = [heading.name for heading in headings]
    return [
        each
        if each.name and names.count(each.name) == 1
        else each._replace(name=f"{each.name} column {column_letters(at)}".strip())
        for at, each in enumerate(headings)
    ]


def _body(header: _Header, of_texts: bool) -> Positions:
    sheet = header.sheet
    rows = np.arange(header.bottom + 1, len(sheet.grid))
    own_rows = slice(header.row, header.bottom + 1)
    if sheet.line_widths.size:
        width = sheet.line_widths[own_rows].max()
        if (overlong := sheet.grid[rows, width:].any(axis=1)).any():
            raise UnreadableFileError(
                f"row {rows[overlong][0] + 1} has more cells than the header. Put text that "
                "holds the delimiter in quotes."
            )
    if of_texts and np.count_nonzero(sheet.grid[header.row]) == 1:
        return rows
    body = sheet.grid[rows]
    kept = body.any(axis=1)
    for repeated in sheet.grid[own_rows]:
        kept &= (body != repeated).any(axis=1)
    return np.asarray(rows[kept])


def _what_is_missing(
    path: Path, sheets: list[Sheet], required: Mapping[str, Finder]
) -> MissingColumnError:
    def missing(headings: list[Heading]) -> list[str]:
        return [name for name, finder in required.items() if not finder(headings)]

    rows = (sheet.row(row) for sheet in sheets for row in sheet.filled_rows()[:10])
    candidates = ([Heading(cell, cell) for cell in cells if cell] for cells in rows)
    headings = min(candidates, key=lambda each: (len(missing(each)), -len(each)))
    return MissingColumnError(path, missing(headings) or list(required), headings)
