import pandas as pd
import pytest

from tests.support import make, offenders, out_of_range, staged


def weekly_failures(field, weeks, **more):
    days = pd.date_range("2023-01-01", periods=weeks + 1, freq="7D")
    stops = [*days[1:], None]
    return [
        {"field": field, "started_at": start, "stopped_at": stop, **more}
        for start, stop in zip(days, stops, strict=True)
    ]


def test_unrecognised_stop_reasons_are_listed_with_their_counts():
    build = staged(weekly_failures("F", 3, stop_kind="unknown", stop_reason="Прочее"))
    assert offenders(build, "stop_reasons_are_known") == [
        '"Прочее": 3 stops, of which 3 were taken as failures and 0 as planned pulls'
    ]


@pytest.mark.parametrize(("as_of", "problems"), [("2023-02-22", 0), ("2023-02-23", 1)])
def test_data_is_stale_after_45_days(as_of, problems):
    assert len(offenders(staged(weekly_failures("F", 1), as_of=as_of), "data_is_fresh")) == problems


def test_a_field_that_stopped_reporting_is_named():
    runs = [*weekly_failures("A", 40), *weekly_failures("B", 38), *weekly_failures("C", 20)]
    assert [text[0] for text in offenders(staged(runs), "fields_keep_reporting")] == ["C"]


@pytest.mark.parametrize(("weeks_with_acts", "problems"), [(60, 0), (48, 1), (0, 0)])
def test_a_jump_in_unknown_parts_warns(weeks_with_acts, problems):
    runs = weekly_failures("F", 60)
    acts = [
        {"occurred_at": run["stopped_at"], "component": "pump"} for run in runs[:weeks_with_acts]
    ]
    assert len(offenders(staged(runs, acts), "unknowns_have_not_jumped")) == problems


@pytest.mark.parametrize(
    ("stopped", "running", "as_of", "problems"),
    [(5, 0, None, 1), (4, 0, None, 0), (5, 1, None, 0), (9, 0, "2023-02-20", 0)],
)
def test_records_of_stopped_runs_alone_warn(stopped, running, as_of, problems):
    build = staged(weekly_failures("F", stopped)[: stopped + running], as_of=as_of)
    assert len(offenders(build, "some_unit_is_running")) == problems


def test_offenders_are_described_in_the_workspaces_language():
    runs = weekly_failures("F", 3, stop_kind="unknown", stop_reason=None)
    assert offenders(staged(runs, settings={"language": "ru"}), "stop_reasons_are_known") == [
        'причина не указана (ключ ""): остановок 3, из них отнесено к отказам 3, '
        "к плановым подъёмам 0"
    ]


def test_a_lost_event_blocks():
    build = staged(weekly_failures("F", 3))
    assert offenders(build, "core_loses_nothing") == []
    build.db.execute("delete from core.events where event_id = 1")
    assert offenders(build, "core_loses_nothing") == [
        "2 counted failures among the events, and there should be 3"
    ]


@pytest.mark.parametrize(
    ("damage", "problem"),
    [
        ("run_id = 1", "core.runs repeats the key 1"),
        ("run_days = -4", "core.runs.run_days is -4.0"),
    ],
)
def test_the_dictionary_holds_tables_to_their_keys_and_ranges(damage, problem):
    build = make(staged(weekly_failures("F", 3)), "core.runs")
    assert out_of_range(build, ["core.runs"]) == []
    build.db.execute(f"update core.runs set {damage} where run_id = 2")
    assert out_of_range(build, ["core.runs"]) == [problem]
