"""Telling a log of states from a list of wells, and both from other tables."""

import numpy as np

from pipeline.ingest import columns, contents
from pipeline.ingest.cells import Flags
from pipeline.ingest.conventions import Column
from pipeline.ingest.reader import Reader
from pipeline.ingest.roles import Roles
from pipeline.ingest.well_histories import successive_rows

_ONLY_DATE = ("date", "occurred_at", "begin", "listed_at", "measured_at")


def kind_of_states(roles: Roles, reader: Reader) -> str | None:
    """A log tells of each change of state; a list, of every well on the same days."""
    dated = [name for name in roles.named if name in columns.ANY_DATES]
    is_of_spans = len(dated) == 2 and roles.has("begin", "started_at")
    if not is_of_spans and (len(dated) != 1 or dated[0] not in _ONLY_DATE):
        return None
    if roles.has(*columns.WORKING_CONDITIONS, *columns.READINGS, "value"):
        return None
    if (column := _column_of_states(roles, reader)) is None:
        return None
    when = next(name for name in ("begin", "started_at", *dated) if roles.has(name))
    wells = roles.named["well"].texts[: contents.SAMPLE]
    days = contents.moments(roles.named[when].texts)
    states = column.texts[: contents.SAMPLE].fill_null("").to_pylist()
    running = {text: reader.state(text) == "running" for text in set(states)}
    is_running = np.array([running[text] for text in states], bool)
    earlier, later = successive_rows([wells], days)
    changes = is_running[earlier] != is_running[later]
    alternates = changes.size > 0 and changes.mean() > 0.6
    if is_of_spans and not (alternates and _running_spans_end(roles, is_running)):
        return None
    # `В работе` may be the state of an act, or of the well since its failure.
    is_of_acts = column is roles.named.get("status") and roles.has(*columns.ACT_TEXTS)
    if reader.reasons.tells_of_failure(roles.named[when].header) or (is_of_acts and not alternates):
        return None
    is_grid = len(set(days.tolist())) * len(wells.unique()) * 0.6 <= len(wells)
    if roles.has("status") and roles.named["status"] is not column:
        roles.discard("status")
    roles.claim(column, "status")
    roles.rename(when, "listed_at")
    if is_grid and not alternates and when != "occurred_at":
        return "wells"
    roles.rename("event", "stop_reason")
    if roles.has("cause"):
        roles.named.setdefault("stop_reason", roles.named["cause"])
    roles.rename("remark", "description" if roles.has("stop_reason") else "stop_reason")
    return "states"


def _running_spans_end(roles: Roles, is_running: Flags) -> bool:
    """In a register only the last, open, row of a well says `running`."""
    end = roles.first_of("end", "stopped_at")
    if end is None:
        return False
    stops = contents.moments(roles.named[end].texts)[is_running]
    return len(set(stops[~np.isnat(stops)].tolist())) > 1


def _column_of_states(roles: Roles, reader: Reader) -> Column | None:
    for name in ("status", "event", "stop_reason", "description", "remark", None):
        candidates = [roles.named[name]] if name in roles.named else [] if name else roles.unnamed
        for column in candidates:
            starts = contents.share(column.texts, lambda text: _is_a_start(text, reader))
            is_headed_so = name in ("status", "event")
            if starts >= 0.2 and (is_headed_so or contents.share(column.texts, reader.state) > 0.8):
                return column
    return None


def _is_a_start(text: str, reader: Reader) -> bool:
    """The stops of a cycle are no starts, though the well counts as running."""
    is_brief = len(text.split()) <= 4 and not reader.vocabulary.words["cyclic"].begin(text)
    return is_brief and reader.state(text) in ("running", "installed")
