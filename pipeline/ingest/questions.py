"""What runlife asks where a table can be read in two ways, and the answers that it has."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pipeline.common.messages import LANGUAGES, catalogue, message, translated
from pipeline.ingest import columns
from pipeline.ingest.cells import Flags, Positions, Sheet, UnreadableFileError
from pipeline.ingest.spelling import squash

LEAVE_OUT = "leave_out"
DATE_ROLES = (*columns.STARTS, *columns.STOPS, "restored_at", "measured_at", "ignore")
OTHER_ROLES = (
    "field",
    "stop_reason",
    "status",
    "failure_flag",
    "planned_flag",
    "run_days",
    "ignore",
)
# The answers to each topic. To `well`, any of the table's headers is an answer too, and to the
# topic of a label any name of the taxonomy.
OPTIONS = {
    "column": (*DATE_ROLES[:-1], "well", "pad", *OTHER_ROLES, LEAVE_OUT),
    "well": (LEAVE_OUT,),
    "table": ("register", "stops", "jobs", LEAVE_OUT),
    "date_order": ("day_first", "month_first"),
    "decimal_mark": ("decimals", "thousands"),
    "length": ("days", "hours", "ignore"),
    "placeholder": ("no_date", "set_aside"),
    "last_stop": ("still_running", "really_stopped"),
    "rounded_wells": ("set_aside", "as_written"),
    "blank_wells": ("well_above", "set_aside"),
    "rejection": ("set_aside", LEAVE_OUT),
    "sheets": ("sheet_is_field", "same_wells"),
    "spelling": ("same_field", "other_field"),
    "state": ("started", "short_stop", "failure", "planned", "no_change"),
    "reason": ("failure", "planned", "undecided"),
    **dict.fromkeys(columns.LABELS, ()),
}
SAMPLE_ROWS = 3
_LONGEST_SAMPLE = 300


class Answer(NamedTuple):
    choice: str
    # The workbook and the cell that it stands in.
    place: str


@dataclass(frozen=True)
class Question:
    key: str
    # The column or the value that it is about.
    subject: str
    text: str
    options: tuple[str, ...]
    # The reading that stands until the answer comes; null where the file is kept out.
    assumed: str | None
    rows: int
    samples: tuple[str, ...]
    sheet: str = ""
    file: str = ""

    @property
    def topic(self) -> str:
        return topic_of(self.key)


class UnansweredError(UnreadableFileError):
    """Nothing more of the file can be read until its open questions are answered."""


@dataclass
class FileQuestions:
    answers: Mapping[str, Answer] = field(default_factory=dict)
    # The file was in use before runlife asked questions, so none of them keeps it out.
    is_established: bool = False
    open: list[Question] = field(default_factory=list)

    @property
    def blocking(self) -> list[Question]:
        return [question for question in self.open if question.assumed is None]


@dataclass(frozen=True)
class TableQuestions:
    """Asks about one table. An answer holds for every table with the same headers."""

    of_file: FileQuestions
    sheet: Sheet
    layout: str
    rows: Positions
    # The answers that its reading has gone by.
    answered: set[str] = field(default_factory=set)

    def answer(self, topic: str, subject: str = "") -> str | None:
        found = self.of_file.answers.get(question_key(topic, self.layout, subject))
        return found.choice if found else None

    def awaits(self, topic: str) -> bool:
        """A question of this topic is already open about the sheet."""
        return any((q.topic, q.sheet) == (topic, self.sheet.name) for q in self.of_file.open)

    def refuse_answer(self, topic: str) -> str:
        """In words, that the answer is none of the options."""
        choice, place = self.of_file.answers[question_key(topic, self.layout, "")]
        return message("question.bad_answer", place=place, text=choice)

    def ask(
        self,
        topic: str,
        subject: str,
        text: str,
        *,
        meanwhile: str | None,
        blocks: bool = True,
        among: Flags | None = None,
        options: Sequence[str] = (),
        again: bool = False,
    ) -> str:
        """The answer, else `meanwhile`: for a question that blocks, how format 1 read the table."""
        if not again and (answer := self.answer(topic, subject)):
            self.answered.add(answer)
            return answer
        rows = self.rows if among is None else self.rows[among]
        is_assumed = not blocks or self.of_file.is_established
        question = Question(
            question_key(topic, self.layout, subject),
            subject,
            text,
            tuple(options or OPTIONS[topic]),
            meanwhile if is_assumed else None,
            len(rows),
            tuple(self._sample(row) for row in rows[:SAMPLE_ROWS].tolist()),
            self.sheet.name,
        )
        self.of_file.open.append(question)
        if meanwhile is None:
            raise UnansweredError(text)
        return meanwhile

    def _sample(self, row: int) -> str:
        line = " | ".join(cell.removesuffix(" 00:00:00") for cell in self.sheet.row(row) if cell)
        return message(
            "question.sample", row=row + 1, cells=" ".join(line.split())[:_LONGEST_SAMPLE]
        )


def about_table(
    of_file: FileQuestions, sheet: Sheet, headers: Sequence[str], rows: Positions | None = None
) -> TableQuestions:
    # Figures are left out, as a header may name the month of the export.
    layout = "|".join(sorted(filter(None, (re.sub(r"\d", "", squash(h)) for h in headers))))
    return TableQuestions(of_file, sheet, layout, np.zeros(0, np.intp) if rows is None else rows)


def question_key(topic: str, *about: str) -> str:
    """Answers are stored under this, so the way that it is made must never change."""
    digest = hashlib.sha256("\n".join(squash(each) or each for each in about).encode())
    return f"{topic}-{digest.hexdigest()[:12]}"


def topic_of(key: str) -> str:
    return key.partition("-")[0]


def label(option: str) -> str:
    """An option in words. A header stands for itself."""
    return message(f"answer.{option}") if f"answer.{option}" in catalogue() else option


def chosen_option(topic: str, text: str) -> str | None:
    """The option that a cell names, by its code or in either language."""
    for option in OPTIONS[topic]:
        spellings = (option, *(translated(label(option), each) for each in LANGUAGES))
        if squash(text) in map(squash, spellings):
            return option
    return text if topic in ("well", *columns.LABELS) else None
