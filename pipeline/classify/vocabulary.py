"""Recognising the lexicon's words however they are spelt, cut short or inflected."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import takewhile

from pipeline.classify.typos import SHORTEST_TYPO, corrections
from pipeline.classify.words import (
    LONGEST_STEM,
    SENTENCE_END,
    TEXT_ENDINGS,
    core,
    figure,
    plain,
    tidy,
    tokens,
    without_ending,
)
from pipeline.common.code_lists import CodeLists
from pipeline.common.names import CYRILLIC_LOOKALIKES, LATIN_LOOKALIKES

NUMBER_CLASSES = ("<zero>", "<few>", "<number>", "<hundreds>", "<year>")
_DATE = re.compile(r"(\d\d?[./]){0,2}(19|20)\d\d")
_LATIN, _CYRILLIC = LATIN_LOOKALIKES + "3", CYRILLIC_LOOKALIKES + "з"
_TO_CYRILLIC, _TO_LATIN = str.maketrans(_LATIN, _CYRILLIC), str.maketrans(_CYRILLIC, _LATIN)
_CONTRACTED_NOT = re.compile(r"cannot|(ca|wo|is|are|was|were|do|does|did|has|have|had|[cw]ould)nt")
_LAST_WORD = re.compile(r"[^\W\d_]*$")
_CAPITALISED = re.compile(r" +(?:[А-Я][а-я]{2}|[A-Z][a-z]{2})")
_HTML_TAG = re.compile(r"</?[a-zA-Z]{1,6}(?: +\w+=[^<>]{0,200})? ?/?>")
_SHORTEST_CUT, _LONGEST_CUT = 4, 16
_ENDS_IN_CONSONANT = re.compile("[бвгджзклмнпрстфхцчшщ]$")


class Vocabulary:
    """The lexicon's words by their keys: `=word` exact, `WORD!`, `stem~` with endings, `start*`."""

    def __init__(self, code_lists: CodeLists) -> None:
        self._keys: set[str] = set()
        # The keys that mean something alone.
        self.whole_phrases: set[str] = set()
        self._spellings: dict[str, dict[str, None]] = defaultdict(dict)
        self._known: dict[str, tuple[str, ...]] = {}
        self._is_cut_short: dict[str, bool] = {}
        self._full_words: dict[str, list[str]] = {}
        for layer in code_lists.layers("short_forms.csv", ("word", "short_forms")):
            words = defaultdict(list)
            for line in layer:
                if not line["word"].isalpha():
                    raise line.error(f"word is {line['word']!r}; write one word, in full.")
                for form in map(str.strip, tidy(line["short_forms"]).split("|")):
                    if len(tokens(form)) != 1:
                        raise line.error(f"{form!r} cannot be read. Write one word to a form.")
                    words[form.lower().replace("ё", "е")].append(plain(line["word"]))
            self._full_words |= words

    def sentences(self, text: str) -> Iterator[str]:
        """The dot of a word that is cut short stays with it, and need not end the sentence."""
        # The brackets of a tag would be read as `less` and `more`.
        text, start = _HTML_TAG.sub(" ", text) if "<" in text else text, 0
        for end in SENTENCE_END.finditer(text):
            at = end.start()
            if text[at] == "." and self._ends_short(text[max(at - _LONGEST_CUT, 0) : at]):
                if not _CAPITALISED.match(text, at + 1):
                    continue
                at += 1
            yield text[start:at]
            start = end.end()
        yield text[start:]

    def _ends_short(self, before_dot: str) -> bool:
        last = before_dot.rpartition(" ")[2]
        if not last[-1:].isalpha():
            return False
        if last not in self._is_cut_short:
            word = plain("".join(_LAST_WORD.findall(last)))
            self._is_cut_short[last] = f"{word}." in self._full_words or bool(self._completed(word))
        return self._is_cut_short[last]

    def add(self, written: str, *, exact: bool = False, fuzzy: bool = True) -> str:
        """Enter a word as the lexicon writes it, and return its key.

        An `exact` word takes no endings. Only a `fuzzy` word is matched despite a typo.
        """
        if written in NUMBER_CLASSES or written.endswith("!"):
            self._keys.add(written)
            return written
        word = plain(written.rstrip("*"))
        if written.endswith("*"):
            key = f"{word}*"
        elif exact or written.isupper() or len(word) < 3 or not word.isalpha():
            key = f"={word}"
        else:
            key = f"{without_ending(word)}~"
        self._keys.add(key)
        if fuzzy and not key.startswith("=") and len(word) >= SHORTEST_TYPO - 1:
            self._spellings[word[0]][word] = None
        return key

    def keys_of(self, token: str) -> tuple[str, ...]:
        """The keys of all the lexicon's words that this token may be."""
        keys = self._known.get(token)
        if keys is None:
            written = core(token)
            keys = self._look_up(written) if written.isdigit() else self._keys_of_word(written)
            if f"{written}!" in self._keys:
                keys += (f"{written}!",)
            self._known[token] = keys
        return keys

    def _keys_of_word(self, written: str) -> tuple[str, ...]:
        word, hyphen, _ = plain(written).partition("-")
        is_cut = bool(hyphen) or written.endswith(".")
        forms = (written.lower(), word, f"{word}." if is_cut else word)
        if full := next(filter(None, map(self._full_words.get, forms)), None):
            return tuple(key for each in (word, *full) for key in self._spelt_right(each))
        return (is_cut and self._completed(word)) or self._look_up(word)

    def _completed(self, word: str) -> tuple[str, ...]:
        """A Russian word is cut after a consonant. It is read if only one root begins with it."""
        if len(word) < _SHORTEST_CUT or not _ENDS_IN_CONSONANT.search(word):
            return ()
        onward = self._in_order[bisect_left(self._in_order, (word,)) :]
        found = list(takewhile(lambda each: each[0].startswith(word), onward))
        is_one_root = len({root[: len(word) + 1] for root, _ in found}) == 1
        return tuple(key for _, key in found) if is_one_root and not self._spelt_right(word) else ()

    @cached_property
    def _in_order(self) -> list[tuple[str, str]]:
        return sorted((key.strip("=~*"), key) for key in self._keys)

    def _look_up(self, word: str) -> tuple[str, ...]:
        if word[0].isdigit():
            classes = _number_classes(word)
            return (f"={word}", *classes) if f"={word}" in self._keys else classes
        if _CONTRACTED_NOT.fullmatch(word):
            return (*self._spelt_right(word), *self._spelt_right("not"))
        keys = self._spelt_right(word)
        # `двигатля` begins as the phrase `не двига*` does, and is still a typo.
        if keys and all(key[-1] == "*" and key not in self.whole_phrases for key in keys):
            others = self._misspelt(word) if len(word) > max(map(len, keys)) else ()
            return (*keys, *(key for key in others if key in self.whole_phrases))
        cyrillic = word.translate(_TO_CYRILLIC)
        return (
            keys
            or self._spelt_right(cyrillic)
            or (() if word == cyrillic else self._spelt_right(word.translate(_TO_LATIN)))
            or self._misspelt(word if word.isascii() else cyrillic)
        )

    def _spelt_right(self, word: str) -> tuple[str, ...]:
        candidates = (
            f"={word}",
            *(f"{word.removesuffix(end)}~" for end in TEXT_ENDINGS if word.endswith(end)),
            *(f"{word[:length]}*" for length in range(2, min(len(word), LONGEST_STEM) + 1)),
        )
        return tuple(key for key in candidates if key in self._keys)

    def _misspelt(self, word: str) -> tuple[str, ...]:
        """The first letter is taken to be right."""
        meant = corrections(word, self._spellings[word[0]])
        return next(filter(None, map(self._spelt_right, meant)), ())


def _number_classes(word: str) -> tuple[str, ...]:
    """A reading on several phases is as bad as its worst."""
    if _DATE.fullmatch(word) and word != "2000":
        return ("<year>", "<number>")
    try:
        least = min(map(figure, word.split("/")))
    except ValueError:
        return ()
    if least >= 200:
        return ("<number>", "<hundreds>")
    return ("<zero>" if least < 1 else "<few>" if least < 5 else "<number>",)
