"""Reading `data/structure.csv` into a block diagram."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from pipeline.common.code_lists import Line, read_code_list
from pipeline.common.errors import RunlifeError
from pipeline.common.messages import message
from pipeline.engineering.block_diagrams import Block, below, shared_names

_BLOCK_KINDS = ("series", "parallel", "k_of_n", "standby")
_ELEMENT_COLUMNS = ("count", "stress", "repair_hours")
_COLUMNS_OF_KIND = {
    "series": ("parts",),
    "parallel": ("parts",),
    "k_of_n": ("parts", "needed"),
    "standby": ("parts", "needed"),
    "fitted": ("component", "assembly", *_ELEMENT_COLUMNS),
    "stated": ("rate_per_1e6h", "mean_life_days", "shape", *_ELEMENT_COLUMNS),
}
_COMMON_COLUMNS = ("name", "kind", "label_en", "label_ru", "note")
_NAME = r"[\w-]+"
_PART = re.compile(rf"(?:([1-9]\d{{0,2}})\*)?({_NAME})")
# The work grows with the square of the first, and doubles with each of the second.
_MOST_NAMES = 400
_MOST_SHARED = 8


@dataclass(frozen=True)
class Element:
    """A fitted element has a component; a stated one has a mean life and a shape."""

    rate_factor: float
    repair_hours: float | None
    component: str | None = None
    assembly: str | None = None
    mean_life_days: float = 0
    shape: float = 1


@dataclass(frozen=True)
class Structure:
    """Every copy has a name of its own. `lines` gives the row of the file behind each name."""

    diagram: dict[str, Block]
    elements: dict[str, Element]
    lines: dict[str, Line]


def read_structure(path: Path, codes: Mapping[str, Collection[str]]) -> Structure:
    """`codes` are the allowed values of the columns `component` and `assembly`."""
    rows = _rows_by_name(path)
    structure = Structure({}, {}, {})

    def add(name: str, row: Line, prefix: str, ancestors: tuple[str, ...]) -> str:
        if name in structure.lines:
            return name
        structure.lines[name] = row
        if len(structure.lines) > _MOST_NAMES:
            raise row.error(message("code_list.structure.too_many_parts", limit=_MOST_NAMES))
        if row["kind"] not in _BLOCK_KINDS:
            structure.elements[name] = _element(row, codes)
            return name
        ancestors = (*ancestors, row["name"])
        parts = []
        for copies, part in _parts(row, rows):
            if part in ancestors:
                raise row.error(message("code_list.structure.cycle", part=part))
            if copies == 1:
                parts.append(add(prefix + part, rows[part], prefix, ancestors))
            else:
                names = (f"{prefix}{part}[{number + 1}]" for number in range(copies))
                parts += [add(copy, rows[part], copy + ".", ancestors) for copy in names]
        structure.diagram[name] = _block(row, tuple(parts))
        return name

    top = _top_row(rows)
    add(top["name"], top, "", ())
    placed = {line["name"] for line in structure.lines.values()}
    if stray := next((row for name, row in rows.items() if name not in placed), None):
        raise stray.error(
            message("code_list.structure.stray", name=stray["name"], system=top["name"])
        )
    _check_sharing(structure)
    return structure


def _rows_by_name(path: Path) -> dict[str, Line]:
    rows: dict[str, Line] = {}
    for row in read_code_list(path, ("name", "kind", "parts")):
        if not re.fullmatch(_NAME, row["name"]):
            raise row.error(message("code_list.structure.bad_name", name=row["name"]))
        if row["name"] in rows:
            raise row.error(
                message("code_list.repeated", name=row["name"], line=rows[row["name"]].number)
            )
        allowed = _COLUMNS_OF_KIND[row.choice("kind", _COLUMNS_OF_KIND)]
        for column, value in row.cells.items():
            if value and column not in (*_COMMON_COLUMNS, *allowed):
                raise row.error(
                    message(
                        "code_list.structure.needless_column",
                        kind=row["kind"],
                        column=column,
                        allowed=", ".join(allowed),
                    )
                )
        rows[row["name"]] = row
    if not any(row["kind"] in _BLOCK_KINDS for row in rows.values()):
        raise RunlifeError(message("code_list.structure.no_block", path=path))
    return rows


def _parts(row: Line, rows: Collection[str]) -> list[tuple[int, str]]:
    parts = []
    for word in re.sub(r"\s*\*\s*", "*", row["parts"]).replace(",", " ").split():
        if not (match := _PART.fullmatch(word)):
            raise row.error(message("code_list.structure.bad_part", part=word))
        if match[2] not in rows:
            raise row.error(message("code_list.structure.unknown_part", part=match[2]))
        parts.append((int(match[1] or 1), match[2]))
    if not parts:
        raise row.error(message("code_list.structure.empty_block", name=row["name"]))
    return parts


def _top_row(rows: dict[str, Line]) -> Line:
    blocks = [row for row in rows.values() if row["kind"] in _BLOCK_KINDS]
    held = {part for row in blocks for _, part in _parts(row, rows)}
    # If every block is a part of another, there is a cycle, which `read_structure` reports.
    return next((row for row in blocks if row["name"] not in held), blocks[0])


def _block(row: Line, parts: tuple[str, ...]) -> Block:
    if len(set(parts)) < len(parts):
        raise row.error(message("code_list.structure.part_twice"))
    if row["kind"] == "series":
        return Block(parts, len(parts))
    needed = (
        row.whole_number("needed", 1, len(parts)) if row["needed"] or row["kind"] == "k_of_n" else 1
    )
    is_standby = row["kind"] == "standby"
    if is_standby and needed > 1 and len({part.rpartition("[")[0] or part for part in parts}) > 1:
        raise row.error(message("code_list.structure.mixed_standby"))
    return Block(parts, needed, is_standby)


def _element(row: Line, codes: Mapping[str, Collection[str]]) -> Element:
    count = row.whole_number("count", 1, 10**6) if row["count"] else 1
    factor = count * (row.figure("stress", 0, 1e6) if row["stress"] else 1)
    repair_hours = row.figure("repair_hours", 0, 1e6) if row["repair_hours"] else None
    if row["kind"] == "fitted":
        component = row.choice("component", codes["component"])
        assembly = row.choice("assembly", codes["assembly"]) if row["assembly"] else None
        if assembly and component != "motor":
            raise row.error(message("code_list.structure.assembly_of_motor"))
        return Element(factor, repair_hours, component, assembly)
    if bool(row["rate_per_1e6h"]) == bool(row["mean_life_days"]):
        raise row.error(message("code_list.structure.rate_or_life"))
    if row["rate_per_1e6h"]:
        mean_life_days = 1e6 / 24 / row.figure("rate_per_1e6h", 1e-9, 1e6)
    else:
        mean_life_days = row.figure("mean_life_days", 0.01, 1e12)
    shape = row.figure("shape", 0.2, 20) if row["shape"] else 1
    return Element(factor, repair_hours, mean_life_days=mean_life_days, shape=shape)


def _check_sharing(structure: Structure) -> None:
    shared = shared_names(structure.diagram)
    if len(shared) > _MOST_SHARED:
        raise structure.lines[shared[_MOST_SHARED]].error(
            message("code_list.structure.too_many_shared", limit=_MOST_SHARED)
        )
    for name, block in structure.diagram.items():
        if block.is_standby and (inside := set(below(structure.diagram, name)[1:]) & set(shared)):
            raise structure.lines[name].error(
                message("code_list.structure.shared_in_standby", part=min(inside), block=name)
            )
