"""A workspace's own list of the annex's sheets, and its own names for them."""

import openpyxl
import pytest

from pipeline.common.shipped import TEMPLATES_DIR
from pipeline.report.annex import write_annex
from pipeline.report.context import open_context
from tests.report.fleets import three_wells

OWN = """
[sheets."Наши скважины"]
table = "core.runs"
order = "run_id"
columns = "well run_id"
"""


def annex(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, "cp1251")
    build, warnings = three_wells(), []
    context = open_context(
        [root, TEMPLATES_DIR], build.settings, build.db, build.db, 2025, None, pytest.fail
    )
    write_annex(context, root / "annex.xlsx", root, warnings.append)
    return openpyxl.load_workbook(root / "annex.xlsx"), warnings


def test_it_takes_the_place_of_the_shipped_one(tmp_path):
    book, warnings = annex(tmp_path, {"annex.toml": OWN})
    assert (book.sheetnames[1:], warnings) == (["Наши скважины"], [])
    runs = three_wells().db.execute("select well, run_id from core.runs order by run_id").fetchall()
    assert list(book.worksheets[1].values)[1:] == runs


@pytest.mark.parametrize(
    ("right", "wrong", "named"),
    [
        ("core.runs", "core.run", "core.run"),
        ("well ", "wel ", "wel"),
        ('order = "run_id"', 'order = "run"', "run"),
        ("columns", "colums", "columns"),
        ("]", "", "line 2"),
    ],
)
def test_one_with_a_slip_is_named_and_the_shipped_one_is_used(tmp_path, right, wrong, named):
    book, (warning,) = annex(tmp_path, {"annex.toml": OWN.replace(right, wrong)})
    assert "annex.toml is not used" in warning
    assert named in warning.partition("sheets:")[2]
    assert len(book.sheetnames) > 5


def test_a_name_that_excel_forbids_becomes_the_nearest_that_it_allows(tmp_path):
    sheets = "".join(OWN.replace('"Наши скважины"', name) for name in ("indices", "wells"))
    long = "Failures/stops [all of them], by field and year"
    wording = f"[annex]\ncontents = \"'What?'\"\nindices.name = '{long}'\nwells.name = '{long}'"
    book, _ = annex(tmp_path, {"annex.toml": sheets, "wording/en/ours.toml": wording})
    names = ["What-", "Failures-stops -all of them-, b", "Failures-stops -all of them-, 2"]
    assert book.sheetnames == names
    assert [row[0] for row in book.worksheets[0].values][1:3] == names[1:]
