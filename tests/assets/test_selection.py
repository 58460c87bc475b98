"""Dagster's buttons: a part of the assets, a re-execution, and a worker that is lost."""

from pathlib import Path

import dagster as dg
import pytest

from pipeline.common.errors import RunlifeError
from pipeline.common.workspace import Workspace
from pipeline.definitions import definitions
from pipeline.run import publish, stages
from pipeline.run.last_run import LastRun, save_last_run, time_text
from pipeline.warehouse.checks import Check
from tests.cli import query, runlife
from tests.run.short_job import LATE_ROW, REGISTER, shorten

MART, WAREHOUSE, REPORTS = ["marts", "reliability_indices"], ["warehouse"], ["reports"]


@pytest.fixture
def root(root):
    """Published with three runs, and a fourth waiting in the inbox."""
    assert runlife("run", root, "--no-report").status == 0
    (root / "inbox" / "register.csv").write_text(REGISTER + LATE_ROW)
    return root


def job_of(root):
    return definitions(Workspace(Path(root))).resolve_job_def("runlife")


def materialize(root, *keys, **options):
    selection = [dg.AssetKey(key) for key in keys] or None
    return job_of(root).execute_in_process(
        asset_selection=selection, raise_on_error=False, **options
    )


def runs(root):
    return query(root, "select count(*) from core.runs")[0][0]


def failures_mailed(mailbox):
    return [letter.get_content() for letter in mailbox if "failed" in letter["Subject"]]


@pytest.mark.parametrize(
    "keys", [[MART], [["core", "observation"]], [WAREHOUSE], [["staging", "runs"], REPORTS]]
)
def test_any_selection_of_tables_publishes_a_whole_warehouse(root, mailbox, keys):
    assert materialize(root, *keys).success
    failures = "select sum(failures) from marts.reliability_indices where period_kind = 'year'"
    assert (runs(root), query(root, f"{failures} and level = 'company'")) == (4, [(3,)])
    status = runlife("status", root).out
    assert ", published." in status and "failed" not in status and "inbox has" not in status
    assert [path.read_text() for path in root.glob("reports/*.pdf")] == ["4 runs"] * (
        REPORTS in keys
    )
    assert failures_mailed(mailbox) == []


def test_the_reports_alone_leave_the_inbox_unseen(root, mailbox):
    assert materialize(root, REPORTS).success
    assert (root / "reports" / "annual-2024-en.pdf").read_text() == "3 runs"
    status = runlife("status", root).out
    assert "the reports alone" in status and "inbox has changed" in status
    assert "failed" not in status
    assert mailbox.reached == ["director@example.com"]


def test_the_reports_alone_do_not_hide_a_failed_run(root):
    runlife("run", root, "--as-of", "2020-01-01")
    assert materialize(root, REPORTS).success
    assert "The last run failed: The as-of date 2020-01-01" in runlife("status", root).out


def test_the_checks_alone_change_nothing(root):
    before = runlife("status", root).out
    checks = job_of(root).asset_layer.asset_graph.asset_check_keys
    job = job_of(root).get_subset(asset_selection=set(), asset_check_selection=set(checks))
    result = job.execute_in_process()
    assert len(result.get_asset_check_evaluations()) == len(stages.CHECKS) + 1
    assert (runs(root), runlife("status", root).out) == (3, before)


def test_a_selection_that_cannot_work_is_refused_in_a_sentence(root):
    (root / "warehouse.duckdb").unlink()
    (failure,) = materialize(root, REPORTS).get_step_failure_events()
    assert failure.step_failure_data.user_failure_data.description.startswith(
        "There is no warehouse"
    )


def break_reports(patch):
    def without_pango(*_, **__):
        raise RunlifeError("Install Pango.")

    patch.setattr(publish, "write_report", without_pango)


@pytest.mark.parametrize("fault", ["reports", "check", "table"])
def test_a_re_execution_from_the_failure_ends_well(root, mailbox, monkeypatch, tmp_path, fault):
    switch = tmp_path / "switch.csv"
    switch.write_text("problem\n" + "wrong\n" * (fault == "check"))
    offenders = f"select problem from read_csv('{switch}', header = true), core.runs"
    shorten(monkeypatch.setattr, [Check("switch", True, "It is off.", offenders)])
    job = dg.build_reconstructable_job(__name__, "job_of", (str(root),))
    with dg.instance_for_test() as instance:
        with monkeypatch.context() as patch:
            if fault == "reports":
                break_reports(patch)
            if fault == "table":
                patch.setattr("pipeline.warehouse.build.Build._store_published", None)
            failed = dg.execute_job(job, instance)
        switch.write_text("problem\n")
        again = dg.ReexecutionOptions.from_failure(failed.run_id, instance)
        assert not failed.success
        assert dg.execute_job(job, instance, reexecution_options=again).success
    assert (root / "reports" / "annual-2024-en.pdf").read_text() == "4 runs"
    assert "failed" not in runlife("status", root).out
    assert len(failures_mailed(mailbox)) == 1


@pytest.mark.parametrize("end", ["killed_at_work", "killed_at_once", "told_itself"])
def test_a_lost_worker_is_reported_once(root, mailbox, end):
    workspace = Workspace(root)
    save_last_run(workspace, LastRun("2025-01-03 06:00:00", "", "2025-01-03 06:01:00", True))
    with dg.instance_for_test() as instance:
        if end == "told_itself":
            (root / "inbox" / "register.csv").unlink()
            (root / "archive" / "index.json").unlink()
            run = materialize(root, MART, instance=instance).dagster_run
        else:
            run = instance.add_run(dg.DagsterRun("runlife", tags={"runlife/recorded": "a parent"}))
        if end == "killed_at_work":
            save_last_run(workspace, LastRun(time_text(), ""))
        event = instance.report_run_failed(run, "It ended with SIGKILL.")
        for _ in range(2):
            context = dg.build_run_status_sensor_context("lost_worker", event, instance, run)
            definitions(workspace).resolve_sensor_def("lost_worker")(context.for_run_failure())
    words = {"killed_at_work": "was killed", "killed_at_once": "SIGKILL", "told_itself": "is empty"}
    (letter,) = failures_mailed(mailbox)
    assert words[end] in letter
    assert words[end] in runlife("status", root).out
