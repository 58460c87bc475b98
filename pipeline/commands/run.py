from datetime import date, datetime
from typing import Annotated
from zoneinfo import ZoneInfo

import typer

from pipeline.commands import WorkspaceArgument
from pipeline.common.errors import WrongCallError
from pipeline.common.workspace import open_workspace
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
    if as_of and month:
        raise WrongCallError("Give --as-of or --month, not both.")
    workspace = open_workspace(directory)

    from pipeline.run.job import Request, settings_for_run
    from pipeline.run.terminal import run_job

    settings = settings_for_run(workspace)
    closes = _month_to_close(month, ZoneInfo(settings.timezone)) if month else None
    request = Request(as_of.date() if as_of else None, closes, with_reports=not no_report)
    raise typer.Exit(run_job(workspace, settings, request))


def _month_to_close(month: str, zone: ZoneInfo) -> date:
    last = end_of_month_before(datetime.now(zone).date())
    try:
        end = last if month == "last" else parse_month(month)
    except ValueError:
        raise WrongCallError(f"--month is {month!r}; write it as 2025-03, or `last`.") from None
    if end > last:
        raise WrongCallError(f"The month {month} has not ended yet.")
    return end
