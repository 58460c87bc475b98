"""One run of the main job: its lock, its private build, and the record of how it ended."""

import shutil
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path

import duckdb

from pipeline.common.errors import RunlifeError
from pipeline.common.workspace import Workspace, create_workspace
from pipeline.run.lock import locked
from pipeline.run.mail import send_once
from pipeline.run.status import LastRun, inbox_state, save_last_run
from pipeline.settings import load_settings
from pipeline.warehouse.build import Build
from pipeline.warehouse.checks import CheckResult
from pipeline.warehouse.database import create_database, open_published
from pipeline.warehouse.scheduler import Ahead


@dataclass(frozen=True)
class Request:
    as_of: date | None = None
    # The last day of a month to close: with its brief, and never moving the warehouse back.
    closes: date | None = None
    with_reports: bool = True


@dataclass
class Run:
    build: Build
    request: Request = Request()
    on_stage: Callable[[str], None] = lambda _: None
    steps_done: set[str] = field(default_factory=set)
    checks: list[CheckResult] = field(default_factory=list)
    published: Path | None = None
    reports: list[Path] = field(default_factory=list)
    failure: str | None = None

    def __post_init__(self) -> None:
        self.ahead = Ahead(self.build)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Dagster reports a failure to its log; the user needs its words too."""
        self.on_stage(name)
        try:
            yield
        except Exception as error:
            self.failure = self.failure or _explain(error, self.build.workspace)
            raise


def build_file(workspace: Workspace) -> Path:
    return workspace.state / "build" / workspace.warehouse.name


@contextmanager
def open_run(workspace: Workspace, request: Request, wait_seconds: float = 0) -> Iterator[Run]:
    with locked(workspace, wait_seconds):
        create_workspace(workspace.root)
        _clear_leftovers(workspace)
        record = LastRun(_now(), inbox_state(workspace))
        save_last_run(workspace, record)
        try:
            settings = load_settings(workspace.settings_file)
            build_file(workspace).parent.mkdir(exist_ok=True)
            db = create_database(build_file(workspace))
            run = Run(Build(workspace, settings, db, _as_of(workspace, request)), request)
        except (RunlifeError, duckdb.Error) as error:
            record.finished_at, record.failure = _now(), _explain(error, workspace)
            save_last_run(workspace, record)
            raise RunlifeError(record.failure) from error
        try:
            yield run
        finally:
            run.ahead.stop()
            with suppress(duckdb.Error):
                db.close()
            _clear_leftovers(workspace)
            _finish(run, record)


def _as_of(workspace: Workspace, request: Request) -> date | None:
    if request.closes is None:
        return request.as_of
    try:
        with open_published(workspace) as db:
            published: date = db.execute("select as_of from meta.build").fetchall()[0][0]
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
    if run.published is None and run.failure is None:
        run.failure = "The run was stopped before it published."
    if run.failure:
        outcome = "The warehouse was published" if run.published else "Nothing was published"
        run.build.warnings += send_once(
            workspace,
            mail,
            identity=f"failure {date.today()} {run.failure}",
            to=mail.failures_to or mail.to,
            subject=f"runlife: the run in {workspace.root.name} failed",
            body=f"{run.failure}\n\n{outcome}. Workspace: {workspace.root}",
        )
    record.finished_at, record.failure = _now(), run.failure
    record.published, record.warnings = run.published is not None, run.build.warnings
    # On a full disk the record is lost, but the message still reaches the user.
    with suppress(OSError):
        save_last_run(workspace, record)


def _explain(error: Exception, workspace: Workspace) -> str:
    if isinstance(error, RunlifeError):
        return str(error)
    details = workspace.state / "last-error.txt"
    with suppress(OSError):
        details.write_text("".join(traceback.format_exception(error)), "utf-8")
    cause = str(error).strip().partition("\n")[0]
    disk_faults = OSError | duckdb.IOException | duckdb.TransactionException | duckdb.FatalException
    if isinstance(error, disk_faults):
        return f"Reading or writing failed: {cause}. Check the disk's free space and permissions."
    return f"runlife met a fault of its own: {type(error).__name__}: {cause}. See {details}."


def _now() -> str:
    return f"{datetime.now():%Y-%m-%d %H:%M:%S}"
