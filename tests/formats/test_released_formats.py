"""A synthetic workspace of each released format, zipped as that release left it. Never remake one.

Each holds settings, an own lexicon, a corrected register, a withdrawn file, a review decision,
snapshots, and a warehouse with an analyst's table. Its inbox is empty. From format 2 on, it also
holds readings whose order of day and month was given by an answer.
"""

import shutil
from pathlib import Path

import pytest

from pipeline.common.workspace import FORMAT_VERSION
from tests.cli import query, runlife
from tests.report.reading import Report

COLUMNS = """select schema_name, table_name, column_name, data_type from duckdb_columns()
             where database_name = current_database() and not internal"""
RUNS = "select well, outcome, stopped_at::date::varchar from core.runs order by well, started_at"
LABELS = "select act_no, component, cause, label_source from core.incidents order by act_no"


def assert_whole(root):
    assert query(root, RUNS) == [
        ("1", "failed", "2024-06-01"),
        ("1", "running", None),
        ("2", "failed", "2024-09-02"),
        ("3", "pulled", "2024-12-31"),
    ]
    assert query(root, LABELS) == [
        ("11", "protector", "unknown", "review"),
        ("12", "pump", "wax", "text"),
    ]
    assert query(root, "from marts.mine") == [(7,)]
    assert query(root, "select count(*) > 0 from marts.restatements") == [(True,)]


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def root(tmp_path, request):
    shutil.unpack_archive(Path(__file__).with_name(f"{request.param}.zip"), tmp_path)
    return tmp_path


@pytest.mark.parametrize("options", [(), ("--field", "Северное")])
def test_it_is_reported_in_its_own_words_before_any_new_run(root, options):
    wording = root / "report_templates" / "wording" / "en" / "ours.toml"
    wording.parent.mkdir(parents=True)
    wording.write_text('section.summary = "For the board"')
    published = (root / "warehouse.duckdb").read_bytes()
    answer = runlife("report", root, "--year", 2024, "--lang", "en", *options)
    assert answer.status == 0, answer.err
    assert Report(answer.out.splitlines()).says("For the board")
    assert (root / "warehouse.duckdb").read_bytes() == published


def test_it_opens_and_runs_with_nothing_lost(root):
    assert runlife("status", root).status == 0
    assert_whole(root)
    released_columns = set(query(root, COLUMNS))

    answer = runlife("run", root, "--no-report")
    assert answer.status == 0, answer.err
    assert "cannot be read" not in answer.err
    assert_whole(root)
    assert query(root, "from meta.source_files where status = 'refused'") == []
    assert released_columns <= set(query(root, COLUMNS))
