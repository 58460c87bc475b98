"""Cutting a text into sentences and words, and recognising a word however it is spelt."""

import re
import unicodedata
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import takewhile

from rapidfuzz import process
from rapidfuzz.distance import OSA

from pipeline.common.code_lists import CodeLists
from pipeline.common.names import CYRILLIC_LOOKALIKES, LATIN_LOOKALIKES

_LETTER = r"[^\W\d_]"
_SENTENCE_END = re.compile(
    r"[;!?\n]|\."
    r"(?!(?<=\d\.)\d)"
    # Inside `в.с.`, and after it or a unit unless a new sentence plainly starts.
    rf"(?!(?<=\b{_LETTER}\.){_LETTER}\b)"
    rf"(?!(?<=\.{_LETTER}\.)(?! *[A-ZА-Я]))"
    rf"(?!(?<=\b{_LETTER}\.) *[a-zа-я])"
)
_LAST_WORD = re.compile(rf"{_LETTER}*$")
_CAPITALISED = re.compile(r" +(?:[А-Я][а-я]{2}|[A-Z][a-z]{2})")
# A token keeps the blanks and dashes before it, so that tokens join back into the act's own words.
_TOKEN = re.compile(
    rf"""(?:(?<![^\w,()→↓↑<>])|(?<=\w\.))[^\w,()→↓↑<>]*+(?:
        [RrUI](?=[а-яА-Я]{{2}})                        # Rпэд, Uвх
      # сниж., дв-ль
      | {_LETTER}{{2,}}(?:\.|-(?:т[ьи]|л[ьяе]|в[оа]|н?и[ея]|н[аы]|ра?|в|[ыо]й|к[аи])\b)
      | {_LETTER}{{2,}}(?:['’]t)?
      | [Гг]3\b                                        # ГЗ, typed with a three
      | {_LETTER}(?:[./\\]{_LETTER}\b)*                # в.с, Г/З
      | \d+(?:[.,]\d+)*(?:\ ?/\ ?\d+(?:[.,]\d+)?)*     # 0,5 and the three phases 100/100/0
      | [,()→↓↑<>]
    )""",
    re.VERBOSE,
)
_CORE = re.compile(r"[\w,()→↓↑<>].*", re.DOTALL)
_DATE = re.compile(r"(\d\d?[./]){0,2}(19|20)\d\d")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")
_LATIN, _CYRILLIC = LATIN_LOOKALIKES + "3", CYRILLIC_LOOKALIKES + "з"
_TO_CYRILLIC, _TO_LATIN = str.maketrans(_LATIN, _CYRILLIC), str.maketrans(_CYRILLIC, _LATIN)
# Endings alone are taken off: a stemmer would merge `parted` with `part`, `casing` with `case`.
_RUSSIAN_ENDINGS = (
    "ами ями ого его ому ему ыми ими ой ей ый ий ая яя ое ее ые ие ую юю ом ем ым им ых их ов ев "
    "ам ям ах ях ью а я о е ы и у ю ь й"
)
_ENDINGS = _RUSSIAN_ENDINGS.split()
_TEXT_ENDINGS = ("", *_ENDINGS, "s", "es")
_CONTRACTED_NOT = re.compile(r"cannot|(ca|wo|is|are|was|were|do|does|did|has|have|had|[cw]ould)nt")
_LONGEST_STEM = 60
_STEM_LETTERS = 6
_LONGEST_ENDING = 5
# A prefix this long identifies a word, whatever follows.
_UNIQUE_PREFIX = 9
_VOWEL = re.compile("(?<!^)[aeiouy]")
_SHORTEST_TYPO = 5
_SHORTEST_CUT, _LONGEST_CUT = 4, 16
_ENDS_IN_CONSONANT = re.compile("[бвгджзклмнпрстфхцчшщ]$")
# In a shorter word, one changed letter too often gives another real word.
_SHORTEST_CHANGED_LETTER = 7

NUMBER_CLASSES = ("<zero>", "<few>", "<number>", "<hundreds>", "<year>")


def tokens(sentence: str) -> list[str]:
    return _TOKEN.findall(sentence)


def tidy(text: str) -> str:
    """One form for letters and blanks that look alike."""
    # The normal form of № is `No`, which would negate what follows it.
    text = unicodedata.normalize("NFKC", text.replace("№", "#"))
    return text.replace("\xad", "").replace("->", "→")


def plain(token: str) -> str:
    """A token in small letters, without what stands before it or the dots of an abbreviation."""
    word = "".join(_CORE.findall(token)).lower().replace("ё", "е")
    return word if word[:1].isdigit() else re.sub(r"[./\\'’]", "", word)


def stem(word: str) -> str:
    """Of a plain word that the lexicon lacks: its start, as it sounds."""
    return _phonetic(_without_ending(word.removesuffix("s")))[:_STEM_LETTERS]


def _without_ending(word: str) -> str:
    stems = (word.removesuffix(ending) for ending in _ENDINGS if word.endswith(ending))
    return next((each for each in stems if len(each) > 3), word)


def is_russian(text: str) -> bool:
    return not text.isascii() and max(text) >= "А"


