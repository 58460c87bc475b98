"""One seed of synthetic fleets whose records have gaps. `benchmarks/record_coverage.py` has 30."""

from datetime import date
from functools import cache

import pandas as pd
import pytest

from tests.analysis.coverage import scoring
from tests.analysis.coverage.fleets import COMPLETE, TABLE, VARIATIONS
from tests.support import make, rows, staged

FLEETS = TABLE | VARIATIONS | COMPLETE
ALL = "East North South West"
# At 5 %, a few of the 70 verdicts here would be false by chance. A gap gives far smaller p-values.
STRICT = {section: {"significance": 0.01} for section in ("risk", "lifetimes")}
OF_2025 = "level = 'company' and period_kind = 'year' and period_start = '2025-01-01'"


@cache
def case(name):
    return FLEETS[name](1)


def built(name, **settings):
    return staged(case(name).runs, case(name).acts, as_of="2025-12-31", settings=settings)


def gaps(build):
    spans = scoring.spans(build).dropna(subset="remedy").sort_values("field")
    return spans.groupby(["stream", "status"])["field"].agg(" ".join).to_dict()


def span(build, field, stream="register"):
    query = "from marts.record_coverage where field = ? and stream = ?"
    return rows(make(build, "marts.record_coverage"), query, [field, stream])[0]


@pytest.mark.parametrize(
    ("name", "found"),
    [
        ("late_120", {("register", "late"): ALL}),
        ("late_60", {("register", "late"): ALL}),
        ("silent_field", {("register", "silent"): "West"}),
        ("stopped_only_field", {("register", "stopped_only"): "West"}),
        ("stray_row", {("register", "sparse"): ALL}),
        ("field_joins", {("register", "sparse"): "West"}),
        ("acts_last_year", {("acts", "sparse"): ALL}),
        ("parked", {}),
        ("acts_miss_field", {("acts", "absent"): "West"}),
        ("short_stops_begin_late", {("stops", "sparse"): ALL}),
        ("hole_unrecorded", {("register", "hole"): "South"}),
    ],
)
def test_a_gap_is_named_and_moves_neither_mtbf_nor_a_verdict(name, found):
    build = built(name, **STRICT)
    assert gaps(build) == found
    assert scoring.mtbf_ratio(case(name), build) == pytest.approx(1, abs=0.05)
    assert [claim for claim, is_made in scoring.claims(build).items() if is_made] == []


@pytest.mark.parametrize(
    ("name", "stream", "edge", "day"),
    [
        ("silent_field", "register", "complete_to", date(2025, 4, 30)),
        ("stray_row", "register", "complete_from", date(2021, 1, 1)),
        ("field_joins", "register", "complete_from", date(2024, 1, 1)),
        ("acts_last_year", "acts", "complete_from", date(2025, 1, 1)),
        ("short_stops_end_early", "stops", "complete_to", date(2025, 5, 31)),
    ],
)
def test_the_edge_of_a_gap_is_found_to_within_days(name, stream, edge, day):
    assert abs(span(built(name), "West", stream)[edge] - day).days <= 3


def test_runs_started_since_a_day_show_no_improvement():
    build = built("started_since", **STRICT)
    assert gaps(build) == {("register", "started_since"): ALL}
    assert not any(scoring.claims(build).values())


def test_stopped_runs_and_a_blank_row_give_no_mtbf_verdict_or_forecast():
    build = make(built("stopped_only"), "marts.failure_forecast", "marts.lifetime_summary")
    assert gaps(build) == {("register", "stopped_only"): ALL}
    assert not any(scoring.claims(build).values())
    assert scoring.mtbf_ratio(case("stopped_only"), build) is None
    assert build.value("select count(mtbf_days) + count(saifi) from marts.reliability_indices") == 0
    assert build.value("select count(mtbf_days) from marts.lifetime_summary") == 0
    assert build.value("select count(*) from marts.failure_forecast") == 0


def test_stopped_runs_alone_are_complete_years_before_their_end():
    build = staged(case("stopped_only").runs, as_of="2021-12-31")
    assert gaps(build) == {}
    assert scoring.mtbf_ratio(case("stopped_only"), build) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("name", ["wells_30", "seasons", "wear_out", "new_field", "campaign"])
def test_complete_records_are_called_complete_and_used_whole(name):
    build = make(built(name), "marts.provisional_months")
    assert gaps(build) == {}
    assert build.value("select count(*) from marts.provisional_months") == 0
    assert build.value("select min(observed_until) from core.observation") == pd.Timestamp("2026")


@pytest.mark.parametrize("name", ["real_fall", "real_rise"])
def test_a_real_change_is_no_gap_and_is_called(name):
    build = make(built(name), "marts.index_changes")
    assert gaps(build) == {}
    query = f"select verdict from marts.index_changes where {OF_2025} and index_name = 'mtbf_days'"
    assert build.value(query) == case(name).changes


def true_failures(name, since):
    runs = case(name).true_runs.query("stop_kind == 'failure' and stopped_at >= @since")
    return (runs["stopped_at"] - runs["started_at"] >= pd.Timedelta(days=2)).sum()


@pytest.mark.parametrize("name", ["late_120", "silent_field"])
def test_provisional_months_come_to_about_the_true_count(name):
    build = make(built(name), "marts.provisional_months", "marts.reliability_indices")
    months = build.frame("from marts.provisional_months where level = 'company' order by month")
    truth = true_failures(name, months["month"].min())
    assert months["recorded_failures"].sum() < 0.85 * truth
    assert months["expected_failures"].sum() == pytest.approx(truth, rel=0.12)
    assert months["low"].sum() <= truth <= months["high"].sum()
    assert build.value(f"select is_provisional from marts.reliability_indices where {OF_2025}")


@pytest.mark.parametrize("name", ["late_120", "silent_field", "field_joins", "stray_row"])
def test_the_forecast_is_of_a_usual_year(name):
    build = make(built(name), "marts.failure_forecast")
    query = """select expected from marts.failure_forecast
               where level = 'company' and horizon_months = 12"""
    assert build.value(query) == pytest.approx(true_failures(name, "2021-01-01") / 5, rel=0.1)


def test_deliveries_measure_the_delay(tmp_path):
    build = scoring.built(case("late_deliveries"), tmp_path)
    assert gaps(build) == {("register", "delayed"): ALL}
    make(build, "marts.provisional_months")
    query = "select completeness from marts.provisional_months where key = 'all' and month = ?"
    # Delays are even over 120 days. The middle of November is 46 days before the end.
    assert build.value(query, ["2025-11-01"]) == pytest.approx(46 / 120, abs=0.1)


def test_settings_overrule_a_gap_that_was_found():
    stated = [{"field": "west", "complete_to": date(2030, 1, 1)}]
    west = span(built("silent_field", coverage={"spans": stated}), "West")
    assert (west["complete_to"], west["is_stated"]) == (date(2025, 12, 31), True)
    assert gaps(built("silent_field", coverage={"detect": False})) == {}


def test_settings_state_a_gap_that_was_not_found():
    stated = [{"complete_from": date(2022, 3, 10), "complete_to": date(2025, 6, 30)}]
    build = make(built("wells_60", coverage={"spans": stated}), "marts.reliability_indices")
    days = """select observed_days from marts.reliability_indices
              where level = 'company' and period_kind = 'year' order by period_start"""
    assert build.frame(days)["observed_days"].tolist() == [297, 365, 366, 181]
    assert scoring.mtbf_ratio(case("wells_60"), build) == pytest.approx(1, abs=0.001)
