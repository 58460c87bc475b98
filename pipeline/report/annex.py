"""The XLSX annex: the report's tables in full, with real numbers and dates.

`annex.toml` and `monthly_annex.toml` in `report_templates/` list the sheets. Headers and codes are
worded as in the PDF.
"""

import tomllib
from collections.abc import Callable
from datetime import date, datetime, time
from functools import cache, partial
from pathlib import Path
from typing import Any

import duckdb

from pipeline.common.errors import RunlifeError, first_line
from pipeline.common.files import read_edited_text
from pipeline.common.messages import message
from pipeline.common.shipped import TEMPLATES_DIR
from pipeline.common.spreadsheets import MOST_ROWS, add_table, new_workbook, sheet_name
from pipeline.report.context import ReportContext
from pipeline.report.formats import MISSING
from pipeline.report.sections import brief
from pipeline.report.sections.life_factors import factor_name
from pipeline.report.wording import Words
from pipeline.warehouse import dictionary
from pipeline.warehouse.database import Row, has_table
from pipeline.warehouse.steps import Warn

_FORMATS = {"share": "0.0%", "amount": "#,##0.00", "number": "#,##0.00", "count": "#,##0"}
# Excel's own limit.
_LONGEST_TEXT = 32_767


def write_annex(
    report: ReportContext, path: Path, own_folder: Path, warn: Warn, month: int | None = None
) -> None:
    """A workspace's own layout takes the place of the shipped one, unless it has a slip."""
    layout = "monthly_annex.toml" if month else "annex.toml"
    own = own_folder / layout
    if own.is_file():
        try:
            _write(report, path, own, month)
            return
        except (
            RunlifeError,
            duckdb.Error,
            ValueError,
            LookupError,
            TypeError,
            AttributeError,
        ) as error:
            cause = (
                message("report.missing_key", key=error)
                if isinstance(error, KeyError)
                else first_line(error)
            )
            warn(message("report.own_annex_not_used", path=own, cause=cause))
    _write(report, path, TEMPLATES_DIR / layout, month)


def _write(report: ReportContext, path: Path, layout_file: Path, month: int | None) -> None:
    words, build = report.words, report.published.row("meta.build")
    layout = tomllib.loads(read_edited_text(layout_file))
    filled = {
        name: rows
        for name, sheet in layout["sheets"].items()
        if (rows := _rows(report, sheet, month))
        and not any(
            rows[0].get(column) == value for column, value in sheet.get("unless", {}).items()
        )
    }
    titles = {"": sheet_name(words("annex.contents"), ())}
    for name in filled:
        titles[name] = sheet_name(_worded(words, f"annex.{name}.name", name), titles.values())
    with new_workbook(path) as book:
        book.set_properties({"created": datetime.combine(build["as_of"], time())})
        _add_contents(book, report, titles, build, month)
        for name, rows in filled.items():
            _add_sheet(
                book, words, titles[name], layout["sheets"][name], rows, layout.get("codes", {})
            )


def _worded(words: Words, key: str, otherwise: str) -> str:
    """A sheet or column of the workspace's own needs no wording."""
    return words(key) if words.has(key) else otherwise


def _add_contents(
    book: Any, report: ReportContext, titles: dict[str, str], build: Row, month: int | None
) -> None:
    words = report.words
    rows = [
        (title, _worded(words, f"annex.{name}.about", "")) for name, title in titles.items() if name
    ]
    names = {"shop": report.shop, "field": report.field}
    scope = ". ".join(
        words(f"page.{level}", name=words.member(level, name, 60))
        for level, name in names.items()
        if name
    )
    period = {"scope": scope or words("annex.fleet"), "month": date(report.year, month or 1, 1)}
    notes = [words("annex.month_scope" if month else "annex.scope", build, period)]
    notes += [words("page.synthetic")] if report.options.synthetic else []
    notes += report.omission_caveats
    sheet = add_table(book, titles[""], [words("column.sheet"), words("column.about")], rows)
    sheet.set_column(1, 1, 110)
    for line, note in enumerate(notes, start=len(rows) + 2):
        sheet.write_string(line, 0, note)


def _rows(report: ReportContext, sheet: Row, month: int | None) -> list[Row]:
    """Rows of the report's year and field. An outlook's tables hold nothing else."""
    table, order = sheet["table"], sheet["order"]
    where = sheet.get("where", "").format(year=report.year, month=date(report.year, month or 1, 1))
    if sheet.get("needs_running_units") and not report.lists_running_units:
        return []
    columns = {column.name for column in dictionary.tables()[table].columns}
    if table == "marts.target_results" and sheet.get("by_todays_targets"):
        return _target_rows(report, month)
    if not has_table((report.outlook if sheet.get("outlook") else report.published).db, table):
        return []
    if sheet.get("outlook"):
        return report.outlook.rows(table, order, MOST_ROWS, where)
    scope = report.in_field if "field" in columns else {}
    if report.field is not None and sheet.get("by_member"):
        scope = report.member
    if "year" in columns and not month:
        scope = scope | {"year": report.year}
    return report.published.rows(table, order, MOST_ROWS, where, **scope)


def _target_rows(report: ReportContext, month: int | None) -> list[Row]:
    periods = brief.periods(date(report.year, month, 1)) if month else [report.whole_year]
    return [row for period in periods for row in report.targets(period)]


def _add_sheet(book: Any, words: Words, name: str, sheet: Row, rows: list[Row], codes: Row) -> None:
    columns = [column.format(language=words.language) for column in sheet["columns"].split()]
    kinds = {column.name: column.kind for column in dictionary.tables()[sheet["table"]].columns}
    if unknown := [column for column in columns if column not in kinds]:
        raise RunlifeError(f"{sheet['table']} has no column {unknown[0]}.")
    # A warehouse of an earlier format lacks some.
    columns = [column for column in columns if column in rows[0]]
    readers = [_reader(words, column, codes | sheet.get("codes", {})) for column in columns]
    titles = [sheet.get("titles", {}).get(column, column) for column in columns]
    header = [
        _worded(words, f"column.{title.removesuffix('_' + words.language)}", title)
        for title in titles
    ]
    cells = ([read(row) for read in readers] for row in rows)
    page = add_table(book, name, header, cells)
    page.set_row(0, 48)
    for place, column in enumerate(columns):
        if pattern := _FORMATS.get(kinds[column]):
            page.set_column(place, place, 17, book.add_format({"num_format": pattern}))


def _reader(words: Words, column: str, codes: Row) -> Callable[[Row], object]:
    """Gives the column's cell for a row."""
    if column == "factor":
        return partial(factor_name, words)

    @cache
    def worded(text: str, level: str) -> str:
        if column in codes:
            terms = (words.term(codes[column], code.strip()) for code in text.split(","))
            return ", ".join(term for term in terms if term != MISSING)
        if column in ("key", "shop", "field", "motor_group", "pump_type", "responsible"):
            return words.member(level, text, _LONGEST_TEXT)
        return text[:_LONGEST_TEXT]

    def read(row: Row) -> object:
        value = row[column]
        if isinstance(value, bool):
            return words("annex.yes" if value else "annex.no")
        if isinstance(value, str):
            return worded(value, row["level"] if column == "key" and "level" in row else column)
        return value

    return read
