import re

from typer.testing import CliRunner

from pipeline.cli import app
from tests.cli import runlife

ACTS = """Акты за май
Объект;Дата отказа;Заключение;Цех
1;01.05.2021;Клин;2
9;02.05.2021
1;32.05.2021"""


def check(*arguments):
    return CliRunner().invoke(app, ["check", *map(str, arguments)], catch_exceptions=False).output


def test_a_file_is_checked_against_its_workspace_and_nothing_is_written(office):
    office.configure('[columns]\n"Объект" = "well"').deliver(a="well;started_at\n1;01.01.2021")
    path = office.drop("acts.csv", ACTS)
    before = sorted(office.root.rglob("*"))
    shown = check(path)
    for line in (
        "acts, header in row 2",
        "Объект → well",
        "Not used: Цех",
        "5 read = 1 kept + 2 rejected + 0 duplicate + 2 not data",
        'row 4: well = "9". No register',
        'B5: occurred_at = "32.05.2021"',
    ):
        assert line in shown
    assert sorted(office.root.rglob("*")) == before


def test_a_file_on_its_own(tmp_path):
    path = tmp_path / "acts.csv"
    path.write_text(ACTS, "utf-8")
    assert re.search(r"acts\.csv would be refused.*no column well.*Объект", check(path))
    path.write_text(ACTS.replace("Объект", "Скв."), "utf-8")
    assert "2 kept + 1 rejected" in check(path)


def test_an_empty_file_is_called_empty(tmp_path):
    (tmp_path / "register.csv").touch()
    answer = runlife("check", tmp_path / "register.csv")
    assert answer.status == 1
    assert "is empty" in answer.err
