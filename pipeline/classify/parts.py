"""`data/parts.csv`: which assemblies have each inner part."""

from collections.abc import Collection
from functools import cache
from typing import NamedTuple

from pipeline.common.code_lists import CodeLists, Line


class Part(NamedTuple):
    """Either may be empty: a shaft of no named owner, a place such as the casing, or nothing."""

    component: str = ""
    detail: str = ""


NO_PART = Part()


@cache
def named_part(kind: str, code: str) -> Part:
    """The part that a line of the lexicon names."""
    owner, _, detail = code.partition(".")
    return Part(owner, detail) if detail or kind == "component" else Part("", owner)


class Assemblies:
    def __init__(self, known: Collection[str], code_lists: CodeLists) -> None:
        self._of_detail: dict[str, set[str]] = {}
        for layer in code_lists.layers("parts.csv", ("parts", "assemblies")):
            for line in layer:
                assemblies = set(listed_codes(line, "assemblies", known))
                self._of_detail |= dict.fromkeys(listed_codes(line, "parts", known), assemblies)

    def can_hold(self, assembly: Part, part: Part) -> bool:
        """A part that is not listed is its usual owner's, or anyone's if it has no such owner."""
        listed = self._of_detail.get(part.detail)
        return not part.component if listed is None else not listed.isdisjoint(assembly)


def listed_codes(line: Line, column: str, known: Collection[str]) -> list[str]:
    for name in line[column].replace(".", " ").split() or [""]:
        if name not in known:
            raise line.error(f"{column} has {name!r}, which is no such code of the lexicon.")
    return line[column].split()
