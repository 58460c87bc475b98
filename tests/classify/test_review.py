"""The review workbook, from the warehouse to the engineer and back through the inbox."""

import io
import shutil

import openpyxl
import pytest

from pipeline.classify.review import write_workbook
from pipeline.classify.review_groups import rows_to_review
from pipeline.common.code_lists import CodeLists
from pipeline.warehouse.database import literal
from tests.cli import runlife
from tests.ingest.support import Office
from tests.support import from_inbox, make, offenders

REGISTER = """field,well,started_at,stopped_at,stop_reason
North,1,2021-01-01,2021-06-01,failure
North,2,2021-01-01,2021-07-01,failure
North,3,2021-01-01,2021-08-01,failure
"""
ACTS = """field,well,act_no,occurred_at,description,repair_cost
North,1,11,2021-06-01,Нет звезды,100
North,2,12,2021-07-01,=R=0,900
North,3,13,2021-08-01,"Клин насоса, соли",5000
"""
# The same acts from another system: other headers, order and dates, and one text reworded.
EXPORTED_AGAIN = """Месторождение;Скважина;№ акта;Дата отказа;Описание
North;3;13;01.08.2021;Клин насоса, соли
North;2;12;02.07.2021;R=0, пробой обмотки ПЭД
"""


def built(root):
    return make(from_inbox(root), "core.event_losses", "core.taxonomy")


def listed(build, everything=False):
    return rows_to_review(build.db, CodeLists(), 0.85, everything)


def workbook(build, path, language="en", everything=False):
    write_workbook(path, build.db, listed(build, everything), language)
    return openpyxl.load_workbook(path)


def column(book, header):
    return next(cells[1:] for cells in book.worksheets[0].columns if cells[0].value == header)


def labels(build):
    query = "select component, cause, label_source from core.incidents order by well"
    return make(build, "core.incidents").db.execute(query).fetchall()


def with_inputs(root):
    (root / "inbox").mkdir()
    (root / "inbox" / "register.csv").write_text(REGISTER, "utf-8")
    (root / "inbox" / "acts.csv").write_text(ACTS, "utf-8")
    return root


@pytest.fixture
def root(tmp_path):
    return with_inputs(tmp_path)


@pytest.fixture(scope="module")
def unreviewed(tmp_path_factory):
    return built(with_inputs(tmp_path_factory.mktemp("unreviewed")))


def test_doubtful_acts_are_listed_costliest_first_with_lists_to_choose_from(unreviewed, tmp_path):
    book = workbook(unreviewed, tmp_path / "review.xlsx")
    texts = column(book, "description")
    assert [(cell.value, cell.data_type) for cell in texts] == [("=R=0", "s"), ("Нет звезды", "s")]
    choice = column(book, "review_cause")[0].coordinate
    (rule,) = (each for each in book["Review"].data_validations.dataValidation if choice in each)
    sheet, cells = rule.formula1.split("!")
    choices = [cell.value for (cell,) in book[sheet.strip("'")][cells]]
    assert (choices[0], choices[-2], len(choices)) == ("Installation error", "Not established", 25)


def test_a_decision_holds_through_a_new_export_until_it_is_changed(unreviewed, root):
    book = workbook(unreviewed, root / "untouched.xlsx", "ru")
    column(book, "review_component")[0].value = "Гидрозащита"
    column(book, "review_cause")[0].value = "Негерметичность уплотнений"
    book.save(root / "inbox" / "review.xlsx")
    reviewed = [
        ("unknown", "unknown", "text"),
        ("protector", "seal_leak", "review"),
        ("pump", "scale", "text"),
    ]
    assert labels(from_inbox(root)) == reviewed

    (root / "inbox" / "review.xlsx").unlink()
    shutil.copy(root / "untouched.xlsx", root / "inbox")
    (root / "inbox" / "export.csv").write_text(EXPORTED_AGAIN, "cp1251")
    build = built(root)
    assert labels(build) == reviewed
    assert build.value("select mode from core.incidents where well = '2'") == "winding_short"
    assert [act["well"] for act in listed(build)] == ["1"]

    book = workbook(build, root / "review.xlsx", everything=True)
    (decided,) = (cell for cell in column(book, "review_cause") if cell.value)
    decided.value = "Poor repair"
    decided.offset(column=-2).value = "Leave to runlife"
    book.save(root / "inbox" / "second.xlsx")
    assert labels(from_inbox(root))[1] == ("motor", "poor_repair", "review")


def test_the_command_never_overwrites_an_earlier_workbook(unreviewed, tmp_path):
    unreviewed.db.execute(
        f"attach {literal(tmp_path / 'warehouse.duckdb')} as published; "
        "copy from database memory to published; detach published"
    )
    first, second = (runlife("review", tmp_path).out.strip() for _ in range(2))
    assert first != second
    keys = [cell.value for cell in column(openpyxl.load_workbook(first), "act_key")]
    assert len(set(keys)) == len(keys) == 2


def test_the_command_asks_for_a_run_first(root):
    answer = runlife("review", root)
    assert answer.status == 1
    assert "runlife run" in answer.err


def fleet(root, *acts):
    """Each act is a text, or a text and its cost, in a well of its own."""
    office = Office(root)
    return office.deliver(failures=failures(acts))


