"""One file's sheets as typed records, or the reason why the file is refused."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa

from pipeline.common.messages import joined, message, message_of
from pipeline.ingest.cells import Sheet, UnreadableFileError
from pipeline.ingest.columns import RUN_KINDS, STARTS, STOPS
from pipeline.ingest.conventions import constant_column
from pipeline.ingest.dates import LOOKS_LIKE_DATE
from pipeline.ingest.field_headings import field_named, sounds_like_a_field
from pipeline.ingest.formats.delimited import split_lone_column
from pipeline.ingest.layout import Layout, Table, find_tables
from pipeline.ingest.questions import LEAVE_OUT, UnansweredError
from pipeline.ingest.reader import Reader
from pipeline.ingest.records import Records, parse_table
from pipeline.ingest.roles import LeftOutError, NotRecordsError
from pipeline.ingest.vocabulary import Vocabulary
from pipeline.ingest.well_histories import overlapping


@dataclass
class SheetReading:
    name: str
    rows_read: int
    rows_not_data: int
    tables: list[Records] = field(default_factory=list)
    # Why the sheet, or one of its tables, is not read.
    skip_reason: str | None = None
    looks_like_records: bool = False
    # The user has answered that it is not needed.
    is_left_out: bool = False

    def leave_out(self, records: Records) -> None:
        self.tables = [each for each in self.tables if each is not records]
        self.rows_not_data += len(records)
        self.skip_reason, self.is_left_out = message("reading.left_out"), True


def read_records(sheets: Sequence[Sheet], reader: Reader) -> list[SheetReading]:
    """Hidden sheets are often old copies, so they are read only where nothing else is."""
    readings = {
        at: _read_sheet(sheet, reader) for at, sheet in enumerate(sheets) if not sheet.hidden
    }
    has_records = any(reading.tables for reading in readings.values())
    for at, sheet in enumerate(sheets):
        if sheet.hidden and has_records:
            readings[at] = _skipped(sheet, message("reading.hidden"), reader.vocabulary)
        elif sheet.hidden:
            readings[at] = _read_sheet(sheet, reader)
    in_order = [readings[at] for at in range(len(sheets))]
    questions = reader.questions
    if not any(reading.tables or reading.is_left_out for reading in in_order):
        best = max(in_order, key=lambda each: (each.looks_like_records, each.rows_read))
        if questions.is_established:
            best.looks_like_records = True
            return in_order
        questions.open = [replace(question, assumed=None) for question in questions.open]
        raise UnreadableFileError(on_sheet(best.name, best.skip_reason or ""))
    if not questions.is_established:
        # A side table with a date in it is named and left out, and needs no answer.
        questions.open = [each for each in questions.open if each.assumed != LEAVE_OUT]
    _take_fields_from_sheet_names(in_order, reader)
    return in_order


def on_sheet(sheet_name: str, text: str) -> str:
    return message("reading.on_sheet", sheet=sheet_name, text=text) if sheet_name else text


def _take_fields_from_sheet_names(sheets: Sequence[SheetReading], reader: Reader) -> None:
    tables = [
        records
        for sheet in sheets
        for records in sheet.tables
        if "field" not in records.texts and records.table.roles.kind != "review"
    ]
    names = {records.table.sheet.name for records in tables}
    if len(names) > 1 and (
        all(field_named([name]) or sounds_like_a_field(name, reader.vocabulary) for name in names)
        or _are_said_to_be_fields([t for t in tables if t.table.roles.kind in RUN_KINDS], reader)
    ):
        for records in tables:
            _name_field_after_sheet(records.table)
            records.texts["field"] = records.table.roles.named["field"].texts


def _are_said_to_be_fields(tables: Sequence[Records], reader: Reader) -> bool:
    """Sheets by year or by outcome list the same wells too, but their runs do not overlap."""
    if len(tables) < 2:
        return False
    questions = tables[0].table.questions
    wells = pa.concat_arrays([records.texts["well"] for records in tables])
    sheets = pa.concat_arrays([pa.repeat(each.table.sheet.name, len(each)) for each in tables])
    starts, stops = (np.concatenate([t.date(*names) for t in tables]) for names in (STARTS, STOPS))
    days = reader.settings.max_overlap_days
    across = overlapping([wells], starts, stops, days)
    across &= ~overlapping([wells, sheets], starts, stops, days)
    # Two units that both run in one well overlap too, unless the sheets are of different dates.
    is_dated = any(re.search(r"\d", records.table.sheet.name) for records in tables)
    is_open = np.isnat(stops)
    running = set(zip(wells.filter(is_open).to_pylist(), starts[is_open].tolist(), strict=True))
    doubled = 0 if is_dated else len(running) - len({well for well, _ in running})
    if across.sum() + doubled < max(1, 0.05 * len(wells.unique())):
        return False
    names = ", ".join(repr(name) for name in sheets.unique().to_pylist()[:5])
    text = message("question.sheets", names=names)
    return questions.ask("sheets", "", text, meanwhile="same_wells") == "sheet_is_field"


def _read_sheet(sheet: Sheet, reader: Reader) -> SheetReading:
    try:
        layout = _layout(sheet, reader)
        if reader.settings.field_from_sheet_name and sheet.name:
            for table in layout.tables:
                _name_field_after_sheet(table)
        tables = [parse_table(table, reader) for table in layout.tables]
    except LeftOutError as error:
        rows = len(sheet.filled_rows())
        return SheetReading(sheet.name, rows, rows, [], message_of(error), is_left_out=True)
    except NotRecordsError as error:
        return _skipped(sheet, message_of(error), reader.vocabulary)
    except UnansweredError:
        raise
    except UnreadableFileError as error:
        raise UnreadableFileError(on_sheet(sheet.name, message_of(error))) from error
    reading = SheetReading(sheet.name, layout.rows_read, layout.rows_not_data, tables)
    if layout.passed_over:
        reasons = joined(map(message_of, layout.passed_over))
        reading.skip_reason = message("reading.other_table", reason=reasons)
        reading.looks_like_records = True
    return reading


def _layout(sheet: Sheet, reader: Reader) -> Layout:
    try:
        return find_tables(sheet, reader)
    except NotRecordsError:
        split = sheet
        with suppress(UnreadableFileError):
            split = split_lone_column(sheet)
        if split is not sheet and split.grid.shape[1] > 1:
            return find_tables(split, reader)
        raise


def _name_field_after_sheet(table: Table) -> None:
    names = constant_column(message("column.sheet"), table.sheet.name, len(table.rows))
    table.roles.named.setdefault("field", names)


def _skipped(sheet: Sheet, reason: str, vocabulary: Vocabulary) -> SheetReading:
    rows = sheet.filled_rows()
    key_columns = ("well", "started_at", "installed_at", "stopped_at", "occurred_at")
    matches = ([vocabulary.match(cell) for cell in sheet.row(row) if cell] for row in rows[:20])
    looks_like_records = any(
        sum(map(bool, row)) > 1 and any(match and match.column in key_columns for match in row)
        for row in matches
    )
    # A table may run on from the sheet before, with no header of its own.
    lines = [list(filter(None, sheet.row(row))) for row in rows[:20]]
    dated = sum(len(line) > 1 and any(re.match(LOOKS_LIKE_DATE, c) for c in line) for line in lines)
    looks_like_records |= dated * 2 > len(lines)
    return SheetReading(sheet.name, len(rows), len(rows), [], reason, looks_like_records)
