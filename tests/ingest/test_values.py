"""Dates, numbers, names, designations and stop reasons."""

from datetime import datetime

import numpy as np
import pyarrow as pa
import pytest
from babel.dates import format_datetime
from babel.numbers import format_decimal
from hypothesis import given
from hypothesis import strategies as st

from pipeline.common.code_lists import CodeLists
from pipeline.ingest import equipment, names
from pipeline.ingest.cells import UnreadableFileError, sheet_from_rows
from pipeline.ingest.dates import parse_dates
from pipeline.ingest.numbers import parse_numbers
from pipeline.ingest.stop_reasons import StopReasons
from tests.ingest.support import typed, xlsx

MINUTES = st.datetimes(datetime(1970, 1, 1), datetime(2059, 12, 31)).map(
    lambda moment: moment.replace(second=0, microsecond=0)
)
DATE_FORMS = [
    ("ru", "dd.MM.yyyy HH:mm"), ("ru", "d.M.yy H:mm:ss"), ("ru", "d MMMM yyyy 'г.' HH:mm"),
    ("ru", "dd MMM yy, HH.mm"), ("ru", "dd.MM.yyyy'г.' 'в' HH-mm"),
    ("ru", "«dd» MMMM y 'года' H:mm"),
    ("en", "yyyy-MM-dd'T'HH:mm:ss'+03:00'"), ("en", "yyyy/M/d H:mm"), ("en", "dd-MMM-yy HH:mm"),
    ("en", "EEEE, MMMM d, yyyy h:mm a"), ("en", "dd/MM/yyyy HH:mm"), ("en", "M/d/yy h:mm:ss a"),
    ("en", "MM/dd/yyyy HH:mm"), ("en", "yyyyMMdd HH:mm"), ("en", "yyyy-MM-dd HH:mm:ss.SSS"),
]  # fmt: skip


def cells(texts):
    return sheet_from_rows("", [[text] for text in texts]).column(0, np.arange(len(texts)))


@given(st.lists(MINUTES, min_size=1, max_size=4))
def test_dates_as_babel_writes_them(moments):
    for locale, form in DATE_FORMS:
        texts = [format_datetime(moment, form, locale=locale) for moment in moments]
        order = "month_first" if form.startswith("M") else "day_first"
        assert parse_dates(cells(texts), order).tolist() == moments, texts


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("44197", datetime(2021, 1, 1)),
        ("44197,75", datetime(2021, 1, 1, 18)),
        ("31.12.2020 24:00", datetime(2021, 1, 1)),
        ("03.04.2021", datetime(2021, 4, 3)),
        ("29.02.2020", datetime(2020, 2, 29)),
        *((text, None) for text in ("29.02.2021", "13.13.2021", "01.02.202", "01.02.20211")),
        *((text, None) for text in ("01.02.2021 25:00", "май 2021", "040121")),
        ("01.02.2021 - 05.02.2021", None),
    ],
)
def test_dates(text, expected):
    assert parse_dates(cells([text]), "month_first").tolist() == [expected]


@given(st.lists(st.text("0123456789.,/-: eгT+²٣", max_size=20), min_size=1))
def test_any_text_gives_a_value_or_none(texts):
    column = pa.array(texts)
    assert len(parse_dates(column, "day_first")) == len(parse_numbers(column, ",")) == len(texts)


def test_the_order_of_day_and_month_comes_from_evidence_then_the_setting():
    def start(text, **settings):
        return typed(f"well,started_at,stopped_at\n1,03/04/2021,\n{text}", **settings)[0]

    assert start("2,13/04/2021,")["started_at"] == datetime(2021, 4, 3)
    assert start("2,04/13/2021,", date_order="day_first")["started_at"] == datetime(2021, 3, 4)
    assert start("2,01/01/2021,04/13/2021")["started_at"] == datetime(2021, 3, 4)
    assert start("", date_order="month_first")["started_at"] == datetime(2021, 3, 4)
    with pytest.raises(UnreadableFileError, match=r"cell B2 holds '03/04/2021'. Which comes first"):
        start("")
    with pytest.raises(UnreadableFileError, match=r"B3 holds '13/04/2021'"):
        start("2,13/04/2021,\n3,04/13/2021,")


@given(st.lists(st.decimals(-(10**9), 10**9, places=3), min_size=1, max_size=4))
def test_numbers_as_babel_writes_them(numbers):
    for locale, mark in (("ru", ","), ("en", "."), ("de", ","), ("sv", ",")):
        texts = [format_decimal(number, locale=locale) for number in numbers]
        assert parse_numbers(cells(texts), mark).tolist() == list(map(float, numbers)), texts


def test_what_is_no_number():
    texts = ["12 5", "1,2,3", "10-12", "1.2.3", "inf", "1e999", "12.03.2021"]
    assert np.isnan(parse_numbers(cells(texts), ".")).all()


