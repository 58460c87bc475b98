"""One run of the main job: its lock, its private build, and the record of how it ended."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from pathlib import Path
from zoneinfo import ZoneInfo

import duckdb

from pipeline.common.errors import RunlifeError, first_line, own_fault
from pipeline.common.files import remove_if_abandoned
from pipeline.common.messages import message, message_of, translated
from pipeline.common.workspace import Workspace, create_workspace, stated_language
from pipeline.ingest.inbox_files import inbox_state
from pipeline.run import stages
from pipeline.run.killed_runs import report_killed_run
from pipeline.run.last_run import (
    LastRun,
    add_warnings,
    last_run_or_blank,
    save_last_run,
    time_text,
)
from pipeline.run.lock import locked
from pipeline.run.notices import failure_letter, notice_letter
from pipeline.run.outbox import Letter, send
from pipeline.settings import Settings, load_settings
from pipeline.warehouse.build import Build
from pipeline.warehouse.database import (
    create_database,
    fetch_value,
    is_disk_fault,
    open_published,
    scratch_folder,
)
from pipeline.warehouse.omissions import is_interrupt
from pipeline.warehouse.scheduler import Scheduler


@dataclass(frozen=True)
class Request:
    as_of: date | None = None
    # The last day of a month to close. That renders its brief, and never lowers the as-of date.
    closes: date | None = None
    with_reports: bool = True


@dataclass
class Run:
    """Nothing is built or recorded until it is needed, as Dagster may ask for a part alone."""

    workspace: Workspace
    settings: Settings
    request: Request
    cleanup: ExitStack
    record: LastRun | None = None
    published: Path | None = None
    reports: list[Path] = field(default_factory=list)
    failure: str | None = None
    warnings: list[str] = field(default_factory=list)
    # The warnings that are mailed too, since nobody may read them otherwise.
    notices: list[str] = field(default_factory=list)
    letters: list[Letter] = field(default_factory=list)

    def begin(self, *, reports_alone: bool = False) -> None:
        if self.record is not None:
            return
        self.warnings += report_killed_run(self.workspace, self.settings)
        previous = last_run_or_blank(self.workspace)
        self.record = LastRun(
            time_text(), previous.inbox, killed_run_began=previous.killed_run_began
        )
        if reports_alone:
            # A failure after publishing was that of the reports, which are now made again.
            failure = None if previous.published else previous.failure
            self.record = replace(
                self.record,
                published=previous.published,
                failure=failure,
                warnings=previous.warnings,
                reports_alone=True,
            )
        save_last_run(self.workspace, self.record)
        create_workspace(self.workspace.root)
        _clear_drafts(self.workspace)

    @cached_property
    def build_file(self) -> Path:
        folder = self.cleanup.enter_context(scratch_folder(self.workspace, "build"))
        return folder / self.workspace.warehouse.name

    @cached_property
    def build(self) -> Build:
        self.begin()
        as_of = _as_of(self)
        db = create_database(self.build_file)
        self.cleanup.enter_context(suppress(duckdb.Error))
        self.cleanup.callback(db.close)
        return Build(self.workspace, self.settings, db, as_of, self.warnings)

    @cached_property
    def _scheduler(self) -> Scheduler:
        return self.cleanup.enter_context(closing(Scheduler(stages.graph(), self.build)))

    def make(self, *tables: str) -> None:
        """These tables, and those that they need."""
        if not self.build.made and self.record is not None:
            # Taken before the reading, so that a file which comes meanwhile is not counted as seen.
            inbox = inbox_state(self.workspace)
            self._scheduler.make(["raw.rows"])
            self.record.inbox = inbox
        self._scheduler.make(tables)

    @contextmanager
    def recording_failure(self) -> Iterator[None]:
        """Keep the first error in words for the user, for `status` and the mail."""
        try:
            yield
        except Exception as error:
            if is_interrupt(error):
                raise KeyboardInterrupt from None
            self.failure = self.failure or _explain(error, self.workspace)
            raise


def settings_for_run(workspace: Workspace) -> Settings:
    """A mistake in the settings is recorded as a failed run, so that `status` shows it."""
    try:
        return load_settings(workspace.settings_file)
    except RunlifeError as error:
        with locked(workspace):
            failure = translated(message_of(error), stated_language(workspace.root))
            previous = last_run_or_blank(workspace)
            now = time_text()
            save_last_run(workspace, LastRun(now, previous.inbox, now, failure=failure))
        raise


@contextmanager
def open_run(
    workspace: Workspace, settings: Settings, request: Request, wait_seconds: float = 0
) -> Iterator[Run]:
    with locked(workspace, wait_seconds):
        run = Run(workspace, settings, request, ExitStack())
        try:
            yield run
        finally:
            run.cleanup.close()
            if run.record:
                _finish(run, run.record)


def _as_of(run: Run) -> date | None:
    request, today = run.request, datetime.now(ZoneInfo(run.settings.timezone)).date()
    if request.closes is None:
        if request.as_of and (request.as_of - today).days > 1:
            run.warnings.append(message("run.as_of_in_future", as_of=request.as_of))
        return request.as_of
    try:
        with open_published(run.workspace) as db:
            published: date = fetch_value(db, "select as_of from meta.build")
    except (RunlifeError, duckdb.Error):
        return request.closes
    # A date in the future was a slip, and must not outlive its run.
    return request.closes if (published - today).days > 1 else max(published, request.closes)


def _clear_drafts(workspace: Workspace) -> None:
    for draft in workspace.root.rglob(".*.draft"):
        if not draft.is_relative_to(workspace.inbox):
            remove_if_abandoned(draft)


def _finish(run: Run, record: LastRun) -> None:
    workspace, settings, language = run.workspace, run.settings, run.settings.language
    if run.failure is None and not (run.reports if record.reports_alone else run.published):
        run.failure = message("run.reports_stopped" if record.reports_alone else "run.stopped")
    # Where the reports' readers get the notices too, they get one letter and not two.
    if run.notices and (settings.mail.failures_to or not run.letters):
        run.letters.append(notice_letter(workspace, language, run.notices))
    if run.failure:
        record.failure = translated(run.failure, language)
        run.letters.append(failure_letter(workspace, language, run.failure, record.outcome))
    # Recorded before the mail goes, as a slow server may outlast the process.
    record.finished_at = time_text()
    told = [translated(warning, language) for warning in run.warnings]
    record.warnings = list(dict.fromkeys([*record.warnings, *told]))
    save_last_run(workspace, record)
    refusals = send(workspace, settings, run.letters, retry="all", is_mended=not record.failure)
    add_warnings(workspace, refusals)
    run.warnings += refusals


def _explain(error: Exception, workspace: Workspace) -> str:
    if isinstance(error, RunlifeError):
        return message_of(error)
    fault = own_fault(error, workspace.last_error_file)
    return message("run.disk_fault", cause=first_line(error)) if is_disk_fault(error) else fault
