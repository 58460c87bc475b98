"""The archive's files, read, validated and put in their order of arrival."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from pipeline.common.errors import RunlifeError, own_fault
from pipeline.common.messages import joined, message, message_of
from pipeline.ingest import columns, cross_checks, outcomes
from pipeline.ingest.across_tables import acts_without_runs, check_nested_runs
from pipeline.ingest.archive import Entry
from pipeline.ingest.cells import Flags, Sheet, UnreadableFileError
from pipeline.ingest.question_workbook import read_answers
from pipeline.ingest.questions import Answer, FileQuestions, UnansweredError
from pipeline.ingest.reader import Reader
from pipeline.ingest.reading import SheetReading, on_sheet, read_records
from pipeline.ingest.records import Records
from pipeline.ingest.roles import LeftOutError
from pipeline.ingest.row_rules import DateLimits, Fault, date_limits, find_faults, usable_rows
from pipeline.ingest.state_logs import read_events

_MOST_QUESTIONS_QUOTED = 3


@dataclass(frozen=True)
class ValidatedTable:
    sheet_number: int
    records: Records
    faults: list[Fault]

    @property
    def usable(self) -> Flags:
        return usable_rows(self.faults, len(self.records))


@dataclass
class Source:
    entry: Entry
    status: str = "loaded"
    reason: str | None = None
    sheets: list[SheetReading] = field(default_factory=list)
    tables: list[ValidatedTable] = field(default_factory=list)
    questions: FileQuestions = field(default_factory=FileQuestions)
    # Null unless it is a workbook of questions that has come back.
    answers: dict[str, Answer] | None = None
    # A later file has taken its name.
    is_overwritten: bool = False

    @property
    def records(self) -> Iterator[Records]:
        return (records for sheet in self.sheets for records in sheet.tables)

    @property
    def latest_date(self) -> date | None:
        usable = (m[table.usable] for table in self.tables for m in table.records.dates.values())
        moments = np.concatenate([np.zeros(0, "datetime64[s]"), *usable])
        moments = moments[~np.isnat(moments)]
        return moments.max().item().date() if moments.size else None

    def order(self) -> tuple[int, date, int, str]:
        """Of files that end on the same day, the one that says more is likely the later."""
        filled = sum(
            len(column.texts) - column.texts.null_count
            for table in self.tables
            for column in table.records.table.roles.named.values()
        )
        return self.entry.delivery, self.latest_date or date.min, filled, self.entry.sha256

    def refuse(self, cause: str | None) -> None:
        """The questions that keep the file out are quoted after the cause."""
        blocking = self.questions.open = self.questions.blocking
        parts = [cause] if cause else []
        if blocking:
            quoted = blocking[:_MOST_QUESTIONS_QUOTED]
            parts += [
                *(on_sheet(each.sheet, each.text) for each in quoted),
                message("question.how"),
            ]
        self.status, self.reason, self.sheets, self.tables = "refused", joined(parts), [], []
        if self.is_overwritten:
            self.status, self.questions.open = "withdrawn", []
            self.reason = message("reading.overwritten", reason=self.reason)


def read_sources(
    entries: Sequence[Entry], sheets_of: Callable[[Entry], list[Sheet]], reader: Reader
) -> tuple[list[Source], Reader]:
    """Returns the reader too, as it is with the archive's answers."""
    latest_of_name = {entry.name: entry for entry in entries}
    sources = [
        Source(
            e, "withdrawn" if e.withdrawn else "loaded", is_overwritten=latest_of_name[e.name] != e
        )
        for e in entries
    ]
    sheets = {s.entry: _open(s, sheets_of) for s in sources if s.status == "loaded"}
    # Entries come in their order of arrival, so a later answer replaces an earlier one.
    answers = {key: a for source in sources for key, a in (source.answers or {}).items()}
    reader = _with_answers(reader, answers)
    inputs = [s for s in sources if s.status == "loaded" and s.answers is None]
    for source in inputs:
        _read(source, sheets[source.entry], reader)
    lone_acts = acts_without_runs([records for source in inputs for records in source.records])
    for source in inputs:
        if any(records is acts for records in source.records for acts in lone_acts):
            _read(source, sheets[source.entry], replace(reader, runs_from_acts=True))
    limits = date_limits((records for s in inputs for records in s.records), reader.settings)
    for source in inputs:
        with _refusing_on_fault(source):
            _validate(source, reader, limits)
    check_nested_runs([records for source in inputs for records in source.records])
    for source in inputs:
        if source.status == "loaded" and source.questions.blocking:
            source.refuse(None)
    return sorted(sources, key=Source.order), reader


def _with_answers(reader: Reader, answers: Mapping[str, Answer]) -> Reader:
    reasons = reader.reasons.with_answers(answers)
    return replace(reader, reasons=reasons, questions=FileQuestions(answers))


@contextmanager
def _refusing_on_fault(source: Source) -> Iterator[None]:
    """The file is archived by now, so a fault that it brings out would stop every later run."""
    try:
        yield
    except UnreadableFileError as error:
        source.refuse(None if isinstance(error, UnansweredError) else message_of(error))
    except (RunlifeError, OSError, MemoryError):
        raise
    except Exception as error:
        source.refuse(own_fault(error))


def _open(source: Source, sheets_of: Callable[[Entry], list[Sheet]]) -> list[Sheet]:
    with _refusing_on_fault(source):
        sheets = sheets_of(source.entry)
        source.answers = read_answers(sheets, source.entry.name)
        return sheets
    return []


def _read(source: Source, sheets: list[Sheet], reader: Reader) -> None:
    source.questions = FileQuestions(reader.questions.answers, source.entry.established)
    own = replace(reader, file_name=source.entry.name, questions=source.questions)
    with _refusing_on_fault(source):
        source.sheets = read_records(sheets, own)


def _validate(source: Source, reader: Reader, limits: DateLimits) -> None:
    for number, sheet in enumerate(source.sheets, start=1):
        for records in list(sheet.tables):
            kind = records.table.roles.kind
            try:
                if kind == "states":
                    read_events(records, reader)
                elif kind in columns.KINDS_WITH_RUNS:
                    outcomes.read_outcomes(records, reader)
                cross_checks.check_cells(records, reader, limits)
                outcomes.find_starts(records)
                faults = find_faults(records, limits, reader.vocabulary)
                cross_checks.check_rejections(records, faults)
            except LeftOutError:
                sheet.leave_out(records)
            else:
                source.tables.append(ValidatedTable(number, records, faults))
