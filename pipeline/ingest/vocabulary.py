"""The headers, units and words of `data/`, with the operator's own from `[columns]`."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import dropwhile

import pyarrow.compute as pc

from pipeline.common.code_lists import CodeLists, Line
from pipeline.common.errors import RunlifeError
from pipeline.common.messages import message
from pipeline.common.names import nearest
from pipeline.ingest import columns
from pipeline.ingest.cells import Flags, Texts, as_mask, blanked
from pipeline.ingest.phrases import Phrases
from pipeline.ingest.spelling import header_words, squash, stem, stems, words

_LONGEST_HEADER = 150
_CLOCK_WORDS = {"врем": "дат", "time": "date", "hora": "fecha"}
# Short forms that are not the beginning of their word, or are too short to tell.
_CONTRACTIONS = {
    "д": "дата", "дт": "дата", "dt": "date", "f": "fecha", "fch": "fecha", "rsn": "reason",
    "ts": "date", "dttm": "date", "timestamp": "date", "datetime": "date", "dte": "date",
    "nm": "name", "strt": "start", "stp": "stop", "пр": "причина",
}  # fmt: skip
_SHORTEST_ABBREVIATION = 3
# A header that is only guessed from its short form ranks below all that are listed.
GUESSED = 500
_TAKE_FILLERS = (*columns.DATES, *columns.ACT_TEXTS, "stop_reason", "run_days", "depth_m", "status")
_MEANINGS = (
    "blank", "running", "no_number", "yes", "no", "total", "footer",
    "not_esp", "esp", "new", "repaired", "not_condition", "filler", "ditto", "not_field",
    "started", "installed", "stopped", "pulled", "idle", "cyclic", "other_part", "well", "thing",
    "teardown",
)  # fmt: skip
# An item's number before a header, or a footnote's after it. In м³ it is no footnote.
_NUMBERING = re.compile(r"^\d{1,2}(\.\d)?[.)]\s*(?=\D)|(?<![мm])[¹²³⁴]+\)?$")
# A remark in brackets that makes the column a different one.
_OTHER_THING = re.compile(r"\b(план|прогноз|пред|прошл|plan|forecast|prev|prior|anterior)", re.I)
# `Состояние на 01.01.2025` is next month's `Состояние` too.
_AS_OF = re.compile(r"\s+(?:на|as of|at|on|al)\s+\d{1,4}[./-]\d\d?[./-]\d{2,4}(?: ?г\.?)?", re.I)
_EITHER = re.compile(r"/|\s(?:или|or|o)\s", re.I)
_BRACKETS = re.compile(r"\s*[(\[][^)\]]*[)\]]")


@dataclass(frozen=True)
class Unit:
    name: str = ""
    times: float = 1
    add: float = 0


HOURS, DAYS = Unit("h", 1 / 24), Unit("d", 1)


@dataclass(frozen=True)
class Match:
    column: str
    # Of two headers for one column, the lower rank wins; the operator's own has -1.
    rank: int
    unit: Unit = Unit()
    # The header speaks of a time, so the column may be the clock that goes with a date.
    is_clock: bool = False
    # The operator calls it the stop, but its header speaks of a failure.
    is_failure_date: bool = False


class Vocabulary:
    def __init__(self, code_lists: CodeLists, own: Mapping[str, str], oil_density: float) -> None:
        self._known: dict[object, list[Match]] = defaultdict(list)
        self._matches: dict[tuple[str, ...], Match | None] = {}
        self._spelled_out: dict[object, list[tuple[list[str], Match]]] = defaultdict(list)
        self._own = list(own)
        self._own_met: set[object] = set()
        for header, column in own.items():
            _require_known_column(header, column)
            self._known[_own_key(header)].append(Match(column, -1))
        for column in columns.KNOWN:
            self._learn(column, Match(column, 0))
        for line in _header_lines(code_lists):
            for rank, header in enumerate(line["headers"].split("|"), start=1):
                self._learn(header, Match(line.choice("column", columns.KNOWN), rank))
        self._units = _load_units(code_lists, oil_density)
        listed = cell_words(code_lists)
        self._fillers = stems(" ".join(listed["filler"]))
        self.words = {meaning: Phrases(phrases) for meaning, phrases in listed.items()}

    def match(self, *parts: str) -> Match | None:
        """The column of a header, which may be given row by row from the top."""
        if parts not in self._matches:
            self._matches[parts] = self._match_lowest_parts(parts)
        return self._matches[parts]

    def unmatched_headers(self) -> list[str]:
        """Those of `[columns]` that no cell has matched so far."""
        return [header for header in self._own if _own_key(header) not in self._own_met]

    def unit(self, column: str, text: str) -> Unit | None:
        return self._units.get(column, {}).get(squash(text))

    def without_fillers(self, text: str) -> str:
        """`ESP start` is `start`."""
        return " ".join(dropwhile(lambda word: stem(word) in self._fillers, words(text))) or text

    def is_unit(self, text: str) -> bool:
        key = squash(text)
        return any(key in units for units in self._units.values())

    def without_blanks(self, texts: Texts) -> Texts:
        return blanked(texts, self.words["blank"].equal(texts))

    def flags(self, texts: Texts) -> tuple[Flags, Flags]:
        """Which cells say yes, and which no."""
        if is_failed_or_suspended(texts):
            failed = as_mask(pc.equal(pc.utf8_upper(texts), "F"))
            return failed, as_mask(texts.is_valid()) & ~failed
        return self.words["yes"].equal(texts), self.words["no"].equal(texts)

    def holds_only_flags(self, texts: Texts) -> bool:
        yes, no = self.flags(texts)
        if not (yes | no).any():
            return False
        is_other = as_mask(self.without_blanks(texts).is_valid()) & ~(yes | no)
        is_other &= ~self.words["running"].equal(texts)
        # A column of dashes alone is empty.
        return bool((yes | (no & ~self.words["blank"].equal(texts))).any() and not is_other.any())

    def _learn(self, header: str, match: Match) -> None:
        if squash(header):
            self._known[squash(header)].append(match)
            self._known[stems(header)].append(match)
            full = header_words(header)
            self._spelled_out[_beginnings(full)].append((full, match))

    def _match_lowest_parts(self, parts: tuple[str, ...]) -> Match | None:
        """A section's name is kept where the two make a known header, and else dropped."""
        found = []
        is_foreign = False
        for dropped in range(len(parts)):
            kept = parts[dropped:]
            without_remarks = (*(_BRACKETS.sub("", part) for part in kept[:-1]), kept[-1])
            for each in dict.fromkeys((kept, without_remarks)):
                text = _AS_OF.sub("", _NUMBERING.sub("", " ".join(each)))
                readings = self._readings(text, len(each) > 1)
                if len(text) > _LONGEST_HEADER or not (match := next(readings, None)):
                    continue
                if match.rank < 0:
                    is_failure = any(m.column == "occurred_at" for m in self._listed(text))
                    return replace(match, is_failure_date=is_failure)
                if match.column == "description" and self._describes_a_thing(text):
                    continue
                if not (is_foreign and match.column in (*columns.EQUIPMENT, *columns.RUN_NUMBERS)):
                    found.append(replace(match, rank=match.rank + 1000 * dropped))
            if _OTHER_THING.search(parts[dropped]):
                break
            is_foreign |= self.words["other_part"].begin(parts[dropped])
        return next(iter(found), None)

    def _describes_a_thing(self, text: str) -> bool:
        return len(stems(text) - self._fillers) == 1 and self.words["thing"].occur_in(text)

    def _listed(self, text: str) -> list[Match]:
        return self._known.get(stems(text)) or self._known.get(stems(text) - self._fillers) or []

    def _readings(self, text: str, is_joined: bool) -> Iterator[Match]:
        """The ways to read a header, the most literal first."""
        splits = [
            (text[: cut.start()], text[cut.start() :])
            for cut in reversed(list(re.finditer(r"[\s,(\[_]+", text)))
        ]
        # In `Hours run` and `BOPD` the unit is not at the end, or is all there is.
        lone_words = re.findall(r"[A-Z]?[a-z]{2,}|[^\W\d_]{2,}", text)
        for match in self._lookup(text):
            named = (*(rest for _, rest in reversed(splits)), *lone_words)
            units = (self.unit(match.column, each) for each in named)
            yield replace(match, unit=next(filter(None, units), Unit()))
        for name, rest in splits:
            for match in self._lookup(name) if self.is_unit(rest) else ():
                if unit := self.unit(match.column, rest):
                    yield replace(match, unit=unit)
        for name, rest in splits:
            is_remark = re.match(r"\s*[,(\[]", rest) and not _OTHER_THING.search(rest)
            # What follows the brackets in `Насос (50 Гц) собственник` is no remark.
            if is_remark and not (is_joined and re.search(r"[)\]]\s*\w{3}", rest)):
                for match in self._lookup(name):
                    is_quantity = match.column in self._units and match.column != "date"
                    if not is_quantity or not squash(rest) or match.rank < 0:
                        yield replace(match, rank=match.rank + 100 * (match.rank >= 0))
        yield from self._guesses(text, splits)

    def _guesses(self, text: str, splits: list[tuple[str, str]]) -> Iterator[Match]:
        for name, rest in ((text, ""), *splits):
            if (not rest or self.is_unit(rest)) and (guess := self._abbreviated(name)):
                unit = self.unit(guess.column, rest)
                if unit or not rest:
                    yield replace(guess, rank=GUESSED, unit=unit or Unit())
        # `Lease / Well` names the well with its lease.
        sides = [{match.column for match in self._listed(side)} for side in _EITHER.split(text)]
        if len(sides) == 2 and {"well"} in sides and set[str]().union(*sides) <= {"well", "pad"}:
            yield Match("well", GUESSED)
        if not _OTHER_THING.search(text) and self._names_either_stop(_BRACKETS.sub("", text)):
            yield Match("stopped_at", GUESSED)

    def _names_either_stop(self, text: str) -> bool:
        """`Date failed / shut down`, `Дата отказа или подъёма`."""
        first, *others = _EITHER.split(text)
        dates = [word for word in header_words(text) if stem(word) in _CLOCK_WORDS.values()]
        sides = (" ".join([*dates, side]) for side in (first, *others))
        named = [{match.column for match in self._listed(side)} for side in sides]
        return bool(others) and all(not each.isdisjoint(columns.STOPS) for each in named)

    def _abbreviated(self, text: str) -> Match | None:
        """`Прич. ост.`, `Inst Dt` and `F. arranque`, where they can stand for one column only."""
        typed = header_words(text)
        if len(typed) > 1:
            typed = [_CONTRACTIONS.get(word, word) for word in typed]
        elif not text.endswith("."):
            return None
        essential = [word for word in typed if stem(word) not in self._fillers]
        for short in (typed, essential):
            fitting = {
                match.column: match
                for full, match in self._spelled_out.get(_beginnings(short), ())
                if _abbreviates(short, full) and (short is typed or match.column in _TAKE_FILLERS)
            }
            if fitting:
                return next(iter(fitting.values())) if len(fitting) == 1 else None
        return None

    def _lookup(self, text: str) -> list[Match]:
        if found := self._known.get(squash(text)) or self._known.get(stems(text)):
            if found[0].rank < 0:
                self._own_met.add(squash(text))
            return found
        bare = stems(text) - self._fillers
        if bare != stems(text) and (found := self._known.get(bare)):
            # The serial number or the maker of a pump is not the motor's.
            return [replace(m, rank=m.rank + 50) for m in found if m.column in _TAKE_FILLERS]
        as_date = clock_as_date(bare)
        return [
            replace(match, is_clock=len(as_date) == len(bare))
            for match in self._known.get(as_date, ())
            if match.column in columns.ANY_DATES
        ]


