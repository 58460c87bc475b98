"""How a file would be read, and what would be rejected or asked. Nothing is written."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np

from pipeline.common.errors import RunlifeError, WrongCallError
from pipeline.common.messages import joined, message, message_of
from pipeline.common.workspace import Workspace
from pipeline.ingest.archive import (
    Entry,
    archived_bytes,
    load_index,
    name_in_inbox,
    next_delivery,
    scan_inbox,
)
from pipeline.ingest.cache import cached_sheets
from pipeline.ingest.cells import Sheet, UnreadableFileError
from pipeline.ingest.column_uses import describe_columns, describe_kind
from pipeline.ingest.formats import read_bytes, read_safely
from pipeline.ingest.inbox import READER, idle_settings
from pipeline.ingest.issues import issues
from pipeline.ingest.open_questions import open_questions
from pipeline.ingest.raw_tables import raw_tables
from pipeline.ingest.reading import SheetReading
from pipeline.ingest.sources import Source, read_sources
from pipeline.ingest.stated_values import stated_values
from pipeline.settings import Settings
from pipeline.warehouse.build import Build
from pipeline.warehouse.database import Connection, Row, create_database, fetch_rows, fetch_value
from pipeline.warehouse.graph import Graph
from pipeline.warehouse.steps import Step, sql_steps

_MOST_ROWS, _MOST_REASONS = 20, 100
# A file that is checked on its own cannot know the wells of the register.
_CHECKED = """
    create temporary table checked as
    select * replace (
        if(issue = 'unknown_well' and not $has_register, 'kept', disposition) as disposition)
    from raw.row_dispositions where arrival = $arrival"""
_FAULTS = """
    select
        source_sheet, source_cell, source_row,
        coalesce(column_name || coalesce(' = "' || left(value, 60) || '"', '') || '. ', '')
            || reason
    from {rows} order by source_sheet, source_row, 4"""
_FAULTY_ROWS = {
    "rejected": "checked where disposition = 'rejected'",
    "adjusted": """(
        select *, null as source_cell, note as reason from meta.row_notes
        semi join checked using (source_file, source_sheet, source_row))""",
}
_REASONS = """
    select left(stop_reason, 60), reason_kind, count(*) from raw.rows
    where arrival = $arrival and kind in ('register', 'combined') and reason_kind is not null
    group by all order by 3 desc, 1"""
_QUESTIONS = """
    from meta.questions
    where list_contains($keys, question_key) or source_file = $name or question_key in (
        select question_key from raw.unexplained_stops where source_file = $name
        union all
        select question_key from raw.stated_values where list_contains(files, $name))
    order by position"""


@dataclass(frozen=True)
class Checked:
    lines: list[str]
    # The rows of `meta.questions` that concern the file.
    questions: list[Row]
    refusal: str | None = None


def check_file(
    path: Path, workspace: Workspace, settings: Settings, mapped_values: Step
) -> Checked:
    """The file is read as the next run would read it, with the archive and the inbox.

    `mapped_values` is the classifier's step that says which stated values it cannot map.
    """
    if not path.is_file():
        raise WrongCallError(message("dry_run.no_file", path=path))
    with create_database(None) as db:
        build = Build(workspace, settings, db)
        try:
            arrival, source = _read(build, path)
        except UnreadableFileError as error:
            refusal = message("dry_run.refused", path=path, reason=message_of(error))
            raise RunlifeError(refusal) from error
        graph = Graph([issues, stated_values, mapped_values, open_questions, *sql_steps("staging")])
        graph.make(build, "meta.row_notes", "meta.questions")
        keys = [question.key for question in source.questions.open]
        questions = fetch_rows(db, _QUESTIONS, {"keys": keys, "name": source.entry.name})
        if source.status != "loaded":
            return Checked(
                [], questions, message("dry_run.refused", path=path, reason=source.reason)
            )
        if source.answers is not None:
            return Checked([message("dry_run.answers", count=len(source.answers))], [])
        sheets = (line for sheet in source.sheets for line in _sheet_lines(sheet))
        rows = _row_lines(db, arrival, source)
        return Checked([*sheets, *_reason_lines(db, arrival), *rows, *build.warnings], questions)


def _read(build: Build, path: Path) -> tuple[int, Source]:
    workspace, settings = build.workspace, build.settings
    content = read_bytes(path)
    sha256 = hashlib.sha256(content).hexdigest()
    contents = {sha256: content}
    archived = load_index(workspace)
    delivery = next_delivery(archived)

    def hold_if_new(entry: Entry, found: bytes) -> None:
        if entry.delivery == delivery:
            contents[entry.sha256] = found

    def sheets_of(entry: Entry) -> list[Sheet]:
        encoding = settings.reading.encoding
        content = contents.get(entry.sha256)
        return cached_sheets(workspace, entry, encoding) or read_safely(
            archived_bytes(workspace, entry) if content is None else content, encoding
        )

    entries = scan_inbox(workspace, 0, hold_if_new).entries
    if all(entry.sha256 != sha256 for entry in entries):
        entries.append(Entry(delivery, name_in_inbox(workspace, path), sha256))
    entries = [replace(e, withdrawn=False) if e.sha256 == sha256 else e for e in entries]
    sources, reader = read_sources(entries, sheets_of, READER.fetch(build))
    tables = raw_tables(sources, reader, workspace.code_lists, settings.language)
    for name, rows in tables.items():
        build.store(name, rows)
    for text in idle_settings(reader, settings.stop_reasons, tables["raw.rows"]):
        build.warnings.append(message("dry_run.warning", text=text))
    return [(at, s) for at, s in enumerate(sources, start=1) if s.entry.sha256 == sha256][-1]


def _sheet_lines(sheet: SheetReading) -> Iterator[str]:
    title = message("dry_run.sheet", name=sheet.name) if sheet.name else message("dry_run.table")
    if sheet.skip_reason:
        yield message("dry_run.passed_over", title=title, reason=sheet.skip_reason)
    for records in sheet.tables:
        row, about = records.table.header_row, {"title": title, "kind": describe_kind(records)}
        if row is None:
            yield message("dry_run.form", **about)
        else:
            yield message("dry_run.header", row=row + 1, **about)
        used, unused = describe_columns(records)
        yield from map(_indented, used)
        if unused:
            yield _indented(message("dry_run.not_used", headers=joined(unused, "; ")))
        for name, moments in records.dates.items():
            if (days := moments[~np.isnat(moments)].astype("datetime64[D]")).size:
                yield _indented(
                    message("dry_run.span", name=name, first=days.min(), last=days.max())
                )


def _reason_lines(db: Connection, arrival: int) -> Iterator[str]:
    reasons = db.execute(_REASONS, {"arrival": arrival}).fetchall()
    lines = (
        message("dry_run.reason", reason=reason, kind=message(f"answer.{kind}"), count=count)
        for reason, kind, count in reasons
    )
    return _listed(message("dry_run.reasons"), lines, len(reasons), _MOST_REASONS)


def _row_lines(db: Connection, arrival: int, source: Source) -> Iterator[str]:
    has_register = fetch_value(db, "select count(*) > 0 from raw.merged_runs")
    db.execute(_CHECKED, {"has_register": has_register, "arrival": arrival})
    totals = dict(db.sql("select disposition, count(*) from checked group by 1").fetchall())
    read = sum(sheet.rows_read for sheet in source.sheets)
    counts = {name: totals.get(name, 0) for name in ("kept", "rejected", "duplicate")}
    yield message("dry_run.rows", read=read, not_data=read - sum(totals.values()), **counts)
    if not has_register and fetch_value(db, "select bool_or(issue = 'unknown_well') from checked"):
        yield message("dry_run.wells_not_checked")
    for name, rows in _FAULTY_ROWS.items():
        faults = db.execute(_FAULTS.replace("{rows}", rows)).fetchall()
        places = (
            (sheet, cell or message("dry_run.row", row=row), t) for sheet, cell, row, t in faults
        )
        lines = (joined([joined(filter(None, place)), text], ": ") for *place, text in places)
        yield from _listed(message(f"dry_run.{name}"), lines, len(faults), _MOST_ROWS)


def _listed(title: str, lines: Iterator[str], count: int, most: int) -> Iterator[str]:
    if count:
        yield title
        yield from map(_indented, islice(lines, most))
    if count > most:
        yield _indented(message("dry_run.more", count=count - most))


def _indented(line: str) -> str:
    return joined(["  ", line], "")
