"""Cutting a text into sentences and words, and the forms that a word takes."""

import re
import unicodedata

_LETTER = r"[^\W\d_]"
SENTENCE_END = re.compile(
    r"[;!?\n]|\."
    r"(?!(?<=\d\.)\d)"
    # Inside `в.с.`, and after it or a unit unless a new sentence plainly starts.
    rf"(?!(?<=\b{_LETTER}\.){_LETTER}\b)"
    rf"(?!(?<=\.{_LETTER}\.)(?! *[A-ZА-Я]))"
    rf"(?!(?<=\b{_LETTER}\.) *[a-zа-я])"
)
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
# Endings alone are taken off: a stemmer would merge `parted` with `part`, `casing` with `case`.
_RUSSIAN_ENDINGS = (
    "ами ями ого его ому ему ыми ими ой ей ый ий ая яя ое ее ые ие ую юю ом ем ым им ых их ов ев "
    "ам ям ах ях ью а я о е ы и у ю ь й"
)
_ENDINGS = _RUSSIAN_ENDINGS.split()
TEXT_ENDINGS = ("", *_ENDINGS, "s", "es")
LONGEST_STEM = 60
_STEM_LETTERS = 6
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")


def tokens(sentence: str) -> list[str]:
    return _TOKEN.findall(sentence)


def tidy(text: str) -> str:
    """One form for letters and blanks that look alike."""
    # The normal form of № is `No`, which would negate what follows it.
    text = unicodedata.normalize("NFKC", text.replace("№", "#"))
    return text.replace("\xad", "").replace("->", "→")


def core(token: str) -> str:
    """A token without the blanks and dashes before it."""
    return "".join(_CORE.findall(token))


def plain(token: str) -> str:
    """A token in small letters, without what stands before it or the dots of an abbreviation."""
    word = core(token).lower().replace("ё", "е")
    return word if word[:1].isdigit() else re.sub(r"[./\\'’]", "", word)


def figure(word: str) -> float:
    """A comma marks decimals, except in the likes of `1,200`."""
    return float(word.replace(",", "" if _THOUSANDS.fullmatch(word) else "."))


def stem(word: str) -> str:
    """Of a plain word that the lexicon lacks: its start, as it sounds."""
    return phonetic(without_ending(word.removesuffix("s")))[:_STEM_LETTERS]


def without_ending(word: str) -> str:
    stems = (word.removesuffix(ending) for ending in _ENDINGS if word.endswith(ending))
    return next((each for each in stems if len(each) > 3), word)


def is_russian(text: str) -> bool:
    return not text.isascii() and max(text) >= "А"


def phonetic(word: str) -> str:
    """Doubled letters and unstressed Russian vowels are what people most often get wrong."""
    return re.sub(r"(.)\1", r"\1", word).replace("о", "а").replace("е", "и").replace("ы", "и")
