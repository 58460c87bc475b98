"""A table whose headers are not known: what to ask about it, and what the answers make of it."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from functools import reduce

from pipeline.common.messages import joined, message
from pipeline.ingest import columns, contents
from pipeline.ingest.cells import Positions, Sheet
from pipeline.ingest.conventions import Column
from pipeline.ingest.headers import Header, likely_header
from pipeline.ingest.questions import DATE_ROLES, LEAVE_OUT, TableQuestions, about_table
from pipeline.ingest.reader import Reader
from pipeline.ingest.roles import LeftOutError, NotRecordsError
from pipeline.ingest.spelling import squash
from pipeline.ingest.vocabulary import Match

_ROWS_SEARCHED = 20
_EXPECTED_HEADERS = {
    "well": ("well", "скважина"),
    "started_at": ("start date", "дата запуска"),
    "occurred_at": ("failure date", "дата отказа"),
}
_MOST_NAMED = 6


def with_answers(sheet: Sheet, header: Header, reader: Reader) -> Header:
    """The settings come before an answer, and an answer before the shipped headers."""
    if not reader.questions.answers:
        return header
    questions = about_table(reader.questions, sheet, header.names)
    matches = list(header.matches)
    for at, subject in enumerate(header.subjects):
        answer = questions.answer("column", subject)
        if answer == LEAVE_OUT:
            raise LeftOutError
        if answer and not ((match := matches[at]) and match.rank < 0):
            matches[at] = Match("planned" if answer == "planned_flag" else answer, -1)
    return replace(header, matches=matches)


def header_by_asking(sheet: Sheet, reader: Reader) -> Header:
    """A header that names the well, or NotRecordsError. A table with dates is asked about."""
    filled = sheet.filled_rows()
    header = likely_header(sheet, filled[:_ROWS_SEARCHED], reader.vocabulary)
    if header is None:
        raise NotRecordsError(message("reading.no_header"))
    header = with_answers(sheet, header, reader)
    if header.positions(["well"]):
        return header
    body = filled[filled > header.bottom]
    dated = _dated_columns(sheet, header, body)
    questions = about_table(reader.questions, sheet, header.names, body)
    at = _column_of_wells(sheet, header, body, reader)
    if at is None and dated:
        at = _ask_for_the_well(header, dated, questions)
    if at is not None:
        matches = [*header.matches[:at], Match("well", -1), *header.matches[at + 1 :]]
        return replace(header, matches=matches)
    raise NotRecordsError(what_is_missing(sheet, header, ("well",)))


def what_is_missing(sheet: Sheet, header: Header, missing: Sequence[str]) -> str:
    """`missing` are the columns of which the table needs one."""
    wanted = [usual for name in missing for usual in _EXPECTED_HEADERS[name]]
    unknown = [t[:40] for t, m in zip(header.titles, header.matches, strict=True) if t and not m]
    unknown.sort(key=lambda h: -max(SequenceMatcher(None, h.lower(), w).ratio() for w in wanted))
    named = (message(f"reading.missing.{name}") for name in missing)
    names = reduce(lambda one, other: message("reading.either", one=one, other=other), named)
    parts = [message("reading.no_column", names=names)]
    if unknown:
        parts.append(
            message("reading.nearest", headers=", ".join(map(repr, unknown[:_MOST_NAMED])))
        )
    filled = sheet.filled_rows()
    if not header.positions([*columns.ANY_DATES, "month"]) and not _dated_columns(
        sheet, header, filled[filled > header.bottom]
    ):
        parts.append(message("reading.no_dates"))
    return joined(parts)


def _dated_columns(sheet: Sheet, header: Header, body: Positions) -> list[int]:
    sample = body[: contents.SAMPLE]
    return [
        at
        for at, title in enumerate(header.titles)
        if title and contents.holds_dates(Column(title, sheet.column(at, sample), str))
    ]


def _column_of_wells(sheet: Sheet, header: Header, body: Positions, reader: Reader) -> int | None:
    """Cells such as `скв. 105` and `WELL-7` say what they are."""

    def is_a_well(text: str) -> bool:
        is_a_name = len(text.split()) <= 3 and any(map(str.isdigit, text))
        return is_a_name and reader.vocabulary.words["well"].begin(text)

    unknown = (at for at, match in enumerate(header.matches) if not match and header.names[at])
    found = [at for at in unknown if contents.share(sheet.column(at, body), is_a_well) > 0.9]
    return found[0] if len(found) == 1 else None


def _ask_for_the_well(header: Header, dated: list[int], questions: TableQuestions) -> int | None:
    """The dates are asked about with it, so that one round of answers will do."""
    subjects = header.subjects
    candidates = {squash(s): at for at, s in enumerate(subjects) if s and at not in dated}
    options = (*(subjects[at] for at in candidates.values()), LEAVE_OUT)
    text = message("question.well", row=header.top + 1)
    # One date in every row is that of the export, or of a price list.
    cells = {at: questions.sheet.column(at, questions.rows) for at in dated}
    varying = [at for at in dated if len(cells[at].unique()) >= min(2, len(cells[at]))]
    blocks = len(varying) > 1 or bool(header.positions([*columns.STARTS, *columns.STOPS]))
    answer = questions.answer("well")
    if answer == LEAVE_OUT:
        raise LeftOutError
    if answer and squash(answer) in candidates:
        return candidates[squash(answer)]
    if answer:
        text = joined([questions.refuse_answer("well"), text])
    questions.ask("well", "", text, meanwhile=LEAVE_OUT, blocks=blocks, options=options, again=True)
    for at in varying:
        if header.matches[at] is None:
            text = message("question.needed_date", header=subjects[at])
            questions.ask(
                "column", subjects[at], text, meanwhile=LEAVE_OUT, blocks=blocks, options=DATE_ROLES
            )
    return None
