"""The last steps of a run: publish a build that passed its checks, then report on it."""

from datetime import date

from pipeline.common.errors import RunlifeError
from pipeline.run import stages
from pipeline.run.covered_time import default_year
from pipeline.run.historical_reports import write_report
from pipeline.run.job import Run
from pipeline.run.last_run import save_last_run
from pipeline.run.notices import report_letter
from pipeline.warehouse.checks import blocking_failure
from pipeline.warehouse.database import (
    Connection,
    create_cut_macros,
    create_macros,
    open_published,
    published_file,
)
from pipeline.warehouse.omissions import omission_warnings
from pipeline.warehouse.swap import swap_in, waiting_warning


def publish(run: Run) -> None:
    """The whole warehouse, whatever part of it has been made so far."""
    if run.failure:
        raise RunlifeError(run.failure)
    run.make(*(table for stage in stages.STAGES for table in stage.published))
    build, workspace = run.build, run.workspace
    if failure := blocking_failure(build.db):
        raise RunlifeError(failure)
    create_macros(build.db)
    create_cut_macros(build.db)
    # Closing would checkpoint too, but would not tell us of a full disk.
    build.db.execute("checkpoint")
    build.db.close()
    run.warnings += swap_in(workspace, run.build_file)
    run.published = published_file(workspace)
    if run.record:
        run.record.published = True
        save_last_run(workspace, run.record)
    run.notices += [*omission_warnings(build.omitted), *waiting_warning(workspace)]
    for finish in build.after_publishing:
        finish()


def write_reports(run: Run) -> None:
    run.begin(reports_alone=True)
    closes = run.request.closes
    with open_published(run.workspace) as db:
        (as_of,) = db.execute("select as_of from meta.build").fetchall()[0]
        if closes:
            _report(run, db, min(as_of, closes), closes.year, closes.month)
        if closes is None or closes.month == 12:
            year = closes.year if closes else default_year(db)
            _report(run, db, min(as_of, date(year, 12, 31)), year)


def _report(
    run: Run, db: Connection, covered_to: date, year: int, month: int | None = None
) -> None:
    files, omitted = write_report(
        run.workspace, run.settings, db, year, month, warn=run.warnings.append
    )
    run.reports += files
    period = f"{year}-{month:02}" if month else str(year)
    notices = [*omission_warnings(omitted)]
    run.letters.append(report_letter(run.settings, files[0], period, covered_to, notices))
