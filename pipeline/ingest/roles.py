"""What kind of table a set of columns makes, and the part that each column plays in it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow.compute as pc

from pipeline.ingest import columns
from pipeline.ingest.cells import UnreadableFileError, as_mask, matching
from pipeline.ingest.columns import STARTS, STOPS
from pipeline.ingest.conventions import Column
from pipeline.ingest.dates import LOOKS_LIKE_DATE, LOOKS_LIKE_SERIAL, ORDER_SIGNS, parse_dates
from pipeline.ingest.vocabulary import Match, Unit, Vocabulary

_MUST_BE_UNIQUE = ("field", "well", *columns.DATES, "date")
_CLOCK = (
    r"^((1899|190[04])\S+ )?"
    r"(\d\d?[:.-]\d\d([:.-]\d\d)?( ?[AaPp][Mm])?|\d\d? ?ч\D*\d\d\D*|0([.,]\d+)?)$"
)
_HOUR = r"^([01]?\d|2[0-4])([.,][0-5]\d?)?$"
_IN_HOURS = re.compile(r"\b(ч|час\w*|h|hrs?|hours?)\W*$", re.IGNORECASE)


class NotRecordsError(UnreadableFileError):
    """The table lacks a column that it needs; other sheets of its file may still be read."""


@dataclass
class Roles:
    kind: str = ""
    named: dict[str, Column] = field(default_factory=dict)
    units: dict[str, Unit] = field(default_factory=dict)
    # The times of day that stand beside dates, by the date's name.
    clocks: dict[str, Column] = field(default_factory=dict)
    # Columns that runlife has no name for. In a register, the numeric ones are conditions.
    unnamed: list[Column] = field(default_factory=list)
    unused: list[Column] = field(default_factory=list)

    def has(self, *names: str) -> bool:
        return any(name in self.named for name in names)

    def rename(self, old: str, new: str) -> None:
        if old in self.named and new not in self.named:
            self.named[new] = self.named.pop(old)
            if old in self.clocks:
                self.clocks[new] = self.clocks.pop(old)


def assign_roles(found: Sequence[tuple[Column, Match | None]], vocabulary: Vocabulary) -> Roles:
    roles = Roles()
    by_name: dict[str, list[tuple[Column, Match]]] = defaultdict(list)
    for column, match in _with_lone_clocks_attached(found):
        if match is None:
            roles.unnamed.append(column)
        elif match.is_clock and _holds_clocks(column):
            roles.clocks[match.column] = column
        elif match.column == "occurred_at" and vocabulary.holds_only_flags(column.texts):
            by_name["failure_flag"].append((column, match))
        else:
            by_name[match.column].append((column, match))
    for name, candidates in by_name.items():
        # Beside a named date, columns headed just `Дата` date the act or its signatures.
        is_ignored = name == "date" and not by_name.keys().isdisjoint((*STOPS[:2], "measured_at"))
        _choose(roles, name, candidates[:1] if is_ignored else candidates)
    roles.kind = _kind(roles)
    for name in [name for name in roles.named if name not in columns.USED_BY_KIND[roles.kind]]:
        roles.unused.append(roles.named.pop(name))
    for name in [name for name in roles.clocks if name not in roles.named]:
        roles.unused.append(roles.clocks.pop(name))
    return roles


def _with_lone_clocks_attached(
    found: Sequence[tuple[Column, Match | None]],
) -> list[tuple[Column, Match | None]]:
    """A column headed just `Время` belongs to the date on its left."""
    attached = list(found)
    for at, (column, match) in enumerate(found):
        if match and match.column == "time":
            left = found[at - 1][1] if at else None
            is_dated = left is not None and left.column in (*columns.DATES, "date")
            name = left.column if left and is_dated else "date"
            attached[at] = column, Match(name, match.rank + 1000, is_clock=True)
    return attached


def _choose(roles: Roles, name: str, candidates: list[tuple[Column, Match]]) -> None:
    in_order = [column for column, _ in candidates]
    candidates.sort(key=lambda each: (each[0].texts.null_count == len(each[0].texts), each[1].rank))
    (best, match), *others = candidates
    roles.named[name], roles.units[name] = best, match.unit
    if name == "description" and others:
        # The circumstances and the conclusion are both the act's text.
        parts = [pc.binary_join_element_wise(c.texts, "", "\n").fill_null("") for c in in_order]
        joined = pc.utf8_trim_whitespace(pc.binary_join_element_wise(*parts, ""))
        texts = pc.if_else(pc.equal(joined, ""), None, joined)
        roles.named[name] = Column(" + ".join(c.header for c in in_order), texts, best.cell)
        return
    if name == "stop_reason" and others:
        # The reason for the pull stands in where that for the stop is blank.
        texts = pc.coalesce(*(column.texts for column, _ in candidates))
        headers = ", else ".join(column.header for column, _ in candidates)
        roles.named[name] = Column(headers, texts, best.cell)
        return
    for other, its_match in others:
        differs = other.texts.null_count < len(other.texts) and not other.texts.equals(best.texts)
        if name in _MUST_BE_UNIQUE and its_match.rank == match.rank and differs:
            raise UnreadableFileError(
                f"two columns could be {name}: {best.header!r} (cell {best.cell(0)}) and "
                f"{other.header!r} (cell {other.cell(0)}). Rename one, or map one to "
                '"ignore" under [columns] in runlife.toml.'
            )
        roles.unused.append(other)


def _kind(roles: Roles) -> str:
    if roles.has("act_key") and roles.has(*columns.REVIEW):
        return "review"
    if _starts_are_restarts(roles):
        roles.rename("started_at", "restored_at")
    if roles.has(*STARTS):
        _require_a_stop_column(roles)
        return "combined" if roles.has(*columns.ACT_CONTENT) else "register"
    has_act_columns = roles.has(*columns.ACT_CONTENT)
    is_long = roles.has("parameter") and roles.has("value")
    is_measured = is_long or roles.has(*columns.WORKING_CONDITIONS, *columns.READINGS)
    if is_measured and (roles.has("measured_at") or not (has_act_columns or roles.has(*STOPS))):
        roles.rename("date", "measured_at")
        if roles.has("measured_at"):
            return "readings" if is_long or roles.has(*columns.READINGS) else "conditions"
    if not has_act_columns and _is_a_register_without_starts(roles):
        raise NotRecordsError("started_at")
    _name_the_acts_columns(roles, has_act_columns)
    return "acts"


def _is_a_register_without_starts(roles: Roles) -> bool:
    """A log of failures may name the equipment too, but has a date in each row and no other."""
    failed = roles.named.get("occurred_at")
    is_log = failed and not failed.texts.null_count and roles.has("stop_reason")
    if is_log and not any(map(_holds_dates, roles.unnamed)):
        return roles.has("run_days", "pulled_at")
    return roles.has("run_days", "pulled_at", *columns.EQUIPMENT)


def _name_the_acts_columns(roles: Roles, has_act_columns: bool) -> None:
    roles.rename("stopped_at", "occurred_at")
    if has_act_columns or roles.has("stop_reason") or roles.clocks.keys() & set(STOPS):
        roles.rename("date", "occurred_at")
    if not roles.has("occurred_at"):
        raise NotRecordsError("occurred_at" if has_act_columns else "started_at or occurred_at")
    # `Дата | Время остановки | Время запуска` gives the day once.
    for clock, name in (("stopped_at", "occurred_at"), ("started_at", "restored_at")):
        if clock in roles.clocks:
            roles.clocks.setdefault(name, roles.clocks.pop(clock))
    if "restored_at" in roles.clocks and not roles.has("restored_at"):
        days, clocks = roles.named["occurred_at"], roles.clocks["restored_at"]
        same_day = pc.if_else(clocks.texts.is_valid(), days.texts, None)
        roles.named["restored_at"] = replace(days, texts=same_day)
    roles.rename("remark", "description")


def _starts_are_restarts(roles: Roles) -> bool:
    """In a log of stops, `Дата запуска` stands to the right of the stop and follows it in time."""
    order = list(roles.named)
    stop = next((name for name in STOPS[:2] if name in order), None)
    if stop is None or "started_at" not in order or roles.has("restored_at"):
        return False
    if order.index("started_at") < order.index(stop) or roles.has("installed_at"):
        return False
    if roles.named["started_at"].header == "started_at":
        return False
    pair = [roles.named[name].texts[:1000] for name in ("started_at", stop)]
    readings = (np.array([parse_dates(texts, each) for texts in pair]) for each in ORDER_SIGNS)
    started, stopped = min(readings, key=lambda moments: np.isnat(moments).sum())
    if np.isnat(started).all():
        return bool(len(started)) and roles.has("act_no", "description")
    if np.isnat(stopped).sum() > np.isnat(started).sum():
        return False
    return bool(np.sum(started >= stopped) > np.sum(started < stopped))


def _require_a_stop_column(roles: Roles) -> None:
    """Without it every unit would be running, so a column that may be the stop is asked about."""
    if roles.has(*STOPS):
        return
    # A bare date beside a stop reason may be the stop's; elsewhere it is the export's.
    bare = [roles.named["date"]] if roles.has("date") and roles.has("stop_reason") else []
    for column in (*roles.unnamed, *bare):
        if _holds_dates(column):
            raise UnreadableFileError(
                f"there is no column stopped_at, and {column.header!r} holds dates. Under "
                f'[columns] in runlife.toml write "{column.header}" = "stopped_at", or "ignore".'
            )


def _holds_clocks(column: Column) -> bool:
    """Bare hours count only among plain times, as `Время восстановления` may be a duration."""
    has_minutes = matching(column.texts, r"^\d\d?[:.,-][0-5]\d").any()
    with_hours = has_minutes and not _IN_HOURS.search(column.header)
    return _holds(column, f"{_CLOCK}|{_HOUR}" if with_hours else _CLOCK, if_empty=True)


def _holds_dates(column: Column) -> bool:
    is_headed_so = re.search("дата|date", column.header, re.IGNORECASE)
    pattern = f"{LOOKS_LIKE_DATE}|{LOOKS_LIKE_SERIAL}" if is_headed_so else LOOKS_LIKE_DATE
    return _holds(column, pattern, if_empty=False)


def _holds(column: Column, pattern: str, *, if_empty: bool) -> bool:
    filled = as_mask(column.texts.is_valid()).sum()
    return bool(matching(column.texts, pattern).sum() * 2 >= filled) if filled else if_empty
