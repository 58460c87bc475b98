"""Telling of a run that was killed, and so could not tell of its own end."""

from contextlib import suppress

from pipeline.common.errors import RunlifeError
from pipeline.common.messages import message, translated
from pipeline.common.workspace import Workspace
from pipeline.run.last_run import (
    LastRun,
    add_warnings,
    last_run_or_blank,
    load_last_run,
    save_last_run,
    time_text,
)
from pipeline.run.lock import locked
from pipeline.run.notices import failure_letter
from pipeline.run.outbox import send
from pipeline.settings import Settings


def report_killed_run(workspace: Workspace, settings: Settings) -> list[str]:
    """Under the lock, a record that is not finished is that of a run which was killed."""
    record = load_last_run(workspace)
    if record is None or record.finished_at:
        return []
    failure = message("run.killed", at=record.started_at)
    return [failure, *_report(workspace, settings, record, failure)]


def report_lost_worker(workspace: Workspace, settings: Settings, since: str, cause: str) -> None:
    """For a run of Dagster's, made at that time, which could not tell of its own end."""
    failure = message("run.worker_lost", cause=cause)
    try:
        with locked(workspace):
            if report_killed_run(workspace, settings):
                return
            record = last_run_or_blank(workspace)
            if record.started_at < since:
                _report(workspace, settings, LastRun(time_text(), record.inbox), failure)
                return
    except RunlifeError:
        record = last_run_or_blank(workspace)
    # A later run has the record. It has mailed this one's end, if it found that on record.
    if (record.killed_run_began or "") < since:
        letter = failure_letter(workspace, settings.language, failure, "not_published")
        with suppress(OSError):
            send(workspace, settings, [letter])


def _report(workspace: Workspace, settings: Settings, record: LastRun, failure: str) -> list[str]:
    record.finished_at, record.failure = time_text(), translated(failure, settings.language)
    record.killed_run_began = record.started_at
    save_last_run(workspace, record)
    letter = failure_letter(workspace, settings.language, failure, record.outcome)
    refusals = send(workspace, settings, [letter])
    add_warnings(workspace, refusals)
    return refusals
