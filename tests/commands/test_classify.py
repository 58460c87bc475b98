import csv
import io

import pytest

from tests.cli import runlife


def classified(*arguments):
    answer = runlife("classify", *arguments)
    assert answer.status == 0, answer.err
    return list(csv.DictReader(io.StringIO(answer.out)))


def test_a_row_comes_out_for_each_row_and_only_the_text_counts(tmp_path):
    path = tmp_path / "acts.csv"
    path.write_text(
        "component;Заключение\nmotor;Клин ЭЦН, соли\nmotor;\nmotor;Клин ЭЦН, соли\n", "cp1251"
    )
    first, blank, repeated = classified(path)
    assert first == repeated
    assert first == {
        "description": "Клин ЭЦН, соли",
        "component": "pump",
        "mode": "seized",
        "cause": "scale",
        "category": "environment",
        "onset": "gradual",
        "confidence": "0.97",
        "evidence": "component: Клин ЭЦН; mode: Клин ЭЦН; cause: соли",
        **{f"{axis}_confidence": "0.97" for axis in ("component", "mode", "cause")},
    }
    assert (blank["component"], blank["confidence"]) == ("unknown", "0.0")


def test_a_text_never_opens_as_a_formula(tmp_path):
    path = tmp_path / "acts.csv"
    path.write_text("description\n=1+1 pump stuck\n")
    assert classified(path)[0]["description"] == "'=1+1 pump stuck"


def test_another_column_and_a_workspaces_own_words(tmp_path):
    (tmp_path / "inbox").mkdir()
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "lexicon.csv").write_text("kind,code,phrases\ncomponent,cable,snake\n")
    path = tmp_path / "acts.csv"
    path.write_text("description,Remark\npump stuck,snake burnt\n")
    assert classified(path, "--column", "remark")[0]["component"] == "unknown"
    assert (
        classified(path, "--column", "remark", "--workspace", tmp_path)[0]["component"] == "cable"
    )


@pytest.mark.parametrize(
    ("content", "status", "cause"),
    [(None, 2, "is not a file"), ("well,cost\n1,2\n", 1, "there is no column description")],
)
def test_a_file_that_cannot_be_used_is_named(tmp_path, content, status, cause):
    path = tmp_path / "acts.csv"
    if content:
        path.write_text(content)
    answer = runlife("classify", path)
    assert (answer.status, answer.out) == (status, "")
    assert str(path) in answer.err
    assert cause in answer.err
