"""An act laid out as a form: labels, with values beside or under them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
import pyarrow as pa

from pipeline.common.messages import message
from pipeline.ingest import columns
from pipeline.ingest.cells import Sheet, cell_name
from pipeline.ingest.conventions import Column
from pipeline.ingest.roles import NotRecordsError
from pipeline.ingest.vocabulary import Match, Vocabulary

_Cell: TypeAlias = tuple[int, int]

_MOST_CELLS = 1000
_READ_LIKE_VALUES = (*columns.EQUIPMENT, *columns.ORGANISATION, *columns.FLAGS, *columns.MEASURES)
# Headers of other tables, which in an act are more likely to be its words.
_NO_LABELS = (
    "ignore", "status", "event", "begin", "end", "month", "year", "listed_at", "operating_time",
    "job_type", "job_started_at", "job_end",
)  # fmt: skip
_HAVE_WORDS_AS_VALUES = (*columns.ACT_TEXTS, *columns.FLAGS, "lift", "stop_reason")
_TITLE = re.compile(r"(?:акт|act)\b[^№#]{0,80}(?:№|#|\bno\b\.?)\s*([^\s_]+)", re.IGNORECASE)
_LABEL_AND_VALUE = re.compile(r"([^:]{2,60}):\s*(\S.*)|(скв\S*\s*№)\s*(\S+)", re.DOTALL | re.I)
# The line that a value is typed over. One between letters or figures is part of a name.
_RULING = re.compile(r"_{2,}|(?<![^\W_])_|_(?![^\W_])")
_LABEL_AND_RULING = re.compile(r"^([^\W\d_]+(?: [^\W\d_]+)*) ?_{2,}(?=[^\W_])")
_NEXT_LABEL = re.compile(r"(?:\s{2,}|\n|[;,]\s)(?=([^:;,\n]{2,40}?):\s)")
_CLOCK = re.compile(r"\d\d?[:-]\d\d(:\d\d)?|\d\d? ?ч.*")


@dataclass(frozen=True)
class Form:
    # The row of the well's label, which stands for the form wherever a row is named.
    row: int
    last_label_row: int
    entries: list[tuple[Column, Match | None]]
    is_blank: bool


def read_form(sheet: Sheet, vocabulary: Vocabulary) -> Form | None:
    if np.count_nonzero(sheet.grid) > _MOST_CELLS:
        return None
    texts = {
        (row, column): _RULING.sub(" ", _LABEL_AND_RULING.sub(r"\1: ", text)).strip()
        for row in sheet.filled_rows().tolist()
        for column, text in enumerate(sheet.row(row))
        if text.strip("_ ")
    }
    texts = {cell: text for cell, text in texts.items() if text}
    page = _Page(sheet, texts, vocabulary)
    found = [(cell, entry) for cell, text in texts.items() for entry in page.entries(cell, text)]
    entries: list[tuple[Column, Match | None]] = [entry for _, entry in found]
    wells = [cell for cell, (_, match) in found if match.column == "well"]
    dates = [cell for cell, (_, match) in found if match.column in (*columns.DATES, "date")]
    if len(wells) != 1 or not dates:
        return None
    if page.has_several_values(wells[0]) and any(map(page.has_several_values, dates)):
        raise NotRecordsError(message("reading.transposed", cell=cell_name(*wells[0])))
    if page.heads_a_column(wells[0]):
        return None
    is_blank = all(column.texts.null_count for column, _ in entries)
    if is_blank:
        # Figures that no label claims mean that this is something other than a blank form.
        if any(re.match(r"\d", texts[cell]) for cell in texts.keys() - dict(found).keys()):
            return None
        entries = [(replace(column, texts=column.texts[:0]), match) for column, match in entries]
    content = [cell[0] for cell, (_, match) in found if match.column not in columns.DEPENDENT]
    return Form(wells[0][0], max(content), entries, is_blank)


class _Page:
    def __init__(self, sheet: Sheet, texts: dict[_Cell, str], vocabulary: Vocabulary) -> None:
        self._sheet, self._texts, self._vocabulary = sheet, texts, vocabulary
        self._labels = {cell: match for cell, text in texts.items() if (match := self._match(text))}
        self._values_are_beside = self._most_values_are_beside()
        # `Отказавший узел | ПЭД`: a value may read like a label itself.
        for cell in list(self._labels):
            if cell in self._labels and self._labels[cell].column in _HAVE_WORDS_AS_VALUES:
                value = self._neighbour(cell, self._values_are_beside) or self._lone_line(cell)
                if value and self._reads_like_a_value(value):
                    del self._labels[value]

    def entries(self, cell: _Cell, text: str) -> Iterator[tuple[Column, Match]]:
        if match := self._labels.get(cell):
            yield self._labelled(cell, text, match), match
            return
        for part in self._parts(text):
            both = _LABEL_AND_VALUE.fullmatch(part)
            label, value = filter(None, both.groups()) if both else ("", "")
            if both and (match := self._match(label)) and not self._is_a_value(cell):
                yield _entry(label, value, cell), match
            elif title := _TITLE.match(part):
                yield _entry(message("column.title"), title[1], cell), Match("act_no", rank=10_000)

    def has_several_values(self, label: _Cell) -> bool:
        first = self._value(label, beside=True)
        second = first and self._value(first, beside=True)
        return all(
            at and re.search(r"\d", self._texts[at]) and not _CLOCK.fullmatch(self._texts[at])
            for at in (first, second)
        )

    def heads_a_column(self, label: _Cell) -> bool:
        below = ((label[0] + down, label[1]) for down in (1, 2))
        return all(re.fullmatch(r"\S*\d\S*", self._texts.get(cell, "")) for cell in below)

    def _parts(self, text: str) -> Iterator[str]:
        """`Куст: 4   Скважина: 71` is two entries; a description runs to the end of its cell."""
        start = 0
        for gap in _NEXT_LABEL.finditer(text):
            current = self._match(text[start:].partition(":")[0])
            if current and current.column == "description":
                break
            if self._match(gap[1]):
                yield text[start : gap.start()]
                start = gap.end()
        yield text[start:]

    def _reads_like_a_value(self, cell: _Cell) -> bool:
        match = self._labels.get(cell)
        is_one_word = self._texts[cell].isalpha()
        return match is not None and (
            match.column in _READ_LIKE_VALUES or (match.column == "occurred_at" and is_one_word)
        )

    def _lone_line(self, label: _Cell) -> _Cell | None:
        """The cell under a label, where each has its row to itself."""
        below = self._neighbour(label, beside=False)
        in_both_rows = sum(at[0] in (label[0], below[0]) for at in self._texts) if below else 0
        return below if in_both_rows == 2 else None

    def _match(self, text: str) -> Match | None:
        match = self._vocabulary.match(text)
        is_label = match and match.column not in _NO_LABELS and ": " not in text
        return match if is_label else None

    def _most_values_are_beside(self) -> bool:
        key_columns = ("well", *columns.DATES, "date")
        votes = {
            beside: sum(
                re.search(r"\d", self._texts[value]) is not None
                for cell, match in self._labels.items()
                if match.column in key_columns and (value := self._value(cell, beside))
            )
            for beside in (True, False)
        }
        return votes[True] >= votes[False]

    def _neighbour(self, cell: _Cell, beside: bool) -> _Cell | None:
        row, column = cell
        if beside:
            return min((at for at in self._texts if at[0] == row and at[1] > column), default=None)
        bottom = next((m.bottom for m in self._sheet.merges if m[:2] == cell), row)
        return (bottom + 1, column) if (bottom + 1, column) in self._texts else None

    def _value(self, cell: _Cell, beside: bool) -> _Cell | None:
        value = self._neighbour(cell, beside)
        if value is None or value in self._labels or self._texts[value].endswith(":"):
            return None
        return value

    def _is_a_value(self, cell: _Cell) -> bool:
        return any(self._value(label, self._values_are_beside) == cell for label in self._labels)

    def _labelled(self, cell: _Cell, label: str, match: Match) -> Column:
        value = self._value(cell, self._values_are_beside)
        lines = [value] if value else []
        if match.column == "description":
            # The text may stand under its label whatever the rest do, and run on for several rows.
            below = self._value(value, beside=False) if value else self._first_line_under(cell)
            while below and self._continues_text(below):
                lines.append(below)
                below = self._value(below, beside=False)
        elif not value and match.column in (*columns.ACT_TEXTS, "stop_reason"):
            below = self._lone_line(cell) and self._value(cell, beside=False)
            lines = [below] if below and self._continues_text(below) else []
        text = "\n".join(self._texts[line] for line in lines)
        if value and self._values_are_beside and (after := self._value(value, beside=True)):
            text = self._with_clock_or_unit(match.column, text, self._texts[after])
        return _entry(label, text or None, lines[0] if lines else cell)

    def _with_clock_or_unit(self, name: str, text: str, after: str) -> str:
        """A date's time, and a number's unit, may have a cell of their own."""
        if name in (*columns.DATES, "date"):
            day = text.removesuffix(" 00:00:00")
            return f"{day} {after}" if _CLOCK.fullmatch(after) and ":" not in day else text
        if self._vocabulary.unit(name, text):
            return f"{after} {text}"
        return f"{text} {after}" if self._vocabulary.unit(name, after) else text

    def _first_line_under(self, label: _Cell) -> _Cell | None:
        line = min((at for at in self._texts if at[0] > label[0]), default=None)
        return line if line and line not in self._labels and self._texts[line][-1] != ":" else None

    def _continues_text(self, cell: _Cell) -> bool:
        text = self._texts[cell]
        both = _LABEL_AND_VALUE.fullmatch(text)
        is_alone = sum(at[0] == cell[0] for at in self._texts) == 1
        is_entry = both is not None and self._match(both[1] or both[3]) is not None
        return is_alone and not is_entry and not self._vocabulary.words["footer"].begin(text)


def _entry(label: str, value: str | None, cell: _Cell) -> Column:
    return Column(
        label.rstrip(": ") if label[-1] in ": " else label,
        pa.array([value], pa.string()),
        lambda _: cell_name(*cell),
    )
