"""Common causes, major event days, alerts, and verdicts on what chance explains."""

import math
import statistics
from datetime import datetime, timedelta

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pipeline.lifetimes import rates
from tests.analysis.indices.support import (
    act,
    build_of,
    only,
    pick,
    run,
    running_wells,
    table,
    trip,
)

START = datetime(2023, 1, 1)


def failing_well(days, **columns):
    """A well that fails on these days from the start of 2023, and restarts at once."""
    stops = [START + timedelta(days=float(day)) for day in days]
    starts = [datetime(2015, 1, 1), *stops]
    return [run(start, stop, **columns) for start, stop in zip(starts, [*stops, None], strict=True)]


def change_of(build, index_name, start="2024-01-01", key="all"):
    return only(
        build,
        "marts.index_changes",
        period_kind="year",
        period_start=start,
        key=key,
        index_name=index_name,
    )


def padded_wells(pads, **columns):
    return [
        run("2015-01-01", well=f"{pad}-{number}", pad=str(pad), **columns)
        for pad in range(pads)
        for number in range(10)
    ]


def pad_trip(day, pad, **columns):
    return [trip(day, well=f"{pad}-{number}", **columns) for number in range(10)]


def test_a_pad_trip_is_one_common_cause_and_the_indices_come_without_it():
    stray, alone = trip(40, 2, well="1-0"), trip(90, 3, well="0-0")
    build = build_of(padded_wells(2), [*pad_trip(40, 0, mode="power_loss"), stray, alone])
    cause = only(build, "marts.common_causes")
    assert pick(cause, "pad", "wells", "downtime_hours", "mode") == ("0", 10, 10, "power_loss")
    rest = only(
        build,
        "marts.indices_without_outliers",
        left_out="common_causes",
        period_kind="year",
        key="all",
    )
    assert pick(rest, "full_saifi", "saifi", "saidi_hours", "caifi") == (12 / 20, 2 / 20, 5 / 20, 1)


def test_pads_that_trip_together_are_one_event_of_the_field():
    build = build_of(padded_wells(3), pad_trip(40, 0) + pad_trip(40.005, 1))
    assert pick(only(build, "marts.common_causes"), "pad", "wells") == (None, 20)


def test_a_busy_fields_ordinary_days_are_no_common_cause():
    rng = np.random.default_rng(1)
    days = [*rng.integers(0, 365, 1500), *[200] * 40]
    acts = [act(START + timedelta(int(day)), well=str(n % 300)) for n, day in enumerate(days)]
    found = table(build_of(running_wells(300), acts), "marts.common_causes")
    assert [row["began_at"] for row in found] == [START + timedelta(200)]


def test_major_event_days_follow_the_2_5_beta_rule_on_earlier_years():
    history = [1 + day % 7 for day in range(60)]
    logs = [math.log(hours / 2) for hours in history]
    threshold = math.exp(statistics.mean(logs) + 2.5 * statistics.stdev(logs))
    under, over = math.floor(2 * threshold), math.ceil(2 * threshold)
    acts = [trip(5 * day, hours) for day, hours in enumerate(history)]
    acts += [trip(400, under), trip(500, over)]
    build = build_of(running_wells(2), acts, as_of="2024-12-31")
    year = only(build, "marts.major_event_thresholds", year=2024, level="company")
    assert pick(year, "basis", "threshold_hours") == ("earlier_years", approx(threshold))
    assert str(only(build, "marts.major_event_days", level="company")["day"]) == "2024-05-15"
    rest = only(
        build,
        "marts.indices_without_outliers",
        left_out="major_event_days",
        period_kind="year",
        period_start="2024-01-01",
        key="all",
    )
    assert pick(rest, "interruptions", "downtime_hours") == (1, under)


@pytest.mark.parametrize(("together", "verdict"), [(True, "within_chance"), (False, "worse")])
def test_thirty_more_stops_are_chance_only_if_they_are_three_pad_trips(together, verdict):
    days = [50, 150, 400, 450, 500, 550, 600]
    acts = [
        trip(day + (0 if together else number), well=f"0-{number}")
        for day in days
        for number in range(10)
    ]
    saifi = change_of(build_of(padded_wells(1), acts, as_of="2024-12-31"), "saifi")
    assert pick(saifi, "previous_value", "value", "verdict") == (2, 5, verdict)


