"""A table's cells as dates, numbers, flags and texts, with those that could not be read."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.ingest import columns
from pipeline.ingest.cells import LETTER, NO_STORED_VALUE, Flags, Texts, as_mask, blanked, matching
from pipeline.ingest.conventions import Column, date_order, decimal_mark
from pipeline.ingest.dates import NO_DATE, DateOrder, Moments, parse_clocks, parse_dates
from pipeline.ingest.layout import Table
from pipeline.ingest.numbers import DecimalMark, Numbers, parse_numbers
from pipeline.ingest.vocabulary import Unit, Vocabulary
from pipeline.settings.reading import ReadingSettings

_ERROR_VALUE = r"^#([A-ZА-Я/0]+[!?]|#+)$"
_NUMBER_AND_UNIT = re.compile(r"[$€₽]?\s*([-+]?\d[\d .,]*?)\s*([^\d .,].*)?")
_MAY_BE_NEGATIVE = ("temperature_c", "value")
_SHARE_NUMERIC = 0.8
# A cell that shows 78 % holds 0.78, so a column that never passes this holds fractions.
_LARGEST_FRACTION = {"load_pct": 1.5, "water_cut_pct": 1}
_HOURS_AND_MINUTES = re.compile(r"(\d+):([0-5]\d)(?::[0-5]\d)?")
_LARGEST_NUMBER = 1e15
_MOST_REPAIRS = 100
# How databases write "no end yet".
_OPEN_END = np.datetime64("9999-01-01")


@dataclass
class Records:
    table: Table
    texts: dict[str, Texts] = field(default_factory=dict)
    dates: dict[str, Moments] = field(default_factory=dict)
    numbers: dict[str, Numbers] = field(default_factory=dict)
    flags: dict[str, Any] = field(default_factory=dict)
    # Conditions and readings, by name.
    measures: dict[str, Numbers] = field(default_factory=dict)
    # By column: the cells that hold something, but nothing that the column can hold.
    unreadable: dict[str, Flags] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.table.rows)

    def date(self, *names: str) -> Moments:
        """The first of these dates that each row has."""
        moments = np.full(len(self), "NaT", "datetime64[s]")
        for name in reversed([name for name in names if name in self.dates]):
            moments = np.where(np.isnat(self.dates[name]), moments, self.dates[name])
        return moments


def parse_table(table: Table, vocabulary: Vocabulary, settings: ReadingSettings) -> Records:
    return _CellParser(table, vocabulary, settings).records()


def _order_in_header(column: Column) -> DateOrder | None:
    hint = re.search(r"(?<![yг]\W)(?:(dd|дд)\W(?:mm|мм)|mm\Wdd)", column.header, re.IGNORECASE)
    return None if hint is None else "day_first" if hint[1] else "month_first"


class _CellParser:
    def __init__(self, table: Table, vocabulary: Vocabulary, settings: ReadingSettings) -> None:
        self._table, self._vocabulary, self._settings = table, vocabulary, settings
        self._columns = {name: self._cleaned(name, c) for name, c in table.roles.named.items()}
        self._dated = [c for name, c in self._columns.items() if name in columns.DATES]
        numeric = (*columns.NUMBERS, *columns.MEASURES, "value")
        self._numeric = {name: c for name, c in self._columns.items() if name in numeric}

    def records(self) -> Records:
        records = Records(self._table)
        for name, column in self._columns.items():
            is_read = self._parse(records, name, column)
            records.unreadable[name] = as_mask(column.texts.is_valid()) & ~is_read
        if self._table.roles.kind in columns.RUN_KINDS:
            self._reopen_running_units(records)
            for column in self._table.roles.unnamed:
                self._parse_condition(records, self._cleaned("", column))
        return records

    def _reopen_running_units(self, records: Records) -> None:
        """Some exports write their own date as the stop, and `в работе` as its reason."""
        reasons = self._table.roles.named.get("stop_reason")
        if reasons and "stopped_at" in records.dates:
            running = self._vocabulary.words["running"].equal(reasons.texts)
            records.dates["stopped_at"][running] = np.datetime64("NaT")

    def _cleaned(self, name: str, column: Column) -> Column:
        """The column without the words that stand for no value."""
        if name in (*columns.FLAGS, *columns.REVIEW):
            return column
        texts = self._vocabulary.without_blanks(column.texts)
        if name in ("stopped_at", "pulled_at", "occurred_at", "stop_reason"):
            texts = blanked(texts, self._vocabulary.words["running"].equal(texts))
        if name in columns.DATES:
            texts = blanked(texts, matching(texts, NO_DATE))
        if name == "act_no":
            texts = blanked(texts, self._vocabulary.words["no_number"].equal(texts))
        return replace(column, texts=texts)

    def _parse(self, records: Records, name: str, column: Column) -> Flags:
        """Returns which cells were understood."""
        if name in columns.DATES:
            moments = self._dates(name, column)
            open_end = (moments >= _OPEN_END) & (name in ("stopped_at", "pulled_at"))
            records.dates[name] = np.where(open_end, np.datetime64("NaT"), moments)
            return ~np.isnat(moments)
        if name in self._numeric:
            numbers = self._numbers(name, column)
            (records.numbers if name in columns.NUMBERS else records.measures)[name] = numbers
            return ~np.isnan(numbers)
        if name in columns.FLAGS:
            yes, no = self._vocabulary.flags(column.texts)
            records.flags[name] = pa.array(yes, mask=~(yes | no))
            # Words such as `плановая` are left to the table of stop reasons.
            records.texts[f"{name}_text"] = blanked(column.texts, yes | no)
            return ~as_mask(pc.equal(column.texts, NO_STORED_VALUE))
        is_error = as_mask(pc.starts_with(column.texts, "#"))
        is_error[is_error] = matching(column.texts.filter(is_error), _ERROR_VALUE)
        if name == "well":
            # Excel turns the well 8-4 into a date, and nothing can turn it back.
            is_error |= matching(column.texts, r"^\d{4}-\d\d-\d\d")
        texts = blanked(column.texts, is_error)
        if name in ("act_no", "motor_serial") and as_mask(pc.ends_with(texts, ".0")).any():
            texts = pc.replace_substring_regex(texts, r"^(\d+)\.0$", r"\1")
        records.texts[name] = texts
        return ~is_error

    def _dates(self, name: str, column: Column) -> Moments:
        if hinted := _order_in_header(column):
            order = date_order(column, [], hinted)
        else:
            usual = next(filter(None, map(_order_in_header, self._dated)), None)
            order = date_order(column, self._dated, usual or self._settings.date_order)
        moments = parse_dates(column.texts, order, self._table.sheet.counts_from_1904)
        if clock := self._table.roles.clocks.get(name):
            texts = self._vocabulary.without_blanks(clock.texts)
            timed = moments.astype("datetime64[D]") + parse_clocks(texts)
            moments = np.where(as_mask(texts.is_valid()), timed, moments)
        return moments

    def _mark(self, column: Column) -> DecimalMark:
        return decimal_mark(
            column,
            list(self._numeric.values()),
            self._settings.decimal_mark,
            from_text=bool(self._table.sheet.line_widths.size),
        )

    def _numbers(self, name: str, column: Column) -> Numbers:
        mark, unit = self._mark(column), self._table.roles.units.get(name, Unit())
        numbers = (parse_numbers(column.texts, mark) + unit.add) * unit.times
        may_be_fractions = name in _LARGEST_FRACTION and unit.times == 1
        if may_be_fractions and not (numbers > _LARGEST_FRACTION[name]).any():
            numbers *= 100
        textual = np.isnan(numbers) & as_mask(column.texts.is_valid())
        if textual.any():
            numbers[textual] = self._numbers_from_text(name, column, textual, unit)
        lowest = -_LARGEST_NUMBER if name in _MAY_BE_NEGATIVE else 0
        impossible = (numbers < lowest) | (numbers > _LARGEST_NUMBER)
        if name == "repairs_before":
            impossible |= (numbers != np.round(numbers)) | (numbers > _MOST_REPAIRS)
        return np.where(impossible, np.nan, numbers)

    def _numbers_from_text(self, name: str, column: Column, textual: Flags, usual: Unit) -> Numbers:
        """`45 кВт`, `$1,200`, and `нов` or `рем` for the number of repairs."""
        encoded = pc.if_else(textual, column.texts, None).dictionary_encode()
        figures, units = [], []
        for text in encoded.dictionary.to_pylist():
            figure, unit = self._figure_and_unit(name, text, usual)
            figures.append(figure)
            units.append(unit)
        bare = replace(column, texts=pa.array(figures, pa.string()).take(encoded.indices))
        scales = np.array([(unit.add, unit.times) for unit in units])
        add, times = scales[encoded.indices.drop_null().to_numpy()].T
        return np.asarray((parse_numbers(bare.texts, self._mark(bare))[textual] + add) * times)

    def _figure_and_unit(self, name: str, text: str, usual: Unit) -> tuple[str | None, Unit]:
        if name == "repairs_before":
            for figure, meaning in (("1", "repaired"), ("0", "new")):
                if self._vocabulary.words[meaning].begin(text) and not re.search(r"\d", text):
                    return figure, usual
        if name == "run_days" and (length := _HOURS_AND_MINUTES.fullmatch(text)):
            return f"{int(length[1]) + int(length[2]) / 60:.6f}", Unit(times=1 / 24)
        found = _NUMBER_AND_UNIT.fullmatch(text)
        if found is None:
            return None, usual
        unit = usual if found[2] in (None, "$", "€", "₽") else self._vocabulary.unit(name, found[2])
        return (found[1], unit) if unit else (None, usual)

    def _parse_condition(self, records: Records, column: Column) -> None:
        filled = len(column.texts) - column.texts.null_count
        mostly_numbers = matching(column.texts, r"^[-+−]?[\d .,]+(?i:e[-+]?\d+)?$").sum()
        if not filled or mostly_numbers < _SHARE_NUMERIC * filled:
            return
        is_named = re.search(LETTER, column.header)
        if is_named and not self._vocabulary.words["not_condition"].occur_in(column.header):
            numbers = parse_numbers(column.texts, self._mark(column))
            if np.isfinite(numbers).any():
                records.measures.setdefault(column.header, numbers)
