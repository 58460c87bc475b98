"""What a register's status column and its dates say of each run, beside the stop reason."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.ingest.cells import Flags, Texts, as_mask, blanked
from pipeline.ingest.columns import STARTS, STOPS
from pipeline.ingest.dates import Moments
from pipeline.ingest.names import each_distinct
from pipeline.ingest.reader import Reader
from pipeline.ingest.records import Records, later_by

_LEAST_MARKED = 0.2


def read_outcomes(records: Records, reader: Reader) -> None:
    """Add the texts `state`, `status_kind` and `dates_kind`."""
    if "status" in records.texts:
        _read_statuses(records, reader)
    if "failure_flag" in records.flags:
        _read_marks(records)
        # With no dates of stops, the flag says which of the stated lengths are whole lives.
        is_over = as_mask(records.flags["failure_flag"]) & np.isnat(records.date(*STOPS))
        is_over &= not records.table.roles.has(*STOPS) and "run_days" in records.numbers
        stated = records.texts.get("status_kind", pa.nulls(len(records), pa.string()))
        records.texts["status_kind"] = pc.if_else(is_over, "failure", stated)
    _read_failure_dates(records)


def find_starts(records: Records) -> None:
    roles = records.table.roles
    if roles.has("run_days") and not roles.has(*STARTS):
        records.dates["started_at"] = implied_starts(records)


def implied_starts(records: Records) -> Moments:
    """A run began its length before its stop, or before the date of its list."""
    lengths = records.numbers.get("run_days", np.full(len(records), np.nan))
    return later_by(records.date(*STOPS, "listed_at"), -lengths)


def _read_marks(records: Records) -> None:
    """Where failures get a cross and nothing gets a no, a stop without one is no failure."""
    flags, has_stop = records.flags["failure_flag"], ~np.isnat(records.date(*STOPS))
    written = records.table.roles.named["failure_flag"].texts
    marks = as_mask(flags).sum()
    if marks == len(written) - written.null_count and marks > _LEAST_MARKED * has_stop.sum():
        records.flags["failure_flag"] = pc.if_else(has_stop, flags.fill_null(False), flags)


def _read_statuses(records: Records, reader: Reader) -> None:
    statuses, stops = records.texts["status"], records.date(*STOPS)
    states = each_distinct(statuses, reader.state)
    kinds = each_distinct(statuses, reader.reasons.kind)
    is_running, has_stop = _is(states, "running"), ~np.isnat(stops)
    if _is(kinds, "failure").any():
        # Beside `Failed`, a bare `Pulled` means that the unit had not failed.
        kinds = pc.if_else(_is(states, "pulled"), kinds.fill_null("planned"), kinds)
    if has_stop.any():
        # Some exports write their own date as the stop of a unit that runs.
        reopened = is_running & (stops == stops[has_stop].max())
        records.reopen(reopened)
        has_stop &= ~reopened
    # Many finished runs that say `running` show that the column tells of the well today.
    is_of_the_well = (is_running & has_stop).sum() > 0.2 * has_stop.sum()
    has_ended = np.where(
        has_stop, not is_of_the_well, _is(states, "pulled") | _is(kinds, "failure")
    )
    is_listed = records.table.roles.kind == "wells"
    records.texts["status_kind"] = blanked(kinds, ~has_ended | is_running | is_listed)
    records.texts["status"] = blanked(statuses, has_stop & (is_running | is_of_the_well))
    is_idle = ~is_running & as_mask(states.is_valid())
    is_idle &= is_listed | ~(_is(states, "failure") | _is(states, "installed"))
    seen = np.where(is_running, "running", "idle")
    records.texts["state"] = pa.array(seen, pa.string(), mask=has_stop | ~(is_running | is_idle))


def _read_failure_dates(records: Records) -> None:
    """Beside the date of the pull, a blank date of failure means that there was none."""
    roles = records.table.roles
    is_so_headed = "stopped_at" in roles.matches and roles.matches["stopped_at"].is_failure_date
    name = "occurred_at" if roles.has("occurred_at") or not is_so_headed else "stopped_at"
    others = [other for other in STOPS if other != name and other in records.dates]
    if name not in records.dates or not others:
        return
    failed = ~np.isnat(records.dates[name])
    ended = ~np.isnat(records.date(*others)) & ~records.unreadable[name]
    # A column that is filled for every stop, or for none, tells nothing.
    if failed.any() and (ended & ~failed).any():
        kinds = np.where(failed, "failure", "planned")
        records.texts["dates_kind"] = pa.array(kinds, pa.string(), mask=~(failed | ended))


def _is(texts: Texts, value: str) -> Flags:
    return as_mask(pc.equal(texts, value))
