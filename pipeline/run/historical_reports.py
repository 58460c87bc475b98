"""Reports for a period and a part of the company, with the outlook that was true at its end.

The warehouse holds fits and forecasts for its as-of date and the whole company. For an earlier
date or a single field, the steps behind them run again in memory, on its staged rows. For a shop,
which may have parts of several fields, so do the steps behind all the other figures.
"""

from collections.abc import Collection, Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import date
from pathlib import Path

import pyarrow as pa

from pipeline.analysis.indices.targets import as_a_company
from pipeline.common.errors import WrongCallError
from pipeline.common.messages import message
from pipeline.common.names import find_name
from pipeline.common.workspace import Workspace
from pipeline.report.render import render_report
from pipeline.run import stages
from pipeline.run.periods import month_end
from pipeline.settings import Settings
from pipeline.warehouse import dictionary
from pipeline.warehouse.build import Build, Omitted, Rows
from pipeline.warehouse.database import (
    Connection,
    create_database,
    fetch_value,
    has_table,
    member_names,
)
from pipeline.warehouse.graph import Graph
from pipeline.warehouse.omissions import TABLE, omission_warnings, omitted_rows, read_omitted
from pipeline.warehouse.scheduler import Scheduler
from pipeline.warehouse.steps import Warn

_OUTLOOK_STAGES = ("survival", "forecast", "decisions")
_RECORD_STAGES = ("core", "indices", "signals", "risk")
# A shop's report says of the input files what the company's does. Snapshots hold no shops.
_OF_THE_FILES = ("marts.data_quality", "marts.input_totals")
_RESTATEMENTS = ("marts.restatements", "marts.restated_records", "marts.restatement_summary")


def write_report(
    workspace: Workspace,
    settings: Settings,
    db: Connection,
    year: int,
    month: int | None = None,
    field: str | None = None,
    *,
    shop: str | None = None,
    warn: Warn,
) -> tuple[list[Path], Omitted]:
    """Returns the files, the PDF first, and the tables that the report had to do without."""
    as_of = _covered_to(db, date(year, month or 1, 1), month_end(year, month or 12), field, shop)
    latest = fetch_value(db, "select as_of from meta.build")
    _warn_of_unused_targets(db, settings, warn)
    if shop:
        _require_service(db, shop, date(year, 1, 1), as_of)
        settings = _of_a_shop(settings, shop)
    with ExitStack() as stack:

        def rebuilt(names: Collection[str], day: date, field: str | None) -> Connection:
            return stack.enter_context(_rebuilt(workspace, settings, db, names, day, field, shop))

        has_own_outlook = (as_of, field) != (latest, None)
        names = _RECORD_STAGES if has_own_outlook else _RECORD_STAGES + _OUTLOOK_STAGES
        record = rebuilt(names, latest, None) if shop else db
        outlook = rebuilt(_OUTLOOK_STAGES, as_of, field) if has_own_outlook else record
        published, omitted = read_omitted(db), read_omitted(record) | read_omitted(outlook)
        for warning in omission_warnings({t: omitted[t] for t in omitted.keys() - published}):
            warn(warning)
        files = render_report(
            workspace, settings, record, outlook, year, month, field, shop=shop, warn=warn
        )
        return files, published | omitted


def _warn_of_unused_targets(db: Connection, settings: Settings, warn: Warn) -> None:
    for level in ("shop", "field"):
        known = member_names(db, level)
        for name in getattr(settings.report, f"{level}_targets"):
            if not find_name(name, known):
                names = ", ".join(known) or "—"
                warn(message("report.unknown_target", level=level, name=name, known=names))


def _require_service(db: Connection, shop: str, first: date, last: date) -> None:
    """A shop may have been closed, while its fields go on."""
    served = """select count(*) from core.service_spans join core.runs using (run_id)
                where shop = ? and ended_at > ? and began_at::date <= ?"""
    if not fetch_value(db, served, [shop, first, last]):
        raise WrongCallError(message("run.shop_has_no_wells", shop=shop, first=first, last=last))


