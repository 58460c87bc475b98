"""The main job as a person or cron sees it: progress, warnings, paths and headline figures."""

import signal
import sys
import time
from collections.abc import Iterator
from contextlib import suppress

from pipeline.common.errors import RunlifeError
from pipeline.common.messages import joined, message, translated
from pipeline.common.workspace import Workspace
from pipeline.run import stages
from pipeline.run.covered_time import coverage_lines, default_year
from pipeline.run.job import Request, Run, open_run
from pipeline.run.outbox import unsent
from pipeline.run.publish import publish, write_reports
from pipeline.run.status import open_problems, refused_files
from pipeline.settings import Settings
from pipeline.warehouse.database import Connection, fetch_rows, open_published

_FILE_REFUSED = 3
_MOST_LAYOUTS = 12
_LAYOUTS = """
    select
        min(concat_ws(', ', source_file, nullif(source_sheet, ''))) as place, count(*) as tables,
        kind, mapping, unused_columns
    from meta.source_sheets
    where kind is not null
        and delivery = (select max(delivery) from meta.source_sheets where kind is not null)
    group by kind, mapping, unused_columns
    order by tables desc, place"""
# Rounded here, since Python would round a half to the even number.
_FIGURES = {
    "run.summary.wells": "round(wells_served)",
    "run.summary.failures": "failures",
    "run.summary.mtbf": "round(mtbf_days)",
    "run.summary.saifi": "round(saifi, 2)",
    "run.summary.saidi": "round(saidi_hours)",
}


def run_job(workspace: Workspace, settings: Settings, request: Request) -> int:
    """Run everything; return the exit status. SIGTERM stops it as cleanly as Ctrl-C does."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # An error is told below, from `run.failure`.
    with (
        open_run(workspace, settings, request) as run,
        suppress(Exception),
        run.recording_failure(),
    ):
        _run_stages(run)
    language = settings.language
    for warning in dict.fromkeys((*run.warnings, *unsent(workspace))):
        _tell(message("run.warning", text=warning), language)
    if run.published is None:
        raise RunlifeError(message("run.nothing_published", failure=run.failure))
    with open_published(workspace) as db:
        for line in _column_uses(db):
            _tell(line, language)
        for problem in open_problems(workspace, db):
            _tell(message("run.warning", text=problem), language)
        if run.failure:
            cause = message("run.published_all_the_same", failure=run.failure)
            _tell(message("run.error", cause=cause), language)
        for line in (*_paths(run), *_headlines(db)):
            print(translated(line, language))
        return _FILE_REFUSED if refused_files(workspace, db) else 0


def _run_stages(run: Run) -> None:
    began = time.monotonic()

    def announce(title: str) -> None:
        line = message("run.progress", seconds=time.monotonic() - began, title=title)
        _tell(line, run.settings.language)

    for stage in stages.STAGES:
        announce(stage.title)
        run.make(*stage.published)
    announce(message("run.stage.publishing"))
    publish(run)
    if run.request.with_reports:
        announce(message("run.stage.reports"))
        write_reports(run)


def _column_uses(db: Connection) -> Iterator[str]:
    """For the latest delivery of records, once for each layout."""
    layouts = fetch_rows(db, _LAYOUTS)
    for layout in layouts[:_MOST_LAYOUTS]:
        kind = message(f"kind.{layout['kind']}")
        key = "run.columns.alike" if layout["tables"] > 1 else "run.columns.one"
        yield message(key, **layout | {"kind": kind})
        if layout["unused_columns"]:
            yield joined(["  ", message("dry_run.not_used", headers=layout["unused_columns"])], "")
    if len(layouts) > _MOST_LAYOUTS:
        yield message("run.columns.more", count=len(layouts) - _MOST_LAYOUTS)


def _paths(run: Run) -> Iterator[str]:
    yield message("run.summary.warehouse", path=run.published)
    for path in run.reports:
        if path.suffix == ".pdf":
            yield message("run.summary.report", path=path)
        else:
            yield message("run.summary.annex", path=path)


def _headlines(db: Connection) -> Iterator[str]:
    as_of, runs, acts = db.execute(
        """select as_of, (select count(*) from core.runs), (select count(*) from core.incidents)
           from meta.build"""
    ).fetchall()[0]
    yield message("run.summary.records", as_of=as_of, runs=runs, acts=acts)
    yield from coverage_lines(db)
    year = default_year(db)
    rows = db.execute(
        f"""select {", ".join(_FIGURES.values())} from marts.reliability_indices
            where level = 'company' and period_kind = 'year' and year(period_start) = ?""",
        [year],
    ).fetchall()
    for row in rows:
        figures = (
            message(key, value=value)
            for key, value in zip(_FIGURES, row, strict=True)
            if value is not None
        )
        yield message("run.summary.year", year=year, figures=joined(figures, ", "))


def _tell(text: str, language: str) -> None:
    print(translated(text, language), file=sys.stderr, flush=True)
