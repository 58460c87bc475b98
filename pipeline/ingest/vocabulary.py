"""The headers, units and words of `data/`, with the operator's own from `[columns]`."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.common.code_lists import CodeLists
from pipeline.common.errors import RunlifeError
from pipeline.common.names import nearest
from pipeline.ingest import columns
from pipeline.ingest.cells import Flags, Texts, as_mask, blanked
from pipeline.ingest.spelling import squash, stems, words

_LONGEST_HEADER = 150
_CLOCK_WORDS = {"врем": "дат", "time": "date"}
_TAKE_FILLERS = (*columns.DATES, *columns.ACT_TEXTS, "stop_reason", "run_days", "depth_m")
_MEANINGS = (
    "blank", "running", "no_number", "yes", "no", "total", "footer",
    "not_esp", "esp", "new", "repaired", "not_condition", "filler", "ditto", "not_field",
)  # fmt: skip
# An item's number before a header, or a footnote's after it. In м³ it is no footnote.
_NUMBERING = re.compile(r"^\d{1,2}(\.\d)?[.)]\s*(?=\D)|(?<![мm])[¹²³⁴]+\)?$")
# A remark in brackets that makes the column a different one.
_OTHER_THING = re.compile(r"\b(план|прогноз|пред|прошл|plan|forecast|prev|prior)", re.IGNORECASE)


@dataclass(frozen=True)
class Unit:
    name: str = ""
    times: float = 1
    add: float = 0


@dataclass(frozen=True)
class Match:
    column: str
    # Of two headers for one column, the lower rank wins; the operator's own has -1.
    rank: int
    unit: Unit = Unit()
    # The header speaks of a time, so the column may be the clock that goes with a date.
    is_clock: bool = False


class Phrases:
    """A list of wordings, in which * stands for any ending."""

    def __init__(self, phrases: Iterable[str]) -> None:
        self._phrases = [phrase.strip() for phrase in phrases]

    def span_in(self, text: str) -> tuple[int, int] | None:
        """Where the first and longest of them stands, counted over the text's words alone."""
        found = self._pattern.search(" ".join(words(text)))
        return found.span() if found else None

    def occur_in(self, text: str) -> bool:
        return self.span_in(text) is not None

    def begin(self, text: str) -> bool:
        span = self.span_in(text)
        return span is not None and span[0] == 0

    def begin_each(self, texts: Texts) -> Flags:
        found = [text for text in texts.unique().drop_null().to_pylist() if self.begin(text)]
        return as_mask(pc.is_in(texts, pa.array(found, pa.string())))

    def equal(self, texts: Texts) -> Flags:
        """The cells that are one of the wordings and nothing else."""
        return as_mask(pc.is_in(texts, self._spellings))

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        patterns = (
            re.escape(" ".join(words(phrase))) + (r"\w*" if phrase.endswith("*") else "")
            for phrase in sorted(self._phrases, key=len, reverse=True)
            if words(phrase)
        )
        return re.compile(rf"(?<!\S)(?:{'|'.join(patterns) or '(?!)'})(?!\S)")

    @cached_property
    def _spellings(self) -> Texts:
        cases = (str, str.lower, str.upper, str.capitalize, str.title)
        spellings = {case(each) for each in self._phrases for case in cases}
        with_stops = {f"{each}." for each in spellings if each[-1:].isalpha()}
        return pa.array(spellings | with_stops, pa.string())