def _of_a_shop(settings: Settings, shop: str) -> Settings:
    """Planned measures are left out: their costs are the company's, or a whole field's."""
    risk = settings.risk.model_copy(update={"measures": []})
    return settings.model_copy(update={"report": as_a_company(settings.report, shop), "risk": risk})


@contextmanager
def _rebuilt(
    workspace: Workspace,
    settings: Settings,
    db: Connection,
    stage_names: Collection[str],
    as_of: date,
    field: str | None,
    shop: str | None,
) -> Iterator[Connection]:
    """A database with the tables of these stages, for that date, field and shop."""
    by_name = {stage.name: stage for stage in stages.STAGES}
    wanted = [table for name in stage_names for table in by_name[name].published]
    given = {table for table in dictionary.tables() if table.startswith("staging.")}
    if "core" in stage_names:
        copied = [*by_name["staging"].published, *by_name["labels"].published, *_OF_THE_FILES]
        given |= {*copied, *_RESTATEMENTS}
        wanted += copied
    steps = stages.graph().steps_for(wanted, given)
    with create_database(None) as memory:
        build = Build(workspace, settings, memory, as_of, omitted=read_omitted(db))
        for table in given & {*wanted, *(table for step in steps for table in step.reads)}:
            build.store(table, [] if table in _RESTATEMENTS else _staged_rows(db, table))
        # Gaps are found in all the fields together, as one alone may be too small to show them.
        Graph(steps).make(build, "core.observation")
        if field:
            _keep_only(memory, "field", [field])
        if shop:
            # A well may change shops, so its events and downtime are found before its runs part.
            core = {table for step in by_name["core"].steps for table in step.makes}
            Graph(steps).make(build, *(t for step in steps for t in step.makes if t in core))
            _keep_shop(memory, shop)
        with closing(Scheduler(Graph(steps), build)) as scheduler:
            scheduler.make([table for table in wanted if table not in given])
        build.store(TABLE, omitted_rows(build))
        yield memory


def _keep_shop(db: Connection, shop: str) -> None:
    runs = "select list(run_id), list(distinct field) from core.runs where shop = ?"
    run_ids, fields = db.execute(runs, [shop]).fetchall()[0]
    _keep_only(db, "run_id", run_ids)
    _keep_only(db, "field", fields)
    if has_table(db, "core.events"):
        _keep_only(db, "event_id", fetch_value(db, "select list(event_id) from core.events"))


def _keep_only(db: Connection, column: str, values: list[object] | None) -> None:
    """Rows with no value in the column are of the whole, and stay."""
    tables = """select database_name, schema_name, table_name from duckdb_columns()
                where column_name = ?"""
    for catalog, schema, table in db.execute(tables, [column]).fetchall():
        others = f"{column} is not null and {column} not in (select unnest(?))"
        db.execute(f"delete from {catalog}.{schema}.{table} where {others}", [values or []])


def _staged_rows(db: Connection, table: str) -> Rows:
    """A warehouse of an earlier format lacks some tables and columns, which are then empty."""
    if not has_table(db, table):
        return []
    names = [column.name for column in dictionary.tables()[table].columns]
    rows = db.sql(f"from {table}").to_arrow_table()
    for name in set(names) - set(rows.column_names):
        rows = rows.append_column(name, pa.nulls(len(rows)))
    return rows


def _covered_to(
    db: Connection, first: date, last: date, field: str | None, shop: str | None
) -> date:
    """The period's last day that the warehouse has seen."""
    scope = {name: value for name, value in (("shop", shop), ("field", field)) if value}
    start, as_of = db.execute(
        f"""select greatest(min(observed_from), min(started_at))::date, any_value(as_of)
           from core.observation join core.runs using (field), meta.build
           where {" and ".join(f"{name} = ${name}" for name in scope) or "true"}""",
        scope,
    ).fetchall()[0]
    if start is None:
        raise WrongCallError(message("run.field_has_no_runs", field=", ".join(scope.values())))
    if last < start or as_of < first:
        raise WrongCallError(
            message("run.period_not_covered", first=first, last=last, start=start, as_of=as_of)
        )
    covered_to: date = min(last, as_of)
    return covered_to
