from datetime import datetime

import openpyxl
import pytest

from pipeline.ingest.column_uses import describe_columns
from pipeline.ingest.templates import write_templates
from tests.ingest.support import read, typed, xlsx

DAY = datetime(2021, 6, 3)
ACT = {
    "act_no": "12",
    "field": "Южное",
    "well": "105",
    "occurred_at": DAY,
    "component": "ПЭД",
    "description": "R=0.\nПробой обмотки",
}
FORMS = {
    "beside": [
        ["АКТ № 12 от 10.06.2021"],
        ["Месторождение:", None, "Южное"],
        ["Скважина:", None, 105],
        ["Дата отказа:", None, DAY],
        ["Виновная сторона:"],
        ["Отказавший узел:", None, "ПЭД"],
        ["Заключение:"],
        [],
        ["R=0."],
        ["Пробой обмотки"],
        ["Председатель комиссии Иванов"],
    ],
    "pairs": [
        ["№ акта", 12, "Месторождение", "Южное"],
        ["Скважина", 105, "Дата отказа", "«03» июня 2021 г."],
        ["Виновная сторона", None, "Отказавший узел", "ПЭД"],
        ["Заключение", ACT["description"]],
    ],
    "under": [
        ["Акт расследования № 12"],
        ["Месторождение", "Скважина", "Дата отказа"],
        ["Южное", 105, DAY],
        [],
        ["Отказавший узел", "Виновная сторона"],
        ["ПЭД"],
        ["Заключение"],
        [ACT["description"]],
    ],
    "in one cell": [
        ["1. № акта: 12"],
        ["2. Месторождение: Южное", "Скважина № 105"],
        ["3. Дата отказа: 03.06.2021"],
        ["4. Отказавший узел: ПЭД"],
        [f"5. Заключение: {ACT['description']}"],
    ],
}


@pytest.mark.parametrize("form", FORMS)
def test_a_form_is_one_act(form):
    assert typed(xlsx(FORMS[form])) == [ACT]


def test_each_sheet_is_a_form_and_a_fault_names_its_cell(office):
    faulty = [["Скважина", 105], ["Заключение", "Клин"], ["Дата отказа", "31.06.2021"]]
    forms = xlsx(sheets={"1": FORMS["beside"], "2": faulty})
    office.deliver({"acts.xlsx": forms}, register="well;started_at\n105;01.01.2021")
    assert office.acts("act_no, source_sheet") == [("12", "1")]
    assert office.rejected("source_sheet, source_cell") == [("2", "B3")]


@pytest.mark.parametrize("language", ["en", "ru"])
def test_every_header_of_the_templates_is_understood(tmp_path, language):
    write_templates(tmp_path, language)
    tables = [read(path.read_bytes())[0].tables[0] for path in tmp_path.iterdir()]
    kinds = sorted(records.table.roles.kind for records in tables)
    assert kinds == ["acts", "acts", "conditions", "readings", "register"]
    assert [(len(records), describe_columns(records)[1]) for records in tables] == [(0, [])] * 5


def test_the_form_template_once_filled_in(tmp_path):
    write_templates(tmp_path, "ru")
    path = tmp_path / "бланк-акта.xlsx"
    book = openpyxl.load_workbook(path)
    labels = ("№ акта", "Месторождение", "Скважина", "Дата отказа", "Отказавший узел", "Заключение")
    values = dict(zip(labels, ACT.values(), strict=True))
    for label, box in book.active.iter_rows():
        box.value = values.get(label.value)
    book.save(path)
    assert typed(path.read_bytes()) == [ACT]
