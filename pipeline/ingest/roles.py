"""The part that each column of a table plays, by its header and what it holds."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import pyarrow.compute as pc

from pipeline.common.messages import message
from pipeline.ingest import columns, contents
from pipeline.ingest.cells import UnreadableFileError
from pipeline.ingest.columns import STOPS
from pipeline.ingest.conventions import Column
from pipeline.ingest.questions import DATE_ROLES, TableQuestions
from pipeline.ingest.reader import Reader
from pipeline.ingest.spelling import stems, words
from pipeline.ingest.vocabulary import GUESSED, Match, Unit, clock_as_date, is_failed_or_suspended

_MUST_BE_UNIQUE = ("field", "well", *columns.STARTS, *STOPS, "restored_at", "measured_at", "date")
# Everyday words, which name a date only where the cells agree.
_MAY_BE_NO_DATES = ("begin", "end", "job_started_at", "job_end", "listed_at")
_DETAILED = ("component", "mode", "cause")
# All such columns count: the circumstances and the conclusion are both the act's text.
_JOINED_BY = {"description": "\n", "further_text": " "}
_LEAST_KNOWN_STATES = 0.3


class NotRecordsError(UnreadableFileError):
    """The table is of no known kind; the others in its file may still be read."""


class LeftOutError(NotRecordsError):
    """The user has answered that the table is not needed."""

    def __init__(self) -> None:
        super().__init__(message("reading.left_out"))


@dataclass
class Roles:
    kind: str = ""
    named: dict[str, Column] = field(default_factory=dict)
    matches: dict[str, Match] = field(default_factory=dict)
    # The times of day that stand beside dates, by the date's name.
    clocks: dict[str, Column] = field(default_factory=dict)
    # Columns that runlife has no name for. In a register, the numeric ones are conditions.
    unnamed: list[Column] = field(default_factory=list)
    # Those with a name that this table has no use for, or has a better column for.
    unused: list[Column] = field(default_factory=list)
    ignored: list[Column] = field(default_factory=list)
    # A register by its headers, but with nothing that only a register has.
    is_doubtful: bool = False
    # One date stands for both the stop and the restart, which may be after midnight.
    has_one_day: bool = False
    # Whether a row of operating time tells of a month, and not of a day.
    is_monthly: bool = False
    # The acts give each run's length, so they could stand in for a register.
    could_be_runs: bool = False

    def has(self, *names: str) -> bool:
        return any(name in self.named for name in names)

    def first_of(self, *names: str) -> str | None:
        return next(filter(self.has, names), None)

    def is_own(self, name: str) -> bool:
        """The user has said what this column is, in the settings or in an answer."""
        return name in self.matches and self.matches[name].rank < 0

    def unit(self, name: str) -> Unit:
        return self.matches[name].unit if name in self.matches else Unit()

    def set_unit(self, name: str, unit: Unit) -> None:
        self.matches[name] = replace(self.matches.get(name, Match(name, 0)), unit=unit)

    def rename(self, old: str, new: str) -> None:
        if old in self.named and new not in self.named:
            # The order of the columns is kept.
            self.named = {new if name == old else name: c for name, c in self.named.items()}
            if old in self.matches:
                self.matches[new] = self.matches.pop(old)
        if old in self.clocks and old not in self.named and new not in self.clocks:
            self.clocks[new] = self.clocks.pop(old)

    def claim(self, column: Column, name: str) -> None:
        """For a column that is recognised by what it holds."""
        self.unnamed = [each for each in self.unnamed if each is not column]
        self.named = {each: c for each, c in self.named.items() if c is not column} | {name: column}

    def discard(self, name: str) -> None:
        self.unused.append(self.named.pop(name))
        self.matches.pop(name, None)


def assign_roles(
    found: Sequence[tuple[Column, Match | None]], reader: Reader, questions: TableQuestions
) -> Roles:
    roles = Roles()
    by_name: dict[str, list[tuple[Column, Match]]] = defaultdict(list)
    for column, match in _with_clocks_attached(found):
        if (not match or match.column == "status") and is_failed_or_suspended(column.texts):
            by_name["failure_flag"].append((column, Match("failure_flag", GUESSED)))
        elif not match and _marks_plans(column, reader):
            by_name["planned"].append((column, Match("planned", GUESSED)))
        elif match is None or not _fits_its_header(column, match, reader):
            roles.unnamed.append(column)
        elif match.column == "ignore":
            roles.ignored.append(column)
        elif match.is_clock and contents.holds_clocks(column):
            roles.clocks[match.column] = column
        elif match.column == "occurred_at" and reader.vocabulary.holds_only_flags(column.texts):
            by_name["failure_flag"].append((column, match))
        else:
            by_name[match.column].append((column, match))
    for name, named_dates in (("begin", columns.STARTS), ("end", STOPS)):
        # `Гарантия / Окончание` is no stop, where the table names one.
        is_in_section = [match.rank >= 1000 for _, match in by_name.get(name, ())]
        if any(is_in_section) and all(is_in_section) and not by_name.keys().isdisjoint(named_dates):
            roles.unnamed += [column for column, _ in by_name.pop(name)]
    _require_one_run_a_row(by_name)
    _set_further_columns_apart(by_name)
    for name, candidates in by_name.items():
        # Beside a named date, columns headed just `Дата` date the act or its signatures.
        if name == "date" and not by_name.keys().isdisjoint((*STOPS[:2], "measured_at")):
            roles.unused += [column for column, _ in candidates[1:]]
            del candidates[1:]
        _choose(roles, name, candidates, questions)
    _combine(roles)
    return roles


def _set_further_columns_apart(by_name: dict[str, list[tuple[Column, Match]]]) -> None:
    """`Отказавший элемент` beside `Отказавший узел` names the inner part."""
    for name in _DETAILED:
        if len(by_name.get(name, ())) > 1:
            best, *others = sorted(by_name[name], key=_preference)
            by_name[name] = [best]
            by_name.setdefault("further_text", []).extend(others)


def _combine(roles: Roles) -> None:
    # Alone, `ГТМ` may say that the well has had one; beside `Отказ` it is the other outcome.
    is_guess = roles.has("planned") and roles.matches["planned"].rank == GUESSED
    if is_guess and not roles.has("failure_flag"):
        roles.unnamed.append(roles.named.pop("planned"))
    causes = [name for name in ("final_cause", "cause", "preliminary_cause") if roles.has(name)]
    if causes and causes != ["cause"]:
        roles.named["cause"] = _first_filled([roles.named.pop(name) for name in causes])


def _require_one_run_a_row(by_name: Mapping[str, list[tuple[Column, Match]]]) -> None:
    """No answer about a repeated column could keep the second run of a row."""

    def is_repeated(name: str) -> bool:
        candidates = by_name.get(name, [])
        ranks = [match.rank for column, match in candidates if not contents.is_empty(column)]
        return len(set(ranks)) < len(ranks) and not candidates[0][0].texts.equals(
            candidates[1][0].texts
        )

    start = next(filter(is_repeated, (*columns.STARTS, "begin")), None)
    if start and any(map(is_repeated, (*STOPS, "end"))):
        raise NotRecordsError(
            message("reading.runs_side_by_side", cell=by_name[start][1][0].cell(0))
        )


def _marks_plans(column: Column, reader: Reader) -> bool:
    """A column of ticks under `ГТМ`."""
    is_headed_so = len(column.header.split()) == 1 and reader.reasons.states_a_plan(column.header)
    return is_headed_so and reader.vocabulary.holds_only_flags(column.texts)


def _fits_its_header(column: Column, match: Match, reader: Reader) -> bool:
    if match.rank < 0 or contents.is_empty(column) or match.is_clock:
        return True
    if match.column == "failure_flag":
        # `Failures` may count them.
        return not (contents.figures(column) > 1).any()
    if match.column == "status":
        # `State` may be Texas, and `Статус` that of the paperwork.
        return contents.share(column.texts, reader.state) >= _LEAST_KNOWN_STATES
    is_guess = match.column in columns.ANY_DATES and match.rank % 1000 == GUESSED
    if is_guess or match.column in _MAY_BE_NO_DATES:
        texts = reader.vocabulary.without_blanks(column.texts)
        is_undated = texts.null_count + reader.vocabulary.words["running"].equal(texts).sum()
        is_dated = contents.holds_dates(column, is_headed_so=True) or contents.holds_clocks(column)
        return is_dated or is_undated == len(texts)
    return True


def _with_clocks_attached(
    found: Sequence[tuple[Column, Match | None]],
) -> list[tuple[Column, Match | None]]:
    """A time belongs to the date that is headed alike; a bare `Время` to the date on its left."""
    attached = list(found)
    dates = {
        stems(column.header): match.column
        for column, match in found
        if match and match.column in columns.ANY_DATES and not match.is_clock
    }
    for at, (column, match) in enumerate(found):
        own_stems = stems(column.header)
        if match and match.column == "time":
            left = found[at - 1][1] if at else None
            name = left.column if left and left.column in columns.ANY_DATES else "date"
            attached[at] = column, Match(name, match.rank + 1000, is_clock=True)
        elif _may_be_a_clock(column, match) and own_stems not in dates:
            alike = dates.get(clock_as_date(own_stems))
            if alike and contents.holds_clocks(column):
                attached[at] = column, Match(alike, 1000, is_clock=True)
    return attached


def _may_be_a_clock(column: Column, match: Match | None) -> bool:
    """`Hora de paro` is a time of day, and `Horas de paro` a length."""
    if match and match.column == "downtime":
        return "hora" in words(column.header)
    return not match or match.is_clock


def _choose(
    roles: Roles, name: str, candidates: list[tuple[Column, Match]], questions: TableQuestions
) -> None:
    in_order = [column for column, _ in candidates]
    candidates.sort(key=_preference)
    (best, match), *others = candidates
    roles.named[name], roles.matches[name] = best, match
    if name in _JOINED_BY and others:
        roles.named[name] = _joined(in_order, _JOINED_BY[name], best)
        return
    if name == "stop_reason" and others:
        # The reason for the pull stands in where that for the stop is blank.
        roles.named[name] = _first_filled([column for column, _ in candidates])
        return
    for other, its_match in others:
        differs = not contents.is_empty(other) and not other.texts.equals(best.texts)
        if name in _MUST_BE_UNIQUE and its_match.rank == match.rank and differs:
            _ask_about_twins(name, best, other, questions)
        roles.unused.append(other)


def _preference(candidate: tuple[Column, Match]) -> tuple[bool, int]:
    return contents.is_empty(candidate[0]), candidate[1].rank


def _joined(in_order: Sequence[Column], between: str, placed_at: Column) -> Column:
    parts = [pc.binary_join_element_wise(c.texts, "", between).fill_null("") for c in in_order]
    joined = pc.utf8_trim_whitespace(pc.binary_join_element_wise(*parts, ""))
    texts = pc.if_else(pc.equal(joined, ""), None, joined)
    return Column(" + ".join(c.header for c in in_order), texts, placed_at.cell)


def _first_filled(in_order: Sequence[Column]) -> Column:
    texts = pc.coalesce(*(column.texts for column in in_order))
    return Column(" | ".join(column.header for column in in_order), texts, in_order[0].cell)


def _ask_about_twins(name: str, first: Column, second: Column, questions: TableQuestions) -> None:
    text = message(
        "question.twin_columns",
        name=name,
        first=first.header,
        first_cell=first.cell(0),
        second=second.header,
        second_cell=second.cell(0),
    )
    if questions.answer("column", second.subject) or not second.subject:
        raise UnreadableFileError(text)
    options = (name, "ignore") if name in columns.PLACE else DATE_ROLES
    questions.ask("column", second.subject, text, meanwhile="ignore", options=options)
