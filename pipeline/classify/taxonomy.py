"""The codes of every axis, and what a mode or a cause implies: `data/taxonomy.csv`."""

import re
from typing import TypeAlias

from pipeline.common.code_lists import CodeLists, Line

UNKNOWN = "unknown"
# The axes that are read from an act. The others follow from these.
MAIN_AXES = ("component", "mode", "cause")
STATED_AXES = (*MAIN_AXES, "onset")
IMPLIED_AXES = {"mode": ("branch",), "cause": ("category", "cause_group", "origin", "onset")}
AXES = (*STATED_AXES, "assembly", "branch", "category", "cause_group", "origin")
_DEFAULT_DEPTH = 6.0

# Each axis's codes in their order, with the line that defines each.
Taxonomy: TypeAlias = dict[str, dict[str, Line]]


def load_taxonomy(code_lists: CodeLists) -> Taxonomy:
    taxonomy: Taxonomy = {axis: {} for axis in AXES}
    for layer in code_lists.layers("taxonomy.csv", ("axis", "code", "name_en", "name_ru")):
        for line in layer:
            codes = taxonomy[line.choice("axis", AXES)]
            _check_names(line, codes.get(line["code"]))
            codes[line["code"]] = line
    for axis, implied_axes in IMPLIED_AXES.items():
        for line in taxonomy[axis].values():
            depth(line)
            for implied in implied_axes:
                line.choice(implied, taxonomy[implied])
    for codes in taxonomy.values():
        codes[UNKNOWN] = codes.pop(UNKNOWN)
    return taxonomy


def depth(line: Line) -> float:
    """How specific a mode is, or how near to the root a cause lies."""
    return line.figure("depth", 1, 10) if line["depth"] else _DEFAULT_DEPTH


def name_key(name: str) -> str:
    """One form for `Low inflow`, `low_inflow` and ` LOW INFLOW. `."""
    return " ".join(re.findall(r"[^\W_]+", name.lower().replace("ё", "е")))


def codes_by_name(taxonomy: Taxonomy) -> dict[str, dict[str, str]]:
    """For each axis, the code behind the `name_key` of each code and display name."""
    return {
        axis: {
            name_key(line[column]): code
            for column in ("name_en", "name_ru", "code")
            for code, line in codes.items()
        }
        for axis, codes in taxonomy.items()
    }


def taxonomy_rows(taxonomy: Taxonomy) -> list[dict[str, object]]:
    return [
        {"axis": axis, "code": code, "position": position}
        | {name: line[name] for name in ("name_en", "name_ru", *IMPLIED_AXES.get(axis, ()))}
        for axis, codes in taxonomy.items()
        for position, (code, line) in enumerate(codes.items(), start=1)
    ]


def _check_names(line: Line, earlier: Line | None) -> None:
    if not re.fullmatch(r"[a-z][a-z0-9_]*", line["code"]):
        raise line.error(f"code is {line['code']!r}; use small Latin letters, digits and _.")
    if not (line["name_en"] and line["name_ru"]):
        raise line.error("name_en and name_ru must both be given.")
    if earlier and earlier.path == line.path:
        raise line.error(f"{line['code']} is already defined on line {earlier.number}.")
