"""An act laid out as a form: labels, with values beside or under them."""

import re
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pyarrow as pa

from pipeline.ingest import columns
from pipeline.ingest.cells import Sheet, cell_name
from pipeline.ingest.conventions import Column
from pipeline.ingest.vocabulary import Match, Vocabulary

_Spot: TypeAlias = tuple[int, int]

_MOST_CELLS = 1000
_READ_LIKE_VALUES = (*columns.EQUIPMENT, *columns.FLAGS, *columns.MEASURES)
_HAVE_WORDS_AS_VALUES = (*columns.ACT_TEXTS, *columns.FLAGS, "lift", "stop_reason")
_TITLE = re.compile(r"(?:акт|act)\b[^№#]{0,80}(?:№|#|\bno\b\.?)\s*([^\s_]+)", re.IGNORECASE)
_LABEL_AND_VALUE = re.compile(r"([^:]{2,60}):\s*(\S.*)|(скв\S*\s*№)\s*(\S+)", re.DOTALL | re.I)
_ITEM_NUMBER = re.compile(r"^\d{1,2}(\.\d)?[.)]\s*(?=\D)")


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
        (row, column): text
        for row in sheet.filled_rows().tolist()
        for column, text in enumerate(sheet.row(row))
        if text.strip("_ ")
    }
    page = _Page(sheet, texts, vocabulary)
    entries = {}
    for spot, text in texts.items():
        if entry := page.entry(spot, text):
            entries[spot] = entry
    named = [match.column for _, match in entries.values()]
    if named.count("well") != 1 or not {*columns.DATES, "date"} & set(named):
        return None
    row = next(spot[0] for spot, (_, match) in entries.items() if match.column == "well")
    is_blank = all(column.texts.null_count for column, _ in entries.values())
    if is_blank:
        # Figures that no label claims mean that this is something other than a blank form.
        if any(re.match(r"\d", text) for spot, text in texts.items() if spot not in entries):
            return None
        entries = {
            spot: (Column(column.header, column.texts[:0], column.cell), match)
            for spot, (column, match) in entries.items()
        }
    told = [at[0] for at, (_, match) in entries.items() if match.column not in columns.DEPENDENT]
    return Form(row, max(told), list(entries.values()), is_blank)


class _Page:
    def __init__(self, sheet: Sheet, texts: dict[_Spot, str], vocabulary: Vocabulary) -> None:
        self._sheet, self._texts, self._vocabulary = sheet, texts, vocabulary
        self._labels = {spot: match for spot, text in texts.items() if (match := self._match(text))}
        self._values_are_beside = self._most_values_are_beside()
        # `Отказавший узел | ПЭД`: a value may read like a label itself.
        for spot in list(self._labels):
            value = self._neighbour(spot, self._values_are_beside) if spot in self._labels else None
            rival = self._labels.get(value) if value else None
            is_like_a_label = rival is not None and rival.column in _READ_LIKE_VALUES
            if value and is_like_a_label and self._labels[spot].column in _HAVE_WORDS_AS_VALUES:
                del self._labels[value]

    def entry(self, spot: _Spot, text: str) -> tuple[Column, Match] | None:
        if match := self._labels.get(spot):
            return self._labelled(spot, text, match), match
        if (both := _LABEL_AND_VALUE.fullmatch(text)) and not self._is_a_value(spot):
            label, value = filter(None, both.groups())
            if match := self._match(label):
                return _entry(label, value, spot), match
        if title := _TITLE.match(text):
            return _entry("(the title)", title[1], spot), Match("act_no", rank=10_000)
        return None

    def _match(self, text: str) -> Match | None:
        match = self._vocabulary.match(_ITEM_NUMBER.sub("", text))
        return match if match and match.column != "ignore" and ": " not in text else None

    def _most_values_are_beside(self) -> bool:
        telling = ("well", *columns.DATES, "date")
        votes = {
            beside: sum(
                re.search(r"\d", self._texts[value]) is not None
                for spot, match in self._labels.items()
                if match.column in telling and (value := self._value(spot, beside))
            )
            for beside in (True, False)
        }
        return votes[True] >= votes[False]

    def _neighbour(self, spot: _Spot, beside: bool) -> _Spot | None:
        row, column = spot
        if beside:
            return min((at for at in self._texts if at[0] == row and at[1] > column), default=None)
        bottom = next((m.bottom for m in self._sheet.merges if m[:2] == spot), row)
        return (bottom + 1, column) if (bottom + 1, column) in self._texts else None

    def _value(self, spot: _Spot, beside: bool) -> _Spot | None:
        value = self._neighbour(spot, beside)
        if value is None or value in self._labels or self._texts[value].endswith(":"):
            return None
        return value

    def _is_a_value(self, spot: _Spot) -> bool:
        return any(self._value(label, self._values_are_beside) == spot for label in self._labels)

    def _labelled(self, spot: _Spot, label: str, match: Match) -> Column:
        value = self._value(spot, self._values_are_beside)
        lines = [value] if value else []
        if match.column == "description":
            # The text may stand under its label whatever the rest do, and run on for several rows.
            below = self._value(value, beside=False) if value else self._first_line_under(spot)
            while below and self._continues_text(below):
                lines.append(below)
                below = self._value(below, beside=False)
        text = "\n".join(self._texts[line] for line in lines)
        return _entry(label, text or None, lines[0] if lines else spot)

    def _first_line_under(self, label: _Spot) -> _Spot | None:
        line = min((at for at in self._texts if at[0] > label[0]), default=None)
        return line if line and line not in self._labels and self._texts[line][-1] != ":" else None

    def _continues_text(self, spot: _Spot) -> bool:
        text = self._texts[spot]
        both = _LABEL_AND_VALUE.fullmatch(text)
        is_alone = sum(at[0] == spot[0] for at in self._texts) == 1
        is_entry = both is not None and self._match(both[1] or both[3]) is not None
        return is_alone and not is_entry and not self._vocabulary.words["footer"].begin(text)


def _entry(label: str, value: str | None, spot: _Spot) -> Column:
    return Column(label.rstrip(": "), pa.array([value], pa.string()), lambda _: cell_name(*spot))
