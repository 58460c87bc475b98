"""Reports for a period and a field, each with the outlook that was true at the period's end.

The warehouse holds fits and forecasts for its as-of date and the whole company. For an earlier
date or a single field, the steps behind them run again in memory, on its staged rows.
"""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date
from pathlib import Path

import pyarrow as pa

from pipeline.common.errors import WrongCallError
from pipeline.common.messages import message
from pipeline.common.workspace import Workspace
from pipeline.report.render import render_report
from pipeline.run import stages
from pipeline.run.periods import month_end
from pipeline.settings import Settings
from pipeline.warehouse import dictionary
from pipeline.warehouse.build import Build, Omitted, Rows
from pipeline.warehouse.database import Connection, create_database, fetch_value, has_table
from pipeline.warehouse.graph import Graph
from pipeline.warehouse.omissions import TABLE, omission_warnings, omitted_rows, read_omitted
from pipeline.warehouse.scheduler import Scheduler
from pipeline.warehouse.steps import Warn

_OUTLOOK_STAGES = ("survival", "forecast", "decisions")


def write_report(
    workspace: Workspace,
    settings: Settings,
    db: Connection,
    year: int,
    month: int | None = None,
    field: str | None = None,
    *,
    warn: Warn,
) -> tuple[list[Path], Omitted]:
    """Returns the files, the PDF first, and the tables that the report had to do without."""
    as_of = _covered_to(db, date(year, month or 1, 1), month_end(year, month or 12), field)
    with _outlook_at(workspace, settings, db, as_of, field) as outlook:
        published, omitted = read_omitted(db), read_omitted(outlook)
        for warning in omission_warnings({t: omitted[t] for t in omitted.keys() - published}):
            warn(warning)
        files = render_report(workspace, settings, db, outlook, year, month, field, warn=warn)
        return files, published | omitted


@contextmanager
def _outlook_at(
    workspace: Workspace, settings: Settings, db: Connection, as_of: date, field: str | None
) -> Iterator[Connection]:
    """A database with the fits, forecasts and plans of that date and field."""
    if field is None and fetch_value(db, "select as_of from meta.build") == as_of:
        yield db
        return
    wanted = [t for each in stages.STAGES if each.name in _OUTLOOK_STAGES for t in each.published]
    staged = {table for table in dictionary.tables() if table.startswith("staging.")}
    steps = stages.graph().steps_for(wanted, given=staged)
    with create_database(None) as outlook:
        build = Build(workspace, settings, outlook, as_of, omitted=read_omitted(db))
        for table in staged & {table for step in steps for table in step.reads}:
            build.store(table, _staged_rows(db, table))
        # Gaps are found in all the fields together, as one alone may be too small to show them.
        Graph(steps).make(build, "core.observation")
        if field:
            _keep_only(outlook, field)
        with closing(Scheduler(Graph(steps), build)) as scheduler:
            scheduler.make(wanted)
        build.store(TABLE, omitted_rows(build))
        yield outlook


def _keep_only(db: Connection, field: str) -> None:
    tables = """select database_name, schema_name, table_name from duckdb_columns()
                where column_name = 'field'"""
    for catalog, schema, table in db.execute(tables).fetchall():
        name = f"{catalog}.{schema}.{table}"
        db.execute(f"delete from {name} where field is distinct from ?", [field])


def _staged_rows(db: Connection, table: str) -> Rows:
    """A warehouse of an earlier format lacks some tables and columns, which are then empty."""
    if not has_table(db, table):
        return []
    names = [column.name for column in dictionary.tables()[table].columns]
    rows = db.sql(f"from {table}").to_arrow_table()
    for name in set(names) - set(rows.column_names):
        rows = rows.append_column(name, pa.nulls(len(rows)))
    return rows


def _covered_to(db: Connection, first: date, last: date, field: str | None) -> date:
    """The period's last day that the warehouse has seen."""
    start, as_of = db.execute(
        """select greatest(min(observed_from), min(started_at))::date, any_value(as_of)
           from core.observation join core.runs using (field), meta.build
           where field = coalesce(?, field)""",
        [field],
    ).fetchall()[0]
    if start is None:
        raise WrongCallError(message("run.field_has_no_runs", field=field))
    if last < start or as_of < first:
        raise WrongCallError(
            message("run.period_not_covered", first=first, last=last, start=start, as_of=as_of)
        )
    covered_to: date = min(last, as_of)
    return covered_to
