"""The workbook of rejected rows, which an engineer can mend and drop back into the inbox."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from pipeline.common.messages import message, translated
from pipeline.common.spreadsheets import add_table, new_workbook
from pipeline.ingest import columns
from pipeline.ingest.templates import titles
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import derived, row_dicts, setting

WORKBOOK_NAME = "rejected-rows.xlsx"

_MOST_ROWS = 20_000
_REJECTED = f"""
    select rows.*, reason as problem, column_name as faulty_column, reference, issue
    from raw.row_dispositions join raw.rows as rows using (row_id)
    where disposition = 'rejected' and rows.kind <> 'review'
    order by rows.kind in ('jobs', 'wells', 'operating_time'), row_id
    limit {_MOST_ROWS}"""
_AS_WRITTEN = """
    select row_id, column_name as name, value from raw.faults
    where row_id in (select row_id from raw.row_dispositions where disposition = 'rejected')"""
_MEASURES = """
    select row_id, name, value from raw.measures
    where row_id in (select row_id from raw.row_dispositions where disposition = 'rejected')
    order by name"""
_ATTRIBUTES = _MEASURES.replace("raw.measures", "(from raw.attributes where read_as is null)")
_NEEDED = {
    "register": ("started_at", "stopped_at"),
    "combined": ("started_at", "stopped_at"),
    "acts": ("occurred_at", "description"),
    "conditions": ("measured_at", *columns.WORKING_CONDITIONS),
    "readings": ("measured_at", *columns.READINGS),
    "operating_time": ("measured_at",),
    "wells": ("listed_at", "status"),
    "states": ("listed_at", "status"),
    "jobs": ("job_started_at", "job_type"),
}
_ORIGIN = ("source_file", "source_sheet", "source_row", "rejected_row")


def _rejected_rows(
    rows: list[Row] = row_dicts(_REJECTED),
    measures: list[Row] = row_dicts(_MEASURES),
    as_written: list[Row] = row_dicts(_AS_WRITTEN),
    attributes: list[Row] = row_dicts(_ATTRIBUTES),
    language: str = setting("language"),
) -> list[Row]:
    cells: dict[int, Row] = defaultdict(dict)
    for cell in (*measures, *attributes, *as_written):
        cells[cell["row_id"]][cell["name"]] = cell["value"]
    for row in rows:
        # A date that was read stays a date, so that its sheet needs no order of day and month.
        extra = {name: v for name, v in cells[row["row_id"]].items() if row.get(name) is None}
        row |= extra | {"rejected_row": row["reference"], "extra": extra}
        for flag in columns.FLAGS:
            word = message("column.yes" if row[flag] else "column.no")
            row[flag] = row[f"{flag}_text"] if row[flag] is None else translated(word, language)
        if row["issue"] == "misaligned_row":
            # In this workbook its cells look aligned. A blank well forces somebody to check them.
            advice = message("reading.check_cells", well=row.pop("well"))
            row["problem"] += f" {translated(advice, language)}"
        if row["faulty_column"]:
            row["problem"] = f"{row['faulty_column']}: {row['problem']}"
    return rows


REJECTED_ROWS = derived(_rejected_rows)


def write_rejected(path: Path, rows: list[Row], language: str) -> None:
    with new_workbook(path) as book:
        for kind, needed in _NEEDED.items():
            if of_kind := [row for row in rows if row["kind"] == kind]:
                _add_sheet(book, kind, needed, of_kind, language)


def _add_sheet(
    book: Any, kind: str, needed: tuple[str, ...], rows: list[Row], language: str
) -> None:
    extra = (name for row in rows for name in row["extra"])
    filled = (
        name
        for name in dict.fromkeys((*columns.USED_BY_KIND[kind], *extra))
        if name not in _ORIGIN and any(row.get(name) is not None for row in rows)
    )
    names = list(dict.fromkeys(("problem", "field", "well", *needed, *filled, *_ORIGIN)))
    add_table(book, kind, titles(names, language), ([row.get(n) for n in names] for row in rows))