def failures(acts, first_well=10):
    lines = ["well;started_at;stopped_at;stop_reason;description;repair_cost"]
    for well, act in enumerate(acts, start=first_well):
        text, cost = act if isinstance(act, tuple) else (act, 100)
        lines.append(f"{well};2021-01-01;2021-06-01;failure;{text};{cost}")
    return "\n".join(lines)


def decide(office, everything=False, drop=None, **columns):
    """Fill in these columns from the top, and deliver the workbook."""
    build = make(office.build, "core.event_losses", "core.taxonomy")
    book = workbook(build, office.root / "review.xlsx", everything=everything)
    for name, values in columns.items():
        for cell, value in zip(column(book, f"review_{name}"), values, strict=False):
            cell.value = value
    if drop:
        book.worksheets[0].delete_cols(column(book, drop)[0].column)
    book.save(out := io.BytesIO())
    return office.deliver({"review.xlsx": out.getvalue()})


def parts(office):
    return [part for (part,) in office.select("component", "core.runs", "order by well")]


@pytest.mark.parametrize(
    ("first", "second", "is_alike"),
    [
        ("Пробой кабеля", "КЛ - прабой на гл. 1340 м", True),
        ("Шнурок квакнул", "скв. 12: опять квакнул шнурок, 03.02.2024", True),
        ("Шнурок квакнул", "Шнурок не квакнул", False),
        ("Шнурок норма, бочонок квакнул", "Бочонок норма, шнурок квакнул", False),
        ("Клин ЭЦН", "Клин ЭЦН, в/о", False),
        ("R=0", "R=500", False),
        ("Отказ, код 17", "Отказ, код 18", False),
        ("Авария E17", "Авария E18", False),
        ("Error 12", "Error 13", False),
        ("Ток 0 А", "Ток 90 А", False),
        ("Отказ 01.02.2024, клин", "Отказ 03.04.2024, клин", True),
        ("4.2", "4.3", False),
    ],
)
def test_which_texts_are_alike(first, second, is_alike, tmp_path):
    groups = listed(make(fleet(tmp_path, first, second).build, "core.event_losses"))
    assert len(groups) == (1 if is_alike else 2)


def test_groups_with_more_failures_or_more_money_come_first(tmp_path):
    acts = ["дудка свистнула", *["шнурок квакнул"] * 4, ("бочонок мяукнул", 5000), "R=0", "R=0"]
    groups = listed(make(fleet(tmp_path, *acts).build, "core.event_losses"))
    assert [(row["description"], row["like_acts"], row["repair_cost"]) for row in groups] == [
        ("бочонок мяукнул", 1, 5000),
        ("шнурок квакнул", 4, 400),
        ("дудка свистнула", 1, 100),
        # Every word of it was read, so there is little to mend.
        ("R=0", 2, 200),
    ]


def test_one_decision_labels_its_group_and_later_texts_like_it(tmp_path):
    office = fleet(tmp_path, "Шнурок квакнул", "квакнул шнурок на 1200 м", "дудка свистнула")
    assert parts(decide(office, component=["Cable"])) == ["cable", "cable", "unknown"]
    later = ("ШНУРОК КВАКНУЛ, скв. 7", "шнурок не квакнул")
    assert parts(office.deliver(later=failures(later, 20)))[3:] == ["cable", "unknown"]
    # The decision stays with its words when its own act is reworded.
    office.deliver(mended=failures(["дудка свистнула"]))
    assert parts(office)[1:4] == ["cable", "unknown", "cable"]


@pytest.mark.parametrize("choice", [{"scope": ["This act only"]}, {"drop": "review_scope"}])
def test_a_decision_on_one_act_or_in_an_earlier_workbook_stays_with_its_act(tmp_path, choice):
    office = decide(fleet(tmp_path, ("R=0", 900), "R=0"), component=["Cable"], **choice)
    assert parts(office) == ["cable", "unknown"]


def test_an_acts_own_decision_beats_its_groups_and_two_that_differ_reach_no_other(tmp_path):
    for name, scope, third in (("a", "This act only", "cable"), ("b", "All like texts", "unknown")):
        office = fleet(tmp_path / name, ("R=0", 900), ("R=0", 800), "R=0")
        decide(office, True, component=["Cable", "Motor"], scope=["All like texts", scope])
        assert parts(office) == ["cable", "motor", third]
    (problem,) = offenders(office.build, "review_decisions_are_usable")
    assert "gives a like text another component" in problem


def test_one_act_can_be_left_out_of_its_groups_decision(tmp_path):
    office = decide(fleet(tmp_path, ("R=0", 900), ("R=0", 800), "R=0"), component=["Cable"])
    decide(office, True, component=["Cable", "Leave to runlife"])
    assert parts(office) == ["cable", "unknown", "cable"]


def test_a_workbook_works_without_its_texts_and_is_refused_without_its_keys(tmp_path):
    office = decide(fleet(tmp_path / "a", "R=0", "R=0"), component=["Cable"], drop="description")
    assert parts(office) == ["cable", "cable"]
    office = decide(fleet(tmp_path / "b", "R=0", "R=0"), component=["Cable"], drop="act_key")
    assert "act_key is missing" in office.refusals()["review.xlsx"]
