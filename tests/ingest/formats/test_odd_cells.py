"""Values at the edges of what a workbook's dates and times can be."""

import io
from datetime import datetime

import pytest
import xlsxwriter
import xlwt

from tests.ingest.formats import writers
from tests.ingest.support import BODY, HEADER, TYPED_REGISTER, typed

DAY, CLOCK, MARCH_1 = "dd.mm.yyyy", "hh:mm", 45_352


def formatted(table, **options):
    """A cell is a value, or a number with its format."""
    with xlsxwriter.Workbook(out := io.BytesIO(), options) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(table):
            for column, cell in enumerate(cells):
                value, form = cell if isinstance(cell, tuple) else (cell, "General")
                sheet.write(row, column, value, book.add_format({"num_format": form}))
    return out.getvalue()


@pytest.mark.parametrize("form", [CLOCK, "[h]:mm"])
@pytest.mark.parametrize("from_1904", [False, True])
def test_24_00_is_the_end_of_the_day(form, from_1904):
    rows = [[well, "2024-03-01", (time, form), "R=0"] for well, time in ((1, 1), (2, 0.25), (3, 0))]
    header = ["Скважина", "Дата отказа", "Время отказа", "Описание"]
    records = typed(formatted([header, *rows], date_1904=from_1904))
    assert [f"{each['occurred_at']:%d %H}" for each in records] == ["02 00", "01 06", "01 00"]


def test_times_that_all_stand_on_the_first_day_keep_their_midnight():
    rows = [[1, "2024-03-01", (1, CLOCK), "R=0"], [2, "2024-03-01", (1.25, CLOCK), "R=0"]]
    records = typed(formatted([["Скважина", "Дата отказа", "Время отказа", "Описание"], *rows]))
    assert [f"{each['occurred_at']:%d %H}" for each in records] == ["01 00", "01 06"]


@pytest.mark.parametrize("stop", [("=Z9", DAY), "=Z9", (2_958_465.999_999_96, DAY)])
@pytest.mark.parametrize("from_1904", [False, True])
def test_a_stop_at_either_end_of_the_calendar_is_a_running_unit(office, stop, from_1904):
    if from_1904 and isinstance(stop[0], float):
        stop = (stop[0] - 1462, DAY)
    table = [
        ["well", "started_at", "stopped_at"],
        [1, "2024-01-01", stop],
        [2, "2024-01-01", (MARCH_1 - 1462 * from_1904, DAY)],
    ]
    office.deliver({"register.xlsx": formatted(table, date_1904=from_1904)})
    assert office.runs("well, stopped_at") == [("1", None), ("2", "2024-03-01")]


@pytest.mark.parametrize("number", [1e9, 89_161_234_567, -1e15, 1e300])
def test_a_huge_number_under_a_format_of_hours_costs_nothing(number):
    rows = [[1, (MARCH_1, DAY), (number, "[h]:mm")], [2, (MARCH_1, DAY), (1.5, "[h]:mm")]]
    records = typed(formatted([["well", "started_at", "note"], *rows]))
    assert [each["started_at"] for each in records] == [datetime(2024, 3, 1)] * 2


@pytest.mark.parametrize("number", [1e12, -1e15])
def test_in_xls_such_a_number_costs_its_row_by_name(office, number):
    sheet = (book := xlwt.Workbook()).add_sheet("1")
    table = [["well", "started_at", "note"], *([well, "2024-03-01"] for well in "123")]
    for row, cells in enumerate(table, start=2):
        for column, value in enumerate(cells, start=1):
            sheet.write(row, column, value)
    sheet.write(4, 3, number, xlwt.easyxf(num_format_str="[h]:mm"))
    book.save(out := io.BytesIO())
    office.deliver({"register.xls": out.getvalue()})
    assert office.runs("well, source_row") == [("1", 4), ("3", 6)]
    assert office.rejected("source_row") == [(5,)]


def test_an_xlsb_with_a_chart_first_keeps_its_merged_cells():
    body = [BODY[0], [None, *BODY[1][1:]], [None, *BODY[2][1:]], BODY[3]]
    assert typed(writers.xlsb([HEADER, *body], [(1, 0, 3, 0)], chart_first=True)) == TYPED_REGISTER
