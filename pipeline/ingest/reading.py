"""One file's sheets as typed records, or the reason why the file is refused."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import pyarrow as pa

from pipeline.ingest.cells import Sheet, UnreadableFileError
from pipeline.ingest.columns import RUN_KINDS
from pipeline.ingest.conventions import Column
from pipeline.ingest.dates import LOOKS_LIKE_DATE
from pipeline.ingest.field_headings import field_named, sounds_like_a_field
from pipeline.ingest.formats.delimited import split_lone_column
from pipeline.ingest.layout import Layout, Table, find_tables
from pipeline.ingest.records import Records, parse_table
from pipeline.ingest.roles import NotRecordsError
from pipeline.ingest.vocabulary import Vocabulary
from pipeline.settings.reading import ReadingSettings

_HOW_TO_MAP = 'Map your own headers under [columns] in runlife.toml, such as "Объект" = "well".'


@dataclass(frozen=True)
class SheetReading:
    name: str
    rows_read: int
    rows_not_data: int
    tables: list[Records] = field(default_factory=list)
    skip_reason: str | None = None
    looks_like_records: bool = False


def read_records(
    sheets: Sequence[Sheet], vocabulary: Vocabulary, settings: ReadingSettings
) -> list[SheetReading]:
    """Hidden sheets are often old copies, so they are read only where nothing else is."""
    readings = {
        at: _read_sheet(sheet, vocabulary, settings)
        for at, sheet in enumerate(sheets)
        if not sheet.hidden
    }
    has_records = any(reading.tables for reading in readings.values())
    for at, sheet in enumerate(sheets):
        if sheet.hidden and has_records:
            readings[at] = _skipped(sheet, "it is hidden. Unhide it to have it read.", vocabulary)
        elif sheet.hidden:
            readings[at] = _read_sheet(sheet, vocabulary, settings)
    if not any(reading.tables for reading in readings.values()):
        best = max(readings.values(), key=lambda each: (each.looks_like_records, each.rows_read))
        raise UnreadableFileError(_in(best.name, f"{best.skip_reason} {_HOW_TO_MAP}"))
    in_order = [readings[at] for at in range(len(sheets))]
    _take_fields_from_sheet_names(in_order, vocabulary)
    return in_order


def reading_warnings(sheets: Sequence[SheetReading]) -> Iterator[str]:
    """What may have been misread in a file that was not refused."""
    wells: dict[str, str] = {}
    for sheet in sheets:
        for records in sheet.tables:
            lacks_field = records.table.roles.kind in RUN_KINDS and "field" not in records.texts
            # A sheet for each year, or each page, lists the same wells with good reason.
            if not lacks_field or len(sheets) == 1 or re.search(r"\d", sheet.name):
                continue
            for well in records.texts["well"].unique().drop_null().to_pylist():
                if wells.setdefault(well, sheet.name) != sheet.name:
                    yield (
                        f"sheets {wells[well]!r} and {sheet.name!r} name no field, so their well "
                        f"{well} is taken for one well. If each sheet is a field, set "
                        "field_from_sheet_name = true under [reading] in runlife.toml."
                    )
                    return


def _take_fields_from_sheet_names(sheets: Sequence[SheetReading], vocabulary: Vocabulary) -> None:
    without_field = [
        (sheet.name, records)
        for sheet in sheets
        for records in sheet.tables
        if "field" not in records.texts and records.table.roles.kind != "review"
    ]
    names = {name for name, _ in without_field}
    if len(names) > 1 and all(
        field_named([n]) or sounds_like_a_field(n, vocabulary) for n in names
    ):
        for _, records in without_field:
            _name_field_after_sheet(records.table)
            records.texts["field"] = records.table.roles.named["field"].texts


def describe_columns(records: Records) -> tuple[list[str], list[str]]:
    """What each header was taken for, and the headers that were not used."""
    roles = records.table.roles
    used = []
    for name, column in roles.named.items():
        unit = roles.units.get(name)
        converted = f" (from {unit.name}, × {unit.times:.4g})" if unit and unit.times != 1 else ""
        used.append(f"{column.header} → {name}{converted}")
    used += [f"{column.header} → the time of {name}" for name, column in roles.clocks.items()]
    conditions = [column for column in roles.unnamed if column.header in records.measures]
    used += [f"{column.header} → a well condition" for column in conditions]
    unused = [c.header for c in (*roles.unnamed, *roles.unused) if c.header not in records.measures]
    return used, unused


def _read_sheet(sheet: Sheet, vocabulary: Vocabulary, settings: ReadingSettings) -> SheetReading:
    try:
        layout = _layout(sheet, vocabulary)
        if settings.field_from_sheet_name and sheet.name:
            for table in layout.tables:
                _name_field_after_sheet(table)
        tables = [parse_table(table, vocabulary, settings) for table in layout.tables]
    except NotRecordsError as error:
        return _skipped(sheet, str(error), vocabulary)
    except UnreadableFileError as error:
        raise UnreadableFileError(_in(sheet.name, str(error))) from error
    return SheetReading(sheet.name, layout.rows_read, layout.rows_not_data, tables)


def _layout(sheet: Sheet, vocabulary: Vocabulary) -> Layout:
    try:
        return find_tables(sheet, vocabulary)
    except NotRecordsError:
        with suppress(UnreadableFileError):
            if (split := split_lone_column(sheet)) is not sheet and split.grid.shape[1] > 1:
                return find_tables(split, vocabulary)
        raise


def _name_field_after_sheet(table: Table) -> None:
    names = pa.repeat(table.sheet.name, len(table.rows))
    table.roles.named.setdefault("field", Column("(the sheet's name)", names, lambda _: ""))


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


def _in(sheet_name: str, message: str) -> str:
    return f"on sheet {sheet_name!r}, {message}" if sheet_name else message
