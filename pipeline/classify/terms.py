"""A phrase of the lexicon as it is found in a sentence, and the kinds of phrases."""

from dataclasses import dataclass

PART_KINDS = frozenset({"component", "detail", "place"})
SIGN_KINDS = frozenset({"damage", "mode", "cause", "onset", "healthy"})
CONTEXT_KINDS = frozenset({"circumstance", "background"})


@dataclass(slots=True)
class Term:
    """It stands at tokens[start:end]."""

    kind: str
    code: str
    start: int
    end: int
    # The two terms of a pair: if either is negated, so is the pair.
    members: tuple["Term", ...] = ()
    negated: bool = False