class Vocabulary:
    def __init__(self, code_lists: CodeLists, own: Mapping[str, str], oil_density: float) -> None:
        self._known: dict[object, list[Match]] = defaultdict(list)
        self._matches: dict[tuple[str, ...], Match | None] = {}
        for header, column in own.items():
            _require_known_column(header, column)
            self._known[squash(_NUMBERING.sub("", header))].append(Match(column, -1))
        for column in columns.KNOWN:
            self._learn(column, Match(column, 0))
        for line in code_lists.read("headers.csv", ("column", "headers")):
            for rank, header in enumerate(line["headers"].split("|"), start=1):
                self._learn(header, Match(line.choice("column", columns.KNOWN), rank))
        self._units = _load_units(code_lists, oil_density)
        listed: dict[str, list[str]] = {meaning: [] for meaning in _MEANINGS}
        for line in code_lists.read("cell_words.csv", ("meaning", "words")):
            listed[line.choice("meaning", _MEANINGS)] += line["words"].split("|")
        self._fillers = stems(" ".join(listed["filler"]))
        self.words = {meaning: Phrases(phrases) for meaning, phrases in listed.items()}

    def match(self, *parts: str) -> Match | None:
        """The column of a header, which may be given row by row from the top."""
        if parts not in self._matches:
            self._matches[parts] = self._match_lowest_parts(parts)
        return self._matches[parts]

    def unit(self, column: str, text: str) -> Unit | None:
        return self._units.get(column, {}).get(squash(text))

    def is_unit(self, text: str) -> bool:
        key = squash(text)
        return any(key in units for units in self._units.values())

    def without_blanks(self, texts: Texts) -> Texts:
        return blanked(texts, self.words["blank"].equal(texts))

    def flags(self, texts: Texts) -> tuple[Flags, Flags]:
        """Which cells say yes, and which no."""
        return self.words["yes"].equal(texts), self.words["no"].equal(texts)

    def holds_only_flags(self, texts: Texts) -> bool:
        yes, no = self.flags(texts)
        return bool((yes | no).any() and np.array_equal(yes | no, as_mask(texts.is_valid())))

    def _learn(self, header: str, match: Match) -> None:
        if squash(header):
            self._known[squash(header)].append(match)
            self._known[stems(header)].append(match)

    def _match_lowest_parts(self, parts: tuple[str, ...]) -> Match | None:
        for dropped in range(len(parts)):
            text = _NUMBERING.sub("", " ".join(parts[dropped:]))
            if len(text) <= _LONGEST_HEADER and (match := next(self._readings(text), None)):
                return replace(match, rank=match.rank + 1000 * dropped)
            if _OTHER_THING.search(parts[dropped]):
                break
        return None

    def _readings(self, text: str) -> Iterator[Match]:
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
            if re.match(r"\s*[,(\[]", rest) and not _OTHER_THING.search(rest):
                for match in self._lookup(name):
                    is_quantity = match.column in self._units and match.column != "date"
                    if not is_quantity or not squash(rest) or match.rank < 0:
                        yield replace(match, rank=match.rank + 100 * (match.rank >= 0))

    def _lookup(self, text: str) -> list[Match]:
        if found := self._known.get(squash(text)) or self._known.get(stems(text)):
            return found
        bare = stems(text) - self._fillers
        if bare != stems(text) and (found := self._known.get(bare)):
            # The serial number or the maker of a pump is not the motor's.
            return [replace(m, rank=m.rank + 50) for m in found if m.column in _TAKE_FILLERS]
        as_date = frozenset(_CLOCK_WORDS.get(stem, stem) for stem in bare)
        return [
            replace(match, is_clock=len(as_date) == len(bare))
            for match in self._known.get(as_date, ())
            if match.column in (*columns.DATES, "date")
        ]


def _require_known_column(header: str, column: str) -> None:
    if column not in columns.KNOWN:
        raise RunlifeError(
            f'runlife.toml: [columns] maps "{header}" to "{column}", and there is no '
            f'such column. The nearest is "{nearest(column, columns.KNOWN)}".'
        )


def _load_units(code_lists: CodeLists, oil_density: float) -> dict[str, dict[str, Unit]]:
    units: dict[str, dict[str, Unit]] = defaultdict(dict)
    for line in code_lists.read("units.csv", ("column", "units", "times")):
        density = oil_density if line.choice("by_density", ("yes", "no", "")) == "yes" else 1
        times, add = line.figure("times", 0) * density, line.figure("add") if line["add"] else 0
        for name in filter(squash, line["units"].split("|")):
            units[line.choice("column", columns.KNOWN)][squash(name)] = Unit(name, times, add)
    return dict(units)
