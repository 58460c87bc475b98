"""What a word that is not known may have been meant to be."""

import re
from collections.abc import Collection, Iterator

from rapidfuzz import process
from rapidfuzz.distance import OSA

from pipeline.classify.words import LONGEST_STEM, TEXT_ENDINGS, phonetic

SHORTEST_TYPO = 5
# In a shorter word, one changed letter too often gives another real word.
_SHORTEST_CHANGED_LETTER = 7
_LONGEST_ENDING = 5
# A prefix this long identifies a word, whatever follows.
_UNIQUE_PREFIX = 9
_VOWEL = re.compile("(?<!^)[aeiouy]")


def corrections(word: str, known: Collection[str]) -> Iterator[str]:
    """The words one typo away, likeliest first. Those `known` may be cut before their endings."""
    if word.isascii() and len(word) >= SHORTEST_TYPO - 1:
        yield from _chat_spellings(word, known)
    for length in range(min(len(word), LONGEST_STEM), SHORTEST_TYPO - 1, -1):
        start, rest = word[:length], word[length:]
        if len(rest) > _LONGEST_ENDING and length < _UNIQUE_PREFIX:
            break
        near = process.extract(start, list(known), scorer=OSA.distance, score_cutoff=1)
        # Russian is most often spelt as it sounds; a letter is more often left out than put in.
        ranked = (
            (each.isascii() or phonetic(each) != phonetic(start), -len(each), each)
            for each, *_ in near
        )
        for *_, right in sorted(ranked):
            if len(right) >= SHORTEST_TYPO and _is_likely_typo(start, right, rest):
                yield right + rest


def _chat_spellings(word: str, known: Collection[str]) -> Iterator[str]:
    """The words behind `pmup`, `stuk`, `lightnin` and `snsr`, which seldom are real words."""
    swapped = (word[:at] + word[at + 1] + word[at] + word[at + 2 :] for at in (1, 2))
    guesses = (*swapped, word.replace("k", "ck"), f"{word}g")
    yield from (each for each in guesses if each in known)
    if not _VOWEL.search(word):
        yield from (each for each in known if _VOWEL.sub("", each) == word)


def _is_likely_typo(written: str, right: str, rest: str) -> bool:
    if len(right) >= _SHORTEST_CHANGED_LETTER or phonetic(written) == phonetic(right):
        return True
    if rest and rest not in TEXT_ENDINGS:
        return False
    is_swapped = sorted(written) == sorted(right)
    return is_swapped or (len(written) < len(right) and not right.startswith(written))
