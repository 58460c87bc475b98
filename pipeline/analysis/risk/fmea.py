"""The FMEA's code lists as tables for the SQL: scores, the scale of occurrence, and actions."""

from collections.abc import Sequence

import pyarrow as pa

from pipeline.analysis.taxonomy import CODES, Codes
from pipeline.common.code_lists import CodeLists, Line, read_code_list
from pipeline.common.errors import RunlifeError
from pipeline.common.messages import message
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import CODE_LISTS, Result, step

_SCORES = pa.schema(
    {"mode": pa.string(), "severity": pa.int64(), "detection": pa.int64(), "always": pa.bool_()}
)
_SCALE = pa.schema({"occurrence": pa.int64(), "one_in": pa.float64()})
_ACTIONS = pa.schema(dict.fromkeys(("axis", "code", "action_en", "action_ru"), pa.string()))
_YES_OR_NO = {"yes": True, "да": True, "no": False, "нет": False, "": False}


@step("work.fmea_scores", "work.fmea_occurrence", "work.actions")
def fmea_tables(code_lists: CodeLists = CODE_LISTS, codes: Codes = CODES) -> Result:
    return {
        "work.fmea_scores": pa.Table.from_pylist(_scores(code_lists, codes), _SCORES),
        "work.fmea_occurrence": pa.Table.from_pylist(_scale(code_lists), _SCALE),
        "work.actions": pa.Table.from_pylist(_actions(code_lists, codes), _ACTIONS),
    }


def _scores(code_lists: CodeLists, codes: Codes) -> list[Row]:
    modes = [mode for mode in codes["mode"] if mode != "unknown"]
    return [
        {
            "mode": line.choice("mode", modes),
            "severity": _score(line, "severity"),
            "detection": _score(line, "detection"),
            "always": _YES_OR_NO[line.choice("always_list", _YES_OR_NO)],
        }
        for line in _overlaid(code_lists, "fmea_scores.csv", ["mode"], ["severity", "detection"])
    ]


def _scale(code_lists: CodeLists) -> list[Row]:
    path = code_lists.path("fmea_occurrence.csv")
    lines = read_code_list(path, ["occurrence", "one_in"])
    if not lines:
        raise RunlifeError(message("code_list.fmea.no_scale", path=path))
    steps: list[Row] = []
    for line in sorted(lines, key=lambda line: _score(line, "occurrence")):
        step = {"occurrence": _score(line, "occurrence"), "one_in": line.figure("one_in", low=1)}
        if steps and step["one_in"] >= steps[-1]["one_in"]:
            raise line.error(message("code_list.fmea.scale_order"))
        steps.append(step)
    return steps


def _actions(code_lists: CodeLists, codes: Codes) -> list[Row]:
    actions = []
    for line in _overlaid(code_lists, "actions.csv", ["axis", "code"], []):
        axis = line.choice("axis", ("mode", "cause"))
        code = line.choice("code", codes[axis])
        english, russian = line["action_en"], line["action_ru"]
        if not (english or russian):
            raise line.error(message("code_list.fmea.no_action"))
        texts = {"action_en": english or russian, "action_ru": russian or english}
        actions.append({"axis": axis, "code": code, **texts})
    return actions


def _overlaid(
    code_lists: CodeLists, name: str, key: Sequence[str], required: Sequence[str]
) -> list[Line]:
    """The shipped table's lines, each replaced by the workspace's own line with the same key."""
    lines: dict[tuple[str, ...], Line] = {}
    for layer in code_lists.layers(name, [*key, *required]):
        for line in layer:
            identity = tuple(line[column] for column in key)
            if identity in lines and lines[identity].path == line.path:
                raise line.error(
                    message("code_list.repeated", name=identity[-1], line=lines[identity].number)
                )
            lines[identity] = line
    return list(lines.values())


def _score(line: Line, column: str) -> int:
    return line.whole_number(column, 1, 10)
