from datetime import date, datetime
from pathlib import Path
from typing import Annotated
from zoneinfo import ZoneInfo

import typer

from pipeline.commands import WorkspaceArgument
from pipeline.common.errors import WrongCallError
from pipeline.common.messages import message
from pipeline.common.workspace import open_workspace, stated_language
from pipeline.run.faults import exiting_on_error
from pipeline.run.periods import end_of_month_before, parse_month


def command(
    directory: WorkspaceArgument,
    as_of: Annotated[
        datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"],
            metavar="YYYY-MM-DD",
            help="See nothing after this day. Default: the last date in the data.",
        ),
    ] = None,
    month: Annotated[
        str | None,
        typer.Option(
            metavar="YYYY-MM|last",
            help="Close a month as the schedule does: its brief, and for December the yearly "
            "report. Never moves the warehouse back in time.",
        ),
    ] = None,
    no_report: Annotated[bool, typer.Option("--no-report", help="Only the warehouse.")] = False,
) -> None:
    """Read the inbox, publish the warehouse and render the yearly report."""
    with exiting_on_error(stated_language(directory)):
        status = _run(directory, as_of, month, with_reports=not no_report)
    raise typer.Exit(status)


def _run(directory: Path, as_of: datetime | None, month: str | None, *, with_reports: bool) -> int:
    if as_of and month:
        raise WrongCallError(message("run.as_of_and_month"))
    workspace = open_workspace(directory)

    from pipeline.run.job import Request, settings_for_run
    from pipeline.run.terminal import run_job

    settings = settings_for_run(workspace)
    closes = _month_to_close(month, ZoneInfo(settings.timezone)) if month else None
    request = Request(as_of.date() if as_of else None, closes, with_reports)
    return run_job(workspace, settings, request)


def _month_to_close(month: str, zone: ZoneInfo) -> date:
    last = end_of_month_before(datetime.now(zone).date())
    try:
        end = last if month == "last" else parse_month(month)
    except ValueError:
        raise WrongCallError(message("run.not_a_month", month=month)) from None
    if end > last:
        raise WrongCallError(message("run.month_not_ended", month=month))
    return end
