"""`data/signs.csv`: what a sign says about component, mode and cause when found on a part."""

from collections.abc import Collection
from typing import NamedTuple

from pipeline.classify.lexicon import PART_KINDS, Lexicon
from pipeline.classify.taxonomy import Taxonomy
from pipeline.common.code_lists import CodeLists, Line

_DEFAULT_BLAME = 2.5
_CELLS = ("blame", "component", "mode", "cause")


class Part(NamedTuple):
    """Either may be empty: a shaft of no named owner, a place such as the casing, or nothing."""

    component: str = ""
    detail: str = ""


class Implication(NamedTuple):
    blame: float
    component: str
    # A code with `?` after it is only a hint.
    mode: str
    cause: str


class Signs(dict[tuple[str, Part], Implication]):
    """The implication of each sign on each part, worked out when it is first asked for."""

    def __init__(self, taxonomy: Taxonomy, lexicon: Lexicon, code_lists: CodeLists) -> None:
        self._taxonomy = taxonomy
        self._cells: dict[tuple[str, str], dict[str, str]] = {}
        signs = {*lexicon.codes["damage"], *taxonomy["mode"], *taxonomy["cause"]}
        parts = {"any", "none", *taxonomy["component"]} | {
            name for kind in PART_KINDS for code in lexicon.codes[kind] for name in code.split(".")
        }
        for table in code_lists.layers("signs.csv", ("signs", "parts", *_CELLS)):
            for line in table:
                _check(line, signs, parts, taxonomy)
                cells = {name: line[name] for name in _CELLS if line[name]}
                for sign in line["signs"].split():
                    for part in line["parts"].split():
                        self._cells.setdefault((sign, part), {}).update(cells)

    def __missing__(self, key: tuple[str, Part]) -> Implication:
        sign, (component, detail) = key
        cells = {"blame": str(_DEFAULT_BLAME), "component": component}
        cells |= {axis: sign if sign in self._taxonomy[axis] else "" for axis in ("mode", "cause")}
        least_exact = "any" if component or detail else "none"
        for part in (least_exact, component, detail, f"{component}.{detail}"):
            cells |= self._cells.get((sign, part), {})
        blame, *labels = (cells[name] for name in _CELLS)
        self[key] = Implication(
            float(blame.replace(",", ".")), *(label.strip("-") for label in labels)
        )
        return self[key]


def _check(line: Line, signs: Collection[str], parts: Collection[str], taxonomy: Taxonomy) -> None:
    for column, known in (("signs", signs), ("parts", parts)):
        for name in line[column].replace(".", " ").split() or [""]:
            if name not in known:
                raise line.error(f"{column} has {name!r}, which is no such code of the lexicon.")
    if line["blame"]:
        line.figure("blame", 0, 10)
    for axis in _CELLS[1:]:
        bare = Line(line.path, line.number, {axis: line[axis].removesuffix("?")})
        bare.choice(axis, {"", "-", *taxonomy[axis]})
