"""The rules that a row must meet on its own, and the range of plausible dates."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.ingest import columns
from pipeline.ingest.cells import NO_STORED_VALUE, Flags, as_mask
from pipeline.ingest.columns import STARTS, STOPS
from pipeline.ingest.dates import Moments
from pipeline.ingest.records import Records
from pipeline.ingest.vocabulary import Vocabulary
from pipeline.settings.reading import ReadingSettings

_LAST_POSSIBLE_DAY = np.datetime64("2099-12-31")
_DAYS_OF_A_FULL_RECORD = 100
_GAP_IN_A_FULL_RECORD = np.timedelta64(2 * 365, "D")
_GAP_IN_A_THIN_RECORD = np.timedelta64(10 * 365, "D")
_FAILURE_TIMES = ("occurred_at", "stopped_at")
_DATED_BY = {"acts": "occurred_at", "jobs": "job_started_at"}
_DATED_BY |= dict.fromkeys(("conditions", "readings", "operating_time"), "measured_at")
_DATED_BY |= dict.fromkeys(("wells", "states"), "listed_at")
_NAT = np.datetime64("NaT")


@dataclass(frozen=True)
class DateLimits:
    first_day: np.datetime64
    last_day: np.datetime64
    # A lone act long before every run would move the start of observation back with it.
    first_act_day: np.datetime64


@dataclass(frozen=True)
class Fault:
    issue: str
    column: str | None
    rows: Flags
    rejects: bool = True


def date_limits(tables: Iterable[Records], settings: ReadingSettings) -> DateLimits:
    """A year mistyped as 2052 would become the as-of date, so a lone late date is rejected."""
    first = np.datetime64(settings.earliest_date)
    dated = [(name, _days(m)) for records in tables for name, m in records.dates.items()]
    days = _possible((days for _, days in dated), first)
    starts = _possible((days for name, days in dated if name in STARTS), first)
    gap = _GAP_IN_A_FULL_RECORD if len(days) >= _DAYS_OF_A_FULL_RECORD else _GAP_IN_A_THIN_RECORD
    few = max(len(days) // 100, min(3, len(days) // 3))
    tail = days[-few - 1 :]
    before_gaps = tail[:-1][np.diff(tail) > gap]
    last = before_gaps[0] + gap if before_gaps.size else _LAST_POSSIBLE_DAY
    long_before = starts[0] - gap if starts.size else first
    return DateLimits(
        first,
        np.datetime64(settings.latest_date) if settings.latest_date else last,
        max(first, long_before) if np.sum(days < long_before) <= few else first,
    )


def find_faults(records: Records, limits: DateLimits, vocabulary: Vocabulary) -> list[Fault]:
    """In order of precedence. Dates that are at fault are taken out of `records`."""
    if records.table.roles.kind == "review":
        return [Fault("missing_value", "act_key", ~as_mask(records.texts["act_key"].is_valid()))]
    faults = [
        Fault("misaligned_row", None, records.table.misaligned),
        *_cell_faults(records, limits),
        Fault("missing_well", "well", ~as_mask(records.texts["well"].is_valid())),
        *_other_equipment(records, vocabulary),
        *(_run_faults if records.table.roles.kind in columns.RUN_KINDS else _dated_faults)(records),
        *(Fault("sensor_gap", name, gaps, rejects=False) for name, gaps in records.gaps.items()),
        *_out_of_order(records, "restored_at", _FAILURE_TIMES, "restoration_before_failure"),
    ]
    return [fault for fault in faults if fault.rows.any()]


def usable_rows(faults: Iterable[Fault], count: int) -> Flags:
    rejected = np.zeros(count, bool)
    for fault in faults:
        rejected |= fault.rows & fault.rejects
    return ~rejected


def implausible(records: Records, name: str, limits: DateLimits) -> Flags:
    first = limits.first_act_day if records.table.roles.kind == "acts" else limits.first_day
    days = _days(records.dates[name])
    return np.asarray((days < first) | (days > limits.last_day))


def _days(moments: Moments) -> Moments:
    return moments.astype("datetime64[D]")


def _possible(days: Iterable[Moments], first: np.datetime64) -> Moments:
    distinct = np.unique(np.concatenate([np.zeros(0, "datetime64[D]"), *days]))
    return distinct[(distinct >= first) & (distinct <= _LAST_POSSIBLE_DAY)]


def _cell_faults(records: Records, limits: DateLimits) -> Iterator[Fault]:
    outside = {name: implausible(records, name, limits) for name in records.dates}
    for name, moments in records.dates.items():
        moments[outside[name]] = _NAT
    for name, unreadable in records.unreadable.items():
        faulty = unreadable | outside.get(name, False)
        if not faulty.any():
            continue
        needed = _is_needed(records, name)
        texts = records.table.roles.named[name].texts
        formula = as_mask(pc.equal(texts, NO_STORED_VALUE))
        yield Fault("formula_without_value", name, formula & needed)
        if name in records.dates:
            yield Fault("unreadable_date", name, unreadable & ~formula & needed)
            yield Fault("implausible_date", name, outside[name] & needed)
        yield Fault("unreadable_cell", name, faulty, rejects=False)


def _is_needed(records: Records, name: str) -> Flags:
    """Where the cell gives the row's well or date, and no preferred column gives it."""
    for preferred in (STARTS, STOPS):
        if name in preferred:
            return np.isnat(records.date(*preferred[: preferred.index(name)]))
    return np.full(len(records), name in ("field", "well", _DATED_BY.get(records.table.roles.kind)))


