"""A table of lives, as life data for each of its groups."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pipeline.common.errors import RunlifeError, WrongCallError
from pipeline.ingest.plain_table import PlainTable, read_plain_table
from pipeline.lifetimes import LifeData, LifeDataError
from pipeline.lifetimes.arrays import Array, floats

_SYNONYMS = {
    "time": ("time_days", "run_days", "hours", "days", "наработка"),
    "failed": ("event", "failure", "status", "outcome", "отказ"),
    "entry": ("entry_days",),
    "count": ("quantity", "qty", "количество"),
    "group": ("группа",),
}
# No single letters but y and n: F is a failure in one table, and false in the next.
_FAILED = "1 true yes y failed failure истина да отказ"
_UNFAILED = "0 false no n censored suspended suspension running pulled planned ложь нет"
_MEANINGS = dict.fromkeys(_FAILED.split(), 1) | dict.fromkeys([*_UNFAILED.split(), "в работе"], 0)


@dataclass(frozen=True)
class Lives:
    data: LifeData
    group_of_row: NDArray[np.str_]
    warnings: list[str]

    def by_group(self) -> dict[str, LifeData]:
        names, group = self.data.labelled(self.group_of_row)
        rows = np.split(np.argsort(group, kind="stable"), np.cumsum(np.bincount(group))[:-1])
        return {name: self.data.subset(own) for name, own in zip(names, rows, strict=True)}


def read_lives(
    path: Path, named: Mapping[str, str], failed_values: Sequence[str], *, all_failed: bool
) -> Lives:
    """`named` holds the headers that the user gave, by the column that each stands for."""
    if all_failed and ("failed" in named or failed_values):
        raise WrongCallError("--all-failed cannot go with --failed or --failed-value.")
    needed = ["time"] if all_failed else ["time", "failed"]
    headers = {role: role for role in _SYNONYMS if role in needed or role not in named.values()}
    headers |= named
    if len(set(headers.values())) < len(headers):
        raise WrongCallError("One column is named for two purposes.")
    accepted = dict.fromkeys(named.values(), tuple[str, ...]())
    accepted |= {role: _SYNONYMS[role] for role in headers if role not in named}
    table = read_plain_table(path, accepted, [headers[role] for role in (*needed, *named)])
    if not len(table):
        raise RunlifeError(f"{path} has no rows under its header.")
    present = {role: header for role, header in headers.items() if table.has(header)}
    columns = {role: table.numbers(present[role]) for role in present.keys() & {"time", "count"}}
    if "entry" in present:
        columns["entry"] = np.nan_to_num(table.numbers(present["entry"]))
    if not all_failed:
        columns["failed"] = _failed(table, present["failed"], failed_values)
    groups = table.texts(present["group"]) if "group" in present else ["all"] * len(table)
    data = _checked(table, columns, present)
    return Lives(data, np.array([name or "unknown" for name in groups]), _warnings(table, data))


def _warnings(table: PlainTable, data: LifeData) -> list[str]:
    found = [
        f"{table.path}: sheet {name!r} has the same columns, and only the first such is fitted."
        for name in table.other_sheets
    ]
    others = data.time[:-1]
    if len(others) >= 3 and np.isclose(others.sum(), data.time[-1], atol=0):
        last = table.place(len(others))
        found.append(f"{last}: its time is the sum of the others. Remove it if a total.")
    return found


def _checked(table: PlainTable, columns: dict[str, Array], headers: dict[str, str]) -> LifeData:
    try:
        return LifeData(**columns)
    except LifeDataError as error:
        header, row = headers[error.column], error.row or 0
        cause = "has no value" if np.isnan(columns[error.column][row]) else error.cause
        raise RunlifeError(f"{table.place(row, header)}: {header} {cause}.") from error


def _failed(table: PlainTable, header: str, failed_values: Sequence[str]) -> Array:
    texts = table.texts(header)
    words = {text: _plain(text) for text in dict.fromkeys(texts)}
    meanings = _MEANINGS
    if failed_values:
        meanings = dict.fromkeys(words.values(), 0)
        for value in failed_values:
            if _plain(value) not in meanings:
                held = ", ".join(map(repr, list(words)[:8]))
                raise WrongCallError(f"{table.path}: {header} is never {value!r}. It holds {held}.")
            meanings[_plain(value)] = 1
    for text, word in words.items():
        if word not in meanings:
            raise RunlifeError(
                f"{table.place(texts.index(text), header)}: {header} is "
                f"{repr(text) if text else 'blank'}; it must be 1 or 0, or yes or no. "
                "Or name the values that mean a failure with --failed-value."
            )
    return floats([meanings[words[text]] for text in texts])


def _plain(text: str) -> str:
    """In one case, and with 1, 1.0 and 1,00 alike."""
    try:
        return repr(float(text.removeprefix("'").replace(",", ".")) + 0).removesuffix(".0")
    except ValueError:
        return text.strip().casefold()
