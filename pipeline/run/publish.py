"""The last steps of a run: publish a build that passed its checks, then report on it."""

from datetime import date
from pathlib import Path

from pipeline.common.errors import RunlifeError
from pipeline.common.messages import joined, message, translated
from pipeline.run.covered_time import default_year
from pipeline.run.historical_reports import write_report
from pipeline.run.job import Run, build_file
from pipeline.run.mail import send_once
from pipeline.warehouse.carry_over import carry_over
from pipeline.warehouse.checks import blocking_failure
from pipeline.warehouse.database import create_macros, open_published, published_file
from pipeline.warehouse.swap import swap_in


def publish(run: Run) -> None:
    build, workspace = run.build, run.build.workspace
    if failure := run.failure or blocking_failure(build.db):
        raise RunlifeError(failure)
    create_macros(build.db)
    old = published_file(workspace)
    left_behind = carry_over(build.db, old) if old else []
    if left_behind:
        build.warnings.append(message("warehouse.not_carried", objects=joined(left_behind, ", ")))
    # Closing would checkpoint too, but would not tell us of a full disk.
    build.db.execute("checkpoint")
    build.db.close()
    run.published, warnings = swap_in(workspace, build_file(workspace), keep_old=bool(left_behind))
    build.warnings += warnings
    for finish in build.after_publishing:
        finish()


def write_reports(run: Run) -> None:
    workspace, settings = run.build.workspace, run.build.settings
    closes = run.request.closes
    with open_published(workspace) as db:
        (as_of,) = db.execute("select as_of from meta.build").fetchall()[0]
        if closes:
            brief = write_report(workspace, settings, db, closes.year, closes.month)
            _deliver(run, brief, f"{closes:%Y-%m}", closes)
        if closes is None or closes.month == 12:
            year = closes.year if closes else default_year(db)
            annual = write_report(workspace, settings, db, year)
            _deliver(run, annual, str(year), min(as_of, date(year, 12, 31)))


def _deliver(run: Run, files: list[Path], period: str, covered_to: date) -> None:
    run.reports += files
    settings = run.build.settings
    pdf = next(path for path in files if path.suffix == ".pdf")
    subject = translated(message("mail.report_subject", period=period), settings.language)
    run.build.warnings += send_once(
        run.build.workspace,
        settings.mail,
        identity=f"{pdf.name} to {covered_to}",
        to=settings.mail.to,
        subject=f"{settings.company}: {subject}" if settings.company else subject,
        body=translated(message("mail.report_body"), settings.language),
        pdf=pdf,
    )