class Vocabulary:
    """The lexicon's words by their keys: `=word` exact, `WORD!`, `stem~` with endings, `start*`."""

    def __init__(self, code_lists: CodeLists) -> None:
        self._keys: set[str] = set()
        # The keys that mean something alone.
        self.whole_phrases: set[str] = set()
        self._spellings: dict[str, dict[str, str]] = defaultdict(dict)
        self._known: dict[str, tuple[str, ...]] = {}
        self._is_cut_short: dict[str, bool] = {}
        self._full_words: dict[str, list[str]] = {}
        for layer in code_lists.layers("short_forms.csv", ("word", "short_forms")):
            words = defaultdict(list)
            for line in layer:
                if not line["word"].isalpha():
                    raise line.error(f"word is {line['word']!r}; write one word, in full.")
                for form in map(str.strip, tidy(line["short_forms"]).split("|")):
                    words[plain(form) + "." * form.endswith(".")].append(plain(line["word"]))
            self._full_words |= words

    def sentences(self, text: str) -> Iterator[str]:
        """The dot of a word that is cut short stays with it, and need not end the sentence."""
        start = 0
        for end in _SENTENCE_END.finditer(text):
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
            key = f"{_without_ending(word)}~"
        self._keys.add(key)
        if fuzzy and not key.startswith("=") and len(word) >= _SHORTEST_TYPO - 1:
            self._spellings[word[0]][word] = key
        return key

    def keys_of(self, token: str) -> tuple[str, ...]:
        """The keys of all the lexicon's words that this token may be."""
        keys = self._known.get(token)
        if keys is None:
            core = "".join(_CORE.findall(token))
            keys = self._look_up(core) if core.isdigit() else self._keys_of_word(core)
            if f"{core}!" in self._keys:
                keys += (f"{core}!",)
            self._known[token] = keys
        return keys

    def _keys_of_word(self, written: str) -> tuple[str, ...]:
        word, hyphen, _ = plain(written).partition("-")
        keys = self._expanded(word, is_cut=bool(hyphen) or written.endswith("."))
        return (*self._spelt_right(word), *keys) if keys else self._look_up(word)

    def _expanded(self, word: str, *, is_cut: bool) -> tuple[str, ...]:
        """The keys of the words that a short form stands for."""
        full = self._full_words.get(word) or (is_cut and self._full_words.get(f"{word}."))
        if full:
            return tuple(key for each in full for key in self._spelt_right(each))
        return self._completed(word) if is_cut else ()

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
            *(f"{word.removesuffix(end)}~" for end in _TEXT_ENDINGS if word.endswith(end)),
            *(f"{word[:length]}*" for length in range(2, min(len(word), _LONGEST_STEM) + 1)),
        )
        return tuple(key for key in candidates if key in self._keys)

    def _misspelt(self, word: str) -> tuple[str, ...]:
        """The keys of the nearest word, one typo away. The first letter is taken to be right."""
        spellings = self._spellings[word[0]]
        if word.isascii() and len(word) >= _SHORTEST_TYPO - 1:
            for right in _chat_spellings(word, spellings):
                return self._spelt_right(right)
        # The typo may be followed by an ending of any length that the lexicon leaves open.
        for length in range(min(len(word), _LONGEST_STEM), _SHORTEST_TYPO - 1, -1):
            start, rest = word[:length], word[length:]
            if len(rest) > _LONGEST_ENDING and length < _UNIQUE_PREFIX:
                break
            near = process.extract(start, list(spellings), scorer=OSA.distance, score_cutoff=1)
            # Russian is most often spelt as it sounds; a letter is more often left out than put in.
            ranked = (
                (each.isascii() or _phonetic(each) != _phonetic(start), -len(each), each)
                for each, *_ in near
            )
            for *_, right in sorted(ranked):
                is_typo = len(right) >= _SHORTEST_TYPO and _is_likely_typo(start, right, rest)
                if is_typo and (keys := self._spelt_right(right + rest)):
                    return keys
        return ()


def _chat_spellings(word: str, known: Collection[str]) -> Iterator[str]:
    """The words behind `pmup`, `stuk`, `lightnin` and `snsr`, which seldom are real words."""
    guesses = (word[0] + word[2] + word[1] + word[3:], word.replace("k", "ck"), f"{word}g")
    yield from (each for each in guesses if each in known)
    if not _VOWEL.search(word):
        yield from (each for each in known if _VOWEL.sub("", each) == word)


def _is_likely_typo(written: str, right: str, rest: str) -> bool:
    if len(right) >= _SHORTEST_CHANGED_LETTER or _phonetic(written) == _phonetic(right):
        return True
    if rest and rest not in _TEXT_ENDINGS:
        return False
    is_swapped = sorted(written) == sorted(right)
    return is_swapped or (len(written) < len(right) and not right.startswith(written))


def _phonetic(word: str) -> str:
    """Doubled letters and unstressed Russian vowels are what people most often get wrong."""
    return re.sub(r"(.)\1", r"\1", word).replace("о", "а").replace("е", "и").replace("ы", "и")


def _number_classes(word: str) -> tuple[str, ...]:
    """A reading on several phases is as bad as its worst."""
    if _DATE.fullmatch(word) and word != "2000":
        return ("<year>", "<number>")
    if _THOUSANDS.fullmatch(word):
        return ("<number>", "<hundreds>")
    try:
        least = min(map(float, word.replace(",", ".").split("/")))
    except ValueError:
        return ()
    if least >= 200:
        return ("<number>", "<hundreds>")
    return ("<zero>" if least < 1 else "<few>" if least < 5 else "<number>",)
