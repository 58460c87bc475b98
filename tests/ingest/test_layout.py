"""The clean register, laid out as offices do, reads as the clean register."""

from datetime import datetime, time

import pytest

from pipeline.common.errors import RunlifeError
from pipeline.ingest.cells import UnreadableFileError
from tests.ingest.support import (
    BODY,
    HEADER,
    REGISTER,
    TYPED_REGISTER,
    csv_text,
    read,
    typed,
    vocabulary,
    xlsx,
)

TITLE = [["ООО «Нефть»"], ["Реестр УЭЦН на", datetime(2022, 4, 1)], []]
UNITS = [*HEADER[:6], "Дебит нефти"], [None, "№", "дд.мм.гггг", "дд.мм.гггг", None, None, "т/сут"]
GROUPS = (
    ["Месторождение", "Скважина", "Дата", None, "Причина", "ПЭД", "Дебит нефти"],
    [None, None, "запуска", "остановки", "остановки", "тип", "т/сут"],
)
FOOTER = [
    [],
    ["Итого", 4, None, None, None, None, 2624.6],
    [None, "Всего по кусту 12", 4],
    ["Главный инженер", "Иванов И.И.", datetime(2022, 4, 1)],
    ["Исп. Петров, тел. 12-34"],
    [None, "_________", "(подпись)"],
]
LAYOUTS = {
    "titles": [*TITLE, *REGISTER],
    "column numbers": [HEADER, list(range(1, 8)), *BODY],
    "units": [*UNITS, *BODY],
    "units and numbers": [*TITLE, *UNITS, list(range(1, 8)), *BODY],
    "groups without merges": [*GROUPS, *BODY],
    "group above": [
        [None, None, "Дата"], [*HEADER[:2], "запуска", "остановки", *HEADER[4:]], *BODY
    ],
    "pages": [*TITLE, *GROUPS, *BODY[:2], ["Стр. 2"], *TITLE, *GROUPS, *BODY[2:]],
    "empty rows": [HEADER, [], BODY[0], [], [], *BODY[1:]],
    "totals and signatures": [*REGISTER, *FOOTER],
    "a margin": [[], *([None, None, *row] for row in REGISTER)],
    "row numbers": [["№ п/п", *HEADER], *([at, *row] for at, row in enumerate(BODY, 1))],
    "a second table": [HEADER, *BODY[:2], [], HEADER[::-1], *(row[::-1] for row in BODY[2:])],
    "fields as headings": [
        ["Месторождение: Южное"],
        HEADER[1:],
        *(row[1:] for row in BODY[:3]),
        ["Северное месторождение"],
        BODY[3][1:],
    ],
    "words for no value": [HEADER, BODY[0], [*BODY[1][:3], "в работе", "-", *BODY[1][5:]],
                           BODY[2], [*BODY[3][:5], "н/д", "#Н/Д"]],
    "the export's date as a stop": [
        HEADER, BODY[0], [*BODY[1][:3], datetime(2022, 4, 1), "В работе", *BODY[1][5:]], *BODY[2:]
    ],
}  # fmt: skip


@pytest.mark.parametrize("save", [xlsx, csv_text])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout, save):
    table = LAYOUTS[layout]
    assert typed(save(table)) == TYPED_REGISTER
    (sheet,) = read(save(table))
    assert (sheet.rows_read, sheet.rows_not_data) == (n := sum(map(any, table)), n - len(BODY))


def test_a_three_row_header_with_dates_and_times_apart():
    header = [
        ["Скважина", "Работа УЭЦН", None, None, None, "Наработка"],
        [None, "Запуск", None, "Остановка", None, None],
        [None, "дата", "время", "дата", "время", "час"],
    ]
    merges = [(0, 0, 2, 0), (0, 1, 0, 4), (1, 1, 1, 2), (1, 3, 1, 4), (0, 5, 1, 5)]
    row = [7, datetime(2021, 1, 1), time(8, 15), "02.01.2021", "24:00", 36]
    assert typed(xlsx([*header, row], merges)) == [
        {
            "well": "7",
            "started_at": datetime(2021, 1, 1, 8, 15),
            "stopped_at": datetime(2021, 1, 3),
            "run_days": 1.5,
        }
    ]


