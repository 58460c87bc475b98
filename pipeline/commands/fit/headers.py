"""The headers and words of `life_data_headers.csv`, and the columns that they find."""

import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from pipeline.common.code_lists import CodeLists
from pipeline.ingest.plain_table import WHOLE, Found, Heading, find

# The meanings in the list that can serve each purpose.
MEANINGS = {
    "time": ("time",),
    "failed": ("failed", "status", "censored", "state", "coded"),
    "entry": ("entry",),
    "count": ("count", "frequency"),
    "group": ("group", "subset"),
    "bound": ("bound",),
    "truncation": ("truncation",),
}
# The rank of the command's own headers, which are taken as they stand.
OWN = 1


class _Spelling(NamedTuple):
    text: str
    meaning: str
    rank: int
    beside: list[str]


def listed(meaning: str) -> list[str]:
    return [each.text for each in _spellings() if each.meaning == meaning]


def known(role: str, headings: Sequence[Heading], time: int | None = None) -> list[Found]:
    """The columns whose headers are listed for a purpose, the best first."""
    spellings = _spellings_of(role)
    if time is None and role != "time":
        neighbours = [headings[each.position] for each in known("time", headings)] or headings
    else:
        neighbours = headings if time is None else [headings[time]]
    # A blank keeps the place of a spelling that does not apply.
    texts = ["" if s.beside and not find(s.beside, neighbours) else s.text for s in spellings]
    return sorted(
        each._replace(rank=spellings[each.spelling].rank)
        for each in find(texts, headings)
        # `T, °C` is no time.
        if each.closeness == WHOLE or len(texts[each.spelling]) > 2
    )


def meaning_of(role: str, position: int, headings: Sequence[Heading], time: int) -> str | None:
    found = (each for each in known(role, headings, time) if each.position == position)
    return next((_spellings_of(role)[each.spelling].meaning for each in found), None)


@cache
def _spellings_of(role: str) -> list[_Spelling]:
    return [each for each in _spellings() if each.meaning in MEANINGS[role]]


@cache
def _spellings() -> list[_Spelling]:
    lines = CodeLists().read("life_data_headers.csv", ("meaning", "rank", "spellings", "beside"))
    return [
        _Spelling(text, line["meaning"], line.whole_number("rank", OWN, 9), _split(line["beside"]))
        for line in lines
        for text in _split(line["spellings"])
    ]


def _split(cell: str) -> list[str]:
    """Each as listed, and without the Spanish accent, which people often leave out."""
    bare = unicodedata.normalize("NFC", unicodedata.normalize("NFD", cell).replace("\u0301", ""))
    return list(dict.fromkeys(filter(None, f"{cell}|{bare}".split("|"))))
