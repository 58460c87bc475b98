"""A row for each well, with a block of columns for each of its runs."""

import re
from dataclasses import replace

from pipeline.ingest.columns import STARTS
from pipeline.ingest.headers import Header
from pipeline.ingest.spelling import squash
from pipeline.ingest.vocabulary import Vocabulary

_ORDINAL = re.compile(r"[№#]?\s*\d+(?:-?(?:st|nd|rd|th|й|я))?")


def split_blocks(header: Header, vocabulary: Vocabulary) -> list[tuple[Header, list[int]]]:
    """For each block, the header with the shared columns and its own; empty if there are none."""
    plain = [" ".join(_ORDINAL.sub(" ", title).split()) for title in header.titles]
    matches = [
        match or (vocabulary.match(*title.split(" / ")) if title != numbered else None)
        for match, title, numbered in zip(header.matches, plain, header.titles, strict=True)
    ]
    keys = [squash(title.split(" / ")[-1]) for title in plain]
    starts = replace(header, matches=matches).positions((*STARTS, "begin"))
    twins = [at for at in starts if keys[at] == keys[starts[0]]]
    if len(twins) < 2:
        return []
    first, width = twins[0], twins[1] - twins[0]
    while first > max(twins[0] - width + 1, 0) and keys[first - 1] == keys[first - 1 + width]:
        first -= 1
    end = first + width * len(twins)
    is_regular = keys[first:end] == keys[first : first + width] * len(twins)
    # Sections such as `Ремонт` and `Вывод на режим` repeat their dates too, but are no runs.
    are_numbered = len({squash(plain[at]) for at in twins}) == 1
    if width < 2 or not (is_regular and are_numbered):
        return []
    shared = [*range(first), *range(end, len(keys))]
    titles = [plain[at] if first <= at < end else t for at, t in enumerate(header.titles)]
    whole = replace(header, matches=matches, titles=titles, names=titles)
    blocks = [list(range(at, at + width)) for at in range(first, end, width)]
    return [(whole.only({*shared, *block}), block) for block in blocks]