def test_a_blank_under_a_value_is_filled_only_by_a_true_merge():
    records = typed(xlsx([HEADER, BODY[0], [None, *BODY[2][1:]]]))
    assert [record.get("field") for record in records] == ["Южное", None]


def test_a_well_may_be_called_like_a_signature_and_a_total_may_have_a_date():
    text = "Field,Well,Started\nTotal,Chief 12,2021-01-01\nИтого,1,2021-01-01"
    assert [record["well"] for record in typed(text)] == ["Chief 12"]


def test_the_reason_for_the_pull_fills_a_blank_reason_for_the_stop():
    text = "Скв.;Пуск;Причина подъема;Причина остановки\n1;1.2.21;ГТМ;\n2;1.2.21;ГТМ;Клин"
    assert [record["stop_reason"] for record in typed(text)] == ["ГТМ", "Клин"]


def test_several_hidden_and_empty_sheets():
    stale = [HEADER, ["Южное", 999, datetime(2020, 1, 1)]]
    sheets = {"old": stale, "a": REGISTER[:3], "empty": [], "b": [HEADER, *BODY[2:]], "c": [["x"]]}
    content = xlsx(sheets=sheets, hidden=["old"])
    assert typed(content) == TYPED_REGISTER
    assert [sheet.name for sheet in read(content) if sheet.looks_like_records] == ["old"]
    assert typed(xlsx(sheets={"a": REGISTER, "b": [["x"]]}, hidden=["a"])) == TYPED_REGISTER


def test_sheets_named_after_fields():
    sheets = {name: [HEADER[1:], *(r[1:] for r in BODY if r[0] == name)] for name, *_ in BODY}
    assert typed(xlsx(sheets=sheets), field_from_sheet_name=True) == TYPED_REGISTER


@pytest.mark.parametrize(
    ("header", "column"),
    [
        ("СКВАЖИНА", "well"), ("№ скв", "well"), ("Скв. №", "well"), ("Cквaжинa", "well"),
        ("Сква-\nжина", "well"), ("Номер\nскважины", "well"), ("Wеll #", "well"),
        ("Дата подъёма", "pulled_at"), ("ДатаЗапуска", "started_at"), ("start_date", "started_at"),
        ("Дата и время отказа", "occurred_at"), ("Дата запуска (факт)", "started_at"),
        ("CHO", "run_days"), ("МРП, сут.", "run_days"), ("Runtime (days)", "run_days"),
        ("Тип / Модель ПЭД", "motor_type"), ("нов/рем", "repairs_before"), ("ГНО", "pump_type"),
        ("Reason for pull", "stop_reason"), ("Failed equipment", "component"),
        ("Краткое описание", "description"), ("Время отказа ГНО", "occurred_at"),
        ("Скваж.", "well"), ("Прич. остан.", "stop_reason"), ("Inst Dt", "installed_at"),
        ("F. arranque", "started_at"), ("FECHA INSTALACION", "installed_at"), ("Дата о.", None),
        ("Pump description", None), ("Lease / Well", "well"),
        ("Corrected Failure Date", "occurred_at"), ("Нараб., сут", "run_days"),
        ("Заводской номер ЭЦН", None),
        ("Дата запуска (план)", None), ("Наработка, циклы", None), ("Тип скважины", None),
    ],
)  # fmt: skip
def test_headers(header, column):
    match = vocabulary().match(header)
    assert (match and match.column) == column


@pytest.mark.parametrize(
    ("header", "cell", "column", "value"),
    [
        ("Наработка (ч)", 48, "run_days", 2),
        ("Run hours", 12, "run_days", 0.5),
        ("Наработка", "36 ч", "run_days", 1.5),
        ("Motor power [hp]", 100, "motor_power_kw", 74.57),
        ("Мощность ПЭД", "45 кВт", "motor_power_kw", 45),
        ("Oil rate, bbl/d", 100, "oil_rate_tpd", 100 * 0.158987 * 0.85),
        ("Дебит нефти, м3/сут", 10, "oil_rate_tpd", 8.5),
        ("Temperature (°F)", 212, "temperature_c", 100),
        ("Depth, ft", 1000, "depth_m", 304.8),
        ("Затраты, тыс. руб.", "1 250,5", "repair_cost", 1_250_500),
        ("Repair cost", "$1,250.50", "repair_cost", 1250.5),
        ("нов/рем", "рем.", "repairs_before", 1),
        ("Газовый фактор", "85,5", "Газовый фактор", 85.5),
    ],
)
def test_units(header, cell, column, value):
    (record,) = typed(xlsx([["well", "started_at", header], [1, "01.02.2021", cell]]))
    assert record[column] == pytest.approx(value)


