"""Reports for a period and a field, each with the outlook that was true at the period's end.

The warehouse holds fits and forecasts for its as-of date and the whole company. For an earlier
date or a single field, the same assets are run again in memory, on its staged rows.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from pipeline.assets import lifetimes, planning
from pipeline.common.errors import RunlifeError, WrongCallError
from pipeline.common.workspace import Workspace
from pipeline.report.render import render_annual, render_monthly
from pipeline.run.job import Run
from pipeline.run.periods import month_end
from pipeline.run.stages import all_steps
from pipeline.settings import Settings
from pipeline.warehouse import dictionary
from pipeline.warehouse.build import Build, Step
from pipeline.warehouse.database import Connection, create_database


def write_annual(
    workspace: Workspace, settings: Settings, db: Connection, year: int, field: str | None = None
) -> list[Path]:
    as_of = _covered_to(db, date(year, 1, 1), date(year, 12, 31), field)
    with outlook_at(workspace, settings, db, as_of, field) as outlook:
        return render_annual(workspace, settings, db, outlook, year, settings.language, field)


def write_monthly(
    workspace: Workspace,
    settings: Settings,
    db: Connection,
    year: int,
    month: int,
    field: str | None = None,
) -> list[Path]:
    as_of = _covered_to(db, date(year, month, 1), month_end(year, month), field)
    with outlook_at(workspace, settings, db, as_of, field) as outlook:
        language = settings.language
        return render_monthly(workspace, settings, db, outlook, year, month, language, field)


def find_field(db: Connection, name: str) -> str:
    """The field as the warehouse spells it."""
    fields: list[str] = [
        row[0] for row in db.execute("select field from core.observation").fetchall()
    ]
    for field in fields:
        if field.casefold().replace("ё", "е") == name.strip().casefold().replace("ё", "е"):
            return field
    raise WrongCallError(f"There is no field {name!r}. The fields are: {', '.join(fields)}.")


@contextmanager
def outlook_at(
    workspace: Workspace, settings: Settings, db: Connection, as_of: date, field: str | None
) -> Iterator[Connection]:
    if field is None and db.execute("select as_of from meta.build").fetchall() == [(as_of,)]:
        yield db
        return
    from pipeline.assets.execute import execute
    from pipeline.assets.tables import table_assets

    # One field's own rows would suggest a later start of the records than the true one.
    starts = dict(db.execute("select field, observed_from::date from core.observation").fetchall())
    pinned = {"observation_start": min(starts.values()), "field_observation_start": starts}
    steps = _outlook_steps()
    made = {table for step in steps for table in step.makes}
    with create_database(None) as outlook:
        run = Run(Build(workspace, settings.model_copy(update=pinned), outlook, as_of))
        for table in {table for step in steps for table in step.reads} - made:
            if field and any(each.name == "field" for each in dictionary.tables()[table].columns):
                rows = db.sql(f"from {table} where field = ?", params=[field])
            else:
                rows = db.sql(f"from {table}")
            run.build.store(table, rows.to_arrow_table())
        execute(table_assets(steps), run)
        if run.failure:
            raise RunlifeError(run.failure)
        yield outlook


def _outlook_steps() -> list[Step]:
    """The steps between the staged rows and the lifetime and planning marts."""
    makers = {table: step for step in all_steps() for table in step.makes}
    tables = dictionary.tables()
    fitted = {table for step in (*lifetimes.STEPS, *planning.STEPS) for table in step.makes}
    # A mart written in SQL is described in the same dictionary file as those it stands beside.
    areas = {tables[name].area for name in fitted & tables.keys()}
    wanted = [name for name, table in tables.items() if table.area in areas and name in makers]
    steps: dict[str, Step] = {}
    while wanted:
        step = makers[wanted.pop()]
        is_staging = any(table.startswith("staging.") for table in step.makes)
        if step.name not in steps and not is_staging:
            steps[step.name] = step
            wanted += step.reads
    return list(steps.values())


def _covered_to(db: Connection, first: date, last: date, field: str | None) -> date:
    """The period's last day that the warehouse has seen."""
    start, as_of = db.execute(
        """select greatest(min(observed_from), min(started_at))::date, any_value(as_of)
           from core.observation join core.runs using (field), meta.build
           where field = coalesce(?, field)""",
        [field],
    ).fetchall()[0]
    if start is None:
        raise WrongCallError(f"{field} has no runs by the warehouse's as-of date.")
    if last < start or as_of < first:
        raise WrongCallError(
            f"There are no records from {first} to {last}: they cover {start} to {as_of}."
        )
    covered_to: date = min(last, as_of)
    return covered_to
