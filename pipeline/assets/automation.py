"""What the UI and the daemon need: the run as a resource, the schedule and the sensor."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

import dagster as dg
from pydantic import Field

from pipeline.common.workspace import Workspace, open_workspace
from pipeline.run.job import Request, Run, open_run, settings_for_run
from pipeline.run.periods import months_to_close, parse_month
from pipeline.run.status import inbox_state, load_last_run
from pipeline.settings import Settings
from pipeline.settings.operations import ScheduleSettings

_WAIT_FOR_OTHER_RUN_SECONDS = 3600


class WorkspaceRun(dg.ConfigurableResource[Run]):
    """The locked workspace and its private build. Each run starts empty: materialize all assets."""

    workspace: str
    as_of: str | None = Field(
        default=None, description="YYYY-MM-DD; the last date in the data if unset."
    )
    month: str | None = Field(
        default=None, description="YYYY-MM: close this month, with its brief."
    )

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator[Run]:
        request = Request(
            as_of=date.fromisoformat(self.as_of) if self.as_of else None,
            closes=parse_month(self.month) if self.month else None,
        )
        workspace = open_workspace(Path(self.workspace))
        settings = settings_for_run(workspace)
        with open_run(workspace, settings, request, _WAIT_FOR_OTHER_RUN_SECONDS) as run:
            yield run


def monthly_schedule(job: str, workspace: Workspace, settings: Settings) -> dg.ScheduleDefinition:
    @dg.schedule(
        cron_schedule=f"0 {settings.schedule.hour} {settings.schedule.day} * *",
        job_name=job,
        execution_timezone=settings.timezone,
        default_status=dg.DefaultScheduleStatus.RUNNING,
    )
    def monthly(context: dg.ScheduleEvaluationContext) -> Iterator[dg.RunRequest]:
        """Closes the month before, and any that were missed. January's run closes the year."""
        for end in months_to_close(context.scheduled_execution_time.date(), workspace.reports):
            config = {"workspace": str(workspace.root), "month": f"{end:%Y-%m}"}
            yield dg.RunRequest(
                run_key=config["month"], run_config={"resources": {"run": {"config": config}}}
            )

    return monthly


def inbox_sensor(job: str, workspace: Workspace, settings: ScheduleSettings) -> dg.SensorDefinition:
    @dg.sensor(
        job_name=job,
        minimum_interval_seconds=30,
        default_status=dg.DefaultSensorStatus("RUNNING" if settings.watch_inbox else "STOPPED"),
    )
    def inbox(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Runs the job once the inbox has changed and stopped changing."""
        state, last_run = inbox_state(workspace), load_last_run(workspace)
        if last_run and last_run.inbox == state:
            return dg.SkipReason("The last run saw the inbox as it is now.")
        seen, _, since = (context.cursor or "").partition(" ")
        if seen != state:
            context.update_cursor(f"{state} {time.time()}")
        elif time.time() - float(since) >= settings.quiet_minutes * 60:
            return dg.RunRequest(run_key=context.cursor)
        return dg.SkipReason("The inbox has changed; waiting for it to stay unchanged.")

    return inbox
