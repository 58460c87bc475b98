"""A table's cells as dates, numbers, flags and texts, with those that could not be read."""

import re
from dataclasses import dataclass, field, replace
from typing import Any, cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.common.messages import message
from pipeline.ingest import columns, contents
from pipeline.ingest.cells import LETTER, NO_STORED_VALUE, Flags, Texts, as_mask, blanked, matching
from pipeline.ingest.conventions import (
    Column,
    date_order,
    decimal_mark,
    mark_in_doubt,
    order_in_doubt,
)
from pipeline.ingest.dates import NO_DATE, DateOrder, Moments, parse_clocks, parse_dates
from pipeline.ingest.layout import Table
from pipeline.ingest.numbers import DecimalMark, Numbers, parse_numbers
from pipeline.ingest.reader import Reader
from pipeline.ingest.vocabulary import Unit

_ERROR_VALUE = r"^#([A-ZА-Я/0]+[!?]|#+)$"
_NUMBER_AND_UNIT = re.compile(r"[$€₽]?\s*([-+]?\d[\d .,]*?)\s*([^\d .,].*)?")
_LENGTHS = ("run_days", "operating_time", "downtime")
_MAY_BE_NEGATIVE = ("temperature_c", "value")
_SHARE_NUMERIC = 0.8
# A cell that shows 78 % holds 0.78, so a column that never passes this holds fractions.
_LARGEST_FRACTION = {"load_pct": 1.5, "water_cut_pct": 1}
_HOURS_AND_MINUTES = re.compile(r"(\d+):([0-5]\d)(?::[0-5]\d)?")
_LARGEST_NUMBER = 1e15
_LONGEST_RUN_DAYS = 36_500
_WHOLE_NUMBERS_THAT_DECIDE = 5
_MOST_REPAIRS = 100
# How databases write "no end yet".
_OPEN_END = np.datetime64("2099-01-01")
_LATEST_EMPTY_DATE = np.datetime64("1970-01-02")
# What sensors and historians write for a gap. The large ones could be true of some quantities.
_GAP_CODES = (-999, -999.25, -999.9, -9999, -9999.9, -99999, -999999, -32767, -32768)
_LARGE_GAP_CODES = (9999, 32767, 65535, 99999, 999999)
_MAY_BE_LARGE = ("insulation_mohm", "depth_m", "solids_mg_l", "liquid_rate_m3d", "value")
_GAP_WORDS = r"^(?i:bad( input| data| value)?|i/o timeout|comm fail|scan off|calc failed)$"
# A spreadsheet has kept only the first figures of a long number.
ROUNDED_NUMBER = r"^(\d([.,]\d+)?[eE]\+\d\d|[1-9]\d{5}0{6,})$"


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
    # By column: the cells in which a sensor has marked a gap.
    gaps: dict[str, Flags] = field(default_factory=dict)
    # The operator's own columns of a register, by header.
    attributes: dict[str, Column] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.table.rows)

    def date(self, *names: str) -> Moments:
        """The first of these dates that each row has."""
        moments = np.full(len(self), "NaT", "datetime64[s]")
        for name in reversed([name for name in names if name in self.dates]):
            moments = np.where(np.isnat(self.dates[name]), moments, self.dates[name])
        return moments

    def reopen(self, rows: Flags) -> None:
        """Take these rows for running units, whatever stops they show."""
        for name in self.dates.keys() & set(columns.STOPS):
            self.dates[name][rows] = np.datetime64("NaT")


def parse_table(table: Table, reader: Reader) -> Records:
    return _CellParser(table, reader).records()


def later_by(moments: Moments, days: Numbers) -> Moments:
    seconds = np.round(np.where(np.abs(days) < _LONGEST_RUN_DAYS, days, np.nan) * 86_400)
    return np.asarray(moments + seconds.astype("timedelta64[s]"))


def _gaps(name: str, texts: Texts) -> Flags:
    codes = _GAP_CODES if name in _MAY_BE_LARGE else _GAP_CODES + _LARGE_GAP_CODES
    return np.isin(parse_numbers(texts, "either"), codes) | matching(texts, _GAP_WORDS)


def _order_in_header(column: Column) -> DateOrder | None:
    hint = re.search(r"(?<![yг]\W)(?:(dd|дд)\W(?:mm|мм)|mm\Wdd)", column.header, re.IGNORECASE)
    return None if hint is None else "day_first" if hint[1] else "month_first"


