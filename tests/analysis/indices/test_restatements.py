"""Snapshots, and what moved between two publications."""

import json
import shutil
from datetime import date, datetime
from pathlib import Path

import pytest
from pyarrow import parquet

from tests.analysis.indices.support import act, build_of, only, pick, run, table
from tests.support import make

RUNS = [
    run("2015-01-01", "2023-02-10", stop_reason="R=0", oil_rate_tpd=12.5),
    run("2023-02-12"),
    run("2015-01-01", field="G"),
]
TRIP = act("2023-01-20 10:00", "2023-01-20 12:00", act_key="trip")
LATE = act("2023-03-05 10:00", "2023-03-05 13:00", act_key="late", source_file="late.csv")
TABLES = ("marts.restatement_summary", "marts.restatements", "marts.restated_records")


def publish(root, runs=RUNS, acts=(TRIP,), as_of="2023-04-30", **settings):
    build = make(build_of(runs, acts, as_of=as_of, root=root, **settings), *TABLES)
    for finish in build.after_publishing:
        finish()
    return build


@pytest.fixture(scope="module")
def first_publication(tmp_path_factory):
    root = tmp_path_factory.mktemp("first")
    assert summary(publish(root))["status"] == "first_publication"
    return root


@pytest.fixture
def published(first_publication, tmp_path):
    return shutil.copytree(first_publication, tmp_path / "copy")


def summary(build):
    return only(build, "marts.restatement_summary")


def moved(build, index_name):
    found = table(build, "marts.restatements", index_name=index_name, level="field")
    return [(str(row["period_start"]), *pick(row, "key", "change", "reason")) for row in found]


def records(build, *columns):
    return [pick(row, *columns) for row in table(build, "marts.restated_records")]


def test_a_late_act_is_named_with_the_figures_that_it_moved_and_a_re_run_says_the_same(published):
    build = publish(published, acts=[TRIP, LATE], as_of="2023-05-31")
    assert moved(build, "downtime_hours") == [("2023-03-01", "F", 3, "records")]
    assert records(build, "change", "source_file", "source_row") == [("late", "late.csv", 3)]
    assert pick(summary(build), "status", "late_records") == ("restated", 1)

    again = publish(published, acts=[TRIP, LATE], as_of="2023-05-31")
    assert [table(again, name) for name in TABLES] == [table(build, name) for name in TABLES]
    assert len(list((published / "snapshots").iterdir())) == 2


@pytest.mark.parametrize(("rate", "changes"), [(12.5 * 0.9 / 0.85, []), (20, [("corrected",)])])
def test_a_rate_that_moved_with_the_density_is_no_corrected_record(published, rate, changes):
    runs = [RUNS[0] | {"oil_rate_tpd": rate}, *RUNS[1:]]
    build = publish(published, runs, reading={"oil_density_t_m3": 0.9})
    assert records(build, "change") == changes
    assert summary(build)["changed_settings"] == "reading.oil_density_t_m3"
    reasons = {reason for *_, reason in moved(build, "lost_oil_t")}
    assert reasons == {"records_and_settings" if changes else "settings"}


def test_what_has_happened_since_is_no_restatement(published):
    runs = [RUNS[0], run("2023-02-12", "2023-05-10"), run("2023-05-20"), RUNS[2]]
    build = publish(published, runs, [TRIP, act("2023-05-10", act_key="new")], "2023-05-31")
    assert summary(build)["status"] == "unchanged"
    assert records(build, "change") == []
    assert records(publish(published, runs, as_of="2023-02-11"), "change") == []


def test_a_corrected_stop_and_a_withdrawn_act_reach_their_own_months(published):
    build = publish(published, [RUNS[0] | {"stopped_at": "2023-02-09"}, *RUNS[1:]], acts=[])
    assert moved(build, "downtime_hours") == [
        ("2023-01-01", "F", -2, "records"),
        ("2023-02-01", "F", 24, "records"),
    ]
    found = [(change, str(day)) for change, day in records(build, "change", "affects_from")]
    assert found == [("corrected", "2023-02-09"), ("withdrawn", "2023-01-20")]