def test_part_of_a_year_is_compared_with_the_same_days_of_the_year_before():
    acts = [trip(day) for day in (10, 73, 74, 200, 380)]
    build = build_of(running_wells(2), acts, as_of="2024-03-15")
    assert pick(change_of(build, "saifi"), "is_partial", "previous_value") == (True, 1)
    assert change_of(build, "saifi", "2023-01-01")["verdict"] == "no_previous"


def test_a_larger_fleet_is_not_a_worse_one():
    runs = failing_well(range(5, 730, 10))
    for well in "234":
        runs += [each | {"well": well} for each in failing_well(range(375, 730, 10))]
        runs[-37]["started_at"] = datetime(2024, 1, 1)
    failures = change_of(build_of(runs, as_of="2024-12-31"), "failures")
    assert pick(failures, "previous_value", "value", "verdict") == (36, 145, "within_chance")


def test_the_year_in_which_acts_begin_is_not_compared_in_saifi():
    runs = failing_well([100, 450]) + running_wells(1)
    build = build_of(runs, [trip(day, well="0") for day in range(370, 700, 5)], as_of="2024-12-31")
    assert change_of(build, "saifi")["verdict"] == "not_comparable"
    assert change_of(build, "mtbf_days")["verdict"] == "within_chance"


@pytest.fixture(scope="module")
def unequal_fields():
    runs = failing_well(range(5, 365, 9), field="Bad", manufacturer="X", repairs_before=2)
    runs += failing_well(range(5, 365, 36), field="Good", manufacturer="Y", repairs_before=0)
    return build_of(runs)


def test_homogeneity_matches_scipys_chi_square(unequal_fields):
    test = only(unequal_fields, "marts.rate_homogeneity", level="field")
    assert pick(test, "chi_square", "p_value") == approx(tuple(stats.chisquare([40, 10])))
    assert test["verdict"] == "differ"
    assert (
        change_of(unequal_fields, "mtbf_days", "2023-01-01", "Bad")["versus_other_fields"]
        == "worse"
    )


def test_scorecards_match_scipys_exact_binomial(unequal_fields):
    exact = stats.binomtest(10, 50)
    odds = [share / (1 - share) for share in exact.proportion_ci(0.9)]
    for name in ("X", "repaired"):
        card = only(unequal_fields, "marts.scorecards", span="to_date", level="company", name=name)
        assert pick(card, "runs", "mtbf_days", "mtbf_ratio", "verdict") == (
            41,
            365 / 40,
            0.25,
            "inseparable",
        )
        assert pick(card, "mtbf_ratio_low", "mtbf_ratio_high") == approx(odds)
        premature = stats.binomtest(39, 40).proportion_ci(0.9)
        assert pick(card, "premature_share_low", "premature_share_high") == approx(premature)
    assert (
        only(unequal_fields, "marts.scorecards", span="year", key="Bad", name="X")["verdict"]
        == "alone"
    )


def test_a_surge_raises_the_only_alerts_of_three_years():
    rng = np.random.default_rng(3)
    runs = []
    for number in range(200):
        field = "ABCD"[number % 4]
        days = [*rng.uniform(0, 1095, rng.poisson(3))]
        if field == "B" and number < 80:
            days.append(rng.uniform(886, 911))
        runs += failing_well(sorted(days), field=field, well=str(number))
    alerts = table(build_of(runs, as_of="2025-12-31"), "marts.failure_alerts")
    assert {str(row["month"]) for row in alerts} == {"2025-06-01"}
    assert [row["key"] for row in alerts if row["level"] == "field"] == ["B"]


def test_the_rate_test_keeps_its_level_under_no_difference():
    rng = np.random.default_rng(5)
    now, before = rng.poisson(30, 20_000), rng.poisson(60, 20_000)
    assert 0.03 < np.mean(rates.two_rate_p_value(now, 1, before, 2) < 0.05) < 0.05
