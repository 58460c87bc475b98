"""The workbook of rejected rows, which an engineer can mend and drop back into the inbox."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from pipeline.common.errors import RunlifeError
from pipeline.common.spreadsheets import add_table, new_workbook
from pipeline.common.workspace import Workspace
from pipeline.ingest import columns
from pipeline.ingest.templates import titles
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import (
    WARN,
    WORKSPACE,
    Result,
    Warn,
    derived,
    row_dicts,
    scalar,
    setting,
    step,
)

WORKBOOK_NAME = "rejected-rows.xlsx"

_MOST_ROWS = 20_000
_REJECTED = f"""
    select rows.*, reason as problem, column_name as faulty_column, reference, issue
    from raw.row_dispositions join raw.rows as rows using (row_id)
    where disposition = 'rejected' and rows.kind <> 'review'
    order by row_id
    limit {_MOST_ROWS}"""
_AS_WRITTEN = """
    select row_id, column_name as name, value from raw.faults
    where row_id in (select row_id from raw.row_dispositions where disposition = 'rejected')"""
_MEASURES = """
    select row_id, name, value from raw.measures
    where row_id in (select row_id from raw.row_dispositions where disposition = 'rejected')
    order by name"""
_COMMONEST_REASONS = """
    select format(
        '{} rejected, such as {} row {}: {}',
        count(*), arg_min(source_file, row_id), arg_min(source_row, row_id), min(reason)
    ) as cause
    from raw.row_dispositions where disposition = 'rejected'
    group by issue order by count(*) desc, issue limit 10"""
_REFUSED = """
    select format('{} was refused: {}', source_file, reason) as cause
    from raw.files where status = 'refused' order by all limit 10"""
_NEEDED = {
    "register": ("started_at", "stopped_at"),
    "combined": ("started_at", "stopped_at"),
    "acts": ("occurred_at", "description"),
    "conditions": ("measured_at", *columns.WORKING_CONDITIONS),
    "readings": ("measured_at", *columns.READINGS),
}
_ORIGIN = ("source_file", "source_sheet", "source_row", "rejected_row")
_ACCEPTED = "from raw.merged_runs where issue is null"


def _rejected_rows(
    rows: list[Row] = row_dicts(_REJECTED),
    measures: list[Row] = row_dicts(_MEASURES),
    as_written: list[Row] = row_dicts(_AS_WRITTEN),
) -> list[Row]:
    cells: dict[int, Row] = defaultdict(dict)
    for cell in (*measures, *as_written):
        cells[cell["row_id"]][cell["name"]] = cell["value"]
    for row in rows:
        # A date that was read stays a date, so that its sheet needs no order of day and month.
        extra = {name: v for name, v in cells[row["row_id"]].items() if row.get(name) is None}
        row |= extra | {"rejected_row": row["reference"], "extra": extra}
        for flag in columns.FLAGS:
            row[flag] = {True: "yes", False: "no"}.get(row[flag], row[f"{flag}_text"])
        if row["issue"] == "misaligned_row":
            # In this workbook its cells look aligned. A blank well forces somebody to check them.
            row["problem"] += f" Check them, then fill in the well again ({row.pop('well')})."
        if row["faulty_column"]:
            row["problem"] = f"{row['faulty_column']}: {row['problem']}"
    return rows


@step("raw.accepted_runs")
def set_aside_rejected_rows(
    accepted: int = scalar(f"select count(*) {_ACCEPTED}"),
    rejected: list[Row] = derived(_rejected_rows),
    causes: list[Row] = row_dicts(f"({_REFUSED}) union all ({_COMMONEST_REASONS})"),
    workspace: Workspace = WORKSPACE,
    language: str = setting("language"),
    warn: Warn = WARN,
) -> Result:
    """The workbook is written at once, as it is needed most when nothing can be published."""
    path = workspace.reports / WORKBOOK_NAME
    try:
        _write_workbook(path, rejected, language)
    except PermissionError:
        warn(f"{path} is open in another program, and was not brought up to date.")
    if not accepted:
        raise RunlifeError(
            f"No runs were read. Put a register into {workspace.inbox}: a table with a well "
            "and a start date in each row. `runlife check FILE` shows how a file is read."
            + "".join(f"\n  - {row['cause']}" for row in causes)
        )
    return _ACCEPTED


def _write_workbook(path: Path, rows: list[Row], language: str) -> None:
    if not rows:
        path.unlink(missing_ok=True)
        return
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
