"""Numbers as people write them: `2 605,10`, `2,605.10`, `2605.1`."""

from typing import Literal, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from pipeline.ingest.cells import Texts, as_mask, blanked, matching

Numbers: TypeAlias = NDArray[np.float64]
# With `either`, neither sign marks thousands in a cell that leaves it open.
DecimalMark: TypeAlias = Literal[",", ".", "either"]

# 1,250 and 1.250 are each two numbers; the cells of `MARK_SIGNS` can be only one.
NEEDS_MARK = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
MARK_SIGNS: dict[DecimalMark, str] = {
    ",": r"^[-+]?([\d .']*,(\d\d?|\d{4,})|(0|\d{4,}|\d+[ .'][\d .']+),\d+|\d+(\.\d{3}){2,})$",
    ".": r"^[-+]?([\d ,']*\.(\d\d?|\d{4,})|(0|\d{4,}|\d+[ ,'][\d ,']+)\.\d+|\d+(,\d{3}){2,})$",
}
# The marks that a cell shows by its thousands, which no workbook's own number has.
GROUPING_SIGNS: dict[DecimalMark, str] = {
    ",": r"^[-+]?\d{1,3}(\.\d{3})+(\.\d{3}|,\d+)$",
    ".": r"^[-+]?\d{1,3}(,\d{3})+(,\d{3}|\.\d+)$",
}
_PLAIN = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?$"
_GROUPED = r"^[-+]?[1-9]\d{{0,2}}([{group}]\d{{3}})+([{mark}]\d*)?$"


def parse_numbers(texts: Texts, mark: DecimalMark) -> Numbers:
    """NaN for a blank, and for what is no number. `mark` settles only the cells that need it."""
    plain = matching(texts, _PLAIN)
    if mark == "," or not np.array_equal(plain, as_mask(texts.is_valid())):
        texts = _in_plain_form(texts, mark)
        plain = matching(texts, _PLAIN)
    numbers = blanked(texts, ~plain).cast(pa.float64())
    return np.array(numbers.to_numpy(zero_copy_only=False), np.float64)


def _in_plain_form(texts: Texts, mark: DecimalMark) -> Texts:
    texts = pc.replace_substring_regex(pc.utf8_ltrim(texts, "'"), "^[−–]", "-")
    ambiguous = matching(texts, NEEDS_MARK)
    for group, decimal in ((" '’", ".,"), (",", "."), (".", ",")):
        grouped = matching(texts, _GROUPED.format(group=group, mark=decimal))
        if mark in (group, "either"):
            grouped &= ~ambiguous
        if grouped.any():
            texts = pc.if_else(grouped, pc.replace_substring_regex(texts, f"[{group}]", ""), texts)
    return pc.replace_substring(texts, ",", ".")
