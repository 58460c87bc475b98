"""Habits of field offices that a plain reading would get wrong without a word."""

from datetime import datetime

import pyarrow as pa
import pytest
import xlwt

from pipeline.ingest.cells import NO_STORED_VALUE, UnreadableFileError
from pipeline.ingest.dates import parse_clocks, parse_dates
from pipeline.ingest.formats import read_sheets
from pipeline.ingest.formats.binary_cells import unread_xlsb_cells
from pipeline.ingest.names import tidy_field, tidy_number
from tests.ingest.formats import writers
from tests.ingest.support import read, typed, xlsx

RUNS = "Скважина;Дата запуска"
ACTS = "Скважина;Дата отказа;Описание\n"
DAY, AFTERNOON = datetime(2022, 2, 14), datetime(2022, 2, 14, 14, 30)


def grid(text):
    return [line.split(";") for line in text.split("\n")]


def column(content, name):
    return [record.get(name) for record in typed(content)]


def test_a_true_cell_is_not_well_1_and_a_false_one_no_zero():
    header = [*RUNS.split(";"), "Признак отказа", "Число ремонтов"]
    book = xlsx([header, [7, DAY, True, 2], [1, DAY, False, 1], [8, DAY, 1, 0]])
    assert [(r["well"], r["failure_flag"], r["repairs_before"]) for r in typed(book)] == [
        ("7", True, 2),
        ("1", False, 1),
        ("8", True, 0),
    ]


def test_rarer_spellings_of_a_time():
    written = [
        "14:30 14.02.2022", "14.02.2022 14 час. 30 мин.", "14 02 2022 14:30 (МСК)",
        "понедельник, 14 февр. 2022 г. 14:30", "14th of February 2022 2:30 PM UTC+3",
        "14 фeвраля 2022 14ч30м",
    ]  # fmt: skip
    assert set(parse_dates(pa.array(written), "day_first").tolist()) == {AFTERNOON}


@pytest.mark.parametrize(
    ("clocks", "minutes"),
    [(["0.25", "0.5"], [360, 720]), (["0.25", "14.3", "9,15", "10"], [25, 870, 555, 600])],
)
def test_a_column_shows_whether_its_times_are_fractions_of_a_day(clocks, minutes):
    assert parse_clocks(pa.array(clocks)).astype("timedelta64[m]").astype(int).tolist() == minutes


def test_a_heading_merged_over_a_date_and_its_time():
    book = xlsx(grid(f"{RUNS};\n1;14.02.2022;14:30"), [(0, 1, 0, 2)])
    assert column(book, "started_at") == [AFTERNOON]


def test_an_empty_date_of_a_database_is_a_running_unit():
    empties = ("00.00.0000", "01.01.0001 0:00:00", " . . ", "0000-00-00", "В работе.")
    lines = "".join(f"\n1;14.02.2022;{empty}" for empty in empties)
    records = read(f"{RUNS};Дата остановки{lines}")[0].tables[0]
    assert records.dates["stopped_at"].tolist() == [None] * 5
    assert not records.unreadable["stopped_at"].any()


@pytest.mark.parametrize(
    ("header", "cells", "name", "expected"),
    [
        ("Стоимость", ["980,000", "1,250,000.5"], "repair_cost", [980_000, 1_250_000.5]),
        ("Глубина", ["1.980", "2.150", "950,5"], "depth_m", [1980, 2150, 950.5]),
        ("Дебит нефти", ["1,250", 8.125], "oil_rate_tpd", [1.25, 8.125]),
        ("Обводненность", [0.85, 1], "water_cut_pct", [85, 100]),
        ("Обводненность, д. ед.", [0.005], "water_cut_pct", [0.5]),
        ("Наработка", ["240:00"], "run_days", [10]),
        ("Hours run", [240], "run_days", [10]),
        ("7. Наработка, тыс. ч", [2.4], "run_days", [100]),
        ("HP", [100], "motor_power_kw", [74.57]),
    ],
)
def test_numbers_in_a_workbook(header, cells, name, expected):
    book = xlsx([[*RUNS.split(";"), header], *([1, DAY, cell] for cell in cells)])
    assert column(book, name) == pytest.approx(expected)