def is_failed_or_suspended(texts: Texts) -> bool:
    """Beside S or C, the letter F is a failure, and neither `false` nor S a `sí`."""
    filled = texts.drop_null()
    if not len(filled) or len(filled[0].as_py()) > 1:
        return False
    return set(pc.utf8_upper(filled).unique().to_pylist()) in ({"F", "S"}, {"F", "C"})


def cell_words(code_lists: CodeLists) -> dict[str, list[str]]:
    listed: dict[str, list[str]] = {meaning: [] for meaning in _MEANINGS}
    for line in code_lists.completed("cell_words.csv", ("meaning", "words")):
        listed[line.choice("meaning", _MEANINGS)] += line["words"].split("|")
    return listed


def _own_key(header: str) -> str:
    """What a header under `[columns]` is compared by."""
    return squash(_NUMBERING.sub("", header))


def clock_as_date(header: frozenset[str]) -> frozenset[str]:
    """The stems of `Время запуска` as those of `Дата запуска`."""
    return frozenset(_CLOCK_WORDS.get(each, each) for each in header)


def _beginnings(header: list[str]) -> tuple[str, ...]:
    return tuple(sorted(word[:_SHORTEST_ABBREVIATION] for word in header))


def _abbreviates(short: list[str], full: list[str]) -> bool:
    left = list(full)
    for word in sorted(short, key=len, reverse=True):
        may_be_cut = len(word) >= _SHORTEST_ABBREVIATION
        fits = (w for w in left if stem(w) == stem(word) or (may_be_cut and w.startswith(word)))
        if (whole := next(fits, None)) is None:
            return False
        left.remove(whole)
    return True


