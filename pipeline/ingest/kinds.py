"""What kind of table a set of columns makes, by their headers and by what they hold."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from pipeline.common.messages import message
from pipeline.ingest import columns, contents, operating_time
from pipeline.ingest.cells import UnreadableFileError
from pipeline.ingest.columns import STARTS, STOPS
from pipeline.ingest.conventions import Column, constant_column
from pipeline.ingest.questions import DATE_ROLES, LEAVE_OUT, TableQuestions
from pipeline.ingest.reader import Reader
from pipeline.ingest.reason_columns import find_reasons
from pipeline.ingest.roles import NotRecordsError, Roles
from pipeline.ingest.span_tables import is_a_log_of_jobs, kind_of_spans, starts_are_restarts
from pipeline.ingest.spelling import words
from pipeline.ingest.state_tables import kind_of_states

_OF_A_STOP = ("stop_reason", "downtime")


class MissingColumnError(NotRecordsError):
    """Its argument names the columns, of which the table needs one."""


def decide_kind(
    roles: Roles, reader: Reader, questions: TableQuestions, titled_day: str | None = None
) -> None:
    """Set the kind, and leave each column under its name in a table of that kind."""
    roles.kind = _kind(roles, reader, questions, titled_day)
    for name in [name for name in roles.named if name not in columns.USED_BY_KIND[roles.kind]]:
        roles.discard(name)
    for name in [name for name in roles.clocks if name not in roles.named]:
        roles.unused.append(roles.clocks.pop(name))


def _kind(roles: Roles, reader: Reader, questions: TableQuestions, titled_day: str | None) -> str:
    if roles.has("act_key") and roles.has(*columns.REVIEW):
        return "review"
    # One such header may be a register's own.
    if sum(map(roles.has, columns.REVIEW)) > 1:
        raise UnreadableFileError(message("reading.review_without_keys"))
    has_time = operating_time.recognise(roles, titled_day)
    if not has_time and (kind := kind_of_states(roles, reader)):
        return kind
    if is_a_log_of_jobs(roles):
        return _as_jobs(roles)
    has_plain_ends = roles.has("begin", "end") and not roles.has(*STOPS)
    roles.rename("begin", "started_at")
    roles.rename("end", "stopped_at" if roles.has(*STARTS) else "restored_at")
    roles.rename("event", "status" if roles.has("stop_reason") else "stop_reason")
    if roles.has("status") and not roles.has(*STOPS, "date"):
        # In a list of wells, `Дата запуска после ремонта` is the start of the present run.
        roles.rename("restored_at", "started_at")
    if starts_are_restarts(roles):
        roles.rename("started_at", "restored_at")
    if roles.has(*STARTS):
        kind = kind_of_spans(roles, questions, has_plain_ends)
        if kind == "register":
            return _as_runs(roles, reader, titled_day)
        return _as_jobs(roles) if kind == "jobs" else _as_stops(roles)
    if kind := _kind_of_measurements(roles, has_time):
        return kind
    return _kind_without_starts(roles, reader, questions, titled_day)


def _as_jobs(roles: Roles) -> str:
    for name in ("begin", "date", "started_at"):
        roles.rename(name, "job_started_at")
    return "jobs"


def _as_stops(roles: Roles) -> str:
    for name in STOPS:
        roles.rename(name, "restored_at")
    roles.rename("started_at", "occurred_at")
    roles.rename("remark", "description")
    return "acts"


def _as_runs(roles: Roles, reader: Reader, titled_day: str | None) -> str:
    find_reasons(roles, reader)
    if roles.has("status") and not roles.has(*STOPS, "stop_reason"):
        roles.rename("date", "listed_at")
    # A bare date beside a stop reason may be the stop's; elsewhere it is the export's.
    if roles.has("date") and roles.has("stop_reason") and not roles.has(*STOPS):
        roles.unnamed.append(roles.named.pop("date"))
    if titled_day and (roles.has("status") or not roles.has(*STARTS)):
        days = constant_column(message("column.title"), titled_day, len(roles.named["well"].texts))
        roles.named.setdefault("listed_at", days)
    if roles.has(*columns.ACT_CONTENT):
        return "combined"
    is_a_list = roles.has("status") and roles.has("listed_at") and not roles.has(*STOPS)
    return "wells" if is_a_list else "register"


def _kind_of_measurements(roles: Roles, has_time: bool) -> str | None:
    is_long = roles.has("parameter") and roles.has("value")
    is_measured = is_long or roles.has(*columns.WORKING_CONDITIONS, *columns.READINGS)
    if is_measured and (roles.has("measured_at") or not roles.has(*columns.ACT_CONTENT, *STOPS)):
        roles.rename("date", "measured_at")
        roles.rename("listed_at", "measured_at")
        if roles.has("measured_at"):
            if not has_time:
                for name in filter(roles.has, ("operating_time", "downtime")):
                    roles.discard(name)
            return "readings" if is_long or roles.has(*columns.READINGS) else "conditions"
    return "operating_time" if has_time else None


def _kind_without_starts(
    roles: Roles, reader: Reader, questions: TableQuestions, titled_day: str | None
) -> str:
    has_acts = roles.has(*columns.ACT_CONTENT)
    unclaimed_dates = [column for column in roles.unnamed if contents.holds_dates(column)]
    is_dated = roles.has(*columns.ANY_DATES)
    if roles.has("run_days") and (
        has_acts or not any(_may_be_starts(c, roles) for c in unclaimed_dates)
    ):
        if roles.has("stop_reason", *columns.FLAGS) and not roles.has(*STOPS):
            roles.rename("date", "occurred_at" if has_acts else "stopped_at")
        roles.could_be_runs = roles.has(*STOPS)
        if roles.could_be_runs and (reader.runs_from_acts or not has_acts):
            return _as_runs(roles, reader, titled_day)
    if titled_day and roles.has("status") and not is_dated and not unclaimed_dates:
        states = ("running", "idle", "stopped", "pulled")
        if contents.share(roles.named["status"].texts, lambda t: reader.state(t) in states) >= 0.5:
            return _as_runs(roles, reader, titled_day)
    if not has_acts and _is_a_register_without_starts(roles, bool(unclaimed_dates)):
        if not unclaimed_dates and roles.has(*STOPS):
            _ask_for_the_length(roles, reader, questions)
        raise _missing(("started_at",), unclaimed_dates, questions, blocks=True)
    roles.rename("stopped_at", "occurred_at")
    if has_acts or roles.has(*_OF_A_STOP) or roles.clocks.keys() & set(STOPS):
        roles.rename("date", "occurred_at")
    if not roles.has("occurred_at"):
        if roles.has("date") and any(_tells_of_failures(c, reader) for c in roles.unnamed):
            unclaimed_dates.append(roles.named["date"])
        needed = ("occurred_at",) if has_acts else ("started_at", "occurred_at")
        raise _missing(
            needed, unclaimed_dates, questions, blocks=has_acts or roles.has(*_OF_A_STOP)
        )
    if not roles.has("stop_reason", "description"):
        find_reasons(roles, reader)
    _name_the_acts_times(roles)
    roles.rename("remark", "description")
    return "acts"


def _may_be_starts(column: Column, roles: Roles) -> bool:
    stop = roles.first_of(*STOPS)
    if stop is None:
        return True
    stops = contents.moments(roles.named[stop].texts)
    return contents.median_days(contents.moments(column.texts), stops) > 0


def _ask_for_the_length(roles: Roles, reader: Reader, questions: TableQuestions) -> None:
    for column in roles.unnamed:
        has_unit = any(reader.vocabulary.unit("run_days", word) for word in words(column.header))
        if has_unit and np.isfinite(contents.figures(column)).any():
            text = message("question.may_be_length", header=column.header)
            options = ("run_days", "ignore", LEAVE_OUT)
            questions.ask("column", column.subject, text, meanwhile=LEAVE_OUT, options=options)


def _tells_of_failures(column: Column, reader: Reader) -> bool:
    return contents.share(column.texts, lambda text: reader.reasons.kind(text) == "failure") > 0.2


def _missing(
    needed: tuple[str, ...],
    unclaimed_dates: list[Column],
    questions: TableQuestions,
    *,
    blocks: bool,
) -> MissingColumnError:
    for column in unclaimed_dates:
        questions.ask(
            "column",
            column.subject,
            message("question.needed_date", header=column.header),
            meanwhile=LEAVE_OUT,
            # A side table with one date need not keep the other sheets waiting.
            blocks=blocks or len(unclaimed_dates) > 1,
            options=(*DATE_ROLES, LEAVE_OUT),
        )
    return MissingColumnError(*needed)


def _is_a_register_without_starts(roles: Roles, has_other_dates: bool) -> bool:
    """A log of failures may name the equipment too, but has a date in each row and no other."""
    failed = roles.named.get("occurred_at")
    if failed and not failed.texts.null_count and roles.has("stop_reason") and not has_other_dates:
        return roles.has("run_days", "pulled_at")
    stop = roles.first_of(*STOPS)
    if stop and has_other_dates and roles.named[stop].texts.null_count:
        return True
    return roles.has("run_days", "pulled_at", *columns.EQUIPMENT)


def _name_the_acts_times(roles: Roles) -> None:
    # `Дата | Время остановки | Время запуска` gives the day once.
    for clock in ("stopped_at", "begin", "started_at", "end"):
        if clock in roles.clocks:
            name = "occurred_at" if clock in ("stopped_at", "begin") else "restored_at"
            roles.clocks.setdefault(name, roles.clocks.pop(clock))
    if "restored_at" in roles.clocks and not roles.has("restored_at"):
        days, clocks = roles.named["occurred_at"], roles.clocks["restored_at"]
        same_day = pc.if_else(clocks.texts.is_valid(), days.texts, None)
        roles.named["restored_at"] = replace(days, texts=same_day)
        roles.has_one_day = True
    # Without a unit, a length of 5 may be hours or days.
    if roles.has("downtime") and (roles.has("restored_at") or not roles.unit("downtime").name):
        roles.discard("downtime")