def test_a_comma_before_three_digits_is_settled_by_evidence_or_asked_about():
    def depth(header, *values, **settings):
        lines = "".join(f"\n1;01.02.2021;{value}" for value in values)
        return typed(f"well;started_at;{header}{lines}", **settings)[0]["depth_m"]

    assert depth("depth", "1,250", "980.5") == 1250
    assert depth("depth", "1,250", "980,5") == 1.25
    assert depth("depth", "1.250", "980,5") == 1250
    assert depth("depth", "1,250", decimal_mark=".") == 1250
    assert depth("Глубина", "1,250") == 1.25
    with pytest.raises(UnreadableFileError, match=r"cell C2 holds '1,250'.*decimals or thousands"):
        depth("depth", "1,250", "980")


def test_a_workbooks_own_number_is_not_swayed_by_text_beside_it():
    table = [["well", "started_at", "Дебит нефти"], [1, "1.2.21", 1.125], [2, "1.2.21", "2,5"]]
    assert [record["oil_rate_tpd"] for record in typed(xlsx(table))] == [1.125, 2.5]
    table.append([3, "1.2.21", "3,125"])
    assert [record["oil_rate_tpd"] for record in typed(xlsx(table))] == [1.125, 2.5, 3.125]


def test_wells_in_one_spelling():
    same = {
        "105": ["105", "105.0", "0105", "скв. № 105"],
        "5А": ["5А", "5a", "5 а", "5-А"],
        "10-5": ["10-5", "10–5"],
        "10/5": ["10/5"],
        "Ya_724": ["YA_724", "Ya_724", "ya 724"],
    }
    spellings = pa.array([text for texts in same.values() for text in texts])
    unified = names.unified(spellings, names.tidy_number, names.number_key).to_pylist()
    assert unified == [well for well, texts in same.items() for _ in texts]


@pytest.mark.parametrize(
    ("designation", "parts"),
    [
        ("ПЭД 32-103", ("ПЭД", 32, 103, None)),
        ("пэднт 45–117", ("ПЭДНТ", 45, 117, None)),
        ("ПЭД2КТ 56-103", ("ПЭД2КТ", 56, 103, None)),
        ("ПЭДН63-117-1100/071", ("ПЭДН", 63, 117, 1100)),
        ("ЭДС-110-117М", ("ЭДС", 110, 117, None)),
        ("PED-45-117", ("PED", 45, 117, None)),
        ("ПЭД-125", ("ПЭД", 125, None, None)),
        ("456 series, 120 HP", (None, 89.5, None, None)),
        ("Maximus 562", (None, None, None, None)),
    ],
)
def test_motors(designation, parts):
    motor = equipment.motor_parts(designation)
    assert (motor.series, motor.power_kw, motor.housing_mm, motor.voltage_v) == parts


@pytest.mark.parametrize(
    ("designation", "tidy", "parts"),
    [
        ("ЭЦНМ5-80-2250", "ЭЦНМ5-80-2250", ("5", 80, 2250)),
        ("ЭЦН5а–80-2350", "ЭЦН5А-80-2350", ("5А", 80, 2350)),
        ("УЭЦН 5A-80-2350", "ЭЦН5А-80-2350", ("5А", 80, 2350)),
        ("ВНН5-25-800/03-023", "ВНН5-25-800/03-023", ("5", 25, 800)),
        ("MT5A-80-2400", "МТ5А-80-2400", ("5А", 80, 2400)),
        ("ЭЦН-125-1300", "ЭЦН-125-1300", (None, 125, 1300)),
        ("D700EZ", "D700EZ", (None, 111, None)),
        ("Насос  особый", "Насос особый", (None, None, None)),
    ],
)
def test_pumps(designation, tidy, parts):
    pump = equipment.pump_parts(equipment.tidy_pump(designation))
    assert (equipment.tidy_pump(designation), (pump.size, pump.rate_m3d, pump.head_m)) == (
        tidy,
        parts,
    )


def test_stop_reasons(tmp_path):
    expected = {
        "failure": ["R-0", "Клин после ГРП", "после ГРП нет подачи", "Внеплановая", "Полёт",
                    "Fractured shaft", "Обводнение ПЭД", "ППР"],
        "planned": ["ГТМ (снижение подачи)", "Watered out", "Отказа нет", "перевод в ППД",
                    "Своё  СЛОВО"],
        None: ["Прочие", "переводник"],
    }  # fmt: skip
    reasons = StopReasons(CodeLists(), {"свое слово": "planned", "ппр": "failure"})
    for kind, texts in expected.items():
        assert {text: reasons.kind(text) for text in texts} == dict.fromkeys(texts, kind)
