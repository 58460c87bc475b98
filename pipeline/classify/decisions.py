"""The cells of review workbooks as labels, and those that cannot be used."""

from collections.abc import Iterable
from typing import Any

from pipeline.classify.reading import Label
from pipeline.classify.taxonomy import STATED_AXES, UNKNOWN, Taxonomy, codes_by_name, name_key
from pipeline.common.names import nearest

# A blank row erases nothing, since it may come from an older copy of the workbook. This does.
WITHDRAWAL = {"en": "Leave to runlife", "ru": "Оставить runlife"}
_WITHDRAWN = {"", *map(name_key, WITHDRAWAL.values())}
_PLACE = ("act_key", "source_file", "source_sheet", "source_row")


def read_decisions(
    rows: Iterable[dict[str, Any]], taxonomy: Taxonomy
) -> tuple[dict[int, dict[str, Label]], list[dict[str, Any]]]:
    """The labels chosen for each `act_id`, and the rows of `meta.review_problems`."""
    codes = codes_by_name(taxonomy)
    decisions: dict[int, dict[str, Label]] = {}
    problems = []
    for row in rows:
        cells = {
            axis: row[axis] for axis in STATED_AXES if name_key(row[axis] or "") not in _WITHDRAWN
        }
        if cells and row["act_id"] is None:
            reason = "No act has this key: it was changed, or the act has been withdrawn."
            problems.append(_problem(row, "act_key", row["act_key"], reason))
            continue
        for axis, cell in cells.items():
            if code := codes[axis].get(name_key(cell)):
                label = Label(code, float(code != UNKNOWN), f"{code}, by review", "review")
                decisions.setdefault(row["act_id"], {})[axis] = label
            else:
                hint = nearest(name_key(cell), codes[axis])
                reason = f'There is no such {axis}, so it is not used. The nearest is "{hint}".'
                problems.append(_problem(row, f"review_{axis}", cell, reason))
    return decisions, problems


def _problem(row: dict[str, Any], column: str, value: str, reason: str) -> dict[str, Any]:
    place = {name: row[name] for name in _PLACE}
    return place | {"column_name": column, "value": value, "reason": reason}
