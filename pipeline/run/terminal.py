"""The main job as a person or cron sees it: progress, warnings, paths and headline figures."""

import signal
import sys
import time
from contextlib import suppress

from pipeline.common.errors import RunlifeError
from pipeline.common.workspace import Workspace
from pipeline.run import stages
from pipeline.run.job import Request, Run, open_run
from pipeline.run.periods import year_to_report
from pipeline.run.publish import publish, write_reports
from pipeline.run.status import open_problems, refused_files
from pipeline.settings import Settings
from pipeline.warehouse.database import Connection, open_published

_FILE_REFUSED = 3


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
    for warning in run.build.warnings:
        _tell(f"Warning: {warning}")
    if run.published is None:
        raise RunlifeError(f"{run.failure}\nNothing was published.")
    with open_published(workspace) as db:
        for problem in open_problems(workspace, db):
            _tell(f"Warning: {problem}")
        if run.failure:
            _tell(f"Error: {run.failure}\nThe warehouse is published all the same.")
        print(f"Warehouse: {run.published}")
        for path in run.reports:
            print(f"{'Report:' if path.suffix == '.pdf' else 'Annex:':<10} {path}")
        print(*_headlines(db), sep="\n")
        return _FILE_REFUSED if refused_files(workspace, db) else 0


def _run_stages(run: Run) -> None:
    began = time.monotonic()

    def announce(title: str) -> None:
        _tell(f"[{time.monotonic() - began:3.0f} s] {title}")

    for stage in stages.STAGES:
        announce(stage.title)
        run.scheduler.make(stage.published)
    announce("Publishing")
    publish(run)
    if run.request.with_reports:
        announce("Rendering reports")
        write_reports(run)


def _headlines(db: Connection) -> list[str]:
    start, as_of, runs, acts = db.execute(
        """select observation_start, as_of,
               (select count(*) from core.runs), (select count(*) from core.incidents)
           from meta.build"""
    ).fetchall()[0]
    year = year_to_report(start, as_of)
    figures = db.execute(
        """select concat_ws(', ',
               format('wells in service {:,.0f}', round(wells_served)),
               format('counted failures {:,}', failures),
               format('MTBF {:,.0f} days', round(mtbf_days)),
               format('SAIFI {:.2f}', round(saifi, 2)),
               format('SAIDI {:,.0f} h', round(saidi_hours)))
           from marts.reliability_indices
           where level = 'company' and period_kind = 'year' and year(period_start) = ?""",
        [year],
    ).fetchall()
    return [
        f"As of {as_of}: runs {runs:,}, acts {acts:,}",
        *(f"{year}: {line}" for (line,) in figures),
    ]


def _tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
