"""Every table on random fleets that are full of edges."""

import math
from datetime import datetime, time, timedelta

import pytest

from tests.analysis.indices import oracle
from tests.analysis.indices.awkward_fleet import MARGIN, WORKOVER_COST, awkward_fleet
from tests.analysis.indices.support import act, build_of, run, table
from tests.support import make, offenders, out_of_range, published_in, rows, staged

BLOCKING = ["months_add_up_to_years", "members_add_up_to_company", "indices_count_every_event"]
_OF_FILES = ("marts.data_quality", "marts.input_totals")
TABLES = [name for name in published_in("core", "indices", "risk") if name not in _OF_FILES]
MEASURES = {"measures": [{"name": "m", "cut_events_pct": 10, "shorten_repairs_pct": 10}]}


def built(fleet, **more_settings):
    settings = fleet.settings | more_settings
    return staged(fleet.runs, fleet.acts, as_of=fleet.as_of, settings=settings)


def differences(found, expected):
    # MAIFI's count is null, not zero, where the records could not have shown one.
    found = found | {"momentary_interruptions": found["momentary_interruptions"] or 0}
    return {
        name: (found[name], value)
        for name, value in expected.items()
        if (found[name] is None) != (value is None)
        or not math.isclose(
            found[name] or 0, value or 0, rel_tol=1e-6, abs_tol=1e-3 * (name == "loss") + 1e-5
        )
    }


@pytest.mark.parametrize("seed", range(5))
def test_indices_equal_a_plain_python_calculation(seed):
    fleet = awkward_fleet(seed)
    expected = oracle.indices(
        fleet.runs,
        fleet.acts,
        {field: datetime.combine(day, time()) for field, day in fleet.observed_from.items()},
        datetime.combine(fleet.as_of + timedelta(days=1), time()),
        MARGIN,
        WORKOVER_COST,
    )
    build = built(fleet)
    found = {
        (row["period_kind"], row["period_start"], row["level"], row["key"]): row
        for row in table(build, "marts.reliability_indices")
    }
    wrong = {
        key: differences(found[key], figures) for key, figures in expected.items() if key in found
    }
    assert {key: each for key, each in wrong.items() if each} == {}
    assert {key for key, row in found.items() if row["service_hours"]} == {
        key for key, figures in expected.items() if figures["service_hours"]
    }
    assert [problem for name in BLOCKING[:2] for problem in offenders(build, name)] == []


@pytest.fixture(scope="module")
def whole():
    return make(built(awkward_fleet(11, wells=40), risk=MEASURES), *TABLES)


def assert_passes_blocking_checks(build):
    assert out_of_range(build, TABLES) == []
    assert [problem for name in BLOCKING for problem in offenders(build, name)] == []


def test_an_awkward_fleet_passes_the_blocking_checks(whole):
    assert_passes_blocking_checks(whole)


@pytest.mark.parametrize(
    "runs",
    [[run("2023-01-01")], [run("2023-01-02", "2023-01-02", manufacturer="M", repairs_before=0)]],
    ids=["no events", "no operating time"],
)
def test_the_thinnest_fleets_pass_the_blocking_checks(runs):
    build = build_of(runs, [act("2022-05-05")], as_of="2023-01-03", risk=MEASURES)
    assert_passes_blocking_checks(make(build, *TABLES))


def test_one_thread_gives_the_same_tables_as_several(whole):
    again = built(awkward_fleet(11, wells=40), risk=MEASURES)
    again.db.execute("set threads = 1")
    for name in TABLES:
        assert table(again, name) == table(whole, name), name


def test_changes_carry_the_published_indices_within_their_intervals(whole):
    published = {
        (row["period_kind"], row["period_start"], row["key"]): row
        for row in table(whole, "marts.reliability_indices")
        if row["level"] in ("company", "field")
    }
    for row in table(whole, "marts.index_changes"):
        indices = published[row["period_kind"], row["period_start"], row["key"]]
        assert row["value"] == pytest.approx(indices[row["index_name"]])
        if None not in (row["low"], row["value"], row["high"]):
            assert row["low"] - 1e-9 <= row["value"] <= row["high"] + 1e-9
        if row["index_name"] == "mtbf_days":
            assert row["low"] == pytest.approx(indices["mtbf_low_days"])


def test_events_are_charged_each_hour_of_downtime_once(whole):
    (hours,) = rows(
        whole,
        """select
            (select sum(downtime_hours) from core.event_losses)
                + (select coalesce(sum(epoch(ended_at - began_at)), 0) / 3600
                   from core.downtime_spans where event_id is null) as by_event,
            (select sum(downtime_hours) from marts.reliability_indices
             where level = 'company' and period_kind = 'year') as by_year""",
    )
    assert hours["by_event"] == pytest.approx(hours["by_year"])


@pytest.mark.parametrize(
    ("check", "spoiled"),
    [
        ("months_add_up_to_years", "level = 'pad' and period_kind = 'month'"),
        ("members_add_up_to_company", "level = 'field' and period_kind = 'rolling_12m'"),
        ("indices_count_every_event", "level = 'company'"),
    ],
)
def test_a_check_catches_a_figure_that_does_not_add_up(whole, check, spoiled):
    whole.db.begin()
    whole.db.execute(
        f"update marts.reliability_indices set failures = failures + 1 where {spoiled}"
    )
    problems = offenders(whole, check)
    whole.db.rollback()
    assert "failures" in problems[0]
