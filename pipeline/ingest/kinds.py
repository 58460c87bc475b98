"""What kind of table a set of columns makes, by their headers and by what they hold."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.common.messages import message
from pipeline.ingest import columns, contents, operating_time
from pipeline.ingest.columns import STARTS, STOPS
from pipeline.ingest.conventions import Column
from pipeline.ingest.numbers import Numbers
from pipeline.ingest.questions import DATE_ROLES, LEAVE_OUT, TableQuestions
from pipeline.ingest.reader import Reader
from pipeline.ingest.roles import LeftOutError, NotRecordsError, Roles
from pipeline.ingest.spelling import words
from pipeline.ingest.stop_reasons import StopReasons

# A median length, in days, that no fleet's runs have, and one that they seldom have.
_LENGTH_OF_A_STOP = 5
LENGTH_OF_A_JOB = 60
_FEWEST_TO_JUDGE = 3
OF_A_UNIT = ("installed_at", "pulled_at", "run_days", "motor_type", "motor_serial", "pump_type")
_ONLY_DATE = ("date", "occurred_at", "begin", "listed_at", "measured_at")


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
    has_time = operating_time.recognise(roles, titled_day)
    if not has_time and (kind := _kind_of_states(roles, reader)):
        return kind
    if _is_a_log_of_jobs(roles):
        return _as_jobs(roles)
    has_plain_ends = roles.has("begin", "end") and not roles.has(*STOPS)
    roles.rename("begin", "started_at")
    roles.rename("end", "stopped_at" if roles.has(*STARTS) else "restored_at")
    roles.rename("event", "status" if roles.has("stop_reason") else "stop_reason")
    if _starts_are_restarts(roles):
        roles.rename("started_at", "restored_at")
    if roles.has(*STARTS):
        kind = _kind_of_spans(roles, questions, has_plain_ends)
        if kind == "register":
            return _as_runs(roles, reader, titled_day)
        return _as_jobs(roles) if kind == "jobs" else _as_stops(roles)
    if kind := _kind_of_measurements(roles, has_time):
        return kind
    return _kind_without_starts(roles, reader, questions, titled_day)


def _kind_of_states(roles: Roles, reader: Reader) -> str | None:
    """A log tells of each change of state; a list, of every well on the same days."""
    dated = [name for name in roles.named if name in columns.ANY_DATES]
    is_of_spans = len(dated) == 2 and roles.has("begin", "started_at")
    if not is_of_spans and (len(dated) != 1 or dated[0] not in _ONLY_DATE):
        return None
    if roles.has(*columns.WORKING_CONDITIONS, *columns.READINGS, "value"):
        return None
    if (column := _column_of_states(roles, reader)) is None:
        return None
    when = next(name for name in ("begin", "started_at", *dated) if roles.has(name))
    wells = contents.codes(roles.named["well"].texts[: contents.SAMPLE])
    days = contents.moments(roles.named[when].texts)
    states = column.texts[: contents.SAMPLE].fill_null("").to_pylist()
    running = {text: reader.state(text) == "running" for text in set(states)}
    order = np.lexsort((days, wells))
    same_well = np.diff(wells[order]) == 0
    changes = np.diff(np.array([running[text] for text in states])[order])[same_well]
    alternates = changes.size > 0 and changes.mean() > 0.6
    if is_of_spans and not (alternates and _running_spans_end(roles, states, running)):
        return None
    # `В работе` may be the state of an act, or of the well since its failure.
    is_of_acts = column is roles.named.get("status") and roles.has(*columns.ACT_TEXTS)
    if reader.reasons.tells_of_failure(roles.named[when].header) or (is_of_acts and not alternates):
        return None
    is_grid = len(set(days.tolist())) * len(set(wells.tolist())) * 0.6 <= len(wells)
    if roles.has("status") and roles.named["status"] is not column:
        roles.discard("status")
    roles.claim(column, "status")
    roles.rename(when, "listed_at")
    if is_grid and not alternates and when != "occurred_at":
        return "wells"
    roles.rename("event", "stop_reason")
    if roles.has("cause"):
        roles.named.setdefault("stop_reason", roles.named["cause"])
    roles.rename("remark", "description" if roles.has("stop_reason") else "stop_reason")
    return "states"


def _running_spans_end(roles: Roles, states: list[str], running: dict[str, bool]) -> bool:
    """In a register only the last, open, row of a well says `running`."""
    ends = [roles.named[name] for name in ("end", "stopped_at") if roles.has(name)]
    if not ends:
        return False
    stops = contents.moments(ends[0].texts)[[running[text] for text in states]]
    return len(set(stops[~np.isnat(stops)].tolist())) > 1


def _column_of_states(roles: Roles, reader: Reader) -> Column | None:
    for name in ("status", "event", "stop_reason", "description", "remark", None):
        candidates = [roles.named[name]] if name in roles.named else [] if name else roles.unnamed
        for column in candidates:
            starts = contents.share(column.texts, lambda text: _is_a_start(text, reader))
            is_headed_so = name in ("status", "event")
            if starts >= 0.2 and (is_headed_so or contents.share(column.texts, reader.state) > 0.8):
                return column
    return None


def _is_a_start(text: str, reader: Reader) -> bool:
    """The stops of a cycle are no starts, though the well counts as running."""
    is_brief = len(text.split()) <= 4 and not reader.vocabulary.words["cyclic"].begin(text)
    return is_brief and reader.state(text) in ("running", "installed")


def _is_a_log_of_jobs(roles: Roles) -> bool:
    if not roles.has("job_type", "job_started_at") or roles.has("installed_at", "occurred_at"):
        return False
    if roles.is_own("started_at") or roles.is_own("stopped_at"):
        return False
    start = next((name for name in ("started_at", "begin") if roles.has(name)), None)
    end = next((name for name in ("end", *STOPS) if roles.has(name)), None)
    if start and end:
        return _median_days(roles, start, end) < LENGTH_OF_A_JOB and end == "end"
    if start == "started_at":
        return not roles.has(*OF_A_UNIT, "status") or roles.has("job_started_at", "begin")
    return not end and roles.has("job_started_at", "begin", "date") and not roles.has("description")


def _as_jobs(roles: Roles) -> str:
    for name in ("begin", "date", "started_at"):
        roles.rename(name, "job_started_at")
    return "jobs"


def _kind_of_spans(roles: Roles, questions: TableQuestions, has_plain_ends: bool) -> str:
    """Rows with a start and an end are runs, unless they are too brief and all have ended."""
    stop = next((name for name in STOPS if roles.has(name)), None)
    if not roles.has("started_at") or roles.has(*OF_A_UNIT):
        return "register"
    if stop is None:
        return _kind_of_starts_alone(roles, questions)
    length = _median_days(roles, "started_at", stop)
    if not 0 <= length < LENGTH_OF_A_JOB:
        return "register"
    starts, stops = (contents.moments(roles.named[name].texts) for name in ("started_at", stop))
    if np.isnat(stops).mean() > 0.25:
        return "register"
    if answer := questions.answer("table"):
        return _unless_left_out(answer)
    is_timed = bool(roles.clocks) or (starts > starts.astype("datetime64[D]")).any()
    is_mapped = roles.is_own("started_at") or roles.is_own(stop)
    if length < _LENGTH_OF_A_STOP and has_plain_ends and is_timed and not is_mapped:
        return "stops"
    wells = contents.codes(roles.named["well"].texts[: contents.SAMPLE])
    order = np.lexsort((starts, wells))
    waits = contents.days_between(stops[order][:-1], starts[order][1:])[np.diff(wells[order]) == 0]
    # Between runs a well waits days for a rig; between stops or jobs it runs for months.
    is_sparse = len(waits) >= _FEWEST_TO_JUDGE and _median(waits) > 4 * max(length, 15)
    is_brief = length < _LENGTH_OF_A_STOP and (len(starts) >= _FEWEST_TO_JUDGE or has_plain_ends)
    if is_brief or is_sparse:
        text = message("question.brief_rows", days=length)
        return questions.ask("table", "", text, meanwhile="register")
    return "register"


def _kind_of_starts_alone(roles: Roles, questions: TableQuestions) -> str:
    """Each later start would make a failure of the run before it."""
    wells = contents.codes(roles.named["well"].texts)
    if roles.has("field"):
        wells = wells * len(wells) + contents.codes(roles.named["field"].texts)
    followed = len(wells) - len(np.unique(wells))
    has_more = roles.has(*columns.OUTCOMES, "date", "listed_at", "month")
    if has_more or any(map(contents.holds_dates, roles.unnamed)):
        return "register"
    if followed < max(_FEWEST_TO_JUDGE, 0.3 * len(wells)):
        return "register"
    text = message("question.starts_alone")
    options = ("register", "jobs", LEAVE_OUT)
    return _unless_left_out(questions.ask("table", "", text, meanwhile="register", options=options))


def _unless_left_out(answer: str) -> str:
    if answer == LEAVE_OUT:
        raise LeftOutError(message("reading.left_out"))
    return answer


def _as_stops(roles: Roles) -> str:
    for name in STOPS:
        roles.rename(name, "restored_at")
    roles.rename("started_at", "occurred_at")
    roles.rename("remark", "description")
    return "acts"


def _as_runs(roles: Roles, reader: Reader, titled_day: str | None) -> str:
    _find_reasons(roles, reader)
    if roles.has("status") and not roles.has(*STOPS, "stop_reason"):
        roles.rename("date", "listed_at")
    # A bare date beside a stop reason may be the stop's; elsewhere it is the export's.
    if roles.has("date") and roles.has("stop_reason") and not roles.has(*STOPS):
        roles.unnamed.append(roles.named.pop("date"))
    if titled_day and (roles.has("status") or not roles.has(*STARTS)):
        days = pa.repeat(titled_day, len(roles.named["well"].texts))
        roles.named.setdefault("listed_at", Column(message("column.title"), days, lambda _: ""))
    if roles.has(*columns.ACT_CONTENT):
        return "combined"
    is_a_list = roles.has("status") and roles.has("listed_at") and not roles.has(*STOPS)
    return "wells" if is_a_list else "register"


def _find_reasons(roles: Roles, reader: Reader) -> None:
    """A column of stop reasons or outcomes is known by its words, under any header."""
    reasons = reader.reasons
    if roles.has("cause") and _holds_stop_reasons(roles.named["cause"], reasons):
        roles.named.setdefault("stop_reason", roles.named["cause"])
    others = [*roles.unnamed, *(roles.named[n] for n in ("remark", "job_type") if roles.has(n))]
    for column in others:
        if roles.has("status"):
            break
        texts = reader.vocabulary.without_blanks(column.texts)
        kinds, states = contents.shares(texts, reasons.kind), contents.shares(texts, reader.state)
        known, has_both = 1 - states[None], kinds["planned"] or states["pulled"]
        if not kinds["failure"] or not _is_of_stopped_units(column, roles, reader):
            continue
        if (
            not roles.has(*columns.OUTCOMES)
            and known >= 0.7
            and (has_both or kinds["failure"] > 0.5)
        ):
            roles.claim(column, "status" if states["pulled"] > kinds["planned"] else "stop_reason")
        elif known >= 0.9 and has_both:
            roles.claim(column, "status")


def _holds_stop_reasons(causes: Column, reasons: StopReasons) -> bool:
    """With planned pulls among them, a wording that is not known need not be a failure."""
    plans = contents.share(causes.texts, reasons.begins_a_plan)
    brief = contents.share(causes.texts, reasons.states_a_plan)
    is_bare = len(words(causes.header)) == 1
    return plans - brief >= 0.05 or (brief > 0 and (is_bare or plans > brief))


def _is_of_stopped_units(column: Column, roles: Roles, reader: Reader) -> bool:
    """Why a unit was run in reads like a reason too, but running units have it as well."""
    stops = [contents.moments(roles.named[name].texts) for name in STOPS if roles.has(name)]
    is_open = np.isnat(stops).all(axis=0) if stops else np.zeros(0, bool)
    if not is_open.any():
        return True
    told = column.texts[: contents.SAMPLE].filter(is_open).fill_null("")
    return contents.share(told, reader.reasons.kind) < 0.5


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
    undated = [column for column in roles.unnamed if contents.holds_dates(column)]
    is_dated = roles.has(*columns.ANY_DATES)
    if roles.has("run_days") and not (undated and not has_acts):
        if roles.has("stop_reason", *columns.FLAGS) and not roles.has(*STOPS):
            roles.rename("date", "occurred_at" if has_acts else "stopped_at")
        roles.could_be_runs = roles.has(*STOPS)
        if roles.could_be_runs and (reader.runs_from_acts or not has_acts):
            return _as_runs(roles, reader, titled_day)
    if titled_day and roles.has("status") and not is_dated and not undated:
        states = ("running", "idle", "stopped", "pulled")
        if contents.share(roles.named["status"].texts, lambda t: reader.state(t) in states) > 0.8:
            return _as_runs(roles, reader, titled_day)
    if not has_acts and _is_a_register_without_starts(roles):
        if not undated and roles.has(*STOPS):
            _ask_for_the_length(roles, reader, questions)
        raise _missing(("started_at",), undated, questions)
    roles.rename("stopped_at", "occurred_at")
    if has_acts or roles.has("stop_reason", "downtime") or roles.clocks.keys() & set(STOPS):
        roles.rename("date", "occurred_at")
    if not roles.has("occurred_at"):
        if roles.has("date") and any(_tells_of_failures(c, reader) for c in roles.unnamed):
            undated.append(roles.named["date"])
        needed = ("occurred_at",) if has_acts else ("started_at", "occurred_at")
        raise _missing(needed, undated, questions)
    if not roles.has("stop_reason", "description"):
        _find_reasons(roles, reader)
    _name_the_acts_times(roles)
    roles.rename("remark", "description")
    return "acts"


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
    needed: tuple[str, ...], undated: list[Column], questions: TableQuestions
) -> MissingColumnError:
    for column in undated:
        questions.ask(
            "column",
            column.subject,
            message("question.needed_date", header=column.header),
            meanwhile=LEAVE_OUT,
            # With one date it is hardly a register, and the other sheets need not wait for it.
            blocks=len(undated) > 1 or needed == ("started_at",),
            options=(*DATE_ROLES, LEAVE_OUT),
        )
    return MissingColumnError(*needed)


def _is_a_register_without_starts(roles: Roles) -> bool:
    """A log of failures may name the equipment too, but has a date in each row and no other."""
    has_other_dates = any(map(contents.holds_dates, roles.unnamed))
    failed = roles.named.get("occurred_at")
    if failed and not failed.texts.null_count and roles.has("stop_reason") and not has_other_dates:
        return roles.has("run_days", "pulled_at")
    stops = next((roles.named[name] for name in STOPS if roles.has(name)), None)
    if stops and has_other_dates and stops.texts.null_count:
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
    # Without a unit, a length of 5 may be hours or days.
    if roles.has("downtime") and (roles.has("restored_at") or not roles.unit("downtime").name):
        roles.discard("downtime")


def _starts_are_restarts(roles: Roles) -> bool:
    """In a log of stops, `Дата запуска` follows the stop in time, and mostly on the page too."""
    order = list(roles.named)
    stop = next((name for name in STOPS[:2] if name in order), None)
    if stop is None or "started_at" not in order or roles.has("restored_at", "installed_at"):
        return False
    if roles.named["started_at"].header == "started_at":
        return False
    started, stopped = (contents.moments(roles.named[name].texts) for name in ("started_at", stop))
    if order.index("started_at") < order.index(stop):
        is_later = len(started) >= _FEWEST_TO_JUDGE and np.mean(started > stopped) > 0.8
        return bool(is_later) and _median_days(roles, stop, "started_at") < _LENGTH_OF_A_STOP
    if np.isnat(started).all():
        return bool(len(started)) and roles.has("act_no", "description")
    if np.isnat(stopped).sum() > np.isnat(started).sum():
        return False
    return bool(np.sum(started >= stopped) > np.sum(started < stopped))


def _median_days(roles: Roles, start: str, end: str) -> float:
    ends = (contents.moments(roles.named[name].texts) for name in (start, end))
    return _median(contents.days_between(*ends))


def _median(values: Numbers) -> float:
    known = values[~np.isnan(values)]
    return float(np.median(known)) if known.size else np.inf