def test_a_unit_both_in_the_header_and_under_it():
    assert column(f"{RUNS};Depth (ft)\n;;ft\n1;14.02.2022;1000", "depth_m") == [304.8]


@pytest.mark.parametrize(
    "content",
    [
        f"{RUNS}\nЛесное\n7;14.02.2022\nОзёрное\n7;14.02.2022",
        f"Месторождение;{RUNS}\nЛесное\n;7;14.02.2022\nОзёрное м-е\n;7;14.02.2022",
        f"Реестр по Лесному месторождению\n{RUNS}\n7;14.02.2022\nОзёрное field\n7;14.02.2022",
        xlsx(sheets=dict.fromkeys(("Лесное", "Озёрное"), grid(f"{RUNS}\n7;14.02.2022"))),
        "<h1>Месторождение: Лесное</h1><table><tr><td>Well<td>Started<tr><td>7<td>14.02.2022"
        "</table><p>Месторождение: Озёрное</p><table><tr><td>7<td>14.02.2022</table>",
    ],
    ids=["bare", "in its column", "in a title", "sheets", "pages"],
)
def test_fields_that_only_headings_name(content):
    assert column(content, "field") == ["Лесное", "Озёрное"]


def test_other_headings_are_no_fields():
    table = f"{RUNS}\nНовое\n7;14.02.2022\nРемонтное\n8;14.02.2022"
    assert column(table, "field") == [None, None]


def test_a_sheet_that_may_run_on_from_the_one_before_is_warned_of():
    table = grid(f"{RUNS}\n7;14.02.2022")
    assert read(xlsx(sheets={"Oak": table, "More": table[1:]}))[1].looks_like_records


def test_dittos_repeat_the_cell_above_and_a_signature_is_no_row():
    rows = "Итоговое;1;14.02.2022\n-//-;2;14.02.2022\nто же;3;-//-\nГеолог ЦДНГ-1;;____;Иванов"
    records = typed(f"Месторождение;{RUNS}\n{rows}")
    assert [(r["field"], r["started_at"]) for r in records] == [("Итоговое", DAY)] * 3


def test_words_and_marks_around_a_name():
    assert set(map(tidy_number, ("105 скв.", "Скв-105", "105*", "105."))) == {"105"}
    assert set(map(tidy_field, ("Южное м-ние", "м-е Южное", "Южное НГКМ"))) == {"Южное"}


@pytest.mark.parametrize(
    "content",
    [
        f'{RUNS}\n="71";="14.02.2022"',
        '"Well,Started"\n"71,14.02.2022"',
        xlsx([[RUNS], ["71;14.02.2022"]]),
    ],
    ids=["kept as text", "quoted lines", "lines in one column"],
)
def test_text_files_that_have_been_through_excel(content):
    assert typed(content) == [{"well": "71", "started_at": DAY}]


def test_an_export_that_never_quotes_may_have_inches():
    texts = ['"Борец" клин', 'труба 2,5" обрыв']
    assert column(ACTS + "".join(f"1;14.02.2022;{t}\n" for t in texts), "description") == texts


@pytest.mark.parametrize(
    "form",
    [
        "Скважина;71\nДата отказа;14.02.2022;14:30\nОтказавший узел\nНасос\nДата;1.3.22;Дата;?",
        "Скважина __71__\nДата отказа: «_14_» _февраля_ 2022 г. 14:30\nУзел: Насос",
        "Скважина: 71   Дата отказа: 14.02.2022 14:30\nУзел: Насос",
    ],
)
def test_forms_filled_in_freely(form):
    assert typed(xlsx(grid(form))) == [
        {"well": "71", "occurred_at": AFTERNOON, "component": "Насос"}
    ]


