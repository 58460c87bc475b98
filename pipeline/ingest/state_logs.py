"""Runs and short stops from logs of states, which may go on from one file into the next."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache
from itertools import groupby
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.common.messages import message
from pipeline.ingest.cells import Flags, as_mask
from pipeline.ingest.names import each_distinct
from pipeline.ingest.reader import Reader
from pipeline.ingest.records import Records
from pipeline.ingest.stop_reasons import StopReasons
from pipeline.ingest.well_histories import successive_rows

# No rig changes a unit in less.
_LONGEST_RESTART = timedelta(days=1)
_ANSWERED_STATES = {"started": "running", "no_change": None}
_OF_A_RIG = ("installed", "pulled")
_ACT_CELLS = ("act_no", "description", "component", "mode", "cause")


def read_events(records: Records, reader: Reader) -> None:
    """Add the texts `state`, as `Reader.state` gives it, and `status_kind`."""
    statuses, questions = records.texts["status"], records.table.questions
    written = statuses.unique().drop_null().to_pylist()
    states = {text: reader.state(text) for text in written}
    lasts, wells = _lasts_long(records), records.texts["well"]
    # Where pulls are logged, they say which stops ended a run.
    shows_pulls = _rig_events(each_distinct(statuses, states.get)) * 4 >= len(wells.unique())
    marks_failures = "failure" in states.values()
    for text in written:
        cells = as_mask(pc.equal(statuses, text))
        is_plain_stop = states[text] == "stopped" and not reader.reasons.kind(text)
        is_vague = is_plain_stop and marks_failures and not shows_pulls
        is_vague &= "stop_reason" not in records.texts and bool((cells & lasts).any())
        if states[text] is None or is_vague:
            question = message("question.state", value=text)
            answer = questions.ask("state", text, question, meanwhile="no_change", among=cells)
            states[text] = _ANSWERED_STATES.get(answer, answer)
    kinds = {
        text: state if state in ("failure", "planned") else reader.reasons.kind(text)
        for text, state in states.items()
        if state != "running"
    }
    records.texts["state"] = each_distinct(statuses, states.get)
    records.texts["status_kind"] = each_distinct(statuses, kinds.get)


def _rig_events(states: Any) -> int:
    return int(as_mask(pc.is_in(states, pa.array(_OF_A_RIG))).sum())


def _lasts_long(records: Records) -> Flags:
    moments = records.dates["listed_at"]
    earlier, later = successive_rows([records.texts["well"]], moments)
    lasts = np.zeros(len(records), bool)
    lasts[earlier] = moments[later] - moments[earlier] > np.timedelta64(_LONGEST_RESTART)
    return lasts


@dataclass
class _Event:
    row: int
    moment: datetime
    state: str
    kind: str | None
    reason: str | None
    is_an_act: bool


@dataclass
class _Outage:
    """What the log says between one spell of running and the next."""

    events: list[_Event] = field(default_factory=list)
    restart: _Event | None = None

    def first(self, *states: str) -> _Event | None:
        return next((event for event in self.events if event.state in states), None)

    def ends_the_run(self, shows_pulls: bool) -> bool:
        if self.first(*_OF_A_RIG):
            return True
        if all(event.state == "short_stop" for event in self.events):
            return False
        if self.restart is None:
            return any(event.kind or event.state == "idle" for event in self.events)
        return not shows_pulls and self.restart.moment - self.events[0].moment > _LONGEST_RESTART


def runs_from_states(rows: Any, reasons: StopReasons) -> Iterator[tuple[int, dict[str, object]]]:
    """For the rows of `raw.rows` that begin a run or a stop: the position, and the new cells."""
    is_event = pc.and_(pc.equal(rows["kind"], "states"), rows["is_usable"])
    positions = np.flatnonzero(
        as_mask(pc.and_(is_event, rows["state"].is_valid()).combine_chunks())
    )
    names = ("field", "well", "listed_at", "state", "status", "stop_reason", *_ACT_CELLS)
    logged = rows.select((*names, "status_kind")).take(positions).to_pylist()
    shows_pulls = sum(row["state"] in _OF_A_RIG for row in logged) * 10 >= sum(
        row["state"] == "running" for row in logged
    )

    def well(pair: tuple[int, dict[str, Any]]) -> tuple[str, str]:
        return pair[1]["field"] or "", pair[1]["well"]

    # A later file's row replaces an earlier one of the same moment and state.
    latest = {
        (*well(pair), pair[1]["listed_at"], pair[1]["state"]): pair
        for pair in zip(positions.tolist(), logged, strict=True)
    }
    in_order = sorted(latest.values(), key=lambda pair: (well(pair), pair[1]["listed_at"]))
    kind_of = cache(reasons.kind)
    for _, of_well in groupby(in_order, well):
        yield from _well_history([_event(*pair, kind_of) for pair in of_well], shows_pulls)


def _event(position: int, row: dict[str, Any], kind_of: Callable[[str], str | None]) -> _Event:
    is_told = row["status_kind"] or row["state"] in ("stopped", "short_stop")
    return _Event(
        position,
        row["listed_at"],
        row["state"],
        (row["stop_reason"] and kind_of(row["stop_reason"])) or row["status_kind"],
        row["stop_reason"] or (row["status"] if is_told else None),
        any(row[name] for name in _ACT_CELLS),
    )


def _well_history(
    events: list[_Event], shows_pulls: bool
) -> Iterator[tuple[int, dict[str, object]]]:
    start: _Event | None = None
    installed: datetime | None = None
    for outage in _outages(events):
        if not outage.events:
            start = outage.restart
            continue
        stop = outage.events[0]
        if outage.ends_the_run(shows_pulls):
            yield from _ended_run(start, installed, outage)
            installation = outage.first("installed")
            start, installed = outage.restart, installation.moment if installation else None
            if start is None and installation:
                start, installed = installation, None
        else:
            restored = outage.restart and outage.restart.moment
            cells = {
                "occurred_at": stop.moment,
                "restored_at": restored,
                "stop_reason": stop.reason,
            }
            yield stop.row, {"kind": "acts", **cells}
            start = start or (None if restored and shows_pulls else outage.restart)
    if start:
        yield start.row, _run(start, installed)


def _outages(events: list[_Event]) -> Iterator[_Outage]:
    """The first has no events if the log begins with a start. A repeated start changes nothing."""
    outage, is_first = _Outage(), True
    for event in _in_working_order(events):
        if event.state != "running":
            outage.events.append(event)
        elif outage.events or is_first:
            outage.restart = event
            yield outage
            outage, is_first = _Outage(), False
    if outage.events:
        yield outage


def _in_working_order(events: list[_Event]) -> Iterator[_Event]:
    """Of the events of one moment, a running well stops first, and a standing one starts first."""
    is_running = False
    for _, together in groupby(events, lambda event: event.moment):
        ranks = {"pulled": 1, "installed": 2, "running": 3} if is_running else {}
        ranks = ranks or {"pulled": -3, "installed": -2, "running": -1}
        for event in sorted(together, key=lambda each: ranks.get(each.state, 0)):
            is_running = event.state == "running"
            yield event


def _run(start: _Event, installed: datetime | None) -> dict[str, object]:
    cells = {"started_at": start.moment, "installed_at": installed, "stop_reason": None}
    return {"kind": "register", "status": None, "state": None, "status_kind": None, **cells}


def _ended_run(
    start: _Event | None, installed: datetime | None, outage: _Outage
) -> Iterator[tuple[int, dict[str, object]]]:
    stop, pull = outage.events[0], outage.first("pulled")
    told = next((event for event in outage.events if event.kind), stop)
    if stop.state != "installed" and (told.is_an_act or start is None):
        # With no start in the logs, the stop may still end a run of some register.
        yield told.row, {"kind": "acts", "occurred_at": stop.moment, "stop_reason": told.reason}
    if start:
        # A pull with no stop before it was planned, or the unit would have stopped first.
        kind = told.kind or ("planned" if stop.state in ("pulled", "idle") else None)
        ended = {"stopped_at": stop.moment, "pulled_at": pull and pull.moment}
        yield (
            start.row,
            _run(start, installed) | ended | {"stop_reason": told.reason, "status_kind": kind},
        )
