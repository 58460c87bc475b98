"""One edge of the definitions to a test, with figures worked by hand."""

import pytest
from pytest import approx

from tests.analysis.indices.support import (
    PRICES,
    act,
    build_of,
    indices_of,
    only,
    pick,
    run,
    running_wells,
    table,
    trip,
)
from tests.support import offenders, worked_example

OLD = "2015-01-01"


def test_an_outage_over_new_year_is_counted_once_and_its_hours_are_split():
    outage = act("2023-12-31 20:00", "2024-01-01 06:00")
    build = build_of([run(OLD)], [outage], as_of="2024-12-31")
    assert pick(indices_of(build), "interruptions", "downtime_hours") == (1, 4)
    leap_year = indices_of(build, "2024-01-01")
    assert pick(leap_year, "interruptions", "downtime_hours", "caidi_hours") == (0, 6, None)
    assert pick(leap_year, "wells_served", "asai") == approx((1, 1 - 6 / 8784))


def test_overlapping_acts_are_one_interruption_and_share_its_hours():
    acts = [
        act("2023-03-01 10:00", "2023-03-01 14:00"),
        act("2023-03-01 12:00", "2023-03-01 16:00"),
    ]
    build = build_of([run(OLD, oil_rate_tpd=24)], acts, **PRICES)
    assert pick(indices_of(build), "interruptions", "downtime_hours", "loss") == (1, 6, 600)
    losses = table(build, "core.event_losses")
    assert [pick(row, "downtime_hours", "loss") for row in losses] == [(4, 400), (2, 200)]


def test_acts_with_one_time_of_day_are_one_event_and_a_bare_date_can_hold_two():
    acts = [
        act("2023-03-01 10:00", "2023-03-01 14:00", component="surface", repair_cost=70),
        act("2023-03-01 10:00", "2023-03-01 12:00", component="pump"),
        act("2023-04-01", component="cable"),
        act("2023-04-01", component="motor"),
    ]
    first, *others = table(build_of([run(OLD)], acts), "core.events")
    assert (first["component"], first["ended_at"].hour, first["repair_cost"]) == ("pump", 14, 70)
    assert len(others) == 2


def test_a_pull_of_unknown_length_is_ranked_by_its_repair():
    runs = [run(OLD, "2023-03-01", oil_rate_tpd=24), run("2023-03-01", oil_rate_tpd=24)]
    acts = [act("2023-03-01", mode="seized"), trip(100, mode="power_loss")]
    risks = table(build_of(runs, acts, **PRICES), "marts.risk_ranking", level="company")
    assert {pick(row, "mode", "expected_loss", "loss_rank", "loss_status") for row in risks} == {
        ("seized", 5000, 1, "incomplete"),
        ("power_loss", 100, 2, "ok"),
    }


def test_a_well_still_down_counts_to_the_end_of_the_as_of_date():
    build = build_of([run(OLD, "2023-02-01"), run("2023-02-03", "2023-12-22")])
    year = indices_of(build)
    # The unfinished repair adds its 240 hours to the finished one's 48, and no restoration.
    assert pick(year, "downtime_hours", "mttr_hours", "assumed_downtime_hours") == (288, 288, 0)


def test_a_failure_that_nothing_follows_is_capped_and_called_assumed():
    build = build_of([run(OLD, "2023-02-01")])
    year = indices_of(build)
    assert pick(year, "downtime_hours", "assumed_downtime_share") == (90 * 24, 1)
    assert pick(year, "mttr_hours", "availability", "mtbf_status") == (
        None,
        None,
        "no_restorations",
    )
    assert year["wells_served"] == approx((31 + 90) / 365)
    assert offenders(build, "downtime_is_recorded")[0].startswith("100 % of the downtime of 2023")


def test_an_outage_from_before_the_records_is_downtime_but_no_interruption():
    year = indices_of(build_of([run(OLD, "2022-12-30"), run("2023-01-03")]))
    assert pick(year, "interruptions", "failures", "downtime_hours") == (0, 0, 48)


def test_wells_added_and_retired_serve_part_of_the_year():
    retired = run(OLD, "2023-04-01", stop_kind="planned", well="2")
    year = indices_of(build_of([run("2023-07-01"), retired]))
    assert pick(year, "wells_served", "planned_downtime_hours") == approx(((184 + 90) / 365, 0))