@pytest.mark.parametrize("line", ["Наработка;240;час", "Наработка;час;240"])
def test_a_unit_in_its_own_cell_of_a_form(line):
    form = f"Скважина;71\nДата запуска;04.02.2022\nДата отказа;14.02.2022\n{line}"
    assert column(xlsx(grid(form)), "run_days") == [10]


def test_a_log_of_failures_may_name_the_motor():
    log = "Скважина;Дата отказа;Тип ПЭД;Причина остановки\n1;14.02.2022;ПЭД 45-117;Клин"
    assert column(log, "occurred_at") == [DAY]


HALF_CONVERTED = [
    ["Well", "Started"],
    *([1, datetime(2021, 3, day)] for day in range(4, 8)),
    *([1, f"{day}/03/2021"] for day in range(14, 18)),
]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (xlsx(HALF_CONVERTED), "cell B6 holds '14/03/2021' as text.*swapped"),
        (ACTS + '1;14.02.2022;"клин\n2;15.02.2022;обрыв"\n', "row 2: a quotation mark"),
        (xlsx(grid("Скважина;71;72\nДата отказа;14.02.2022;15.02.2022")), "side by side"),
    ],
    ids=["swapped", "stray quotes", "transposed"],
)
def test_what_would_be_lost_is_refused(content, cause):
    with pytest.raises(UnreadableFileError, match=cause):
        typed(content)


def test_errors_and_unworked_formulas_in_binary_workbooks():
    def stop_of(formula):
        return writers.xls([["Stopped"], [xlwt.Formula(formula)]])

    empty_result = b"\x03\0\0\0\0\0\xff\xff"
    broken = stop_of("B2+5").replace(empty_result, b"\x02\0\x17\0\0\0\xff\xff")
    assert read_sheets(broken)[0].row(1) == ["#REF!"]
    assert read_sheets(stop_of("B2+5"))[0].row(1) == [NO_STORED_VALUE]
    assert read_sheets(stop_of('IF(B2>0;B2;"")'))[0].filled_rows().tolist() == [0]
    row_5, error_in_d = b"\x00\x04\x04\0\0\0", b"\x03\x09\x03\0\0\0\0\0\0\0\x17"
    assert list(unread_xlsb_cells(row_5 + error_in_d)) == [((4, 3), "#REF!")]


def test_one_event_told_in_several_ways_is_one_and_two_forms_are_two(office):
    def form(text):
        return grid(f"Скважина;4\nДата отказа;10.03.2022\nОписание;{text}")

    runs = "well;started_at;stopped_at;cause\n"
    acts = "well;occurred_at;restored_at;description\n"
    office.deliver(
        {"forms.xlsx": xlsx(sheets={"1": form("клин"), "2": form("посадка")})},
        runs=runs + "1;01.01.2021\n2;01.01.2021;10.03.2022 14:30\n3;01.01.2021;10.03.2022;соли\n"
        "4;01.01.2021",
        acts=acts + "1;10.03.2022;;посадка\n1;10.03.2022;;клин\n"
        "2;10.03.2022 14:30;12.03.2022 10:00;клин\n3;10.03.2022;;клин",
    )
    office.deliver(
        runs=runs + "2;01.01.2021;10.03.2022",
        acts=acts + "1;10.03.2022;11.03.2022;клин\n2;10.03.2022;12.03.2022;клин",
    )
    assert office.acts("well, occurred_at, restored_at, description, cause_text") == [
        ("1", "2022-03-10", "2022-03-11", "клин", None),
        ("1", "2022-03-10", None, "посадка", None),
        ("2", "2022-03-10 14:30", "2022-03-12 10:00", "клин", None),
        ("3", "2022-03-10", None, "клин", "соли"),
        ("4", "2022-03-10", None, "клин", None),
        ("4", "2022-03-10", None, "посадка", None),
    ]
    assert office.runs()[1] == ("2", "2021-01-01", "2022-03-10 14:30")
    assert office.select("column_name", "meta.corrections", "where well = '2'") == []