def test_a_unit_that_is_not_known_is_not_taken_for_days():
    assert "run_days" not in typed("well;started_at;Наработка\n;;недели\n1;01.02.2021;48")[0]


def test_neither_years_among_the_headers_nor_a_wordy_first_row_hide_the_table():
    assert typed(xlsx([["Скв.", "Пуск", 2021, 2022], [1, "01.02.2021", 5, 6]])) == [
        {"well": "1", "started_at": datetime(2021, 2, 1)}
    ]
    records = typed("Месторождение;Скв.;Пуск;Цех\nЮ;Альфа;нет;м\nЮ;1;01.02.2021;")
    assert [record["well"] for record in records] == ["Альфа", "1"]


def test_own_headers_keep_their_units_and_come_before_known_ones():
    own = {"Объект": "well", "Срок": "run_days", "Скважина": "ignore"}
    (record,) = typed("Скважина;объект;Пуск;Срок, ч\nx;5;01.02.2021;48", own)
    assert record == {"well": "5", "started_at": datetime(2021, 2, 1), "run_days": 2}
    with pytest.raises(RunlifeError, match='nearest is "started_at"'):
        vocabulary(Ввод="start_at")


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        (
            "Скважина;Дата остановки;Дата запуска;Причина\n1;01.02.2021;02.02.2021;сеть",
            "acts",
            {"occurred_at": datetime(2021, 2, 1), "restored_at": datetime(2021, 2, 2)},
        ),
        (
            "Скважина;Дата отказа;Дата запуска;Причина\n1;01.02.2021;02.01.2021;соли",
            "combined",
            {"occurred_at": datetime(2021, 2, 1), "started_at": datetime(2021, 1, 2)},
        ),
        (
            "Дата;Скв.;Время остановки;Время запуска;Примечание\n01.02.2021;1;9:05;10:00;гроза",
            "acts",
            {"restored_at": datetime(2021, 2, 1, 10), "description": "гроза"},
        ),
        (
            "Well,Date,Time,Details,Conclusion\n1,2021-02-01,1:05 PM,tripped,cable",
            "acts",
            {"occurred_at": datetime(2021, 2, 1, 13, 5), "description": "tripped\ncable"},
        ),
        ("Скв.;Остановка;Запуск;Описание\n1;01.02.2021;;клин", "acts",
         {"occurred_at": datetime(2021, 2, 1)}),
        ("Well,Installed,Pulled,Failed\n1,2021-02-01,2021-03-01,no", "register",
         {"failure_flag": False}),
        ("Well,Date,Motor load\n1,2021-02-01,0.78", "conditions", {"load_pct": 78}),
    ],
)  # fmt: skip
def test_the_kind_of_table_decides_what_a_column_means(text, kind, expected):
    assert read(text)[0].tables[0].table.roles.kind == kind
    assert typed(text)[0].items() >= expected.items()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "Скважка;Дата запуска;Цех\n1;01.02.2021;2",
            "no column well. The nearest headers: 'Скважка'",
        ),
        ("Well,Commenced,Pulled\n1,2021-02-01,2021-03-01", "no column started_at.*'Commenced'"),
        ("Well,Date,Oil rate\n1,2021-02-01,12", "no column started_at or occurred_at"),
        ("Well,Start,Stop,Note,Start,Stop\n1,1.2.21,1.3.21,,1.4.21,1.5.21", "side by side.*E2"),
    ],
)
def test_a_table_that_leaves_doubt_is_refused(text, message):
    with pytest.raises(UnreadableFileError, match=message):
        read(text)
