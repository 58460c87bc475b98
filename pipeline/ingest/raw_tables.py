"""The rows of all files as the `raw` tables, from which SQL works out their history."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.common.code_lists import CodeLists
from pipeline.common.errors import RunlifeError
from pipeline.common.workspace import Workspace
from pipeline.ingest import columns, equipment, names
from pipeline.ingest.archive import Entry, take_inbox
from pipeline.ingest.cache import archived_sheets, fill_cache
from pipeline.ingest.cells import matching
from pipeline.ingest.reading import describe_columns, reading_warnings
from pipeline.ingest.records import Records
from pipeline.ingest.sources import Source, ValidatedTable, read_sources
from pipeline.ingest.stop_reasons import StopReasons
from pipeline.ingest.vocabulary import Vocabulary
from pipeline.settings.reading import ReadingSettings
from pipeline.warehouse.build import Rows
from pipeline.warehouse.steps import (
    CODE_LISTS,
    WARN,
    WORKSPACE,
    Result,
    Warn,
    derived,
    setting,
    step,
)

TABLES = (
    "raw.files",
    "raw.rows",
    "raw.faults",
    "raw.measures",
    "raw.motor_groups",
    "meta.source_sheets",
    "staging.equipment",
)
_TEXT, _WHOLE, _REAL = pa.string(), pa.int64(), pa.float64()
_ROWS = pa.schema(
    dict.fromkeys(("row_id", "table_id", "arrival", "delivery", "sheet_number"), _WHOLE)
    | dict.fromkeys(("source_file", "source_sheet", "kind"), _TEXT)
    | {"source_row": _WHOLE, "is_usable": pa.bool_()}
    | dict.fromkeys((*columns.TEXTS, "planned_text", "failure_flag_text"), _TEXT)
    | dict.fromkeys(columns.DATES, pa.timestamp("us"))
    | dict.fromkeys(columns.NUMBERS, _REAL)
    | dict.fromkeys(columns.FLAGS, pa.bool_())
)
_FAULTS = pa.schema(
    {"row_id": _WHOLE, "precedence": _WHOLE, "rejects": pa.bool_()}
    | dict.fromkeys(("issue", "column_name", "value", "source_cell"), _TEXT)
)
_MEASURES = pa.schema({"row_id": _WHOLE, "name": _TEXT, "value": _REAL})
_FILES = pa.schema(
    dict.fromkeys(("arrival", "rows_read", "rows_not_data"), _WHOLE)
    | dict.fromkeys(("source_file", "content_hash", "status", "reason", "kinds"), _TEXT)
    | {"latest_date": pa.date32()}
)
_LONGEST_PLAN_BYTES = 100
_KINDS_HELD = {"combined": ("register", "acts")}


def _vocabulary(
    code_lists: CodeLists = CODE_LISTS,
    own: dict[str, str] = setting("columns"),
    oil_density: float = setting("reading.oil_density_t_m3"),
) -> Vocabulary:
    return Vocabulary(code_lists, own, oil_density)


VOCABULARY = derived(_vocabulary)
STOP_REASONS = derived(
    lambda lists=CODE_LISTS, own=setting("stop_reasons"): StopReasons(lists, own)
)


@step(*TABLES)
def read_inbox(
    workspace: Workspace = WORKSPACE,
    vocabulary: Vocabulary = VOCABULARY,
    reasons: StopReasons = STOP_REASONS,
    settings: ReadingSettings = setting("reading"),
    warn: Warn = WARN,
) -> Result:
    intake = take_inbox(workspace, settings.settle_seconds)
    waiting = [
        f"{name} is still being copied; the next run takes it." for name in intake.still_copying
    ]
    if not intake.entries and not intake.refused:
        raise RunlifeError(
            "\n".join(waiting)
            or f"The inbox is empty. Put into {workspace.inbox} a register (Excel or CSV, with a "
            "well and a start date in each row) and any acts (a well, a date and a description). "
            f"`runlife init {workspace.root}` puts blank ones into templates/."
        )
    for warning in waiting:
        warn(warning)
    fill_cache(workspace, intake.entries, settings.encoding)
    sources = read_sources(
        intake.entries,
        lambda entry: archived_sheets(workspace, entry, settings.encoding),
        vocabulary,
        settings,
    )
    sources += [Source(Entry(0, name, ""), "refused", why) for name, why in intake.refused.items()]
    for source in sources:
        name = source.entry.name
        for sheet in source.sheets:
            if sheet.looks_like_records:
                warn(f"{name}, sheet {sheet.name!r}, was not read: {sheet.skip_reason}")
        for warning in reading_warnings(source.sheets):
            warn(f"In {name}, {warning}")
    return raw_tables(sources, vocabulary, reasons, workspace.code_lists)


def raw_tables(
    sources: Sequence[Source], vocabulary: Vocabulary, reasons: StopReasons, code_lists: CodeLists
) -> dict[str, Rows]:
    rows: list[Any] = []
    faults: list[dict[str, object]] = []
    measures: list[Any] = []
    first_id = 1
    for arrival, source in enumerate(sources, start=1):
        # The forms of one workbook are listed together, as the rows of one table are.
        id_of_forms = len(rows) + sum(t.records.table.header_row is not None for t in source.tables)
        for table in sorted(source.tables, key=lambda each: each.records.table.header_row is None):
            ids = np.arange(first_id, first_id + len(table.records))
            first_id += len(ids)
            rows.append(_rows(table, ids, min(len(rows), id_of_forms), arrival, source.entry))
            faults += _faults(table, ids)
            measures += _measures(table.records, ids, vocabulary)
    every_row = _with_derived_columns(_unify_names(pa.Table.from_batches(rows, _ROWS)), reasons)
    return {
        "raw.files": pa.Table.from_pylist(list(_files(sources)), _FILES),
        "raw.rows": every_row,
        "raw.faults": pa.Table.from_pylist(faults, _FAULTS),
        "raw.measures": pa.Table.from_batches(measures, _MEASURES),
        "raw.motor_groups": equipment.motor_groups(code_lists),
        "meta.source_sheets": list(_sheets(sources)),
        "staging.equipment": list(_equipment(every_row)),
    }


def _rows(table: ValidatedTable, ids: Any, table_id: int, arrival: int, entry: Entry) -> Any:
    records, count = table.records, len(ids)
    constants = {
        "table_id": table_id,
        "arrival": arrival,
        "delivery": entry.delivery,
        "sheet_number": table.sheet_number,
        "source_file": entry.name,
        "source_sheet": records.table.sheet.name,
        "kind": records.table.roles.kind,
    }
    varying = {"row_id": ids, "source_row": records.table.rows + 1, "is_usable": table.usable}
    varying |= {name: moments.astype("datetime64[us]") for name, moments in records.dates.items()}
    given = (
        {name: pa.repeat(value, count) for name, value in constants.items()}
        | {name: pa.array(v, from_pandas=True) for name, v in (varying | records.numbers).items()}
        | records.texts
        | records.flags
    )
    arrays = [given[c.name] if c.name in given else pa.nulls(count, c.type) for c in _ROWS]
    return pa.record_batch(arrays, _ROWS)


def _faults(table: ValidatedTable, ids: Any) -> Iterator[dict[str, object]]:
    roles = table.records.table.roles
    for precedence, fault in enumerate(table.faults):
        column, clock = (among.get(fault.column or "") for among in (roles.named, roles.clocks))
        for at in np.flatnonzero(fault.rows).tolist():
            texts = (each.texts[at].as_py() for each in (column, clock) if each)
            yield {
                "row_id": ids[at],
                "precedence": precedence,
                "rejects": fault.rejects,
                "issue": fault.issue,
                "column_name": fault.column,
                "value": " ".join(filter(None, texts)) or None,
                "source_cell": (column.cell(at) or None) if column else None,
            }


def _measures(records: Records, ids: Any, vocabulary: Vocabulary) -> Iterator[Any]:
    for name, values in records.measures.items():
        called = pa.repeat(name, len(ids))
        if name == "value" and "parameter" in records.texts:
            called, values = _named_by_row(records.texts["parameter"], values, vocabulary)
        batch = pa.record_batch([ids, called, values], _MEASURES)
        yield batch.filter(np.isfinite(values))


def _named_by_row(parameters: Any, values: Any, vocabulary: Vocabulary) -> tuple[Any, Any]:
    """A long table names the parameter, and perhaps its unit, in each row."""
    encoded = parameters.fill_null("").dictionary_encode()
    called, scales = [], [(0.0, 1.0)]
    for text in encoded.dictionary.to_pylist():
        match = vocabulary.match(text)
        known = match if match and match.column in columns.MEASURES else None
        called.append(known.column if known else text)
        scales.append((known.unit.add, known.unit.times) if known else scales[0])
    add, times = np.array(scales)[encoded.indices.to_numpy() + 1].T
    return pa.array(called, _TEXT).take(encoded.indices), (values + add) * times


def _unify_names(rows: Any) -> Any:
    ways = {
        "field": (names.tidy_field, names.name_key),
        "pad": (names.tidy_number, names.number_key),
        "well": (names.tidy_number, names.number_key),
        "motor_type": (names.tidy_name, equipment.designation_key),
        "pump_type": (equipment.tidy_pump, equipment.designation_key),
        "manufacturer": (names.tidy_name, names.name_key),
        "repair_shop": (names.tidy_name, names.name_key),
    }
    for name, (tidy, key) in ways.items():
        texts = names.unified(rows[name].combine_chunks(), tidy, key)
        rows = rows.set_column(rows.schema.get_field_index(name), name, texts)
    return rows


def _with_derived_columns(rows: Any, reasons: StopReasons) -> Any:
    def of(name: str, convert: Any, to: Any = None) -> Any:
        return names.each_distinct(rows[name].combine_chunks(), convert, to)

    def as_kind(flag: str, if_set: str, if_not: str) -> Any:
        return pc.coalesce(pc.if_else(rows[flag], if_set, if_not), of(f"{flag}_text", reasons.kind))

    stated = pc.coalesce(rows["cause"], rows["description"]).combine_chunks()
    brief = pc.if_else(pc.less(pc.binary_length(stated), _LONGEST_PLAN_BYTES), stated, "…")
    numbers = rows["act_no"].combine_chunks()
    textual = pc.if_else(matching(numbers, r"^[1-9]\d*$"), None, numbers)
    derived = {
        "field_key": of("field", names.name_key),
        "well_key": of("well", names.number_key),
        "act_number": pc.coalesce(
            names.each_distinct(textual, lambda text: names.number_key(names.tidy_number(text))),
            numbers,
        ),
        "reason_kind": of("stop_reason", reasons.kind),
        "flag_kind": pc.coalesce(
            as_kind("planned", "planned", "failure"), as_kind("failure_flag", "failure", "planned")
        ),
        "blank_kind": pa.repeat(pa.scalar(reasons.kind_of_a_blank, _TEXT), len(rows)),
        "states_a_plan": names.each_distinct(brief, reasons.states_a_plan, pa.bool_()),
    }
    for name, values in derived.items():
        rows = rows.append_column(name, values)
    return rows


def _equipment(rows: Any) -> Iterator[dict[str, object]]:
    for kind, parse in (("motor", equipment.motor_parts), ("pump", equipment.pump_parts)):
        for designation in rows[f"{kind}_type"].unique().drop_null().to_pylist():
            yield {"kind": kind, "designation": designation, **asdict(parse(designation))}


def _files(sources: Sequence[Source]) -> Iterator[dict[str, object]]:
    for arrival, source in enumerate(sources, start=1):
        kinds = (table.records.table.roles.kind for table in source.tables)
        held = dict.fromkeys(each for kind in kinds for each in _KINDS_HELD.get(kind, (kind,)))
        yield {
            "arrival": arrival,
            "source_file": source.entry.name,
            "content_hash": source.entry.sha256 or None,
            "status": source.status,
            "reason": source.reason,
            "kinds": ", ".join(held) or None,
            "latest_date": source.latest_date,
            "rows_read": sum(sheet.rows_read for sheet in source.sheets),
            "rows_not_data": sum(sheet.rows_not_data for sheet in source.sheets),
        }


def _sheets(sources: Sequence[Source]) -> Iterator[dict[str, object]]:
    for arrival, source in enumerate(sources, start=1):
        for number, sheet in enumerate(source.sheets, start=1):
            described = [describe_columns(records) for records in sheet.tables]
            first = sheet.tables[0].table if sheet.tables else None
            header_row = first.header_row if first else None
            yield {
                "arrival": arrival,
                "sheet_number": number,
                "source_file": source.entry.name,
                "source_sheet": sheet.name,
                "kind": first.roles.kind if first else None,
                "header_row": None if header_row is None else header_row + 1,
                "rows_read": sheet.rows_read,
                "mapping": "; ".join(each for used, _ in described for each in used) or None,
                "unused_columns": "; ".join(h for _, unused in described for h in unused) or None,
                "reason": sheet.skip_reason,
            }
