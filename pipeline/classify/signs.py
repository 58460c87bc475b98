"""`data/signs.csv`: what a sign says about component, mode and cause when found on a part."""

from typing import NamedTuple

from pipeline.classify.lexicon import Lexicon
from pipeline.classify.parts import Part, listed_codes
from pipeline.classify.taxonomy import UNKNOWN, Taxonomy
from pipeline.common.code_lists import CodeLists, Line

_DEFAULT_BLAME = 2.5
_CELLS = ("blame", "component", "mode", "cause")


class Implication(NamedTuple):
    blame: float
    component: str
    # A code with `?` after it is only a hint; with `??`, the act must also bear it out.
    mode: str
    cause: str


class Signs(dict[tuple[str, Part], Implication]):
    """The implication of each sign on each part, worked out when it is first asked for."""

    def __init__(self, taxonomy: Taxonomy, lexicon: Lexicon, code_lists: CodeLists) -> None:
        self._taxonomy = taxonomy
        self._cells: dict[tuple[str, str], dict[str, str]] = {}
        signs = {*lexicon.codes["damage"], *taxonomy["mode"], *taxonomy["cause"]}
        parts = {"any", "none", *lexicon.part_names}
        for table in code_lists.layers("signs.csv", ("signs", "parts", *_CELLS)):
            for line in table:
                _check(line, taxonomy)
                cells = {name: line[name] for name in _CELLS if line[name]}
                for sign in listed_codes(line, "signs", signs):
                    for part in listed_codes(line, "parts", parts):
                        self._cells.setdefault((sign, part), {}).update(cells)

    def __missing__(self, key: tuple[str, Part]) -> Implication:
        sign, (component, detail) = key
        cells = {"blame": str(_DEFAULT_BLAME), "component": component}
        cells |= {axis: sign if sign in self._taxonomy[axis] else "" for axis in ("mode", "cause")}
        # `Cause unknown` is a finding on the cause alone.
        cells["mode"] = "" if sign == UNKNOWN else cells["mode"]
        least_exact = "any" if component or detail else "none"
        for part in (least_exact, component, detail, f"{component}.{detail}"):
            cells |= self._cells.get((sign, part), {})
        blame, *labels = (cells[name] for name in _CELLS)
        self[key] = Implication(
            float(blame.replace(",", ".")), *(label.strip("-") for label in labels)
        )
        return self[key]


def _check(line: Line, taxonomy: Taxonomy) -> None:
    if line["blame"]:
        line.figure("blame", 0, 10)
    for axis in _CELLS[1:]:
        bare = Line(line.path, line.number, {axis: line[axis].rstrip("?")})
        bare.choice(axis, {"", "-", *taxonomy[axis]})
