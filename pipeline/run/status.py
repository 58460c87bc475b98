"""The record of the last run, and what `runlife status` says of a workspace."""

import hashlib
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from datetime import date

from pipeline.common.files import read_json, write_json
from pipeline.common.workspace import Workspace
from pipeline.warehouse.database import Connection, fetch_value, open_read_only, published_file


@dataclass
class LastRun:
    started_at: str
    inbox: str
    finished_at: str | None = None
    published: bool = False
    failure: str | None = None
    warnings: list[str] = field(default_factory=list)


def save_last_run(workspace: Workspace, record: LastRun) -> None:
    write_json(workspace.state / "last-run.json", asdict(record))


def load_last_run(workspace: Workspace) -> LastRun | None:
    record = read_json(workspace.state / "last-run.json", None)
    return LastRun(**record) if record else None


def inbox_state(workspace: Workspace) -> str:
    """Changes whenever a file in the inbox does, without reading any."""
    listing = []
    for path in sorted(workspace.inbox.rglob("*")):
        if path.is_file() and not path.name.startswith((".", "~$")):
            stat = path.stat()
            listing.append((str(path.relative_to(workspace.inbox)), stat.st_size, stat.st_mtime_ns))
    return hashlib.sha256(ascii(listing).encode()).hexdigest()


def refused_files(workspace: Workspace, db: Connection) -> list[str]:
    """Only those still in the inbox: taking a bad file out is a way to answer the message."""
    refused = db.execute(
        "select source_file, reason from meta.source_files where status = 'refused' order by all"
    ).fetchall()
    return [
        f"{name} was refused: {reason}"
        for name, reason in refused
        if (workspace.inbox / name).exists()
    ]


def open_problems(workspace: Workspace, db: Connection) -> Iterator[str]:
    yield from refused_files(workspace, db)
    if rejected := fetch_value(db, "select count(*) from meta.rejected_rows"):
        yield f"Rows set aside: {rejected}. See meta.rejected_rows, or the workbook in reports/."
    failed = db.execute("select report from meta.check_results where offenders > 0 order by all")
    yield from (report for (report,) in failed.fetchall())


def status_lines(workspace: Workspace, today: date) -> Iterator[str]:
    last_run = load_last_run(workspace)
    yield f"Last run: {_outcome(last_run) if last_run else 'none on record.'}"
    problems = list(last_run.warnings) if last_run else []
    if last_run and last_run.failure:
        problems.insert(0, f"The last run failed: {last_run.failure}")
    if last_run and last_run.inbox != inbox_state(workspace):
        problems.append("The inbox has changed since the last run.")
    if published := published_file(workspace):
        with open_read_only(published) as db:
            yield from (f"Warehouse: {published}", _freshness(db, today))
            problems += open_problems(workspace, db)
    else:
        yield "Warehouse: not published yet."
    yield f"Open problems: {len(problems) or 'none.'}"
    yield from (f"* {problem}" for problem in problems)


def _outcome(run: LastRun) -> str:
    if run.finished_at is None:
        return f"started {run.started_at}; it is still going, or was killed."
    return f"{run.finished_at}, {'published' if run.published else 'nothing published'}."


def _freshness(db: Connection, today: date) -> str:
    as_of, newest = db.execute(
        """select as_of, greatest(
               (select max(greatest(started_at, stopped_at)) from core.runs),
               (select max(occurred_at) from core.incidents))::date
           from meta.build"""
    ).fetchall()[0]
    return f"As of {as_of}; the newest record is of {newest}, {(today - newest).days} days ago."
