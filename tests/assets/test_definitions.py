"""Dagster's view of the graph of steps."""

import shutil
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from pipeline.common.workspace import Workspace
from pipeline.definitions import definitions, defs
from pipeline.warehouse.checks import Check
from tests.cli import query, runlife, table_digests
from tests.run.short_job import LATE_ROW, REGISTER, shorten


def run_job(root):
    job = definitions(Workspace(root)).resolve_job_def("runlife")
    return job.execute_in_process(raise_on_error=False)


def test_every_released_asset_key_is_kept():
    released = Path(__file__).with_name("released_keys.txt").read_text().split()
    keys = {key.to_user_string() for key in defs.resolve_asset_graph().get_all_asset_keys()}
    assert set(released) <= keys


def test_the_groups_of_assets_form_no_cycle():
    graph, inputs = defs.resolve_asset_graph(), {}
    for node in graph.asset_nodes:
        groups = {graph.get(parent).group_name for parent in node.parent_keys}
        inputs.setdefault(node.group_name, set()).update(groups - {node.group_name})
    order = list(TopologicalSorter(inputs).static_order())
    assert (order[0], order[-1]) == ("staging", "published")


def test_the_job_publishes_what_the_command_line_does(root, tmp_path):
    twin = shutil.copytree(root, tmp_path / "twin")
    assert runlife("run", twin).status == 0
    assert run_job(root).success
    assert table_digests(root) == table_digests(twin)
    assert (root / "reports" / "annual-2024-en.pdf").read_text() == "3 runs"


@pytest.mark.parametrize(("blocking", "runs"), [(True, 3), (False, 4)])
def test_only_a_blocking_check_keeps_the_job_from_publishing(root, monkeypatch, blocking, runs):
    offenders = "select 'well ' || well as problem from core.runs where well = '3'"
    shorten(monkeypatch.setattr, [Check("two_wells", blocking, "There are two wells.", offenders)])
    assert runlife("run", root).status == 0
    (root / "inbox" / "register.csv").write_text(REGISTER + LATE_ROW)
    result = run_job(root)
    assert result.success != blocking
    assert query(root, "select count(*) from core.runs") == [(runs,)]
    shown = {each.check_name: each for each in result.get_asset_check_evaluations()}["two_wells"]
    assert (shown.passed, shown.asset_key.path) == (False, ["core", "runs"])
    assert "There are two wells.\n  - well 3" in runlife("status", root).out