class _CellParser:
    def __init__(self, table: Table, reader: Reader) -> None:
        self._table, self._vocabulary, self._settings = table, reader.vocabulary, reader.settings
        self._columns = {name: self._cleaned(name, c) for name, c in table.roles.named.items()}
        self._dated = [c for name, c in self._columns.items() if name in columns.DATES]
        numeric = (*columns.NUMBERS, *columns.MEASURES, "value")
        self._numeric = {name: c for name, c in self._columns.items() if name in numeric}

    def records(self) -> Records:
        records = Records(self._table)
        for name, column in self._columns.items():
            is_read = self._parse(records, name, column)
            records.unreadable[name] = as_mask(column.texts.is_valid()) & ~is_read
        roles = self._table.roles
        if roles.kind in columns.KINDS_WITH_RUNS:
            self._reopen_running_units(records)
            for column in roles.unnamed:
                if not self._parse_condition(records, self._cleaned("", column)):
                    self._keep_attribute(records, column)
            named = (roles.named[name] for name in columns.ORGANISATION if name in roles.named)
            for column in (*roles.unused, *named):
                self._keep_attribute(records, column)
        if roles.has_one_day:
            restored = records.dates["restored_at"]
            restored[restored < records.dates["occurred_at"]] += np.timedelta64(1, "D")
        if roles.kind == "acts" and "downtime" in records.numbers:
            records.dates["restored_at"] = later_by(
                records.dates["occurred_at"], records.numbers["downtime"]
            )
        return records

    def _keep_attribute(self, records: Records, column: Column) -> None:
        cleaned = self._cleaned("attribute", column)
        is_a_time = contents.holds_dates(column) or contents.holds_clocks(cleaned)
        if column.subject and not is_a_time:
            records.attributes.setdefault(column.subject, cleaned)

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
        # `нет` is no value in a column of reasons, and a value in one of `да` and `нет`.
        if name == "attribute" and self._vocabulary.holds_only_flags(column.texts):
            return column
        texts = self._vocabulary.without_blanks(column.texts)
        if name in ("stopped_at", "pulled_at", "occurred_at", "stop_reason"):
            texts = blanked(texts, self._vocabulary.words["running"].equal(texts))
        if name == "act_no":
            texts = blanked(texts, self._vocabulary.words["no_number"].equal(texts))
        return replace(column, texts=texts)

    def _parse(self, records: Records, name: str, column: Column) -> Flags:
        """Returns which cells were understood."""
        if name in columns.DATES:
            moments = self._dates(name, column)
            open_end = (moments >= _OPEN_END) & (name in (*columns.STOPS, "restored_at"))
            is_empty = as_mask(column.texts.is_valid()) & ~(moments > _LATEST_EMPTY_DATE)
            is_empty[is_empty] = matching(column.texts.filter(is_empty), NO_DATE)
            records.dates[name] = np.where(open_end | is_empty, np.datetime64("NaT"), moments)
            return ~np.isnat(moments) | is_empty
        if name in self._numeric:
            if name not in columns.NUMBERS and (gaps := _gaps(name, column.texts)).any():
                records.gaps[name] = gaps
                column = replace(column, texts=blanked(column.texts, gaps))
            numbers = self._numbers(name, column)
            (records.numbers if name in columns.NUMBERS else records.measures)[name] = numbers
            return ~np.isnan(numbers) | records.gaps.get(name, False)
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
        if name in ("act_no", "motor_serial"):
            is_error |= matching(column.texts, ROUNDED_NUMBER)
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
        moments = parse_dates(
            column.texts, order or self._asked_order(column), self._table.sheet.counts_from_1904
        )
        if clock := self._table.roles.clocks.get(name):
            texts = self._vocabulary.without_blanks(clock.texts)
            timed = moments.astype("datetime64[D]") + parse_clocks(texts)
            moments = np.where(as_mask(texts.is_valid()), timed, moments)
        return moments

    def _asked_order(self, column: Column) -> DateOrder:
        doubtful = order_in_doubt(column)
        text = message("question.date_order", example=column.first(doubtful))
        answer = self._table.questions.ask("date_order", "", text, meanwhile=None, among=doubtful)
        return cast(DateOrder, answer)

    def _mark(self, column: Column) -> DecimalMark:
        mark = decimal_mark(
            column,
            list(self._numeric.values()),
            self._settings.decimal_mark,
            from_text=bool(self._table.sheet.line_widths.size),
        )
        if mark is not None:
            return mark
        # Among many whole numbers, the long ones would not be the only ones with fractions.
        if matching(column.texts, r"^\d{3}$").sum() >= _WHOLE_NUMBERS_THAT_DECIDE:
            return "."
        # No price is given to a thousandth of a dollar.
        if matching(self._table.sheet.texts, r"^\$ ?\d{1,3},\d{3}$").any():
            return "."
        doubtful = mark_in_doubt(column)
        text = message("question.decimal_mark", example=column.first(doubtful))
        answer = self._table.questions.ask("decimal_mark", "", text, meanwhile=None, among=doubtful)
        return "," if answer == "decimals" else "."

    def _numbers(self, name: str, column: Column) -> Numbers:
        mark, unit = self._mark(column), self._table.roles.unit(name)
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
        if name in _LENGTHS and (length := _HOURS_AND_MINUTES.fullmatch(text)):
            return f"{int(length[1]) + int(length[2]) / 60:.6f}", Unit(times=1 / 24)
        found = _NUMBER_AND_UNIT.fullmatch(text)
        if found is None:
            return None, usual
        unit = usual if found[2] in (None, "$", "€", "₽") else self._vocabulary.unit(name, found[2])
        return (found[1], unit) if unit else (None, usual)

    def _parse_condition(self, records: Records, column: Column) -> bool:
        """Returns whether the column is one."""
        filled = len(column.texts) - column.texts.null_count
        mostly_numbers = matching(column.texts, r"^[-+−]?[\d .,]+(?i:e[-+]?\d+)?$").sum()
        if not filled or mostly_numbers < _SHARE_NUMERIC * filled:
            return False
        is_named = re.search(LETTER, column.header)
        if not is_named or self._vocabulary.words["not_condition"].occur_in(column.header):
            return False
        numbers = parse_numbers(column.texts, self._mark(column))
        numbers[np.isin(numbers, _GAP_CODES)] = np.nan
        if is_condition := bool(np.isfinite(numbers).any()):
            records.measures.setdefault(column.flat_header or column.header, numbers)
        return is_condition
