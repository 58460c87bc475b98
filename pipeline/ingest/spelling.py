"""Comparing words as people type them: in any case, with ё or е, and with Latin lookalikes."""

import re
from functools import lru_cache

import Stemmer

from pipeline.common.names import CYRILLIC_LOOKALIKES, LATIN_LOOKALIKES

_LATIN, _CYRILLIC = LATIN_LOOKALIKES, CYRILLIC_LOOKALIKES
_FOLDED = str.maketrans(_LATIN + "ё–—‑−", _CYRILLIC + "е----")
_TO_CYRILLIC = str.maketrans(_LATIN + _LATIN.upper(), _CYRILLIC + _CYRILLIC.upper())
_TO_LATIN = str.maketrans(_CYRILLIC + _CYRILLIC.upper(), _LATIN + _LATIN.upper())
_WORD = re.compile(r"[^\W_]+|[№#%]")
_CYRILLIC_LETTER = re.compile("[А-яЁё]")
_SMALL_WORDS = frozenset(("of", "for", "the", "and", "и", "de", "del", "la", "el", "y"))
_WITHOUT_ACCENTS = str.maketrans("ёáéíóúüñ", "еaeiouun")
_NUMBER_WORDS = frozenset(
    ("№", "#", "n", "no", "nr", "nro", "nº", "num", "numero", "number", "номер", "ном")
)
_RUSSIAN, _ENGLISH = Stemmer.Stemmer("russian"), Stemmer.Stemmer("english")


def fold(text: str) -> str:
    """For comparison only: English comes out partly in Cyrillic."""
    return text.casefold().translate(_FOLDED)


@lru_cache(maxsize=20_000)
def squash(text: str) -> str:
    """The letters and digits alone, folded."""
    return fold("".join(_WORD.findall(text)))


def has_cyrillic(text: str) -> bool:
    return _CYRILLIC_LETTER.search(text) is not None


@lru_cache(maxsize=20_000)
def in_one_script(word: str) -> str:
    """Put lookalike letters into the script of the word's other letters."""
    if has_cyrillic(word.translate(_TO_LATIN)):
        return word.translate(_TO_CYRILLIC)
    if re.search("[a-z]", word.translate(_TO_CYRILLIC), re.IGNORECASE):
        return word.translate(_TO_LATIN)
    return word.translate(_TO_CYRILLIC) if has_cyrillic(word) else word


def words(text: str) -> list[str]:
    return [
        in_one_script(word).casefold().translate(_WITHOUT_ACCENTS) for word in _WORD.findall(text)
    ]


def header_words(text: str) -> list[str]:
    """Without hyphenation and small words, and with `ДатаЗапуска` parted."""
    text = re.sub(r"(?<=[^\W\d])-\s*(?=[а-яё])|(?<=[^\W\d])-\s*\n", "", text)
    text = re.sub(r"(?<=[a-zа-я]{2})(?=[A-ZА-Я])", " ", text)
    return [word for word in words(text) if word not in _SMALL_WORDS]


@lru_cache(maxsize=20_000)
def stems(text: str) -> frozenset[str]:
    """The same for `Дата запуска`, `Запуск, дата` and `ДатаЗапуска`."""
    return frozenset(map(stem, header_words(text)))


@lru_cache(maxsize=20_000)
def stem(word: str) -> str:
    if word in _NUMBER_WORDS:
        return "№"
    return str((_RUSSIAN if has_cyrillic(word) else _ENGLISH).stemWord(word))
