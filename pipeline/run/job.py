"""One run of the main job: its lock, its private build, and the record of how it ended."""

import shutil
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path

import duckdb

from pipeline.common.errors import RunlifeError
from pipeline.common.messages import message, message_of, translated
from pipeline.common.workspace import Workspace, create_workspace, stated_language
from pipeline.run import stages
from pipeline.run.faults import first_line, own_fault
from pipeline.run.lock import locked
from pipeline.run.mail import send_once
from pipeline.run.status import LastRun, inbox_state, save_last_run
from pipeline.settings import Settings, load_settings
from pipeline.warehouse.build import Build
from pipeline.warehouse.database import create_database, fetch_value, open_published
from pipeline.warehouse.scheduler import Scheduler


@dataclass(frozen=True)
class Request:
    as_of: date | None = None
    # The last day of a month to close. That renders its brief, and never lowers the as-of date.
    closes: date | None = None
    with_reports: bool = True


@dataclass
class Run:
    build: Build
    request: Request
    scheduler: Scheduler
    published: Path | None = None
    reports: list[Path] = field(default_factory=list)
    failure: str | None = None

    @contextmanager
    def recording_failure(self) -> Iterator[None]:
        """Keep the first error in words for the user, for `status` and the mail."""
        try:
            yield
        except Exception as error:
            if str(error) == "Query interrupted":  # What DuckDB makes of Ctrl-C.
                raise KeyboardInterrupt from None
            self.failure = self.failure or _explain(error, self.build.workspace)
            raise


def settings_for_run(workspace: Workspace) -> Settings:
    """A mistake in the settings is recorded as a failed run, so that `status` shows it."""
    try:
        return load_settings(workspace.settings_file)
    except RunlifeError as error:
        with locked(workspace):
            failure = translated(message_of(error), stated_language(workspace.root))
            record = LastRun(_now(), inbox_state(workspace), _now(), failure=failure)
            save_last_run(workspace, record)
        raise


def build_file(workspace: Workspace) -> Path:
    return workspace.state / "build" / workspace.warehouse.name


@contextmanager
def open_run(
    workspace: Workspace, settings: Settings, request: Request, wait_seconds: float = 0
) -> Iterator[Run]:
    with locked(workspace, wait_seconds):
        create_workspace(workspace.root)
        _clear_leftovers(workspace)
        record = LastRun(_now(), inbox_state(workspace))
        save_last_run(workspace, record)
        try:
            build_file(workspace).parent.mkdir(exist_ok=True)
            db = create_database(build_file(workspace))
            build = Build(workspace, settings, db, _as_of(workspace, request))
        except duckdb.Error as error:
            failure = _explain(error, workspace)
            record.finished_at, record.failure = _now(), translated(failure, settings.language)
            save_last_run(workspace, record)
            raise RunlifeError(failure) from error
        run = Run(build, request, Scheduler(stages.graph(), build))
        try:
            yield run
        finally:
            run.scheduler.close()
            with suppress(duckdb.Error):
                db.close()
            _clear_leftovers(workspace)
            _finish(run, record)


def _as_of(workspace: Workspace, request: Request) -> date | None:
    if request.closes is None:
        return request.as_of
    try:
        with open_published(workspace) as db:
            published: date = fetch_value(db, "select as_of from meta.build")
    except (RunlifeError, duckdb.Error):
        return request.closes
    return max(published, request.closes)


def _clear_leftovers(workspace: Workspace) -> None:
    shutil.rmtree(build_file(workspace).parent, ignore_errors=True)
    for draft in workspace.root.rglob(".*.draft"):
        if not draft.is_relative_to(workspace.inbox):
            draft.unlink(missing_ok=True)


def _finish(run: Run, record: LastRun) -> None:
    workspace, mail = run.build.workspace, run.build.settings.mail
    language = run.build.settings.language
    if run.published is None and run.failure is None:
        run.failure = message("run.stopped")
    if run.failure:
        record.failure = translated(run.failure, language)
        body = (
            message("mail.failure_published", failure=run.failure, root=workspace.root)
            if run.published
            else message("mail.failure_not_published", failure=run.failure, root=workspace.root)
        )
        run.build.warnings += send_once(
            workspace,
            mail,
            identity=f"failure {date.today()} {run.failure}",
            to=mail.failures_to or mail.to,
            subject=translated(message("mail.failure_subject", name=workspace.root.name), language),
            body=translated(body, language),
        )
    record.finished_at, record.published = _now(), run.published is not None
    record.warnings = [translated(warning, language) for warning in run.build.warnings]
    # On a full disk the record is lost, but the message still reaches the user.
    with suppress(OSError):
        save_last_run(workspace, record)


def _explain(error: Exception, workspace: Workspace) -> str:
    if isinstance(error, RunlifeError):
        return message_of(error)
    details = workspace.state / "last-error.txt"
    with suppress(OSError):
        details.write_text("".join(traceback.format_exception(error)), "utf-8")
    disk_faults = OSError | duckdb.IOException | duckdb.TransactionException | duckdb.FatalException
    if isinstance(error, disk_faults):
        return message("run.disk_fault", cause=first_line(error))
    return message("run.see_details", fault=own_fault(error), path=details)


def _now() -> str:
    return f"{datetime.now():%Y-%m-%d %H:%M:%S}"
