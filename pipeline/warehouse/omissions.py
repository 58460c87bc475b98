"""Leaving out an optional analysis that has met a fault. Its tables are published empty."""

from collections.abc import Iterable, Iterator

import duckdb

from pipeline.common.errors import RunlifeError, own_fault
from pipeline.common.messages import joined, message, message_of, translated
from pipeline.warehouse import dictionary
from pipeline.warehouse.build import Build, Omitted
from pipeline.warehouse.database import Connection, Row, fetch_rows, has_table, is_disk_fault
from pipeline.warehouse.steps import Step

TABLE = "meta.omitted_tables"


def cause_to_omit(build: Build, step: Step, error: Exception) -> str | None:
    """None where the whole run has to stop."""
    if step.optional_in and isinstance(error, PermissionError | IsADirectoryError):
        return f"{error.filename}: {error.strerror}."
    if step.optional_in is None or is_disk_fault(error) or is_interrupt(error):
        return None
    if isinstance(error, RunlifeError):
        return message_of(error)
    return own_fault(error, build.workspace.last_error_file)


def is_interrupt(error: Exception) -> bool:
    """What DuckDB makes of Ctrl-C."""
    return isinstance(error, duckdb.InterruptException) or str(error) == "Query interrupted"


def inherited_cause(build: Build, step: Step) -> str | None:
    """Of a step whose own tables, or whose inputs, are omitted."""
    tables = (*step.makes, *step.reads) if step.optional_in else ()
    return next((build.omitted[table][1] for table in tables if table in build.omitted), None)


def omit(build: Build, step: Step, cause: str) -> None:
    for table in step.makes:
        build.db.execute(f"drop table if exists {table}")
        if table in dictionary.tables():
            build.store(table, [])
        build.made.add(table)
        build.omitted[table] = (str(step.optional_in), cause)


def omit_with_dependents(build: Build, steps: Iterable[Step], table: str, cause: str) -> None:
    """Afterwards, when a check has failed. `steps` are in their order of running."""
    for step in steps:
        if inherited := inherited_cause(build, step):
            omit(build, step, inherited)
        elif table in step.makes:
            omit(build, step, cause)


def omitted_rows(build: Build) -> list[Row]:
    language = build.settings.language
    return [
        {"table_name": table, "analysis": analysis, "cause": translated(cause, language)}
        for table, (analysis, cause) in build.omitted.items()
        if table in dictionary.tables()
    ]


def read_omitted(db: Connection) -> Omitted:
    rows = fetch_rows(db, f"from {TABLE}") if has_table(db, TABLE) else []
    return {row["table_name"]: (row["analysis"], row["cause"]) for row in rows}


def omission_warnings(omitted: Omitted) -> Iterator[str]:
    """One for each cause."""
    tables: dict[str, list[str]] = {}
    for table in sorted(omitted.keys() & dictionary.tables().keys()):
        tables.setdefault(omitted[table][1], []).append(table)
    for cause, names in tables.items():
        analyses = dict.fromkeys(message(f"run.analysis.{omitted[name][0]}") for name in names)
        yield message(
            "run.omitted", analyses=joined(analyses, "; "), cause=cause, tables=", ".join(names)
        )
