"""What the UI and the daemon need: the run as a resource, the schedule and the sensors."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

import dagster as dg
from pydantic import Field

from pipeline.common.errors import RunlifeError
from pipeline.common.workspace import Workspace, open_workspace
from pipeline.ingest.inbox_files import inbox_state
from pipeline.run.job import Request, Run, open_run, settings_for_run
from pipeline.run.killed_runs import report_lost_worker
from pipeline.run.last_run import add_warnings, load_last_run, time_text
from pipeline.run.outbox import send
from pipeline.run.periods import months_to_close, parse_month
from pipeline.settings import Settings, load_settings
from pipeline.settings.operations import ScheduleSettings
from pipeline.warehouse.swap import finish_swap

_WAIT_FOR_OTHER_RUN_SECONDS = 3600
# On a run that has told of its own end, in `status` and by mail. It holds the run's id,
# since a re-execution inherits the tags.
_RECORDED_TAG = "runlife/recorded"


class WorkspaceRun(dg.ConfigurableResource[Run]):
    """The locked workspace and its private build. Selecting any table publishes them all."""

    workspace: str
    as_of: str | None = Field(
        default=None, description="YYYY-MM-DD; the last date in the data if unset."
    )
    month: str | None = Field(
        default=None, description="YYYY-MM: close this month, with its brief."
    )

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator[Run]:
        run = None
        try:
            workspace, request = open_workspace(Path(self.workspace)), self._request()
            settings = settings_for_run(workspace)
            with open_run(workspace, settings, request, _WAIT_FOR_OTHER_RUN_SECONDS) as run:
                yield run
        except RunlifeError as error:
            raise dg.Failure(str(error)) from None
        finally:
            if (
                run
                and context.instance
                and context.run
                and context.instance.has_run(context.run.run_id)
            ):
                context.instance.add_run_tags(
                    context.run.run_id, {_RECORDED_TAG: context.run.run_id}
                )

    def _request(self) -> Request:
        try:
            return Request(
                as_of=date.fromisoformat(self.as_of) if self.as_of else None,
                closes=parse_month(self.month) if self.month else None,
            )
        except ValueError:
            raise RunlifeError("Write `as_of` as 2025-03-31, and `month` as 2025-03.") from None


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
            return dg.SkipReason("The inbox has been read as it is now.")
        seen, _, since = (context.cursor or "").partition(" ")
        if seen != state:
            context.update_cursor(f"{state} {time.time()}")
        elif time.time() - float(since) >= settings.quiet_minutes * 60:
            return dg.RunRequest(run_key=context.cursor)
        return dg.SkipReason("The inbox has changed; waiting for it to stay unchanged.")

    return inbox


def lost_worker_sensor(workspace: Workspace) -> dg.SensorDefinition:
    @dg.run_failure_sensor(default_status=dg.DefaultSensorStatus.RUNNING)
    def lost_worker(context: dg.RunFailureSensorContext) -> None:
        """Records and mails the end of a run that was killed, or that failed before it began."""
        run = context.instance.get_run_record_by_id(context.dagster_run.run_id)
        if run and run.dagster_run.tags.get(_RECORDED_TAG) != run.dagster_run.run_id:
            since = time_text(run.create_timestamp.astimezone())
            settings = load_settings(workspace.settings_file)
            report_lost_worker(workspace, settings, since, _cause(context.failure_event))

    return lost_worker


def _cause(event: dg.DagsterEvent) -> str:
    error = getattr(event.event_specific_data, "error", None)
    while error and error.cause:
        error = error.cause
    return (error.message if error else event.message or "").strip()


def upkeep_sensor(workspace: Workspace) -> dg.SensorDefinition:
    @dg.sensor(minimum_interval_seconds=30, default_status=dg.DefaultSensorStatus.RUNNING)
    def upkeep() -> dg.SkipReason:
        """Puts a waiting warehouse in place once its writer has gone, and tries unsent mail."""
        add_warnings(workspace, finish_swap(workspace))
        add_warnings(workspace, send(workspace, load_settings(workspace.settings_file), [], "due"))
        return dg.SkipReason("This sensor starts no runs.")

    return upkeep
