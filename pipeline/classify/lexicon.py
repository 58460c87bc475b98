"""`data/lexicon.csv`, compiled to find its phrases in a sentence in one pass."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from operator import attrgetter
from typing import NamedTuple

from pipeline.classify.parts import Assemblies
from pipeline.classify.taxonomy import Taxonomy
from pipeline.classify.terms import CONTEXT_KINDS, PART_KINDS, SIGN_KINDS, Term
from pipeline.classify.vocabulary import NUMBER_CLASSES, Vocabulary
from pipeline.classify.words import tidy, tokens
from pipeline.common.code_lists import CodeLists, Line

_CUES = (
    *("not", "no", "none", "because", "after", "therefore", "primary", "secondary", "minor"),
    *("maybe", "earlier", "now", "advice", "beyond", "handled", "noticed", "and", "but"),
    *("despite", "between", "intermittent", "refuted", "dismissed", "actually"),
)
_SKIPPED = frozenset({"ignore", "filler"})
_KINDS = {*PART_KINDS, *SIGN_KINDS, *CONTEXT_KINDS, "word", "cue", *_SKIPPED}
_MARKS = {
    "cue": {",": "comma", "(": "open", ")": "close", "→": "therefore"},
    "word": {"↓": "low", "<": "low", "↑": "high", ">": "high"},
}
_OPERATOR = re.compile(r" (\+|>|>>) ")
_SAID_OF_PARTS = ("mode", "damage")
_WIDEST_PAIR = 5
_PAIR_ENDS = frozenset({"comma", "but", "because", "after"})
_START = attrgetter("start")


class _Pair(NamedTuple):
    kind: str
    code: str
    widest_gap: int


class _Meaning(NamedTuple):
    # Of phrases equally long, a workspace's own wins, then the one that matches most letters.
    layer: int
    letters: int
    kind: str
    code: str


@dataclass(eq=False, slots=True)
class _Node:
    """A node of the trie of phrases."""

    children: dict[str, "_Node"] = field(default_factory=dict)
    meaning: _Meaning | None = None
    line: Line | None = None

    def child(self, key: str) -> "_Node":
        if key not in self.children:
            self.children[key] = _Node()
        return self.children[key]


class _State:
    """All the phrases that the tokens so far may begin. Remembers where each token leads."""

    __slots__ = ("_by_keys", "_nodes", "after", "goes_on", "meaning")

    def __init__(self, nodes: list[_Node]) -> None:
        self._nodes = nodes
        self.meaning = max((node.meaning for node in nodes if node.meaning), default=None)
        self.goes_on = any(node.children for node in nodes)
        self.after: dict[str, _State] = {}
        # All the spellings of a word lead to one state, which is then worked out only once.
        self._by_keys: dict[tuple[str, ...], _State] = {}

    def follow(self, token: str, vocabulary: Vocabulary) -> "_State":
        keys = vocabulary.keys_of(token)
        if keys not in self._by_keys:
            nodes = [at.children[key] for at in self._nodes for key in keys if key in at.children]
            self._by_keys[keys] = _State(nodes) if nodes else _NO_MATCH
        state = self.after[token] = self._by_keys[keys]
        return state


_NO_MATCH = _State([])


class Lexicon:
    def __init__(self, taxonomy: Taxonomy, code_lists: CodeLists) -> None:
        self._vocabulary, self._root = Vocabulary(code_lists), _Node()
        # Most words occur in many phrases.
        self._key_of = cache(self._vocabulary.add)
        self._pairs: dict[str, dict[str, list[_Pair]]] = {}
        tables = code_lists.layers("lexicon.csv", ("kind", "code", "phrases"))
        self.codes: dict[str, set[str]] = {kind: set() for kind in _KINDS}
        for line in (line for table in tables for line in table):
            self.codes[line.choice("kind", _KINDS)].add(line["code"])
        for layer, table in enumerate(tables):
            for line in table:
                self._check_code(line, taxonomy)
                self._add_line(line, layer)
        for kind, codes in _MARKS.items():
            for mark, code in codes.items():
                self._root.child(self._vocabulary.add(mark)).meaning = _Meaning(0, 1, kind, code)
        self._start = _State([self._root])
        self._vocabulary.whole_phrases = {
            key for key, at in self._root.children.items() if at.meaning
        }
        self.part_names = {*taxonomy["component"]} | {
            name for kind in PART_KINDS for code in self.codes[kind] for name in code.split(".")
        }
        self.assemblies = Assemblies(self.part_names, code_lists)
        self.sentences = self._vocabulary.sentences

    def phrases(self, words: list[str], skipped: Container[str] = _SKIPPED) -> list[Term]:
        """The longest phrases from left to right, other than those of the `skipped` kinds."""
        found: list[Term] = []
        first, vocabulary, end, count = self._start, self._vocabulary, 0, len(words)
        for start, state in enumerate(map(first.after.get, words)):
            if state is _NO_MATCH or start < end:
                continue
            state = state or first.follow(words[start], vocabulary)
            meaning = state.meaning
            at = end = start + 1
            while state.goes_on and at < count:
                state = state.after.get(words[at]) or state.follow(words[at], vocabulary)
                at += 1
                if state.meaning:
                    meaning, end = state.meaning, at
            if meaning and meaning.kind not in skipped:
                found.append(Term(meaning.kind, meaning.code, start, end))
                if end - start > 1 and meaning.kind in _SAID_OF_PARTS:
                    found += self._parts_within(words, start, end)
        return found

    def _parts_within(self, words: list[str], start: int, end: int) -> Iterator[Term]:
        """The phrase `вал зажат` gives a sign, and still names its part."""
        first = self._start
        for at in range(start, end):
            state = first.after.get(words[at]) or first.follow(words[at], self._vocabulary)
            # A later detail is the phrase's own word, as in `lost its seal`.
            kinds = ("component", "detail") if at == start else ("component",)
            if state.meaning and state.meaning.kind in kinds:
                yield Term(state.meaning.kind, state.meaning.code, at, at + 1)

    def with_pairs(self, terms: list[Term]) -> tuple[list[Term], list[str]]:
        """The terms with their pairs joined, and the codes of the words that found no partner."""
        if partners := self._partners(terms):
            terms = self._joined(terms, partners)
        lone = [term.code for term in terms if term.kind == "word"]
        return [term for term in terms if term.kind != "word"] if lone else terms, lone

    def _joined(self, terms: list[Term], partners: list[tuple[int, int, int, _Pair]]) -> list[Term]:
        """The nearest partners first. A pair uses up its words and cues, not its parts."""
        used: set[int] = set()
        joined = {}
        for _, left, right, (kind, code, _) in sorted(partners):
            first, second = terms[left], terms[right]
            # `Flow fell for months` is both low flow and gradual, so an onset uses up nothing.
            if kind != "onset":
                if left in used or right in used:
                    continue
                used.update([at for at in (left, right) if terms[at].kind in ("word", "cue")])
            joined[left, kind] = Term(kind, code, first.start, second.end, (first, second))
        kept = [term for at, term in enumerate(terms) if at not in used]
        return sorted([*kept, *joined.values()], key=_START)

    def _partners(self, terms: list[Term]) -> list[tuple[int, int, int, _Pair]]:
        found = []
        for left, term in enumerate(terms):
            if partners := self._pairs.get(term.code):
                right = left
                for other in terms[left + 1 :]:
                    gap, right = other.start - term.end, right + 1
                    if gap > _WIDEST_PAIR or other.code in _PAIR_ENDS:
                        break
                    if other.code in partners:
                        pairs = partners[other.code]
                        found += [(gap, left, right, it) for it in pairs if gap <= it.widest_gap]
        return found

    def _check_code(self, line: Line, taxonomy: Taxonomy) -> None:
        kind, code = line["kind"], line["code"]
        if kind in ("mode", "cause", "onset"):
            line.choice("code", taxonomy[kind])
        elif kind in CONTEXT_KINDS:
            line.choice("code", taxonomy["cause"])
        elif kind == "cue":
            line.choice("code", _CUES)
        elif kind == "healthy":
            line.choice("code", {*self.codes["damage"], *taxonomy["mode"]})
        elif kind == "component" or "." in code:
            owner = Line(line.path, line.number, {"component": code.partition(".")[0]})
            owner.choice("component", taxonomy["component"])
        elif kind not in _SKIPPED and not code:
            raise line.error("the code is blank.")

    def _add_line(self, line: Line, layer: int) -> None:
        for phrase in tidy(line["phrases"]).split("|"):
            if _OPERATOR.search(phrase):
                self._add_pair(line, phrase.strip())
            else:
                self._add_phrase(line, phrase.strip(), layer)

    def _add_pair(self, line: Line, phrase: str) -> None:
        known: set[str] = set().union(*self.codes.values())
        first_side, operator, second_side = _OPERATOR.split(phrase, maxsplit=1)
        sides = [side.strip().split("/") for side in (first_side, second_side)]
        if not known.issuperset(sides[0] + sides[1]):
            raise line.error(f"{phrase!r} must join two codes of the lexicon.")
        # A component stands for its parts too.
        firsts, seconds = (
            [code for code in known if code in side or code.partition(".")[0] in side]
            for side in sides
        )
        pair = _Pair(line["kind"], line["code"], 0 if operator == ">" else _WIDEST_PAIR)
        orders = [*product(firsts, seconds), *(product(seconds, firsts) if operator == "+" else ())]
        for first, second in orders:
            self._pairs.setdefault(first, {}).setdefault(second, []).append(pair)

    def _add_phrase(self, line: Line, phrase: str, layer: int) -> None:
        ends = [(self._root, 0)]
        kind, code = line["kind"], line["code"]
        # With endings, `над` would be `надо` and `not` would be `notes`.
        exact, fuzzy = kind == "cue", kind not in _SKIPPED
        for choices, optional in _slots(line, phrase):
            keys = [self._key_of(choice, exact=exact, fuzzy=fuzzy) for choice in choices]
            ends = (ends if optional else []) + [
                (node.child(key), letters + _letters(key)) for node, letters in ends for key in keys
            ]
        for node, letters in ends:
            if node is self._root:
                raise line.error(f"the phrase {phrase!r} needs a word that is always there.")
            meaning = _Meaning(layer, letters, kind, code)
            if node.line and node.line.path == line.path and node.meaning != meaning:
                raise line.error(f"{phrase!r} has another meaning on line {node.line.number}.")
            node.meaning, node.line = meaning, line


def _letters(key: str) -> int:
    """A figure is more exact than its class, and `<hundreds>` than `<number>`."""
    if key in NUMBER_CLASSES:
        return 2 if key == "<hundreds>" else 1
    return len(key) - key.endswith("*")


def _slots(line: Line, phrase: str) -> Iterator[tuple[list[str], bool]]:
    """Each place in a phrase: the words that may stand there, and whether it may be empty."""
    for slot in phrase.split():
        if not re.search(r"[*?<!]|\w\w/|/\w[\w/]", slot):
            # As an act would write it: `R=0`, `из-за`, `Г/З`.
            yield from (([token], False) for token in tokens(slot))
            continue
        choices = slot.removesuffix("?").split("/")
        for choice in choices:
            if choice not in NUMBER_CLASSES and not re.fullmatch(r"\w+!?|\w{2,}\*", choice):
                raise line.error(
                    f"{slot!r} cannot be read. Write words, with * only after two letters or more."
                )
        yield choices, slot.endswith("?")
