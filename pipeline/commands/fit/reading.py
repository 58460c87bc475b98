"""A table of lives, as life data for each of its groups."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pipeline.commands.fit.headers import OWN, known, meaning_of
from pipeline.commands.fit.outcomes import ONLY_EXACT, read_outcomes, require_exact
from pipeline.commands.fit.totals import without_totals
from pipeline.common.errors import RunlifeError, WrongCallError
from pipeline.ingest.plain_table import (
    SUBHEADING,
    WITH_UNIT,
    Found,
    Heading,
    MissingColumnError,
    PlainTable,
    find,
    read_plain_table,
    shipped_vocabulary,
)
from pipeline.ingest.spelling import squash, words
from pipeline.lifetimes import LifeData, LifeDataError
from pipeline.lifetimes.arrays import Array

_HERTZ = (25, 80)
_MEANING_OF_OPTION = {"count": "the units in a row", "entry": "the age when observation began"}


@dataclass(frozen=True)
class Lives:
    data: LifeData
    group_of_row: NDArray[np.str_]
    # How the table was understood, and what of it was not used.
    notes: list[str]
    warnings: list[str]

    def by_group(self) -> dict[str, LifeData]:
        names, group = self.data.labelled(self.group_of_row)
        rows = np.split(np.argsort(group, kind="stable"), np.cumsum(np.bincount(group))[:-1])
        return {name: self.data.subset(own) for name, own in zip(names, rows, strict=True)}


def read_lives(
    path: Path,
    named: Mapping[str, str],
    failed_values: Sequence[str],
    ignored: Sequence[str],
    *,
    all_failed: bool,
) -> Lives:
    """`named` holds the headers that the user gave, by the column that each stands for."""
    if all_failed and ("failed" in named or failed_values):
        raise WrongCallError("--all-failed cannot go with --failed or --failed-value.")
    needed = ["time"] if all_failed else ["time", "failed"]
    table = _table(path, needed, named, ignored)
    at = {role: _one(table, role, find([name], table.headings)) for role, name in named.items()}
    barred = {each.position for each in find(ignored, table.headings)}
    if len(set(at.values()) - barred) < len(at):
        raise WrongCallError("One column is named for two purposes.")

    def free(role: str) -> list[Found]:
        found = known(role, table.headings, at.get("time"))
        return [each for each in found if each.position not in {*at.values(), *barred}]

    for role in (role for role in needed if role not in named):
        at[role] = _one(table, role, free(role))
    table, warnings = without_totals(table, at["time"]) if len(table) else (table, [])
    if not len(table):
        raise RunlifeError(f"{path} has no rows under its header.")
    for position in [each.position for each in free("failed")] if all_failed else [at["failed"]]:
        require_exact(table, position)
    columns = {"time": table.numbers(at["time"]), "failed": np.ones(len(table))}
    notes: list[str] = []
    if not all_failed:
        columns["failed"], notes = read_outcomes(table, at["failed"], at["time"], failed_values)
    for role in ("entry", "count", "group"):
        if role not in at:
            usable = [each for each in free(role) if _serves(table, role, each, at, columns)]
            at |= {role: _one(table, role, usable)} if usable else {}
    _require_no_bounds(table, free("bound"), free("truncation"), columns)
    if "count" in at:
        columns["count"] = table.numbers(at["count"])
    if "entry" in at:
        # SurPyval writes -inf for a unit that was seen from new.
        columns["entry"] = np.nan_to_num(table.numbers(at["entry"], ["-inf"]))
        warnings += _unknown_entries(table, at["entry"])
    groups = table.texts(at["group"]) if "group" in at else ["all"] * len(table)
    return Lives(
        _checked(table, columns, at),
        np.array([name or "unknown" for name in groups]),
        _other_names(table, at, named) + notes,
        warnings + _unused(table, at),
    )


def _table(
    path: Path, needed: Sequence[str], named: Mapping[str, str], ignored: Sequence[str]
) -> PlainTable:
    if set(named.values()) & (set(needed) - named.keys()):
        raise WrongCallError("One column is named for two purposes.")
    required = {
        named.get(role, role): partial(find, [named[role]])
        if role in named
        else partial(known, role)
        for role in (*needed, *named)
    } | {header: partial(find, [header]) for header in ignored}
    try:
        return read_plain_table(path, required, of_texts=False)
    except MissingColumnError as error:
        hints = {
            "time": " Name it with --time.",
            "failed": " Name the outcomes with --failed, or give --all-failed.",
        }
        hint = "".join(hints[role] for role in needed if role in error.missing)
        if hint and known("bound", error.headings):
            hint += f" If the times are the ends of intervals, note that {ONLY_EXACT}."
        raise RunlifeError(f"{error}{hint}") from error


def _one(table: PlainTable, role: str, found: Sequence[Found]) -> int:
    """The best column, unless another that differs from it has as good a claim."""
    if not found:
        raise WrongCallError(f"{table.path}: no column is left for {role}. Name one with --{role}.")
    best, *others = found
    if best.rank > OWN:
        rivals = [each for each in others if each.rank == best.rank]
    else:
        rivals = [each for each in others if each[:3] == best[:3]]
    for rival in rivals:
        in_other_unit = rival[:3] == best[:3] and best.closeness == WITH_UNIT
        if not in_other_unit and table.texts(rival.position) != table.texts(best.position):
            first, second = (table.headings[each.position].name for each in (best, rival))
            raise RunlifeError(
                f"{table.path}: both {first!r} and {second!r} could be {role}. "
                f"Name one with --{role}."
            )
    return best.position


def _serves(
    table: PlainTable, role: str, found: Found, at: Mapping[str, int], columns: Mapping[str, Array]
) -> bool:
    """Whether a column holds what its header suggests. It is an error if that stays open."""
    position, heading = found.position, table.headings[found.position]
    if found.rank == OWN and found.closeness < SUBHEADING:
        return True
    meaning = meaning_of(role, position, table.headings, at["time"])
    if role == "group":
        labels, unfailed = np.array(table.texts(position)), columns["failed"] == 0
        # Modes label the failures alone, and a fit of each would lose the survivors.
        are_groups = all(labels) and (not unfailed.any() or set(labels[unfailed]) == set(labels))
        return are_groups if meaning == "subset" else any(labels)
    values = table.numbers_among(position)
    if np.isnan(values).all() or (meaning == "frequency" and _are_hertz(heading, values)):
        return False
    if role == "entry":
        # Start and stop may also be years, or the ends of an interval.
        is_clear = "start" not in heading.name.lower() or ("failed" in at and 0 in values)
    else:
        numbers_rows = len(values) > 2 and np.array_equal(values, np.arange(len(values)) + 1)
        is_clear = bool((values % 1 == 0).all()) and not numbers_rows
        if meaning == "frequency":
            is_clear &= bool(np.median(values[values > 0]) < _HERTZ[0]) or (
                1 in values and _in_hertz_range(values).mean() <= 0.5
            )
    if is_clear and found.closeness < SUBHEADING:
        return True
    raise RunlifeError(
        f"{table.path}: nothing shows whether {heading.name!r} is {_MEANING_OF_OPTION[role]}. "
        f'Give --{role} "{heading.name}" if it is, or else --ignore "{heading.name}".'
        + (f" If it begins an interval, note that {ONLY_EXACT}." if role == "entry" else "")
    )


def _in_hertz_range(values: Array) -> NDArray[np.bool_]:
    return (values >= _HERTZ[0]) & (values <= _HERTZ[1])


def _are_hertz(heading: Heading, values: Array) -> bool:
    has_unit = any(shipped_vocabulary().unit("frequency_hz", word) for word in words(heading.name))
    # A pump that stands still has 0.
    return has_unit or bool(_in_hertz_range(values[values > 0]).all())


def _require_no_bounds(
    table: PlainTable, bounds: list[Found], truncations: list[Found], columns: Mapping[str, Array]
) -> None:
    for found in (*bounds, *truncations):
        values, name = table.numbers_among(found.position), table.headings[found.position].name
        wrong = ~np.isnan(values)
        if found in bounds:
            wrong &= (values != columns["time"]) & (columns["failed"] == 1)
        if wrong.any():
            kind = "left- or interval-censored" if found in bounds else "right-truncated"
            raise RunlifeError(
                f"{table.place(int(np.argmax(wrong)), found.position)}: {name} makes this life "
                f"{kind}; {ONLY_EXACT}. If the column means something else, name it with --entry "
                "or --ignore."
            )


def _checked(table: PlainTable, columns: dict[str, Array], at: Mapping[str, int]) -> LifeData:
    try:
        return LifeData(**columns)
    except LifeDataError as error:
        position, row = at[error.column], error.row or 0
        cause = "has no value" if np.isnan(columns[error.column][row]) else error.cause
        header = table.headings[position].name
        raise RunlifeError(f"{table.place(row, position)}: {header} {cause}.") from error


def _unknown_entries(table: PlainTable, position: int) -> list[str]:
    texts = table.texts(position)
    for row in np.flatnonzero(np.isnan(table.numbers_among(position))).tolist():
        if texts[row].lower() not in ("", "-inf"):
            return [f"{table.place(row, position)}: an entry of {texts[row]!r} is taken as 0."]
    return []


def _other_names(table: PlainTable, at: Mapping[str, int], named: Collection[str]) -> list[str]:
    names = {role: table.headings[at[role]].name for role in at if role not in named}
    taken = [
        f"{name!r} as {role.replace('failed', 'the outcome')}"
        for role, name in names.items()
        if squash(name) != squash(role)
    ]
    return [f"read {', '.join(taken)}."] if taken else []


def _unused(table: PlainTable, at: Mapping[str, int]) -> list[str]:
    found = [
        f"{table.path}: sheet {name!r} has the same columns, and only the first such is fitted."
        for name in table.other_sheets
    ]
    if names := [table.headings[p].name for p in table.filled_columns() if p not in at.values()]:
        found.append(
            f"{table.path}: columns left out: {', '.join(map(repr, names))}. "
            "To use one, name it with --count, --entry or --group."
        )
    return found
