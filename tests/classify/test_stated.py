"""Registers that state the part, symptom or cause in columns, and values that cannot be mapped."""

from pathlib import Path

import pytest

from tests.cli import runlife
from tests.ingest.support import Office

CASES = Path(__file__).parents[1] / "cases"
RUN = "Скважина;Дата запуска;Дата остановки;Причина остановки"


@pytest.fixture
def office(tmp_path):
    return Office(tmp_path)


def labels(office, columns="component, mode, cause", table="core.runs"):
    return office.select(columns, table, "order by well")


def register(header, *rows, reason="отказ"):
    lines = (f"{n};10.01.2025;10.06.2025;{reason};{row}" for n, row in enumerate(rows, start=101))
    return "\n".join([f"{RUN};{header}", *lines])


@pytest.mark.parametrize("table", ["core.runs", "core.incidents"])
def test_a_stated_symptom_wins_and_the_inner_part_gives_the_assembly(office, table):
    office.deliver(register=(CASES / "stated-symptom" / "register.csv").read_bytes())
    assert labels(office, "mode, assembly, cause", table) == [
        ("seized", None, "scale"),
        ("seized", None, "wear"),
        ("seized", None, "scale"),
        ("seized", None, "scale"),
        ("shaft_break", None, "manufacturing_defect"),
        ("winding_short", "winding", "manufacturing_defect"),
        ("insulation_drop", "thrust_bearing", "wear"),
        ("seized", None, "unknown"),
    ]


def test_stated_causes_are_mapped_and_raise_no_question(office):
    office.deliver(register=(CASES / "stated-cause" / "register.csv").read_bytes())
    assert labels(office) == [
        ("pump", "seized", "solids"),
        ("motor", "winding_short", "low_inflow"),
        ("pump", "shaft_break", "poor_repair"),
    ]
    assert office.questions() == []


@pytest.mark.parametrize("apart", [False, True], ids=["one table", "two tables"])
@pytest.mark.parametrize(
    ("reason", "text", "mode"),
    [
        ("Клин", "Насос забит песком, остановлен", "seized"),
        ("Клин", "Снижение подачи", "seized"),
        ("Клин", "R=0", "seized"),
        ("Клин", "Слом вала", "shaft_break"),
        ("Нет подачи", "Клин насоса", "seized"),
        ("ЗСП", "R=0", "insulation_drop"),
    ],
)
def test_a_stop_reason_yields_only_to_a_more_specific_finding(office, reason, text, mode, apart):
    if apart:
        office.deliver(
            register=f"{RUN}\n101;10.01.2025;10.06.2025;{reason}",
            acts=f"Скважина;Дата отказа;Заключение\n101;10.06.2025;{text}",
        )
    else:
        office.deliver(register=register("Заключение", text, reason=reason))
    assert labels(office, "mode") == [(mode,)]


def test_a_value_that_cannot_be_mapped_is_one_question_whose_answer_labels_every_row(office):
    rows = ("Фактор Ж;Клин ЭЦН, соли", "фактор  ж.;", "Фактор Ж;", "1.12;", "11.2;")
    office.deliver(register=register("Причина отказа;Заключение", *rows))
    assert office.questions() == [("Фактор Ж", 3, False), ("1.12", 1, False), ("11.2", 1, False)]
    assert labels(office, "cause") == [("scale",)] + [("unknown",)] * 4

    office.answer("Corrosion", "Не установлена", "Rats")
    assert office.questions("subject") == [("11.2",)]
    assert labels(office, "cause") == [("corrosion",)] * 3 + [("unknown",)] * 2
    office.deliver(later=f"{RUN};Root cause\n900;10.01.2025;10.06.2025;отказ;ФАКТОР Ж")
    assert labels(office, "cause, label_source", "core.incidents")[-1] == ("corrosion", "column")


def test_values_that_are_understood_or_say_not_known_raise_no_question(office):
    rows = (
        "УЭЦН;Износ;Не установлена",
        "Не определен;Засорение;R=0",
        "Гидрозащита;Неизвестно;выясняется",
        "Unknown;Corrosion;Pending",
        "-;нет;ГТМ",
    )
    office.deliver(register=register("Отказавший узел;Вид отказа;Причина отказа", *rows))
    assert office.questions() == []


def test_a_part_beside_a_word_that_is_not_known_is_no_cause(office):
    office.deliver(
        register=register("Причина отказа", "Хрюканье насоса", "Отказ насоса", "Eje roto")
    )
    assert office.questions("subject") == [("Хрюканье насоса",)]


def test_an_own_code_is_among_the_answers(office):
    (office.root / "data").mkdir()
    (office.root / "data" / "taxonomy.csv").write_text(
        "axis,code,name_en,name_ru\ncomponent,anchor,Tubing anchor,Якорь", "utf-8"
    )
    office.deliver(register=register("Отказавший узел", "Поз. Щ")).answer("Tubing anchor")
    assert labels(office, "component") == [("anchor",)]


def test_check_shows_the_question(tmp_path):
    (tmp_path / "register.csv").write_text(register("Вид отказа", "Щ-4", "Щ-4"), "utf-8")
    assert 'Which failure mode is "Щ-4"?' in runlife("check", tmp_path / "register.csv").out


def test_not_established_beside_a_part_is_no_lapse_of_the_crew(office):
    rows = ("ПЭД;;Не установлена", "ЭЦН;Не установлен;не установлено")
    office.deliver(register=register("Отказавший узел;Вид отказа;Причина отказа", *rows))
    assert labels(office) == [("motor", "unknown", "unknown"), ("pump", "unknown", "unknown")]


def test_an_answer_that_the_text_does_not_bear_out_is_flagged(office):
    office.deliver(register=register("Причина отказа;Заключение", "Щ13;Клин, соли")).answer("Wear")
    ((cause, contradiction),) = labels(office, "cause, contradiction", "core.incidents")
    assert (cause, "the text says scale" in contradiction) == ("wear", True)


def test_a_registers_own_column_of_reviews_does_not_make_it_a_review_workbook(office):
    office.deliver(register=register("Review cause", "sand"))
    assert (office.refusals(), len(office.runs())) == ({}, 1)
