"""The workbook of rejected rows, which an engineer can mend and drop back into the inbox."""

from collections import defaultdict
from typing import Any

from pipeline.common.errors import RunlifeError
from pipeline.common.spreadsheets import add_table, new_workbook
from pipeline.ingest import columns
from pipeline.ingest.templates import titles
from pipeline.warehouse.build import Build

WORKBOOK_NAME = "rejected-rows.xlsx"

_MOST_ROWS = 20_000
_REJECTED = """
    select rows.*, fates.reason as problem, fates.column_name as faulty_column, fates.reference,
        fates.issue
    from raw.row_fates as fates join raw.rows as rows using (row_id)
    where fate = 'rejected' and rows.kind <> 'review'
    order by row_id
    limit ?"""
_AS_WRITTEN = """
    select row_id, column_name, value from raw.faults
    where row_id in (select row_id from raw.row_fates where fate = 'rejected')"""
_MEASURES = """
    select row_id, name, value from raw.measures
    where row_id in (select row_id from raw.row_fates where fate = 'rejected')
    order by name"""
_COMMONEST_REASONS = """
    select format('{} rejected, such as {} row {}: {}',
        count(*), arg_min(source_file, row_id), arg_min(source_row, row_id), min(reason))
    from raw.row_fates where fate = 'rejected' group by issue order by count(*) desc, issue"""
_REFUSED = """
    select format('{} was refused: {}', source_file, reason)
    from raw.files where status = 'refused' order by all"""
_NEEDED = {
    "register": ("started_at", "stopped_at"),
    "combined": ("started_at", "stopped_at"),
    "acts": ("occurred_at", "description"),
    "conditions": ("measured_at", *columns.WORKING_CONDITIONS),
    "readings": ("measured_at", *columns.READINGS),
}
_ORIGIN = ("source_file", "source_sheet", "source_row", "rejected_row")


def set_aside_rejected_rows(build: Build) -> dict[str, str]:
    """The workbook is written at once, as it is needed most when nothing can be published."""
    _write_workbook(build)
    if not build.value("select count(*) from raw.runs where issue is null"):
        raise RunlifeError(_why_no_runs(build))
    return {"raw.accepted_runs": "from raw.runs where issue is null"}


def _write_workbook(build: Build) -> None:
    path = build.workspace.reports / WORKBOOK_NAME
    rows = _rejected_rows(build)
    try:
        if not rows:
            path.unlink(missing_ok=True)
            return
        with new_workbook(path) as book:
            for kind, needed in _NEEDED.items():
                if of_kind := [row for row in rows if row["kind"] == kind]:
                    _add_sheet(book, kind, needed, of_kind, build.settings.language)
    except PermissionError:
        build.warnings.append(f"{path} is open in another program, and was not brought up to date.")


def _rejected_rows(build: Build) -> list[dict[str, Any]]:
    found = build.db.sql(_REJECTED, params=[_MOST_ROWS])
    rows: list[dict[str, Any]] = found.to_arrow_table().to_pylist()
    cells: dict[int, dict[str, object]] = defaultdict(dict)
    for query in (_MEASURES, _AS_WRITTEN):
        for row_id, name, value in build.db.execute(query).fetchall():
            cells[row_id][name] = value
    for row in rows:
        # A date that was read stays a date, so that its sheet needs no order of day and month.
        extra = {name: v for name, v in cells[row["row_id"]].items() if row.get(name) is None}
        row |= extra | {"rejected_row": row["reference"], "extra": extra}
        for flag in columns.FLAGS:
            row[flag] = {True: "yes", False: "no"}.get(row[flag], row[f"{flag}_text"])
        if row["issue"] == "misaligned_row":
            # Here its cells look in order, so it must not load again without anybody's look.
            row["problem"] += f" Check them, then fill in the well again ({row.pop('well')})."
        if row["faulty_column"]:
            row["problem"] = f"{row['faulty_column']}: {row['problem']}"
    return rows


def _add_sheet(
    book: Any, kind: str, needed: tuple[str, ...], rows: list[dict[str, Any]], language: str
) -> None:
    extra = (name for row in rows for name in row["extra"])
    filled = (
        name
        for name in dict.fromkeys((*columns.USED_BY_KIND[kind], *extra))
        if name not in _ORIGIN and any(row.get(name) is not None for row in rows)
    )
    names = list(dict.fromkeys(("problem", "field", "well", *needed, *filled, *_ORIGIN)))
    add_table(book, kind, titles(names, language), ([row.get(n) for n in names] for row in rows))


def _why_no_runs(build: Build) -> str:
    causes = [
        f"  - {cause}"
        for query in (_REFUSED, _COMMONEST_REASONS)
        for (cause,) in build.db.execute(query).fetchall()[:10]
    ]
    return "\n".join(
        [
            f"No runs were read. Put a register into {build.workspace.inbox}: a table with a well "
            "and a start date in each row. `runlife check FILE` shows how a file is read.",
            *causes,
        ]
    )
