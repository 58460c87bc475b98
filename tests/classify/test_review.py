"""The review workbook, from the warehouse to the engineer and back through the inbox."""

import shutil

import openpyxl
import pytest

from pipeline.classify.review import acts_to_review, write_workbook
from pipeline.warehouse.database import literal
from tests.cli import runlife
from tests.support import from_inbox, make

REGISTER = """field,well,started_at,stopped_at,stop_reason
North,1,2021-01-01,2021-06-01,failure
North,2,2021-01-01,2021-07-01,failure
North,3,2021-01-01,2021-08-01,failure
"""
ACTS = """field,well,act_no,occurred_at,description,repair_cost
North,1,11,2021-06-01,R=0,100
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


def workbook(build, path, language="en", everything=False):
    write_workbook(path, build.db, acts_to_review(build.db, 0.6, everything), language)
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
    assert [(cell.value, cell.data_type) for cell in texts] == [("=R=0", "s"), ("R=0", "s")]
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
    assert [act["well"] for act in acts_to_review(build.db, 0.6, everything=False)] == ["1"]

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
