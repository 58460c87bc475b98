"""The backtests see only what was known when each period began."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.analysis.forecast.fleets import PRICES, Design, next_year, simulate_runs, staged_runs
from tests.analysis.forecast.support import mart, only_row

DESIGN = Design(wells=200, years=3, drilled=(-2000, 0))
SETTINGS = PRICES | {"planning": {"backtest_years": 5}}
# The last period is the leap year 2024.
CUT, LAST_PERIOD = -366, "period_start = '2024-01-01'"


@pytest.fixture(scope="module")
def runs():
    return simulate_runs(DESIGN, 3)


@pytest.fixture(scope="module")
def now(runs):
    return staged_runs(runs, DESIGN, settings=SETTINGS)


@pytest.fixture(scope="module")
def then(runs):
    return staged_runs(runs, DESIGN, as_of=date(2023, 12, 31), settings=SETTINGS)


def test_another_future_changes_the_outcome_and_not_the_forecast(runs, now):
    """Every run that goes on past the cut now ends sooner, at another cost, in another part."""
    later = runs["stop_day"] >= CUT
    began = runs["start_day"].clip(lower=CUT)
    changed = runs.assign(
        stop_day=runs["stop_day"].mask(later, began + (runs["stop_day"] - began) / 5),
        ends_in=runs["ends_in"].mask(later, "esp"),
        component=runs["component"].mask(later, "protector"),
        repair_cost=runs["repair_cost"].mask(later, 1e7),
        motor_group=runs["motor_group"].mask(runs["start_day"] >= CUT, "Z"),
        oil_rate_tpd=runs["oil_rate_tpd"].mask(runs["start_day"] >= CUT, 999),
    )
    # No run follows the shortened ones, which would look like a gap in the records.
    other = staged_runs(changed, DESIGN, settings=SETTINGS | {"coverage": {"detect": False}})
    first, second = (mart(build, "forecast_backtest", LAST_PERIOD) for build in (now, other))
    known = ["key", "expected", "low", "high", "same_as_last_year", "expected_with_new_wells"]
    pd.testing.assert_frame_equal(first[known], second[known])
    assert first["actual"][0] < second["actual"][0]


def test_the_backtest_repeats_the_forecast_of_a_run_on_that_day(now, then):
    tested = mart(now, "forecast_backtest", LAST_PERIOD)
    made = mart(then, "failure_forecast", "horizon_months = 12 and level <> 'component'")
    assert list(tested["key"]) == list(made["key"])
    # They differ by their draws alone.
    for column in ("expected", "expected_with_new_wells"):
        assert list(tested[column]) == approx(list(made[column]), rel=0.03)
    assert tested["same_as_last_year"][0] == made["last_year_failures"][0]


def test_the_watch_list_is_scored_as_it_stood_on_that_day(runs, now, then):
    listed = mart(then, "watch_list")
    outcomes = runs.iloc[listed["run_id"] - 1].reset_index()
    failed = outcomes["is_counted"] & (outcomes["stop_day"] < CUT + 90)
    caught = failed & (listed["rank"] <= np.ceil(len(listed) / 10))
    time_left = np.where(failed, 1, np.minimum((outcomes["stop_day"] - CUT) / 90, 1))
    row = only_row(now, "watch_list_backtest", LAST_PERIOD)
    assert (row["units"], row["failures"]) == (len(listed), failed.sum())
    assert row["caught_share"] == approx(caught.sum() / failed.sum())
    assert row["expected_failures"] == approx(listed["chance_90d"] @ time_left)
    assert row["caught_loss_share"] == approx(listed["loss"] @ caught / (listed["loss"] @ failed))


def test_outcomes_and_errors_match_a_count_of_the_fleet(runs, now):
    days = ["drilled_day", "stop_day", "back_day"]
    shifted = runs.assign(**{column: runs[column] + 731 for column in days})
    row = only_row(now, "forecast_backtest", "level = 'company' and period_start = '2023-01-01'")
    failures = shifted.loc[shifted["is_counted"], "stop_day"]
    assert row["actual"] == next_year(shifted)["expected"]
    assert row["actual_with_new_wells"] == failures.between(0, 365).sum()
    assert row["same_as_last_year"] == failures.between(-365, 0).sum()
    assert row["error"] == approx(row["expected"] - row["actual"])
    assert row["naive_error"] == row["same_as_last_year"] - row["actual"]


def test_three_years_of_records_give_two_periods_and_their_summary(now):
    periods = mart(now, "forecast_backtest", "level = 'company'")
    summary = only_row(now, "backtest_summary", "level = 'company'")
    assert summary["forecasts"] == len(periods) == 2
    assert summary["bias_ratio"] == approx(
        periods["expected"].sum() / periods["actual"].sum() - 1, abs=1e-6
    )
