"""A query's rows as a table on a page, and as a workbook."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from io import BytesIO

from pipeline.common.spreadsheets import MOST_ROWS, add_table, workbook_in
from pipeline.explore.choice import address
from pipeline.explore.queries import Query
from pipeline.report.formats import MISSING
from pipeline.report.wording import Words
from pipeline.warehouse.database import Connection, Row

Link = Callable[[Row, str], str | None]

# Columns of codes, each worded by the group of its own name.
_CODES = (
    "component", "assembly", "mode", "branch", "cause", "category", "cause_group", "origin",
    "onset", "outcome", "outcome_source", "exclusion", "claim", "label_source",
)  # fmt: skip
_NAMES = ("company", "shop", "field", "motor_group", "pump_type", "responsible")
_STYLES = {"year": "year", "source_row": "year", "downtime_hours": "auto", "lost_oil_t": "auto"}
_STYLES |= {"reading": "exact", "motor_power_kw": "exact", "confidence": "pct"}


def card_link(row: Row, column: str) -> str | None:
    """A well leads to its card, and the day of a failure to the failure's."""
    if column == "well":
        return address("/well", field=row["field"], well=row["well"])
    has_failed = row.get("stopped_at") and row.get("outcome", "failed") == "failed"
    if column in ("stopped_at", "occurred_at") and has_failed:
        days = {"start": row["started_at"].isoformat(), "stop": row["stopped_at"].isoformat()}
        return address("/failure", field=row["field"], well=row["well"], **days)
    return None


@dataclass(frozen=True)
class Table:
    query: Query
    link: Link = card_link
    rows_a_page: int = 50
    # Columns that only the links need.
    hidden: Sequence[str] = ()
    # The attribute whose values stand in the column `value`.
    by: str = ""


@dataclass(frozen=True)
class Cell:
    text: str
    is_number: bool
    link: str | None = None


@dataclass(frozen=True)
class Shown:
    """One page of a table."""

    sql: str
    header: list[Cell]
    cells: list[list[Cell]]
    rows: list[Row]
    page: int
    first: int
    total: int

    @property
    def last(self) -> int:
        return self.first + len(self.rows) - 1


def show(table: Table, db: Connection, words: Words, page: int = 1) -> Shown:
    """Columns with nothing in them on this page are left out."""
    offset = (page - 1) * table.rows_a_page
    rows = table.query.rows(db, table.rows_a_page, offset)
    is_whole = len(rows) < table.rows_a_page and (rows or not offset)
    total = offset + len(rows) if is_whole else table.query.count(db)
    columns = [
        column
        for column in _columns(table, rows)
        if column in ("value", "mtbf_days") or any(row[column] is not None for row in rows)
    ]

    def cell(row: Row, column: str) -> Cell:
        value = _worded_cell(words, table, row, column)
        link = None if value is None else table.link(row, column)
        return Cell(written(words, column, value), isinstance(value, int | float), link)

    cells = [[cell(row, column) for column in columns] for row in rows]
    header = [
        Cell(_heading(words, table, column), any(line[at].is_number for line in cells))
        for at, column in enumerate(columns)
    ]
    return Shown(table.query.shown, header, cells, rows, page, offset + 1, total)


def workbook(table: Table, db: Connection, words: Words, name: str) -> bytes:
    """All the rows, with real numbers and dates, and the query on a sheet of its own."""
    rows, content = table.query.rows(db, MOST_ROWS), BytesIO()
    columns = _columns(table, rows)
    cells = ([_worded_cell(words, table, row, column) for column in columns] for row in rows)
    with workbook_in(content) as book:
        header = [_heading(words, table, column) for column in columns]
        add_table(book, name, header or [words("explore.no_rows")], cells)
        add_table(book, "SQL", ["SQL"], ([line] for line in table.query.shown.splitlines()))
    return content.getvalue()


def title(words: Words, column: str) -> str:
    """A column of the operator's own goes by its header."""
    keys = (f"explore.column.{column}", f"column.{column}", f"level.{column}")
    return next((words(key) for key in keys if words.has(key)), column)


def worded(words: Words, column: str, value: object) -> object:
    """A code or a flag in words. Anything else stays what it is."""
    if isinstance(value, bool) or (column.startswith("is_") and value in ("true", "false")):
        return words("annex.yes" if value in (True, "true") else "annex.no")
    if not isinstance(value, str):
        return value
    if column in _CODES:
        return words.term(column, value)
    if column == "stream":
        return words.term("coverage.records", value)
    if column == "parameter":
        return title(words, value)
    return words.member(column, value, len(value)) if column in _NAMES else value


def value_name(words: Words, attribute: str, value: str | None) -> str:
    return words("unstated.other") if value is None else str(worded(words, attribute, value))


def written(words: Words, column: str, value: object) -> str:
    if isinstance(value, date):
        has_time = isinstance(value, datetime) and value.time() != time()
        return words.show(value, "day") + (f"\u00a0{value:%H:%M}" if has_time else "")
    if isinstance(value, int | float):
        return words.show(value, _STYLES.get(column, "int"))
    return MISSING if value is None else str(value)


def _columns(table: Table, rows: list[Row]) -> list[str]:
    return [column for column in next(iter(rows), {}) if column not in table.hidden]


def _heading(words: Words, table: Table, column: str) -> str:
    return title(words, table.by if column == "value" else column)


def _worded_cell(words: Words, table: Table, row: Row, column: str) -> object:
    if column == "value":
        return value_name(words, table.by, row[column])
    return worded(words, column, row[column])
