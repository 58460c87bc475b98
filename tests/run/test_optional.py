"""A fault in an optional analysis leaves it out, and the month's indices are published."""

from dataclasses import replace

import pytest

from pipeline.common.errors import RunlifeError
from pipeline.run import stages
from tests.cli import query, runlife
from tests.report.reading import Report
from tests.run.short_job import REGISTER

COUNTS = """select (select count(*) > 0 from marts.reliability_indices),
    (select count(*) > 0 from marts.lifetime_summary),
    (select count(*) from meta.omitted_tables) > 0"""


def alter(monkeypatch, name, change):
    """`change` is given what the step has computed."""

    def altered(step):
        changed = replace(step, compute=lambda build: change(step.compute(build)))
        return changed if step.name == name else step

    changed = [stage._replace(steps=list(map(altered, stage.steps))) for stage in stages.STAGES]
    monkeypatch.setattr(stages, "STAGES", changed)


def raising(error):
    def fail(_):
        raise error

    return fail


def with_a_repeated_key(tables):
    return tables | {"marts.lifetime_summary": [{"level": "company", "key": "all"}] * 2}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (raising(ZeroDivisionError("by zero")), "ZeroDivisionError: by zero"),
        (raising(RunlifeError("ours.csv, line 3: a slip.")), "ours.csv, line 3"),
        (lambda tables: tables | {"marts.life_table": "select nothing"}, "BinderException"),
        (raising(PermissionError(13, "Denied", "ours.csv")), "ours.csv: Denied"),
        (with_a_repeated_key, "marts.lifetime_summary failed the check"),
    ],
    ids=["own_fault", "users_slip", "half_stored", "closed_file", "failed_check"],
)
def test_it_is_left_out_and_told_until_it_is_mended(root, mailbox, monkeypatch, change, words):
    with monkeypatch.context() as patch:
        alter(patch, "lifetime_fits", change)
        answer = runlife("run", root)
    assert (answer.status, query(root, COUNTS)) == (0, [(True, False, True)])
    assert query(root, "select survival('company', 'all', 9)") == [(None,)]
    assert mailbox.reached == ["director@example.com", "engineer@example.com"]
    for told in (
        answer.err,
        runlife("status", root).out,
        *(each.get_body().get_content() for each in mailbox),
    ):
        assert "the analysis of run life" in told and words in told

    runlife("run", root)
    assert query(root, COUNTS) == [(True, True, False)]
    assert "Left out" not in runlife("status", root).out
    assert mailbox[2]["To"] == "director@example.com"


@pytest.mark.parametrize(
    ("name", "error"), [("observed_span", KeyError()), ("lifetime_fits", OSError(28, "No space"))]
)
def test_a_fault_in_the_core_or_of_the_disk_still_stops_the_run(root, monkeypatch, name, error):
    alter(monkeypatch, name, raising(error))
    assert runlife("run", root).status == 1
    assert not (root / "warehouse.duckdb").exists()


def test_the_whole_job_and_an_earlier_years_report_with_a_slip_in_a_code_list(tmp_path):
    for name, text in (("inbox/register.csv", REGISTER), ("data/structure.csv", "slip\n1\n")):
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text)
    answer = runlife("run", tmp_path)
    assert answer.status == 0
    assert answer.err.count("structure.csv, line 1") == 1
    report = Report(sorted(tmp_path.glob("reports/annual-2024-en.*")))
    assert report.says(
        "Left out because of a fault in the calculation, in whole or in part: planning"
    )
    omitted = "select list(table_name order by table_name) from meta.omitted_tables"
    (tables,) = query(tmp_path, omitted)[0]
    assert [table for table in tables if "structure" not in table] == ["marts.planning_status"]