def _other_equipment(records: Records, vocabulary: Vocabulary) -> Iterator[Fault]:
    other, esp = vocabulary.words["not_esp"], vocabulary.words["esp"]
    for name in ("lift", "pump_type"):
        if name in records.texts:
            distinct = records.texts[name].unique().drop_null().to_pylist()
            others = [text for text in distinct if other.occur_in(text) and not esp.occur_in(text)]
            found = pc.is_in(records.texts[name], pa.array(others, pa.string()))
            yield Fault("not_esp", name, as_mask(found))


def _run_faults(records: Records) -> Iterator[Fault]:
    started = records.date(*STARTS)
    start_name = next(name for name in STARTS if name in records.dates)
    yield Fault("missing_date", start_name, np.isnat(started))
    if not records.table.roles.has(*STARTS):
        yield Fault("start_from_run_days", "run_days", ~np.isnat(started), rejects=False)
    for name in STOPS:
        if name in records.dates:
            stopped = records.dates[name]
            _move_within_the_day(stopped, started)
            yield Fault("stop_before_start", name, (stopped < started) & _is_needed(records, name))
    yield from _out_of_order(records, "pulled_at", STOPS[:2], "pull_before_stop")


def _dated_faults(records: Records) -> Iterator[Fault]:
    name = _DATED_BY[records.table.roles.kind]
    yield Fault("missing_date", name, np.isnat(records.dates[name]))
    if name == "measured_at":
        figures = records.measures | records.numbers
        valued = np.any([*(~np.isnan(v) for v in figures.values()), *records.gaps.values()], axis=0)
        if "parameter" in records.texts:
            valued &= as_mask(records.texts["parameter"].is_valid())
        yield Fault("missing_value", next(iter(figures)), ~valued)


def _out_of_order(
    records: Records, name: str, after: tuple[str, ...], issue: str
) -> Iterator[Fault]:
    if name in records.dates:
        moments, earlier = records.dates[name], records.date(*after)
        if name == "pulled_at":
            _move_within_the_day(moments, earlier)
        too_early = moments < earlier
        moments[too_early] = _NAT
        yield Fault(issue, name, too_early, rejects=False)


def _move_within_the_day(later: Moments, earlier: Moments) -> None:
    """A bare date is no earlier than a time on the same day."""
    same_day = later == _days(earlier)
    later[same_day] = earlier[same_day]