def test_a_period_without_failures_has_zeros_and_only_a_lower_bound():
    month = indices_of(build_of(running_wells(2), [trip(0)]), "2023-06-01", "month")
    assert pick(month, "failures", "saifi", "saidi_hours", "asai") == (0, 0, 0, 1)
    assert pick(month, "mtbf_days", "mtbf_high_days", "mtbf_status") == (None, None, "no_failures")
    assert month["mtbf_low_days"] == approx(60 / 2.995732)


def test_a_partial_year_keeps_the_true_size_of_the_fleet():
    year = indices_of(build_of(running_wells(4), [trip(3)], as_of="2023-03-31"))
    assert pick(year, "is_partial", "observed_days", "wells_served", "saifi") == (True, 90, 4, 0.25)


def test_a_new_motor_type_takes_over_the_well_from_its_start():
    runs = [run(OLD, "2023-03-01", motor_group="32 kW"), run("2023-03-11", motor_group="45 kW")]
    build, figures = build_of(runs), ("failures", "operating_days", "downtime_hours")
    assert pick(indices_of(build, key="32 kW"), *figures) == (1, 59, 240)
    assert pick(indices_of(build, key="45 kW"), *figures) == (0, 296, 0)


def test_five_minutes_is_momentary_and_six_is_not():
    acts = [
        act("2023-03-01 10:00", "2023-03-01 10:05"),
        act("2023-04-01 10:00", "2023-04-01 10:06"),
        act("2023-05-01 00:00", "2023-05-01 00:03"),
    ]
    year = indices_of(build_of([run(OLD)], acts))
    assert pick(year, "maifi", "saifi", "downtime_hours") == approx((2, 1, 0.1))


def test_stops_of_unknown_length_give_frequency_and_no_duration():
    acts = [act("2023-03-01"), act("2023-04-01", "2023-04-01")]
    build = build_of([run(OLD, oil_rate_tpd=10)], acts, **PRICES)
    year = indices_of(build)
    assert pick(year, "saifi", "downtime_status") == (2, "no_durations")
    assert pick(year, "saidi_hours", "asai", "lost_oil_t", "loss", "maifi") == (None,) * 5
    assert [row["downtime_hours"] for row in table(build, "core.event_losses")] == [None, None]
    assert offenders(build, "prices_are_complete")[0].endswith("restoration times in the acts.")


def test_a_register_alone_is_flagged_as_missing_the_restarts():
    year = indices_of(build_of([run(OLD, "2023-03-01 08:00"), run("2023-03-02 09:00")]))
    assert pick(year, "saifi", "maifi", "frequency_status") == (1, None, "failures_only")


@pytest.mark.parametrize(
    ("rates", "settings", "expected", "needs"),
    [
        ((10, 10), PRICES, (40, 14000, "ok"), []),
        ((10, None), PRICES, (20, 12000, "incomplete"), []),
        ((None, None), PRICES, (None, None, "no_oil_rates"), ["oil rates in the register."]),
        ((10, 10), {}, (40, None, "no_prices"), []),
        (
            (10, 10),
            {"oil_margin_per_tonne": 100},
            (40, None, "no_prices"),
            ["the setting `workover_cost`, or repair costs in the acts."],
        ),
    ],
)
def test_loss_is_given_only_as_far_as_rates_and_prices_go(rates, settings, expected, needs):
    runs = [
        each
        for well, rate in zip("12", rates, strict=True)
        for each in (
            run(OLD, "2023-03-01", well=well, oil_rate_tpd=rate),
            run("2023-03-03", well=well),
        )
    ]
    build = build_of(runs, **settings)
    assert pick(indices_of(build), "lost_oil_t", "loss", "loss_status") == expected
    assert [each.split(" needs ")[1] for each in offenders(build, "prices_are_complete")] == needs


def test_downtime_splits_at_the_pull_where_the_register_has_one():
    runs = [run(OLD, "2023-03-01", pulled_at="2023-03-05"), run("2023-03-07")]
    runs += [
        run(OLD, "2023-03-01", pulled_at="2023-03-01", field="G"),
        run("2023-03-07", field="G"),
    ]
    build = build_of(runs)
    assert pick(indices_of(build, key="F"), "waiting_hours", "work_hours") == (96, 48)
    assert pick(indices_of(build, key="G"), "waiting_hours", "work_hours") == (None, None)


def test_a_well_that_has_not_been_pulled_yet_is_waiting():
    runs = [
        run(OLD, "2023-03-01", pulled_at="2023-03-05"),
        run("2023-03-07", "2023-06-10", pulled_at="2023-06-20"),
    ]
    june = indices_of(build_of(runs, as_of="2023-06-15"), "2023-06-01", "month")
    assert pick(june, "is_partial", "wells_served", "waiting_hours") == (True, 1, 6 * 24)


