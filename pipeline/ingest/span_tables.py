"""Rows with a start and an end: telling runs from stops and from jobs."""

import numpy as np

from pipeline.common.messages import message
from pipeline.ingest import columns, contents
from pipeline.ingest.columns import STOPS
from pipeline.ingest.questions import LEAVE_OUT, TableQuestions
from pipeline.ingest.roles import LeftOutError, Roles
from pipeline.ingest.well_histories import successive_rows

# A median length, in days, that no fleet's runs have, and one that they seldom have.
_LENGTH_OF_A_STOP = 5
_LENGTH_OF_A_JOB = 60
_OF_A_UNIT = ("installed_at", "pulled_at", "run_days", "motor_type", "motor_serial", "pump_type")


def is_a_log_of_jobs(roles: Roles) -> bool:
    if not roles.has("job_type", "job_started_at") or roles.has("installed_at", "occurred_at"):
        return False
    if roles.is_own("started_at") or roles.is_own("stopped_at"):
        return False
    start = roles.first_of("started_at", "begin")
    end = roles.first_of("end", *STOPS)
    if start and end:
        ends = (contents.moments(roles.named[name].texts) for name in (start, end))
        return end == "end" and contents.median_days(*ends) < _LENGTH_OF_A_JOB
    if start == "started_at":
        return not roles.has(*_OF_A_UNIT, "status") or roles.has("job_started_at", "begin")
    return not end and roles.has("job_started_at", "begin", "date") and not roles.has("description")


def kind_of_spans(roles: Roles, questions: TableQuestions, has_plain_ends: bool) -> str:
    """Rows with a start and an end are runs, unless they are too brief and all have ended."""
    stop = roles.first_of(*STOPS)
    if not roles.has("started_at") or roles.has(*_OF_A_UNIT):
        return "register"
    if stop is None:
        return _kind_of_starts_alone(roles, questions)
    starts, stops = (contents.moments(roles.named[name].texts) for name in ("started_at", stop))
    length = contents.median_days(starts, stops)
    is_short = 0 <= length < _LENGTH_OF_A_JOB and np.isnat(stops).mean() <= 0.25
    is_bare = has_plain_ends and not roles.has(*columns.OUTCOMES)
    roles.is_doubtful = is_short or is_bare
    if not roles.is_doubtful:
        return "register"
    if answer := questions.answer("table"):
        return _unless_left_out(answer)
    is_timed = bool(roles.clocks) or (starts > starts.astype("datetime64[D]")).any()
    is_mapped = roles.is_own("started_at") or roles.is_own(stop)
    if length < _LENGTH_OF_A_STOP and has_plain_ends and is_timed and not is_mapped:
        return "stops"
    wells = roles.named["well"].texts[: contents.SAMPLE]
    earlier, later = successive_rows([wells], starts)
    wait = contents.median_days(stops[earlier], starts[later])
    # Between runs a well waits days for a rig; between stops or jobs it runs for months.
    is_sparse = len(earlier) >= contents.FEWEST_TO_JUDGE and wait > 4 * max(length, 15)
    is_brief = length < _LENGTH_OF_A_STOP and (
        len(starts) >= contents.FEWEST_TO_JUDGE or has_plain_ends
    )
    if is_short and (is_brief or is_sparse or is_bare):
        text = message("question.brief_rows", days=length)
        return questions.ask("table", "", text, meanwhile="register")
    if is_bare and not np.isnat(stops).any() and not roles.has(*columns.ACT_CONTENT):
        return questions.ask("table", "", message("question.bare_spans"), meanwhile="register")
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
    if followed < max(contents.FEWEST_TO_JUDGE, 0.3 * len(wells)):
        return "register"
    text = message("question.starts_alone")
    options = ("register", "jobs", LEAVE_OUT)
    return _unless_left_out(questions.ask("table", "", text, meanwhile="register", options=options))


def _unless_left_out(answer: str) -> str:
    if answer == LEAVE_OUT:
        raise LeftOutError
    return answer


def starts_are_restarts(roles: Roles) -> bool:
    """In a log of stops, `Дата запуска` follows the stop in time, and mostly on the page too."""
    order = list(roles.named)
    stop = roles.first_of(*STOPS[:2])
    if stop is None or "started_at" not in order or roles.has("restored_at", "installed_at"):
        return False
    if roles.named["started_at"].header == "started_at":
        return False
    started, stopped = (contents.moments(roles.named[name].texts) for name in ("started_at", stop))
    if order.index("started_at") < order.index(stop):
        is_later = len(started) >= contents.FEWEST_TO_JUDGE and np.mean(started > stopped) > 0.8
        return bool(is_later) and contents.median_days(stopped, started) < _LENGTH_OF_A_STOP
    if np.isnat(started).all():
        return bool(len(started)) and roles.has("act_no", "description")
    if np.isnat(stopped).sum() > np.isnat(started).sum():
        return False
    return bool(np.sum(started >= stopped) > np.sum(started < stopped))
