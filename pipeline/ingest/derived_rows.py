"""What `raw.rows` says beyond its cells: names in one spelling, outcomes, and rows recast."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.ingest import columns, contents, equipment, names
from pipeline.ingest.cells import as_mask, matching
from pipeline.ingest.reader import Reader
from pipeline.ingest.state_logs import runs_from_states
from pipeline.ingest.stop_reasons import reason_key

_LONGEST_PLAN_BYTES = 100


def with_names_unified(rows: Any) -> Any:
    ways = {
        "field": (names.tidy_field, names.name_key),
        "pad": (names.tidy_number, names.number_key),
        "well": (names.tidy_number, names.number_key),
        "motor_type": (names.tidy_name, equipment.designation_key),
        "pump_type": (equipment.tidy_pump, equipment.designation_key),
        "manufacturer": (names.tidy_name, names.name_key),
        "repair_shop": (names.tidy_name, names.name_key),
        "shop": (names.tidy_name, names.shop_key),
        "contractor": (names.tidy_name, names.name_key),
    }
    for name, (tidy, key) in ways.items():
        rows = with_column(rows, name, names.unified(rows[name].combine_chunks(), tidy, key))
    return rows


def with_rows_recast(rows: Any, reader: Reader) -> Any:
    """A row's `kind` becomes what that row tells of, where this is not its table's kind."""
    has_start = pc.coalesce(*(rows[name] for name in columns.STARTS)).is_valid()
    is_run = pc.and_(pc.equal(rows["kind"], "wells"), has_start)
    rows = with_column(rows, "kind", pc.if_else(is_run, "register", rows["kind"]))
    rows = _with_cells(rows, _earlier_stops(rows))
    return _with_cells(rows, runs_from_states(rows, reader.reasons))


def with_derived_columns(rows: Any, reader: Reader) -> Any:
    reasons, cyclic = reader.reasons, reader.vocabulary.words["cyclic"]

    def of(name: str, convert: Any, to: Any = None) -> Any:
        return names.each_distinct(rows[name].combine_chunks(), convert, to)

    def as_kind(flag: str, if_set: str, if_not: str) -> Any:
        return pc.coalesce(pc.if_else(rows[flag], if_set, if_not), of(f"{flag}_text", reasons.kind))

    def states_a_plan(text: str) -> bool:
        is_cycle = cyclic.begin(text) and not reasons.tells_of_failure(text)
        return is_cycle or reasons.states_a_plan(text)

    stated = pc.coalesce(rows["cause"], rows["description"], rows["stop_reason"]).combine_chunks()
    brief = pc.if_else(pc.less(pc.binary_length(stated), _LONGEST_PLAN_BYTES), stated, "…")
    numbers = rows["act_no"].combine_chunks()
    textual = pc.if_else(matching(numbers, r"^[1-9]\d*$"), None, numbers)
    derived = {
        "field_key": of("field", names.name_key),
        "well_key": of("well", names.number_key),
        "act_number": pc.coalesce(names.each_distinct(textual, names.well_number), numbers),
        "reason_kind": of("stop_reason", reasons.kind),
        "reason_key": pc.coalesce(of("stop_reason", reason_key), of("status", reason_key)),
        "flag_kind": pc.coalesce(
            as_kind("planned", "planned", "failure"), as_kind("failure_flag", "failure", "planned")
        ),
        "blank_kind": pa.repeat(pa.scalar(reasons.kind_of_a_blank, pa.string()), len(rows)),
        "states_a_plan": names.each_distinct(brief, states_a_plan, pa.bool_()),
    }
    for name, values in derived.items():
        rows = rows.append_column(name, values)
    return rows


def with_column(rows: Any, name: str, values: Any) -> Any:
    return rows.set_column(rows.schema.get_field_index(name), name, values)


def _earlier_stops(rows: Any) -> Iterator[tuple[int, dict[str, object]]]:
    """Where one table gives a run several stops, the unit was restarted after all but the last."""
    starts, stops = (
        pc.coalesce(*(rows[name] for name in among)).to_numpy()
        for among in (columns.STARTS, columns.STOPS)
    )
    is_run = pc.and_(pc.is_in(rows["kind"], pa.array(columns.RUN_KINDS)), rows["is_usable"])
    # A run of no length is a unit that failed on its way down, and a run of its own.
    at = np.flatnonzero(as_mask(is_run.combine_chunks()) & (stops > starts))
    texts = (rows[name].take(at).combine_chunks() for name in ("field", "well", "motor_serial"))
    keys = [rows["table_id"].to_numpy()[at], *map(contents.codes, texts), starts[at]]
    order = np.lexsort((stops[at], *keys))
    is_last = np.append(np.any([k[order][1:] != k[order][:-1] for k in keys], axis=0), True)[
        : len(at)
    ]
    at, run = at[order], np.cumsum(is_last) - is_last
    days = stops[at].astype("datetime64[D]")
    for row in at[days < days[is_last][run]].tolist():
        dates = dict.fromkeys((*columns.STARTS, *columns.STOPS))
        yield row, dates | {"kind": "acts", "occurred_at": stops[row].item()}


def _with_cells(rows: Any, changes: Iterable[tuple[int, dict[str, object]]]) -> Any:
    by_column: dict[str, dict[int, object]] = defaultdict(dict)
    for at, cells in changes:
        for name, value in cells.items():
            by_column[name][at] = value
    for name, values in by_column.items():
        old, positions = rows[name].combine_chunks(), sorted(values)
        is_changed = np.isin(np.arange(len(rows)), positions)
        new = pa.array([values[at] for at in positions], old.type)
        rows = with_column(rows, name, pc.replace_with_mask(old, pa.array(is_changed), new))
    return rows
