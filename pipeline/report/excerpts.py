"""The first rows of a longer list. They remember the rest, so that a page can say so."""

from collections.abc import Sequence

from pipeline.report.wording import Words
from pipeline.warehouse.database import Row


class Excerpt(list[Row]):
    def __init__(self, rows: Sequence[Row], total: int) -> None:
        super().__init__(rows)
        self.total = total


def first(rows: Sequence[Row], count: int) -> Excerpt:
    return Excerpt(rows[:count], len(rows))


def is_cut(rows: Sequence[Row]) -> bool:
    return isinstance(rows, Excerpt) and rows.total > len(rows)


def left_out(words: Words, rows: Sequence[Row]) -> str:
    """The sentence that goes under a table or chart; empty if it shows every row."""
    if isinstance(rows, Excerpt) and is_cut(rows):
        return words("excerpt.in_annex", shown=len(rows), count=rows.total)
    return ""
