"""A reading against its limit, as in `168 при уставке 130`, becomes the word `high` or `low`."""

import re

from pipeline.classify.terms import Term
from pipeline.classify.words import figure

# The words that give a reading a direction. `falls` is `с 60 до 0`; `under` is `ниже нормы`.
COMPARING = frozenset({"limit", "falls", "under", "fault"})
_NUMBER = re.compile(r"[^\w,]*?(\d+(?:[.,]\d+)?)")
_OF_FIGURES = frozenset({"zero", "few", "number", "comma", "open", *COMPARING})
# In tokens: from a limit's word to its figure, from there to the reading, and on to the quantity.
_TO_LIMIT, _TO_READING, _TO_QUANTITY = 2, 6, 5
# These are faults by their name alone, unless the act says that they are low.
_MEASURED = frozenset({"vibration", "solids", "free_gas", "well_geometry"})


def with_limits_compared(terms: list[Term], words: list[str]) -> list[Term]:
    for term in [each for each in terms if each.code in COMPARING]:
        if term.code == "fault" and not _may_be_a_norm(term, words):
            continue
        direction = _direction(term, words)
        if direction is None:
            continue
        before = [each for each in terms if each.start < direction.start]
        # The figures and the commas between them say nothing more.
        onward = [
            each
            for each in terms[len(before) :]
            if each.start >= direction.end or each.code not in _OF_FIGURES
        ]
        terms = [*before, direction, *onward]
        if direction.code == "low":
            _deny_what_is_low(before, direction)
    return terms


def _may_be_a_norm(term: Term, words: list[str]) -> bool:
    """`7 кВ, норма 30` gives a limit, and `кабель норма 500 МОм` does not."""
    if term.kind != "healthy" or not 0 < term.start < term.end < len(words):
        return False
    return words[term.start - 1][-1] in ",(0123456789" and words[term.end][-1].isdigit()


def _direction(term: Term, words: list[str]) -> Term | None:
    """The limit's figure follows its word, as in `limit 30`, or else stands right before it."""
    if term.code == "under":
        return Term("word", "low", term.start, term.end)
    first = max(term.start - _TO_LIMIT - _TO_READING, 0)
    figures = [
        (at, figure(match[1]))
        for at in range(first, min(term.end + _TO_LIMIT * (term.code != "falls"), len(words)))
        if (match := _NUMBER.match(words[at]))
    ]
    # Only the first figure after the word is the limit.
    figures = figures[: sum(at < term.start for at, _ in figures) + 1 + (term.code == "falls")]
    if len(figures) < 2:
        return None
    (start, reading), (end, limit) = figures[-2:]
    if end - start > _TO_READING or end < term.start - _TO_LIMIT - 1 or reading == limit:
        return None
    if term.code == "falls":
        return Term("word", "low", term.start, term.end) if limit < reading else None
    return Term("word", "high" if reading > limit else "low", start, max(end + 1, term.end))


def _deny_what_is_low(before: list[Term], low: Term) -> None:
    last = next((each for each in reversed(before) if each.kind not in ("word", "component")), None)
    if last and last.code in _MEASURED and low.start - last.end <= _TO_QUANTITY:
        last.negated = True