def _header_lines(code_lists: CodeLists) -> list[Line]:
    """A workspace's short list adds headers. In an edited copy, what was taken out stays out."""
    shipped, *own = code_lists.layers("headers.csv", ("column", "headers"))
    if own and len({line["column"] for line in own[0]}) * 2 < len(shipped):
        return own[0] + shipped
    return code_lists.completed("headers.csv", ("column", "headers"))


def _require_known_column(header: str, column: str) -> None:
    if column not in columns.KNOWN:
        closest = nearest(column, columns.KNOWN)
        raise RunlifeError(
            message("reading.no_such_column", header=header, column=column, nearest=closest)
        )


def _load_units(code_lists: CodeLists, oil_density: float) -> dict[str, dict[str, Unit]]:
    units: dict[str, dict[str, Unit]] = defaultdict(dict)
    for line in code_lists.completed("units.csv", ("column", "units", "times")):
        density = oil_density if line.choice("by_density", ("yes", "no", "")) == "yes" else 1
        times, add = line.figure("times", 0) * density, line.figure("add") if line["add"] else 0
        for name in filter(squash, line["units"].split("|")):
            units[line.choice("column", columns.KNOWN)][squash(name)] = Unit(name, times, add)
    return dict(units) | dict.fromkeys(("operating_time", "downtime"), units["run_days"])
