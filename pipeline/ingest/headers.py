"""Finding a table's header: under titles, over several rows, with units and column numbers."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from pipeline.ingest import columns
from pipeline.ingest.cells import Positions, Sheet
from pipeline.ingest.dates import LOOKS_LIKE_DATE
from pipeline.ingest.vocabulary import Match, Vocabulary

_MOST_ROWS_ABOVE = 2
_MOST_ROWS_BELOW = 3
_KEY_COLUMNS = ("well", "act_key")
_DATE = re.compile(LOOKS_LIKE_DATE)
VALUE = re.compile(r"[-+]?\d[\d\s.,:/-]*")


@dataclass(frozen=True)
class Header:
    top: int
    bottom: int
    names: list[str]
    matches: list[Match | None]
    # As `names`, with a slash after a section that has several columns: `Насос / Тип`.
    titles: list[str]

    @property
    def subjects(self) -> list[str]:
        """The titles, numbered where they repeat."""
        before = (self.titles[:at].count(title) for at, title in enumerate(self.titles))
        return [f"{t} ({n + 1})" if n else t for t, n in zip(self.titles, before, strict=True)]

    def only(self, kept: Collection[int]) -> "Header":
        """As if the other columns were not there."""
        return replace(
            self,
            matches=[match if at in kept else None for at, match in enumerate(self.matches)],
            titles=[title if at in kept else "" for at, title in enumerate(self.titles)],
        )

    def positions(self, wanted: Sequence[str]) -> list[int]:
        return [at for at, match in enumerate(self.matches) if match and match.column in wanted]

    @property
    def understood(self) -> int:
        return len({(m.column, m.is_clock, m.rank < 0) for m in self.matches if m})

    @property
    def heads_a_table(self) -> bool:
        """It names a well and a date, or it is the review workbook's."""
        if self.positions(["act_key"]) and self.positions(columns.REVIEW):
            return True
        return bool(self.positions(["well"]) and self.positions([*columns.ANY_DATES, "month"]))


def header_at(sheet: Sheet, row: int, floor: int, vocabulary: Vocabulary) -> Header | None:
    """The header that has the well's column in this row, and starts no higher than `floor`."""
    cells = sheet.row(row)
    matches = [vocabulary.match(cell) if cell else None for cell in cells]
    key_at = next((at for at, m in enumerate(matches) if m and m.column in _KEY_COLUMNS), None)
    if key_at is None or _is_label_and_value(cells, matches):
        return None
    return header_around(sheet, row, key_at, floor, vocabulary)


def header_around(
    sheet: Sheet, row: int, key_at: int, floor: int, vocabulary: Vocabulary
) -> Header:
    """The whole header, given one cell of it: that of a column which every record fills."""
    header = _header(sheet, row, row, vocabulary)
    last = min(row + _MOST_ROWS_BELOW, len(sheet.grid) - 1)
    while header.bottom < last:
        is_merged = any(
            m.left == key_at and m.top <= header.bottom < m.bottom for m in sheet.merges
        )
        below = sheet.row(header.bottom + 1)
        if not is_merged and any(VALUE.fullmatch(cell) or _DATE.match(cell) for cell in below):
            break
        deeper = _header(sheet, row, header.bottom + 1, vocabulary)
        if not is_merged and not _continues(sheet, header, deeper, key_at, vocabulary):
            break
        header = deeper
    tops = range(row - 1, max(row - _MOST_ROWS_ABOVE, floor) - 1, -1)
    higher = (_header(sheet, top, header.bottom, vocabulary) for top in tops)
    return max((header, *higher), key=lambda each: each.understood)


def likely_header(sheet: Sheet, rows: Positions, vocabulary: Vocabulary) -> Header | None:
    """For a table with unknown headers: the first row of words that is as wide as the table."""
    lines = {row: sheet.row(row) for row in rows.tolist()}
    widths = {row: sum(map(bool, cells)) for row, cells in lines.items()}
    worded = [
        row
        for row, cells in lines.items()
        if widths[row] >= max(2, 0.6 * max(widths.values()))
        and sum(bool(VALUE.fullmatch(c) or _DATE.match(c)) for c in cells) * 5 < widths[row]
        and not any(map(_DATE.match, cells))
    ]
    with_well = (header_at(sheet, row, 0, vocabulary) for row in lines if widths[row] > 1)
    if found := next(filter(None, with_well), None):
        return found
    if not worded:
        return None
    first = next(at for at, cell in enumerate(lines[worded[0]]) if cell)
    return header_around(sheet, worded[0], first, 0, vocabulary)


