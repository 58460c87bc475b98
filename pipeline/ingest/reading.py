"""One file's sheets as typed records, or the reason why the file is refused."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pyarrow as pa

from pipeline.ingest.cells import Sheet, UnreadableFileError
from pipeline.ingest.conventions import Column
from pipeline.ingest.layout import Table, find_tables
from pipeline.ingest.records import Records, type_table
from pipeline.ingest.roles import NotRecordsError
from pipeline.ingest.settings import ReadingSettings
from pipeline.ingest.vocabulary import Vocabulary

_HOW_TO_MAP = 'Map your own headers under [columns] in runlife.toml, such as "Объект" = "well".'


@dataclass(frozen=True)
class SheetReading:
    name: str
    rows_read: int
    rows_not_data: int
    tables: list[Records] = field(default_factory=list)
    passed_over: str | None = None
    # It was passed over, though it looks as if it holds records.
    is_near_miss: bool = False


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
            readings[at] = _passed_over(
                sheet, "it is hidden. Unhide it to have it read.", vocabulary
            )
        elif sheet.hidden:
            readings[at] = _read_sheet(sheet, vocabulary, settings)
    if not any(reading.tables for reading in readings.values()):
        likeliest = max(readings.values(), key=lambda each: (each.is_near_miss, each.rows_read))
        raise UnreadableFileError(_in(likeliest.name, f"{likeliest.passed_over} {_HOW_TO_MAP}"))
    return [readings[at] for at in range(len(sheets))]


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
        layout = find_tables(sheet, vocabulary)
        if settings.field_from_sheet_name and sheet.name:
            for table in layout.tables:
                _name_field_after_sheet(table)
        tables = [type_table(table, vocabulary, settings) for table in layout.tables]
    except NotRecordsError as error:
        return _passed_over(sheet, str(error), vocabulary)
    except UnreadableFileError as error:
        raise UnreadableFileError(_in(sheet.name, str(error))) from error
    return SheetReading(sheet.name, layout.rows_read, layout.rows_not_data, tables)


def _name_field_after_sheet(table: Table) -> None:
    names = pa.repeat(table.sheet.name, len(table.rows))
    table.roles.named.setdefault("field", Column("(the sheet's name)", names, lambda _: ""))


def _passed_over(sheet: Sheet, reason: str, vocabulary: Vocabulary) -> SheetReading:
    rows = sheet.filled_rows()
    telling = ("well", "started_at", "installed_at", "stopped_at", "occurred_at")
    matches = ([vocabulary.match(cell) for cell in sheet.row(row) if cell] for row in rows[:20])
    is_near_miss = any(
        sum(map(bool, row)) > 1 and any(match and match.column in telling for match in row)
        for row in matches
    )
    return SheetReading(sheet.name, len(rows), len(rows), [], reason, is_near_miss)


def _in(sheet_name: str, message: str) -> str:
    return f"on sheet {sheet_name!r}, {message}" if sheet_name else message
