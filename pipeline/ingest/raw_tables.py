"""The rows of all files as the `raw` tables, from which SQL works out their history."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pyarrow as pa

from pipeline.common.code_lists import CodeLists
from pipeline.common.messages import joined, translated
from pipeline.ingest import columns, derived_rows, equipment
from pipeline.ingest.archive import Entry
from pipeline.ingest.column_uses import describe_columns
from pipeline.ingest.field_spellings import merge_fields
from pipeline.ingest.open_questions import question_rows
from pipeline.ingest.questions import question_key
from pipeline.ingest.reader import Reader
from pipeline.ingest.records import Records
from pipeline.ingest.sources import Source, ValidatedTable
from pipeline.ingest.vocabulary import Vocabulary

TABLES = (
    "raw.files",
    "raw.rows",
    "raw.faults",
    "raw.measures",
    "raw.attributes",
    "raw.answers",
    "raw.reading_questions",
    "raw.motor_groups",
    "meta.source_sheets",
    "staging.equipment",
)
_TEXT, _WHOLE, _REAL = pa.string(), pa.int64(), pa.float64()
_ROWS = pa.schema(
    dict.fromkeys(("row_id", "table_id", "arrival", "delivery", "sheet_number"), _WHOLE)
    | dict.fromkeys(("source_file", "source_sheet", "kind", "blank_key"), _TEXT)
    | {"source_row": _WHOLE}
    | dict.fromkeys(("is_usable", "is_monthly", "has_reasons", "may_be_set_aside"), pa.bool_())
    | dict.fromkeys(("state", "status_kind", "dates_kind"), _TEXT)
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
# `read_as` is the input column that the cell also fills, if any.
_ATTRIBUTES = pa.schema({"row_id": _WHOLE, "name": _TEXT, "value": _TEXT, "read_as": _TEXT})
_ANSWERS = pa.schema({"question_key": _TEXT, "choice": _TEXT})
_QUESTIONS = pa.schema(
    dict.fromkeys(("question_key", "source_file", "source_sheet", "subject", "question"), _TEXT)
    | dict.fromkeys(("samples", "options", "assumption"), _TEXT)
    | {"rows": _WHOLE, "keeps_file_out": pa.bool_()}
)
_KINDS_HELD = {"combined": ("register", "acts")}


def raw_tables(
    sources: Sequence[Source], reader: Reader, code_lists: CodeLists, language: str
) -> dict[str, Any]:
    attributes: list[Any] = []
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
            measures += _measures(table.records, ids, reader.vocabulary)
            attributes += _attributes(table.records, ids)
    every_row = derived_rows.with_names_unified(pa.Table.from_batches(rows, _ROWS))
    arrivals = list(enumerate(sources, start=1))
    fields, questions = merge_fields(
        every_row,
        reader.questions.answers,
        established=[at for at, source in arrivals if source.entry.established],
        current=[at for at, source in arrivals if not source.is_overwritten],
    )
    every_row = derived_rows.with_column(every_row, "field", fields)
    every_row = derived_rows.with_rows_recast(every_row, reader)
    questions += [replace(q, file=s.entry.name) for s in sources for q in s.questions.open]
    answers = [{"question_key": k, "choice": a.choice} for k, a in reader.questions.answers.items()]
    return {
        "raw.files": pa.Table.from_pylist(list(_files(sources, language)), _FILES),
        "raw.rows": derived_rows.with_derived_columns(every_row, reader),
        "raw.faults": pa.Table.from_pylist(faults, _FAULTS),
        "raw.measures": pa.Table.from_batches(measures, _MEASURES),
        "raw.attributes": pa.Table.from_batches(attributes, _ATTRIBUTES),
        "raw.answers": pa.Table.from_pylist(answers, _ANSWERS),
        "raw.reading_questions": pa.Table.from_pylist(
            list(question_rows(questions, language)), _QUESTIONS
        ),
        "raw.motor_groups": equipment.motor_groups(code_lists),
        "meta.source_sheets": list(_sheets(sources, language)),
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
        "is_monthly": records.table.roles.is_monthly,
        "has_reasons": records.table.roles.has("stop_reason"),
        "may_be_set_aside": "set_aside" in records.table.questions.answered,
        # A blank reason may mean one thing in one layout, and another in the next.
        "blank_key": question_key("reason", records.table.questions.layout, ""),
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


def _attributes(records: Records, ids: Any) -> Iterator[Any]:
    known = {column.subject: name for name, column in records.table.roles.named.items()}
    for name, column in records.attributes.items():
        read_as = pa.repeat(pa.scalar(known.get(name), _TEXT), len(ids))
        batch = pa.record_batch(
            [ids, pa.repeat(name, len(ids)), column.texts, read_as], _ATTRIBUTES
        )
        yield batch.filter(column.texts.is_valid())


def _equipment(rows: Any) -> Iterator[dict[str, object]]:
    for kind, parse in (("motor", equipment.motor_parts), ("pump", equipment.pump_parts)):
        for designation in rows[f"{kind}_type"].unique().drop_null().to_pylist():
            yield {"kind": kind, "designation": designation, **asdict(parse(designation))}


def _files(sources: Sequence[Source], language: str) -> Iterator[dict[str, object]]:
    for arrival, source in enumerate(sources, start=1):
        kinds = (table.records.table.roles.kind for table in source.tables)
        held = dict.fromkeys(each for kind in kinds for each in _KINDS_HELD.get(kind, (kind,)))
        yield {
            "arrival": arrival,
            "source_file": source.entry.name,
            "content_hash": source.entry.sha256 or None,
            "status": source.status,
            "reason": source.reason and translated(source.reason, language),
            "kinds": ", ".join(held) or (None if source.answers is None else "answers"),
            "latest_date": source.latest_date,
            "rows_read": sum(sheet.rows_read for sheet in source.sheets),
            "rows_not_data": sum(sheet.rows_not_data for sheet in source.sheets),
        }


def _sheets(sources: Sequence[Source], language: str) -> Iterator[dict[str, object]]:
    def listed(texts: Iterator[str]) -> str | None:
        return translated(joined(texts, "; "), language) or None

    for arrival, source in enumerate(sources, start=1):
        for number, sheet in enumerate(source.sheets, start=1):
            described = [describe_columns(records) for records in sheet.tables]
            first = sheet.tables[0].table if sheet.tables else None
            header_row = first.header_row if first else None
            yield {
                "arrival": arrival,
                "delivery": source.entry.delivery,
                "sheet_number": number,
                "source_file": source.entry.name,
                "source_sheet": sheet.name,
                "kind": first.roles.kind if first else None,
                "header_row": None if header_row is None else header_row + 1,
                "rows_read": sheet.rows_read,
                "mapping": listed(each for used, _ in described for each in used),
                "unused_columns": listed(each for _, unused in described for each in unused),
                "reason": sheet.skip_reason and translated(sheet.skip_reason, language),
            }
