"""What `runlife status` says of a workspace."""

from collections.abc import Iterator
from contextlib import nullcontext
from datetime import date

from pipeline.common.messages import joined, message
from pipeline.common.workspace import Workspace
from pipeline.ingest.inbox_files import inbox_state
from pipeline.ingest.question_lines import WORKBOOK_NAME, question_line
from pipeline.run.covered_time import coverage_lines
from pipeline.run.last_run import LastRun, load_last_run
from pipeline.run.lock import is_locked
from pipeline.run.outbox import unsent
from pipeline.warehouse.database import (
    Connection,
    Row,
    fetch_rows,
    fetch_value,
    has_table,
    open_published,
    published_file,
)
from pipeline.warehouse.omissions import omission_warnings, read_omitted
from pipeline.warehouse.swap import waiting_warning

_MOST_QUESTIONS = 30


def refused_files(workspace: Workspace, db: Connection) -> list[str]:
    """Only those still in the inbox: taking a bad file out is a way to answer the message."""
    refused = db.execute(
        "select source_file, reason from meta.source_files where status = 'refused' order by all"
    ).fetchall()
    return [
        message("status.refused", name=name, reason=reason)
        for name, reason in refused
        if (workspace.inbox / name).exists()
    ]


def open_problems(workspace: Workspace, db: Connection) -> Iterator[str]:
    yield from waiting_warning(workspace)
    yield from omission_warnings(read_omitted(db))
    yield from refused_files(workspace, db)
    if rejected := fetch_value(db, "select count(*) from meta.rejected_rows"):
        yield message("status.rejected", count=rejected)
    # A warehouse of format 1 has no questions; in a later one they name the unknown reasons.
    has_questions = has_table(db, "meta.questions")
    if has_questions and (questions := fetch_rows(db, "from meta.questions order by position")):
        yield _questions(workspace, questions)
    failed = db.execute(
        """select report from meta.check_results
           where offenders > 0 and not (? and check_name = 'stop_reasons_are_known')
           order by all""",
        [has_questions],
    )
    yield from (report for (report,) in failed.fetchall())


def _questions(workspace: Workspace, questions: list[Row]) -> str:
    path = workspace.reports / WORKBOOK_NAME
    lines = [message("status.questions", count=len(questions), path=path)]
    lines += [
        joined([f"{q['source_file']}:", question_line(q)]) for q in questions[:_MOST_QUESTIONS]
    ]
    if len(questions) > _MOST_QUESTIONS:
        lines.append(message("dry_run.more", count=len(questions) - _MOST_QUESTIONS))
    return joined(lines, "\n  - ")


def status_lines(workspace: Workspace, today: date) -> Iterator[str]:
    with open_published(workspace) if published_file(workspace) else nullcontext() as db:
        yield from run_status(workspace, db, today)


def run_status(workspace: Workspace, db: Connection | None, today: date) -> Iterator[str]:
    """`db` is the publication, if there is one."""
    last_run = load_last_run(workspace)
    yield message("status.last_run", outcome=_outcome(workspace, last_run))
    problems = list(last_run.warnings) if last_run else []
    if last_run and last_run.failure:
        problems.insert(0, message("status.failed", failure=last_run.failure))
    problems += unsent(workspace)
    if last_run and last_run.inbox not in ("", inbox_state(workspace)):
        problems.append(message("status.inbox_changed"))
    if db:
        yield message("status.warehouse", path=published_file(workspace))
        yield from (_freshness(db, today), *coverage_lines(db))
        problems += open_problems(workspace, db)
    else:
        yield message("status.no_warehouse")
    yield (
        message("status.problems", count=len(problems))
        if problems
        else message("status.no_problems")
    )
    yield from (joined(["*", problem]) for problem in problems)


def _outcome(workspace: Workspace, run: LastRun | None) -> str:
    if run is None:
        return message("status.never_run")
    if run.finished_at is None:
        state = "running" if is_locked(workspace) else "killed"
        return message(f"status.{state}", at=run.started_at)
    return message(f"status.{run.outcome}", at=run.finished_at)


def _freshness(db: Connection, today: date) -> str:
    as_of, newest = db.execute(
        """select as_of, greatest(
               (select max(greatest(started_at, stopped_at)) from core.runs),
               (select max(occurred_at) from core.incidents))::date
           from meta.build"""
    ).fetchall()[0]
    return message("status.freshness", as_of=as_of, newest=newest, days=(today - newest).days)
