"""How a file would be read, and what would be rejected. Nothing is written."""

import hashlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from pipeline.common.errors import RunlifeError, WrongCallError
from pipeline.common.workspace import Workspace
from pipeline.ingest.archive import Entry, archived_bytes, load_index, name_in_inbox, next_delivery
from pipeline.ingest.cache import cached_sheets
from pipeline.ingest.cells import Sheet, UnreadableFileError
from pipeline.ingest.formats import read_bytes, read_sheets
from pipeline.ingest.raw_tables import STOP_REASONS, VOCABULARY, raw_tables
from pipeline.ingest.reading import SheetReading, describe_columns, reading_warnings
from pipeline.ingest.sources import Source, read_sources
from pipeline.settings import Settings
from pipeline.warehouse.build import Build
from pipeline.warehouse.database import create_database, fetch_value
from pipeline.warehouse.graph import Graph
from pipeline.warehouse.steps import sql_steps

_MOST_LISTED = 20
_KINDS = {
    "register": "a register",
    "acts": "acts",
    "combined": "a register with acts in its rows",
    "review": "review decisions",
    "conditions": "working conditions",
    "readings": "readings",
}
# A file that is checked on its own cannot know the wells of the register.
_CHECKED = """
    create temporary table checked as
    select * replace (
        if(issue = 'unknown_well' and not $has_register, 'kept', disposition) as disposition)
    from raw.row_dispositions where arrival = $arrival"""
_FAULTS = """
    select format('{}: {}{}',
        concat_ws(' ', nullif(source_sheet, ''), coalesce(source_cell, 'row ' || source_row)),
        coalesce(column_name || coalesce(' = "' || left(value, 60) || '"', '') || '. ', ''),
        {reason})
    from {rows} order by source_sheet, source_row, 1"""
_REJECTED = "checked where disposition = 'rejected'"
_ADJUSTED = """(
    select *, null as source_cell from meta.row_notes
    semi join checked using (source_file, source_sheet, source_row))"""


def check_file(path: Path, workspace: Workspace, settings: Settings) -> list[str]:
    """The file is taken as the next delivery after those in the workspace's archive."""
    if not path.is_file():
        raise WrongCallError(f"{path} is not a file.")
    with create_database(None) as db:
        build = Build(workspace, settings, db)
        try:
            arrival, source = _read(build, path)
        except UnreadableFileError as error:
            raise RunlifeError(f"{path} would be refused: {error}") from error
        Graph(sql_steps("staging")).make(build, "meta.row_notes")
        has_register = fetch_value(db, "select count(*) > 0 from raw.merged_runs")
        db.execute(_CHECKED, {"has_register": has_register, "arrival": arrival})
        sheets = (line for sheet in source.sheets for line in _sheet_lines(sheet))
        warnings = (f"Warning: {warning}" for warning in reading_warnings(source.sheets))
        return [*sheets, *warnings, *_row_lines(build, source, has_register)]


def _read(build: Build, path: Path) -> tuple[int, Source]:
    workspace, settings = build.workspace, build.settings.reading
    content = read_bytes(path)
    sha256 = hashlib.sha256(content).hexdigest()
    entries = load_index(workspace)
    checked = Entry(next_delivery(entries), name_in_inbox(workspace, path), sha256)

    def sheets_of(entry: Entry) -> list[Sheet]:
        if entry is checked:
            return read_sheets(content, settings.encoding)
        cached = cached_sheets(workspace, entry, settings.encoding)
        return cached or read_sheets(archived_bytes(workspace, entry), settings.encoding)

    vocabulary = VOCABULARY.fetch(build)
    others = [entry for entry in entries if entry.sha256 != sha256]
    sources = read_sources([*others, checked], sheets_of, vocabulary, settings)
    if sources[-1].status == "refused":
        raise UnreadableFileError(sources[-1].reason)
    tables = raw_tables(sources, vocabulary, STOP_REASONS.fetch(build), workspace.code_lists)
    for name, rows in tables.items():
        build.store(name, rows)
    return len(sources), sources[-1]


def _sheet_lines(sheet: SheetReading) -> Iterator[str]:
    title = f"Sheet {sheet.name!r}" if sheet.name else "The table"
    if sheet.skip_reason:
        yield f"{title} is passed over: {sheet.skip_reason}"
    for records in sheet.tables:
        row = records.table.header_row
        layout = "as a form" if row is None else f"header in row {row + 1}"
        yield f"{title}: {_KINDS[records.table.roles.kind]}, {layout}"
        used, unused = describe_columns(records)
        yield from (f"  {line}" for line in used)
        if unused:
            yield f"  Not used: {'; '.join(unused)}"
        for name, moments in records.dates.items():
            if (known := moments[~np.isnat(moments)]).size:
                days = known.astype("datetime64[D]")
                yield f"  {name}: {days.min()} to {days.max()}"


def _row_lines(build: Build, source: Source, has_register: bool) -> Iterator[str]:
    totals = dict(build.db.sql("select disposition, count(*) from checked group by 1").fetchall())
    read = sum(sheet.rows_read for sheet in source.sheets)
    counts = (f"{totals.get(name, 0):,} {name}" for name in ("kept", "rejected", "duplicate"))
    yield f"Rows: {read:,} read = {' + '.join(counts)} + {read - sum(totals.values()):,} not data"
    if not has_register and fetch_value(
        build.db, "select count(*) from checked where issue = 'unknown_well'"
    ):
        yield "Wells were not checked, as no register is archived yet; see --workspace."
    for title, rows, reason in (("Rejected", _REJECTED, "reason"), ("Adjusted", _ADJUSTED, "note")):
        query = _FAULTS.replace("{rows}", rows).replace("{reason}", reason)
        if faults := build.db.execute(query).fetchall():
            yield f"{title}:"
            yield from (f"  {fault}" for (fault,) in faults[:_MOST_LISTED])
            if len(faults) > _MOST_LISTED:
                yield f"  and {len(faults) - _MOST_LISTED:,} more"
