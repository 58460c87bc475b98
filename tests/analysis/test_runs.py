from datetime import date, datetime

import pytest

from pipeline.common.errors import RunlifeError
from tests.support import make, offenders, rows, staged


def run(started, stopped=None, **more):
    return {"started_at": started, "stopped_at": stopped, **more}


def act(occurred, restored=None, **more):
    return {"occurred_at": occurred, "restored_at": restored, **more}


def column(build, table, name):
    return [row[name] for row in rows(make(build, table), f"from {table}")]


@pytest.mark.parametrize(
    ("stop_kind", "acts", "default", "outcome"),
    [
        ("planned", [act("2023-05-01")], "failure", "pulled"),
        ("failure", [act("2023-05-01", planned=True)], "planned", "failed"),
        ("unknown", [act("2023-05-02")], "planned", "failed"),
        ("unknown", [act("2023-05-02", planned=True)], "failure", "pulled"),
        ("unknown", [], "failure", "failed"),
        ("unknown", [], "planned", "pulled"),
        ("unknown", [act("2023-04-27")], "planned", "pulled"),
    ],
)
def test_the_reason_decides_the_outcome_then_an_act_then_the_setting(
    stop_kind, acts, default, outcome
):
    build = staged(
        [run("2023-01-01", "2023-05-01", stop_kind=stop_kind)],
        acts,
        settings={"rules": {"unknown_stop_reason": default}},
    )
    assert column(build, "core.runs", "outcome") == [outcome]


@pytest.mark.parametrize(
    ("occurred", "restored", "role"),
    [
        ("2023-04-28", None, "failure"),
        ("2023-04-27 23:00", None, "restart"),
        ("2023-04-30 10:00", "2023-04-30 12:00", "restart"),
        ("2023-05-03", None, "failure"),
        ("2023-05-03 01:00", None, "restart"),
        ("2022-12-01", None, "before_service"),
    ],
)
def test_an_act_joins_a_stop_within_three_days_unless_it_cannot(occurred, restored, role):
    build = staged([run("2023-01-01", "2023-05-01"), run("2023-05-03")], [act(occurred, restored)])
    assert column(build, "core.incidents", "role") == [role]


@pytest.mark.parametrize(
    ("occurred", "more", "role"),
    [
        ("2023-06-15", {"description": "Акт разбора: износ ступеней"}, "failure"),
        ("2023-06-15", {"description": "Teardown: stages worn"}, "failure"),
        ("2023-06-15", {"component": "motor", "mode": "winding_short"}, "failure"),
        ("2023-05-08", {}, "failure"),
        ("2023-06-15", {"component": "surface"}, "restart"),
        ("2023-06-15", {"component": "pump", "restored_at": "2023-06-16"}, "restart"),
        ("2023-06-15", {}, "restart"),
        ("2023-12-15", {"description": "Teardown: stages worn"}, "restart"),
    ],
)
def test_a_teardown_weeks_after_a_stop_is_of_that_failure(occurred, more, role):
    build = staged([run("2023-01-01", "2023-05-01"), run("2023-05-10")], [act(occurred, **more)])
    assert column(build, "core.incidents", "role") == [role]
    assert len(column(build, "core.events", "kind")) == (1 if role == "failure" else 2)
    assert build.value("select (occurred_at, ended_at) from core.events order by 1 limit 1") == (
        datetime(2023, 5, 1),
        datetime(2023, 5, 10),
    )


def test_several_acts_make_one_failure_labelled_by_the_downhole_one():
    acts = [act("2023-05-01", component="surface"), act("2023-05-03", component="motor")]
    build = staged([run("2023-01-01", "2023-05-01")], acts)
    assert column(build, "core.incidents", "role") == ["same_failure", "failure"]
    assert column(build, "core.events", "component") == ["motor"]
    assert column(build, "core.runs", "is_counted") == [True]


def test_the_stop_reason_fills_what_the_act_leaves_open():
    build = staged(
        [run("2023-01-01", "2023-05-01", stop_reason="Клин")],
        [act("2023-05-01", component="pump")],
        stop_labels=[{"stop_reason": "Клин", "component": "motor", "mode": "seized"}],
    )
    assert column(build, "core.runs", "mode") == ["seized"]
    assert column(build, "core.runs", "component") == ["pump"]


def test_exclusions_leave_the_sample_or_are_censored():
    runs = [
        run("2023-01-01", "2023-01-02 23:00", well="1"),
        run("2023-01-01", "2023-01-03", well="2"),
        run("2023-01-01", "2023-02-01", well="3"),
    ]
    build = staged(runs, [act("2023-02-01", well="3", component="tubing")])
    assert column(build, "core.runs", "exclusion") == ["under_48h", None, "not_esp"]
    sample = rows(
        make(build, "core.life_data"), "select time_days, failed, entry_days from core.life_data"
    )
    assert [tuple(row.values()) for row in sample] == [(2, True, 2), (31, False, 2)]


def test_nothing_after_the_as_of_day_is_seen():
    runs = [run("2023-01-01", "2023-02-01", stated_run_days=25), run("2023-02-05")]
    build = staged(runs, [act("2023-01-31 23:59"), act("2023-02-01")], as_of="2023-01-31")
    assert column(build, "core.runs", "outcome") == ["running"]
    assert column(build, "core.runs", "run_days") == [31]
    assert column(build, "core.incidents", "occurred_at") == [datetime(2023, 1, 31, 23, 59)]


def test_entry_age_is_scaled_to_the_registers_run_length():
    build = staged(
        [
            run("2022-12-02", "2023-03-12", stated_run_days=80),
            run("2022-01-01", "2022-06-01", well="2"),
        ],
        settings={"observation_start": "2023-01-01"},
    )
    # 30 of the span's 100 days came before the records.
    assert column(build, "core.life_data", "entry_days") == [pytest.approx(24)]
    assert column(build, "core.runs", "exclusion") == [None, "before_observation"]
    assert len(offenders(build, "run_days_agree_with_dates")) == 1


def test_records_run_from_the_month_of_the_first_stop_to_the_last_date():
    runs = [run("2020-06-10", "2021-03-17"), run("2021-04-02"), run("2020-01-01", field="Южное")]
    settings = {"field_observation_start": {"южное": "2021-04-01"}}
    build = make(staged(runs, settings=settings), "meta.build")
    assert build.as_of == date(2021, 4, 2)
    starts = column(build, "core.observation", "observed_from")
    assert starts == [datetime(2021, 3, 1), datetime(2021, 4, 1)]


def test_an_as_of_date_before_the_data_is_an_error():
    with pytest.raises(RunlifeError, match="before the first start, 2023-01-01"):
        make(staged([run("2023-01-01")], as_of="2022-01-01"), "meta.build")
