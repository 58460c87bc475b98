"""When two acts count as worded alike, so that one decision holds for both."""

import re
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from pipeline.classify.lexicon import Lexicon
from pipeline.classify.words import plain, stem, tidy, tokens

# Punctuation, figures, fillers (which have no code), and words such as `found` or `pulled`.
_SAY_NOTHING = frozenset(
    {"comma", "open", "close", "and", "noticed", "handled", "", "zero", "few", "number"}
)
_DENIALS = frozenset({"not", "no", "none", "dismissed", "refuted"})
_SHORTHAND = re.compile(r"\w[./]\w")
_BEFORE_A_FIGURE = frozenset({"code", "fault", "poor", "temperature", "voltage"})
_DATE = re.compile(r"\d\d?[./]\d\d?[./]\d|(19|20)\d\d$")
_FIGURE = re.compile(r"\d")


class Wording(NamedTuple):
    """The meanings of a text's known phrases, and the stems of its other words."""

    known: Hashable
    unknown: frozenset[str]
    known_count: int


def wording(text: str, lexicon: Lexicon) -> Wording:
    """Case, endings, shorthand, word order, dates and depths make no difference."""
    meanings = [
        meaning
        for sentence in lexicon.sentences(tidy(text))
        for meaning in _meanings(tokens(sentence), lexicon)
    ]
    # A text of figures alone is a code, such as `4.2`.
    meanings = meanings or [("", figure) for figure in re.findall(r"\d[\d./-]*", text)]
    # Beside a denial, the order says what is denied.
    is_ordered = any(kind == "healthy" or code in _DENIALS for kind, code in meanings)
    known = frozenset(meaning for meaning in meanings if meaning[0])
    unknown = frozenset(code for kind, code in meanings if not kind)
    return Wording(tuple(meanings) if is_ordered else known, unknown, len(known))


def _meanings(words: list[str], lexicon: Lexicon) -> Iterator[tuple[str, str]]:
    """The kind and code of each phrase; for a word that is not known, no kind and its stem."""
    terms = {term.start: term for term in reversed(lexicon.phrases(words, skipped=("ignore",)))}
    at, follows_code = 0, False
    while at < len(words):
        term, word = terms.get(at), plain(words[at])
        if _FIGURE.match(word):
            # The figure is the point of `код 17`, `E17` and `ток 0`.
            is_attached = at > 0 and words[at][0].isdigit() and len(plain(words[at - 1])) == 1
            if (follows_code and not _DATE.match(word)) or (
                is_attached and words[at - 1][-1].isupper()
            ):
                yield "", word
        # `с/о` is shorthand, though it is spelt like the filler `со`.
        is_unknown = not term or (term.kind == "filler" and _SHORTHAND.search(words[at]))
        if term and term.code == "code":
            yield "", stem(word)
        elif term and term.code not in _SAY_NOTHING:
            yield term.kind, term.code
        elif is_unknown and word.isalpha():
            yield "", stem(word)
        follows_code = bool(term and term.code in _BEFORE_A_FIGURE)
        at = term.end if term else at + 1