def test_a_start_after_a_planned_pull_restates_the_service_in_between(tmp_path):
    runs = [*RUNS, run("2015-01-01", "2023-04-16", well="2", stop_kind="planned")]
    publish(tmp_path, runs)
    build = publish(tmp_path, [*runs, run("2023-05-03", well="2")], as_of="2023-05-31")
    assert records(build, "change", "well") == [("resumed", "2")]


def test_acts_that_straddle_the_last_as_of_date_are_named(tmp_path):
    before = [run("2015-01-01", "2023-04-30"), run("2015-01-01", well="2"), RUNS[2]]
    stopped, tripped = act("2023-04-29", well="2"), act("2023-04-30 10:00", field="G")
    publish(tmp_path, before, [stopped, tripped])
    after = [before[0], run("2015-01-01", "2023-05-01", well="2"), RUNS[2]]
    acts = [stopped, tripped | {"restored_at": "2023-05-02"}, act("2023-05-02", component="tubing")]
    build = publish(tmp_path, after, acts, "2023-05-31")
    assert moved(build, "failures") == [("2023-04-01", "F", -1, "records")]
    assert records(build, "field", "well", "change") == [
        ("F", "1", "late"),
        ("F", "2", "completed"),
        ("G", "1", "completed"),
    ]


def test_a_changed_rule_is_given_as_the_reason(published):
    build = publish(published, rules={"max_idle_days": 1})
    assert moved(build, "downtime_hours") == [("2023-02-01", "F", -24, "settings")]
    assert summary(build)["changed_settings"] == "rules.max_idle_days"


def test_a_build_that_is_not_published_leaves_no_snapshot(tmp_path):
    make(build_of(RUNS, root=tmp_path), *TABLES)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("name", "content"), [("records.parquet", "torn"), ("snapshot.json", '{"format": 99}')]
)
def test_an_unreadable_snapshot_is_passed_over_with_a_warning(published, name, content):
    (published / "snapshots" / "0001" / name).write_text(content)
    build = publish(published)
    assert summary(build)["status"] == "first_publication"
    assert "0001 cannot be read" in build.warnings[0]


def test_format_1_stays_as_released(published):
    folder = published / "snapshots" / "0001"
    header = json.loads((folder / "snapshot.json").read_text("utf-8"))
    assert pick(header, "format", "as_of") == (1, "2023-04-30")
    assert " ".join(parquet.read_schema(folder / "figures.parquet").names) == (
        "period_kind period_start period_end level key index_name value"
    )
    kept = parquet.read_table(folder / "records.parquet").to_pylist()
    assert [record["identity"] for record in kept[:2]] == ["trip", "2015-01-01 00:00:00#1"]
    assert kept[1] == {
        "record_kind": "run",
        "field": "F",
        "well": "1",
        "identity": "2015-01-01 00:00:00#1",
        "began_at": datetime(2015, 1, 1),
        "ended_at": datetime(2023, 2, 10),
        "describes_stop_at": None,
        "facts": "oil_rate_tpd=12.5",
        "end_facts": "failure, stop_reason=R=0",
        "affects_from": datetime(2015, 1, 1),
        "affects_until": datetime(2023, 2, 12),
        "source_file": "register.csv",
        "source_sheet": "",
        "source_row": 2,
    }


def test_the_manuals_query_joins_a_figure_to_its_record(published):
    manual = (Path(__file__).parents[3] / "docs/methods/indices.md").read_text("utf-8")
    query = manual.split("```sql")[1].split("```")[0]
    found = publish(published, acts=[TRIP, LATE]).db.sql(query).fetchall()
    assert ("F", date(2023, 3, 1), "downtime_hours", 3, "1", "late", "late.csv", 3) in found