def test_a_trip_logged_beside_a_burnt_motor_does_not_end_its_outage():
    acts = [
        act("2023-03-01 10:00", "2023-03-01 11:00", component="surface"),
        act("2023-03-02", component="motor"),
    ]
    year = indices_of(build_of([run(OLD, "2023-03-01"), run("2023-03-10")], acts))
    assert pick(year, "interruptions", "failures", "downtime_hours") == (1, 1, 9 * 24)


def test_stops_outside_a_wells_service_are_no_interruptions_and_are_warned_of():
    build = build_of([run("2023-01-10", "2023-02-01", stop_kind="planned")], [trip(2), trip(100)])
    assert indices_of(build)["interruptions"] == 0
    assert table(build, "core.events") == []
    early, late = sorted(offenders(build, "stops_fall_within_service"))
    assert early.startswith("acts.csv, row 2: well 1") and "before its first start" in early
    assert late.startswith("acts.csv, row 3: well 1") and "the stop of 2023-02-01" in late


def test_three_failures_in_twelve_months_make_a_well_often_repaired():
    def failing(well, *days):
        return [
            run(start, stop, well=well)
            for start, stop in zip((OLD, *days), (*days, None), strict=True)
        ]

    runs = failing("1", "2023-03-01", "2023-09-01", "2024-02-28")
    runs += failing("2", "2023-03-01", "2023-09-01", "2024-03-01")
    often = only(build_of(runs, as_of="2024-12-31"), "marts.often_repaired_wells")
    assert pick(often, "year", "well", "failures_in_12_months", "failures_in_year") == (
        2024,
        "1",
        3,
        1,
    )


def test_each_component_has_the_whole_operating_time():
    stops = ["2023-03-01", "2023-06-01", "2023-09-01", "2023-09-02"]
    runs = [run(start, stop) for start, stop in zip([OLD, *stops], [*stops, None], strict=True)]
    parts = ["cable", "cable", "tubing", "pump"]
    acts = [act(stop, component=part) for stop, part in zip(stops, parts, strict=True)]
    found = table(build_of(runs, acts), "marts.component_mtbf", span="year", level="company")
    assert [pick(row, "component", "mtbf_days", "cumulative_share") for row in found] == [
        ("cable", 182.5, 0.5),
        ("pump", None, 0.75),
        ("tubing", 365, 1),
    ]


@pytest.mark.parametrize("name", ["mtbf_lower_bound", "mtbf_lower_bound_no_failures"])
def test_textbook_mtbf_bounds(name):
    given, expected = worked_example(name)
    # 3,000 hours are 125 days; the two-sided 90 % interval has the one-sided 95 % bound.
    stops = ["2023-02-01", "2023-03-01", "2023-04-01"][: given["failures"]]
    runs = [run(start, stop) for start, stop in zip([OLD, *stops], [*stops, None], strict=True)]
    year = indices_of(build_of(runs, as_of="2023-05-05"))
    assert year["operating_days"] * 24 == given["total_hours"]
    assert year["mtbf_low_days"] * 24 == approx(expected["mtbf_lower_h"])


def test_textbook_time_funds():
    given, expected = worked_example("time_funds")
    runs = [
        run(OLD, "2023-02-01", stop_kind="planned"),
        run("2023-02-05", "2023-03-01"),
        run("2023-04-20", "2023-07-01"),
        run("2023-08-20 12:00"),
    ]
    year = indices_of(build_of(runs))
    assert pick(year, "service_hours", "planned_downtime_hours", "downtime_hours") == pick(
        given, "calendar_h", "planned_repair_h", "unplanned_h"
    )
    assert pick(year, "effective_hours", "useful_hours") == pick(
        expected, "effective_h", "useful_h"
    )
    for ratio in ("useful_over_calendar", "useful_over_effective"):
        assert year[ratio] == approx(expected[ratio], abs=5e-5)


def test_textbook_availability_and_readiness():
    _, expected = worked_example("availability")
    runs = [
        run(OLD, "2023-01-03 17:00"),
        run("2023-01-03 18:15", "2023-01-03 18:15", stop_kind="planned"),
    ]
    year = indices_of(build_of(runs, risk={"readiness_days": 65 / 24}))
    assert year["availability"] == approx(expected["A"])
    assert year["operational_readiness"] == approx(expected["A"] * 0.3678794)
