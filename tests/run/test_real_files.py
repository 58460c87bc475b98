"""The whole job on files that others wrote."""

import csv
import shutil

from pypdf import PdfReader

from tests.cli import query, runlife
from tests.support import from_inbox, make, rows, shared_file

TITAN_SETTINGS = """
[columns]
location = "well"
insert = "started_at"
remove = "stopped_at"
SN = "motor_serial"
event = "stop_reason"

[stop_reasons]
DBE = "failure"
OTB = "failure"
"" = "planned"
"""


def workspace_with(root, relative):
    source = shared_file(relative)
    assert runlife("init", root).status == 0
    shutil.copy(source, root / "inbox")
    return source


def test_teardown_acts_need_no_settings(tmp_path):
    workspace_with(tmp_path, "data/esp_teardown/teardown.xls")
    answer = runlife("run", tmp_path)
    assert answer.status == 0, answer.err
    assert query(tmp_path, "select count(*) from core.runs") == [(35,)]
    assert query(tmp_path, "select count(*) from meta.rejected_rows") == [(16,)]
    [(named,)] = query(tmp_path, "select count(*) from core.incidents where component != 'unknown'")
    assert named > 35 / 2
    (pdf,) = (tmp_path / "reports").glob("annual-*.pdf")
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(pdf).pages).split())
    assert "motor type" in text
    assert "restoration" in text


def test_a_register_of_gpus_needs_settings_alone(tmp_path):
    source = workspace_with(tmp_path, "data/titan_gpu/gc_full.csv")
    (tmp_path / "runlife.toml").write_text(TITAN_SETTINGS)
    answer = runlife("run", tmp_path, "--no-report")
    assert answer.status == 0, answer.err
    with source.open() as file:
        lines = dict(enumerate(csv.DictReader(file), start=2))
    kept = dict(query(tmp_path, "select source_row, outcome from core.runs"))
    rejected = {row for (row,) in query(tmp_path, "select source_row from meta.rejected_rows")}
    [(duplicates,)] = query(tmp_path, "select rows_duplicate from meta.source_files")
    assert len(kept) + len(rejected) + duplicates == len(lines)
    assert {number for number, row in lines.items() if not row["insert"]} <= rejected
    assert {number for number in kept if kept[number] == "failed"} == {
        number for number in kept if lines[number]["event"]
    }


def test_the_forecast_for_the_gpus_admits_the_surge_that_nobody_foresaw(tmp_path):
    workspace_with(tmp_path, "data/titan_gpu/gc_full.csv")
    (tmp_path / "runlife.toml").write_text(TITAN_SETTINGS)
    build = make(from_inbox(tmp_path, "2015-12-31"), "marts.failure_forecast")
    (year,) = rows(build, "from marts.failure_forecast where key = 'all' and horizon_months = 12")
    assert year["last_year_failures"] < 200
    assert year["low"] < 1914 < year["high"]
