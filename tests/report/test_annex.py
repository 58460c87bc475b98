import re
from datetime import datetime

import openpyxl
import pytest

from tests.report.fleets import FORMULA_WELL, MARKUP_FIELD, ordinary
from tests.report.reading import indices


@pytest.fixture(scope="module")
def books(report):
    return {lang: openpyxl.load_workbook(report(ordinary, lang).files[1]) for lang in ("en", "ru")}


def records(sheet):
    header, *lines = sheet.values
    return [dict(zip(header, line, strict=True)) for line in lines]


def test_it_lies_beside_the_report(report):
    names = [file.name for file in report(ordinary, "ru").files]
    assert names == ["annual-2025-ru.pdf", "annual-2025-ru.xlsx"]


def test_numbers_are_unrounded_numbers_and_dates_are_dates(books):
    first, year = records(books["ru"]["Показатели"])[0], indices(ordinary(), "year", "2025-01-01")
    assert (first["Вид периода"], first["Начало периода"]) == ("Год", datetime(2025, 1, 1))
    assert first["МРП, сут"] == pytest.approx(year["mtbf_days"], rel=1e-12)
    assert first["Потери, руб."] == pytest.approx(year["loss"], rel=1e-12)


def test_tables_are_whole_where_the_report_shows_their_top(books):
    count = "select count(*) from core.runs where "
    running = ordinary().value(count + "outcome = 'running'")
    failed = ordinary().value(count + "outcome = 'failed' and year(stopped_at) = 2025")
    assert len(records(books["en"]["Watch list"])) == running
    assert len(records(books["en"]["Failures"])) == failed
    assert sum(row["Units running"] for row in records(books["en"]["Replacement"])) == running
    shares = [row["Share of failures"] for row in records(books["en"]["Elements"])]
    assert sum(shares) == pytest.approx(1)


def test_every_sheet_is_listed_frozen_and_filtered(books):
    for book in books.values():
        contents, *sheets = book.worksheets
        listed = [line[0] for line in contents.values if line[1]][1:]
        assert listed == [sheet.title for sheet in sheets]
        for sheet in sheets:
            assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", sheet.dimensions)


def test_no_code_is_left_unworded(books):
    for book in books.values():
        texts = {cell for sheet in book for line in sheet.values for cell in line}
        codes = [text for text in texts if re.fullmatch(r"[a-z]+(_\w+)*|—", str(text or ""))]
        assert set(codes) <= {"yes", "no"}


def test_users_text_stays_text(books):
    cells = [cell for line in books["en"]["Watch list"].iter_rows() for cell in line[:2]]
    assert {cell.data_type for cell in cells if cell.value == FORMULA_WELL} == {"s"}
    assert MARKUP_FIELD in {cell.value for cell in cells}
