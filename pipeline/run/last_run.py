"""The record of the last run, in `.runlife/last-run.json`."""

from contextlib import suppress
from dataclasses import asdict, dataclass, field
from datetime import datetime
from pathlib import Path

from pipeline.common.files import read_json, write_json
from pipeline.common.messages import message, translated
from pipeline.common.workspace import Workspace, stated_language


@dataclass
class LastRun:
    started_at: str
    # The state of the inbox when it was last read, by this run or an earlier one.
    inbox: str
    finished_at: str | None = None
    published: bool = False
    failure: str | None = None
    warnings: list[str] = field(default_factory=list)
    # Only the reports were asked for. The rest then tells of the run before.
    reports_alone: bool = False
    # The start of the latest run that was found killed, and reported.
    killed_run_began: str | None = None

    @property
    def outcome(self) -> str:
        if self.reports_alone:
            return "reports_alone"
        return "published" if self.published else "not_published"


def load_last_run(workspace: Workspace) -> LastRun | None:
    saved = read_json(_record_file(workspace), None)
    record = LastRun(**saved) if saved else None
    with suppress(FileNotFoundError):
        moment = time_text(datetime.fromtimestamp(_mark_file(workspace).stat().st_mtime))
        failure = translated(message("run.not_recorded"), stated_language(workspace.root))
        published = _mark_file(workspace, published=True).exists()
        return LastRun(moment, record.inbox if record else "", moment, published, failure)
    return record


def last_run_or_blank(workspace: Workspace) -> LastRun:
    """For what a new record takes over. A blank one is earlier than any time, and saw no inbox."""
    return load_last_run(workspace) or LastRun("", "")


def save_last_run(workspace: Workspace, record: LastRun) -> None:
    """On a full disk it leaves a mark instead: an empty file needs no room."""
    marks = [_mark_file(workspace), _mark_file(workspace, published=True)]
    try:
        write_json(_record_file(workspace), asdict(record))
        needed = 0
    except OSError:
        needed = 1 + record.published
    try:
        for mark in marks[needed:]:
            mark.unlink(missing_ok=True)
        for mark in marks[:needed]:
            mark.touch()
    except OSError:
        # No record is better than one of an earlier success.
        with suppress(OSError):
            _record_file(workspace).unlink()


def add_warnings(workspace: Workspace, warnings: list[str]) -> None:
    """Of work that was done after the run's end."""
    if warnings and (record := load_last_run(workspace)) and record.finished_at:
        record.warnings += [translated(each, stated_language(workspace.root)) for each in warnings]
        save_last_run(workspace, record)


def time_text(moment: datetime | None = None) -> str:
    return f"{moment or datetime.now():%Y-%m-%d %H:%M:%S}"


def _record_file(workspace: Workspace) -> Path:
    return workspace.state / "last-run.json"


def _mark_file(workspace: Workspace, *, published: bool = False) -> Path:
    return workspace.state / ("unrecorded-publication" if published else "unrecorded-run")
