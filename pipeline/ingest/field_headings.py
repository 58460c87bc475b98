"""The field or shop of a table that has no column for it, from a line above its rows."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from pipeline.ingest.cells import Positions, Sheet, Texts
from pipeline.ingest.names import FIELD_WORD, SHOP_WORD
from pipeline.ingest.vocabulary import Vocabulary

_HEADING = re.compile(
    rf"(?i:{FIELD_WORD})\s*:\s*(.+)"
    rf"|(?![A-Za-z])(?i:{FIELD_WORD})\s+(\S+(?: \S+){{0,3}})"
    rf"|((?i:\S+[ое]е)|[A-ZА-ЯЁ]\S+(?: [A-ZА-ЯЁ]\S+)?)\s+(?i:{FIELD_WORD})"
)
# `Реестр по Южному месторождению`, `Фонд Южного месторождения`.
_DECLINED = re.compile(
    r"(?<!\S)(?!(?i:кажд|данн|вс|эт)[оеОЕ])([А-ЯЁ]\S+[оеОЕ])(?i:му месторождению|го месторождения)"
)
# Russian fields are mostly named by a neuter adjective.
_ADJECTIVE = re.compile(r"[А-ЯЁ][А-яЁё-]+(?i:[ое]е)")
_SHOP = re.compile(rf"{SHOP_WORD}[\s№#.–—-]*\d+", re.I)


def field_named(filled: Sequence[str]) -> str | None:
    """The field that a line such as `Месторождение: Южное` names."""
    line = " ".join(" ".join(filled).split()) if len(filled) <= 2 else ""
    if found := _HEADING.fullmatch(line):
        return next(filter(None, found.groups()))
    declined = _DECLINED.search(line) if len(filled) == 1 else None
    return declined[1] + ("Е" if declined[1].isupper() else "е") if declined else None


def sounds_like_a_field(text: str, vocabulary: Vocabulary) -> bool:
    """An adjective such as `Южное`. Only several of them, each above its own rows, are used."""
    others = ("new", "repaired", "total", "not_field")
    is_other = any(vocabulary.words[meaning].begin(text) for meaning in others)
    return _ADJECTIVE.fullmatch(text) is not None and not is_other


def fields_from_headings(
    sheet: Sheet, candidates: Positions, rows: Positions, vocabulary: Vocabulary
) -> Texts:
    """For each of `rows`, the field that the nearest of the candidate lines above it names."""
    lines = {row: [cell for cell in sheet.row(row) if cell] for row in candidates.tolist()}
    named = {row: name for row, filled in lines.items() if (name := field_named(filled))}
    bare = {
        row: filled[0]
        for row, filled in lines.items()
        if len(filled) == 1 and sounds_like_a_field(filled[0], vocabulary)
    }
    if len(set((named | bare).values())) > 1:
        named = dict(sorted((named | bare).items()))
    return _nearest_above(named, rows)


def shops_from_headings(sheet: Sheet, candidates: Positions, rows: Positions) -> Texts:
    """The same for a shop, from a line or a sheet's name that is just `ЦДНГ-2`."""
    lines = {-1: sheet.name} | {row: " ".join(sheet.row(row)) for row in candidates.tolist()}
    named = {row: line.strip() for row, line in lines.items() if _SHOP.fullmatch(line.strip())}
    return _nearest_above(named, rows)


def _nearest_above(named: dict[int, str], rows: Positions) -> Texts:
    return pa.array([None, *named.values()], pa.string()).take(np.searchsorted(list(named), rows))
