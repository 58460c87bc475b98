"""What engineers decide about risks, as tables for the SQL: scores, actions and measures."""

from collections.abc import Sequence
from typing import Any

import pyarrow as pa

from pipeline.common.code_lists import Line, read_data_table
from pipeline.common.errors import RunlifeError
from pipeline.common.shipped import DATA_DIR
from pipeline.settings.risk import Measure
from pipeline.warehouse.build import Build, Rows

_SCORES = pa.schema(
    {"mode": pa.string(), "severity": pa.int64(), "detection": pa.int64(), "always": pa.bool_()}
)
_SCALE = pa.schema({"occurrence": pa.int64(), "one_in": pa.float64()})
_ACTIONS = pa.schema(dict.fromkeys(("axis", "code", "action_en", "action_ru"), pa.string()))
_MEASURES = pa.schema(
    {
        name: pa.float64() if declared.annotation is float else pa.string()
        for name, declared in Measure.model_fields.items()
    }
)
_YES_OR_NO = {"yes": True, "да": True, "no": False, "нет": False, "": False}


def fmea_tables(build: Build) -> dict[str, Rows]:
    return {
        "work.fmea_scores": pa.Table.from_pylist(_scores(build), _SCORES),
        "work.fmea_occurrence": pa.Table.from_pylist(_scale(build), _SCALE),
        "work.actions": pa.Table.from_pylist(_actions(build), _ACTIONS),
    }


def measures_table(build: Build) -> dict[str, Rows]:
    fields = build.frame("select field from core.observation")["field"]
    by_folded_name = {field.casefold(): field for field in fields}
    codes = {axis: _codes(build, axis) for axis in ("component", "mode", "cause")}
    measures = []
    for measure in build.settings.risk.measures:
        row = measure.model_dump()
        for axis, known in codes.items():
            if row[axis] is not None and row[axis] not in known:
                raise RunlifeError(
                    f"{build.workspace.settings_file}: the measure {measure.name!r} has {axis} = "
                    f"{row[axis]!r}; it must be one of: {', '.join(known)}."
                )
        if measure.field is not None:
            row["field"] = by_folded_name.get(measure.field.casefold(), measure.field)
            if measure.field.casefold() not in by_folded_name:
                build.warnings.append(
                    f"The measure {measure.name!r} names the field {measure.field!r}, which is "
                    f"not among the fields: {', '.join(fields)}."
                )
        measures.append(row)
    return {"work.measures": pa.Table.from_pylist(measures, _MEASURES)}


def _scores(build: Build) -> list[dict[str, Any]]:
    modes = [mode for mode in _codes(build, "mode") if mode != "unknown"]
    return [
        {
            "mode": line.choice("mode", modes),
            "severity": _score(line, "severity"),
            "detection": _score(line, "detection"),
            "always": _YES_OR_NO[line.choice("always_list", _YES_OR_NO)],
        }
        for line in _overlaid(build, "fmea_scores.csv", ["mode"], ["severity", "detection"])
    ]


def _scale(build: Build) -> list[dict[str, Any]]:
    path = build.workspace.data_file("fmea_occurrence.csv")
    lines = read_data_table(path, ["occurrence", "one_in"])
    if not lines:
        raise RunlifeError(f"{path} has no rows. Delete it to use the usual scale.")
    steps: list[dict[str, Any]] = []
    for line in sorted(lines, key=lambda line: _score(line, "occurrence")):
        step = {"occurrence": _score(line, "occurrence"), "one_in": line.figure("one_in", low=1)}
        if steps and step["one_in"] >= steps[-1]["one_in"]:
            raise line.error("a higher occurrence needs a smaller one_in.")
        steps.append(step)
    return steps


def _actions(build: Build) -> list[dict[str, Any]]:
    codes = {axis: _codes(build, axis) for axis in ("mode", "cause")}
    actions = []
    for line in _overlaid(build, "actions.csv", ["axis", "code"], []):
        axis = line.choice("axis", codes)
        code = line.choice("code", codes[axis])
        english, russian = line["action_en"], line["action_ru"]
        if not (english or russian):
            raise line.error("write the action under action_en, action_ru or both.")
        texts = {"action_en": english or russian, "action_ru": russian or english}
        actions.append({"axis": axis, "code": code, **texts})
    return actions


def _overlaid(build: Build, name: str, key: Sequence[str], required: Sequence[str]) -> list[Line]:
    """The shipped table's lines, each replaced by the workspace's own line with the same key."""
    lines: dict[tuple[str, ...], Line] = {}
    for path in dict.fromkeys([DATA_DIR / name, build.workspace.data_file(name)]):
        for line in read_data_table(path, [*key, *required]):
            identity = tuple(line[column] for column in key)
            if identity in lines and lines[identity].path == path:
                raise line.error(f"{identity[-1]} is already on line {lines[identity].number}.")
            lines[identity] = line
    return list(lines.values())


def _score(line: Line, column: str) -> int:
    score = line.figure(column, 1, 10)
    if not score.is_integer():
        raise line.error(f"{column} is {line[column]}; it must be a whole number.")
    return int(score)


def _codes(build: Build, axis: str) -> list[str]:
    query = "select list(code order by position) from core.taxonomy where axis = ?"
    return list(build.value(query, [axis]))
