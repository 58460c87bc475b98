"""One spelling for each field, pad, well and other name, however the offices typed it."""

import re
from collections.abc import Callable
from typing import Any

import pyarrow as pa

from pipeline.ingest.cells import Texts
from pipeline.ingest.spelling import fold, in_one_script, squash

_NUMBER_PREFIX = re.compile(
    r"^'?(?:(?:скважина|скв|куст|акт|well|pad|act)(?=[\s.№#\d-])[.-]?)?\s*(?:№|#|no\.)?\s*(?=\d)",
    re.I,
)
# A footnote's star, a full stop or the word for a well, after its number.
_NUMBER_SUFFIX = re.compile(r"(?<=\w)(?:\s*\*+|\.|\s+скв\.?)$", re.I)
FIELD_WORD = r"(?:месторождение|месторожд\.|мест\.|м/р\.?|м-(?:ни)?е|н\.м\.|нгк?м|(?:oil ?)?field)"
_FIELD_WORD = re.compile(rf"^(?![a-z]){FIELD_WORD}\s+|\s+{FIELD_WORD}$", re.I)
SHOP_WORD = r"(?:цднг|цдн|цех добычи|цех|(?:production )?shop)"
_SHOP_PREFIX = re.compile(rf"^{SHOP_WORD}?[\s№#.–—-]*0*(?=\d)", re.I)


def each_distinct(texts: Texts, convert: Callable[[str], object], to: Any = None) -> Any:
    encoded = texts.dictionary_encode()
    converted = [convert(text) for text in encoded.dictionary.to_pylist()]
    return pa.array(converted, to or pa.string()).take(encoded.indices)


def unified(texts: Texts, tidy: Callable[[str], str], key: Callable[[str], str]) -> Texts:
    """Of the spellings that share a key, the neatest, and among those the first to arrive."""
    encoded = texts.dictionary_encode()
    spellings = [tidy(text) for text in encoded.dictionary.to_pylist()]
    keys = [key(spelling) for spelling in spellings]
    best: dict[str, str] = {}
    for shared, spelling in sorted(zip(keys, spellings, strict=True), key=lambda p: _defects(p[1])):
        best.setdefault(shared, spelling)
    return pa.array([best[shared] for shared in keys], pa.string()).take(encoded.indices)


def tidy_number(text: str) -> str:
    """`скв. № 0105` and `105.0` are `105`."""
    text = re.sub("[–—‑−]", "-", _NUMBER_PREFIX.sub("", " ".join(text.split())))
    text = re.sub(r"^(\d+)[.,]0+$", r"\1", _NUMBER_SUFFIX.sub("", text))
    return re.sub(r"^0+(?=\d)", "", text)


def number_key(text: str) -> str:
    """`105 А`, `105-а` and `105a` are one well; `10-5` and `105` are two."""
    return re.sub(r"(?<=\d)[\s_-]+(?=[^\W\d])|(?<=[^\W\d])[\s_-]+(?=\d)|\s", "", fold(text))


def well_number(text: str) -> str:
    return number_key(tidy_number(text))


def tidy_field(text: str) -> str:
    return _FIELD_WORD.sub("", tidy_name(text)).strip('"«» ') or text


def tidy_name(text: str) -> str:
    return " ".join(text.split())


def name_key(text: str) -> str:
    return squash(text) or text


def shop_key(text: str) -> str:
    """`ЦДНГ-1`, `цех № 1` and `1` are one shop; `ЦДНГ-12` and `ЦДНГ-1/2` are two."""
    return name_key(re.sub(r"(?<=\d)\W+(?=\d)", "#", _SHOP_PREFIX.sub("", text)))


def _defects(spelling: str) -> tuple[bool, bool]:
    mixed = any(in_one_script(word) != word for word in spelling.split())
    return mixed, spelling.isupper() or spelling.islower()
