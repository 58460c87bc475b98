"""Where a register says which production shop and which contractor a run had."""

from tests.ingest.support import xlsx

HEAD = ["Скважина", "Дата запуска"]


def shops(office):
    return office.select("well, shop", "core.runs", "order by well")


def test_a_shop_has_one_name_however_it_is_spelled_and_stays_an_own_column(office):
    names = ["ЦДНГ-1", "цднг 1", "Цех № 1", "1", "ЦДНГ-11", "ЦДНГ-1/1"]
    lines = [f"{well};01.02.2024;{name};КРС-Север" for well, name in enumerate(names, start=1)]
    office.deliver({"a.csv": "\n".join(["Скважина;Дата запуска;Цех;Подрядчик", *lines])})
    assert len({shop for _, shop in shops(office)[:4]}) == 1
    assert shops(office)[4:] == [("5", "ЦДНГ-11"), ("6", "ЦДНГ-1/1")]
    own = office.select("count(distinct value)", "core.run_attributes", "where name = 'Цех'")
    assert own == [(3,)]
    assert office.select("distinct contractor", "core.runs") == [("КРС-Север",)]
    assert office.select("distinct name", "core.run_attributes", "order by 1") == [
        ("Подрядчик",),
        ("Цех",),
    ]


def test_a_sheet_or_a_line_above_the_rows_may_name_the_shop(office):
    by_line = [HEAD, ["ЦДНГ-3"], [31, "01.02.2024"], ["ЦДНГ-4"], [41, "01.02.2024"]]
    sheets = {
        "ЦДНГ-2": [HEAD, [21, "01.02.2024"]],
        "Все": by_line,
        "2024": [HEAD, [51, "01.02.2024"]],
    }
    office.deliver({"a.xlsx": xlsx(sheets=sheets)})
    assert shops(office) == [("21", "ЦДНГ-2"), ("31", "ЦДНГ-3"), ("41", "ЦДНГ-4"), ("51", None)]


def test_the_settings_may_name_the_shops_column(office):
    office.configure('[columns]\n"Участок" = "shop"')
    office.deliver({"a.csv": "Скважина;Дата запуска;Участок;Repair shop\n1;01.02.2024;Север;База"})
    assert office.select("shop, repair_shop", "core.runs") == [("Север", "База")]