def numbers_the_columns(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    if len(filled) < 2 or not all(re.fullmatch(r"\d{1,3}", cell) for cell in filled):
        return False
    numbers = [int(cell) for cell in filled]
    return numbers == sorted(set(numbers)) and numbers[-1] - numbers[0] < 2 * len(numbers)


def _is_label_and_value(cells: Sequence[str], matches: Sequence[Match | None]) -> bool:
    """`Скважина | 105 | Дата отказа | 01.02.2024` is a line of a form."""
    filled = [(cell, match) for cell, match in zip(cells, matches, strict=True) if cell]
    after = {match.column: cell for (_, match), (cell, _) in pairwise(filled) if match}
    after.pop("ignore", None)
    values = sum(bool(VALUE.fullmatch(cell) or _DATE.match(cell)) for cell in after.values())
    # A table may have years or months among its headers, but hardly beside the well's.
    return values * 2 > len(after) or (values > 0 and bool(re.search(r"\d", after.get("well", ""))))


def _continues(
    sheet: Sheet, header: Header, deeper: Header, key_at: int, vocabulary: Vocabulary
) -> bool:
    row = deeper.bottom
    cells = sheet.row(row)
    loses_key = header.positions(_KEY_COLUMNS) and not deeper.positions(_KEY_COLUMNS)
    if loses_key or re.search(r"\d", cells[key_at]):
        return False
    above = sheet.row(header.bottom)
    filled = [at for at, cell in enumerate(cells) if cell]
    units = [at for at in filled if vocabulary.is_unit(cells[at])]
    # Whatever stands under a quantity and is no number is its unit, known or not.
    quantities = header.positions([*columns.NUMBERS, *columns.MEASURES])
    return (
        deeper.understood > header.understood
        or len({*units, *quantities} & set(filled)) * 2 > len(filled)
        or (not cells[key_at] and len(filled) > 1 and any(not above[at] for at in filled))
    )


def _header(sheet: Sheet, top: int, bottom: int, vocabulary: Vocabulary) -> Header:
    rows = _spread(sheet, top, bottom)
    paths = [tuple(dict.fromkeys(filter(None, cells))) for cells in zip(*rows, strict=True)]
    parents = [path[:-1] for path in paths]
    names, matches, titles = [], [], []
    for path in paths:
        # The only heading under its parent is a remark on it, such as a unit.
        if len(path) > 1 and parents.count(path[:-1]) == 1:
            remarked = (*path[:-2], f"{path[-2]} ({path[-1]})")
            matches.append(vocabulary.match(*path[:-1]) and vocabulary.match(*remarked))
            matches[-1] = (
                matches[-1] or vocabulary.match(*path) or _with_unit_twice(path, vocabulary)
            )
        else:
            matches.append(vocabulary.match(*path) if path else None)
        parts = [" ".join(re.sub(r"(?<=[^\W\d])-\s*\n", "", part).split()) for part in path]
        names.append(" ".join(parts))
        titles.append((" / " if parents.count(path[:-1]) > 1 else " ").join(parts))
    return Header(top, bottom, names, matches, titles)


def _with_unit_twice(path: tuple[str, ...], vocabulary: Vocabulary) -> Match | None:
    """`Depth (m)`, with `m` under it."""
    match = vocabulary.match(*path[:-1])
    unit = match and vocabulary.unit(match.column, path[-1])
    return match if match and unit and unit.times == match.unit.times else None


def _spread(sheet: Sheet, top: int, bottom: int) -> list[list[str]]:
    """The header's rows, with each group's name over all of its columns."""
    rows = [sheet.row(row) for row in range(top, bottom + 1)]
    rows = [[""] * len(cells) if numbers_the_columns(cells) else cells for cells in rows]
    merges = [m for m in sheet.merges if top <= m.top < bottom and m.right > m.left]
    for merge in merges:
        cells = rows[merge.top - top]
        for column in range(merge.left, min(merge.right + 1, len(cells))):
            cells[column] = cells[merge.left]
    if not merges:
        # A text file has lost its merges: a group runs on over the headings that have none.
        for level, (upper, lower) in enumerate(pairwise(rows)):
            for at in range(1, len(upper)):
                same_parent = not level or rows[level - 1][at] == rows[level - 1][at - 1]
                if not upper[at] and lower[at] and lower[at - 1] and same_parent:
                    upper[at] = upper[at - 1]
    return rows
