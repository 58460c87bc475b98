"""The codes of each axis of the taxonomy, for steps that check what an engineer has written."""

from typing import TypeAlias

from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import derived, row_dicts

Codes: TypeAlias = dict[str, list[str]]
_CODES = "select axis, list(code order by position) as codes from core.taxonomy group by axis"


def _by_axis(axes: list[Row] = row_dicts(_CODES)) -> Codes:
    return {row["axis"]: row["codes"] for row in axes}


CODES = derived(_by_axis)
