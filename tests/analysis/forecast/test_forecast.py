"""The forecast against closed forms, and against what synthetic fleets went on to do."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from pipeline.analysis.credibility import member_factors
from pipeline.analysis.forecast.hazards import AGES, HazardTable
from pipeline.analysis.forecast.process import COUNTED, PLANNED, CompetingRisk, Process
from pipeline.analysis.forecast.renewal import simulate, summarised
from pipeline.analysis.forecast.trust import Outcome, trust_after
from pipeline.lifetimes import Weibull
from tests.analysis.forecast.fleets import (
    AS_OF,
    PRICES,
    Design,
    moments,
    next_year,
    simulate_runs,
    staged_runs,
)
from tests.analysis.forecast.support import mart, only_row, out_of_range
from tests.support import staged

NEVER, AT_ONCE = np.zeros(len(AGES)), AGES * 1e6
YEAR = "level = 'company' and horizon_months = 12"


def stops_of(counted, planned=NEVER, wait=AT_ONCE, *, days=365, wells=20, **state):
    """2,000 draws of wells in one state, whose cumulative hazards are known exactly."""
    draws = 2000
    risks = [
        CompetingRisk(
            HazardTable(row[None]),
            np.zeros((draws, 1), int),
            np.ones((draws, 1)),
            np.zeros((2, 1), int),
        )
        for row in (counted, NEVER, planned)
    ]
    members = {"company": ["all"], "field": ["F"], "motor_group": ["G"]}
    process = Process(draws, members, risks, HazardTable(np.array([wait, wait])))
    well = {"outcome": "running", "time_days": 0.0, "stop_day": np.nan, "is_counted": False}
    well |= {"stratum": 0, "place": 0}
    well |= {level: key for level, (key,) in members.items()} | state
    batches = simulate(process, pd.DataFrame([well] * wells), days, np.random.default_rng(1))
    stops = pd.concat([pd.DataFrame(batch._asdict()) for batch in batches])
    return stops[stops["day"] >= 0]


def per_draw(stops):
    return np.bincount(stops["draw"], minlength=2000)


def test_a_constant_hazard_gives_poisson_counts():
    counts = per_draw(stops_of(AGES / 200))
    poisson = stats.poisson(20 * 365 / 200)
    mean, low, high = summarised(counts, 0.9)
    assert mean == approx(poisson.mean(), rel=0.01)
    assert (low, high) == approx(poisson.interval(0.9), abs=1)


def test_units_start_from_their_present_age():
    law = Weibull(3, 500).cumulative_hazard(AGES)
    stops = stops_of(law, wait=NEVER, days=90, wells=200, time_days=400.0)
    chance = 1 - np.exp(0.8**3 - 0.98**3)
    assert per_draw(stops).mean() == approx(200 * chance, rel=0.01)


def test_renewals_follow_the_renewal_function_of_an_erlang_law():
    erlang = AGES / 100 - np.log1p(AGES / 100)
    renewals = 3.65 / 2 - (1 - np.exp(-2 * 3.65)) / 4
    assert per_draw(stops_of(erlang)).mean() == approx(20 * renewals, rel=0.01)


def test_planned_pulls_and_waits_take_their_share_as_in_a_markov_chain():
    stops = stops_of(AGES / 200, AGES / 400, AGES / 40)
    leaving, returning = 1 / 200 + 1 / 400, 1 / 40
    both = leaving + returning
    days_up = returning / both * 365 + leaving / both**2 * (1 - np.exp(-both * 365))
    found = [per_draw(stops[stops["end"] == end]).mean() / 20 for end in (COUNTED, PLANNED)]
    assert found == approx([days_up / 200, days_up / 400], rel=0.015)


def test_a_well_that_has_stood_longer_than_any_wait_is_retired():
    wait = np.minimum(AGES, 60) / 10
    recent, old = (
        stops_of(AGES / 200, wait=wait, outcome="failed", stop_day=day) for day in (-5.0, -100.0)
    )
    assert per_draw(recent).mean() > 30
    assert old.empty


def test_members_that_differ_by_chance_alone_are_pooled_and_others_are_not():
    expected = np.full(4, 400.0)
    assert np.divide(*member_factors([390, 410, 395, 405], expected)) == approx(1, abs=1e-3)
    assert np.divide(*member_factors([200, 200, 400, 800], expected)) == approx(
        [0.5, 0.5, 1, 2], abs=0.02
    )


def test_past_misses_widen_the_interval_and_chance_errors_do_not():
    by_chance = trust_after([Outcome(400 + error, 400, 400, 400) for error in (20, -25, 10)])
    assert by_chance.extra_deviation < 0.02
    # Out by factors of 2, 2.5 and 2: a deviation of 0.77 in the logarithm.
    wild = trust_after([Outcome(actual, 400, 400, 400) for actual in (800, 160, 800)])
    assert wild.extra_deviation == approx(0.77, abs=0.15)
    draws = np.random.default_rng(0).poisson(400, 4000).astype(float)
    assert by_chance.widened(draws, 0.9)[1:] == approx(stats.poisson(400).interval(0.9), abs=3)
    _, low, high = wild.widened(draws, 0.9)
    assert low < 160 and high > 800


def test_last_years_rate_is_trusted_where_it_has_kept_beating_the_model():
    actuals = (600, 610, 590)
    trust = trust_after([Outcome(actual, 400, 400, 600) for actual in actuals])
    assert 400 * trust.scale(400, 600) == approx(600, rel=0.03)
    trust = trust_after([Outcome(actual, 600, 600, 400) for actual in actuals])
    assert 600 * trust.scale(600, 400) == approx(600, rel=0.001)


@pytest.fixture(scope="module")
def growing():
    """A large fleet that gains 400 wells a year."""
    design = Design(wells=2000, years=3, drilled=(-1460, 365))
    runs = simulate_runs(design, 1)
    return design, runs, staged_runs(runs, design, settings=PRICES)


def test_every_measure_comes_near_what_followed(growing):
    _, runs, build = growing
    forecast, truth = only_row(build, "failure_forecast", YEAR), next_year(runs)
    # Chance alone is 3 % of the failures and 4 % of the lost oil.
    assert {measure: forecast[measure] for measure in truth} == approx(truth, rel=0.07)
    assert forecast["low"] <= truth["expected"] <= forecast["high"]
    naive_error = abs(forecast["last_year_failures"] - truth["expected"])
    assert abs(forecast["expected"] - truth["expected"]) < naive_error / 2


def test_new_wells_are_forecast_apart(growing):
    _, runs, build = growing
    forecast = only_row(build, "failure_forecast", YEAR)
    assert forecast["new_wells"] == approx(
        runs["drilled_day"].drop_duplicates().between(-365, 0).sum(), abs=2
    )
    of_new = runs[(runs["drilled_day"] >= 0) & (runs["stop_day"] < 365)]["is_counted"].sum()
    assert forecast["expected_with_new_wells"] - forecast["expected"] == approx(of_new, rel=0.2)


@pytest.mark.parametrize("level", ["field", "motor_group", "component"])
def test_each_member_comes_near_its_own_outcome(growing, level):
    _, runs, build = growing
    table = mart(build, "failure_forecast", f"level = '{level}' and horizon_months = 12")
    for row in table.itertuples():
        actual = next_year(runs[runs[level] == row.key])["expected"]
        assert row.expected == approx(actual, abs=3 * actual**0.5)


def test_members_add_up_to_the_company_and_months_to_the_horizons(growing):
    build = growing[2]
    measures = ["expected", "downtime_hours", "lost_oil_t", "cost"]
    horizons = mart(build, "failure_forecast").groupby(["level", "horizon_months"])[measures].sum()
    months = mart(build, "monthly_forecast", "level = 'company'")
    for level in ("company", "field", "motor_group", "component"):
        assert horizons.loc[level].to_numpy() == approx(
            months[measures].cumsum().to_numpy()[[0, 2, 11]]
        )
    assert list(months["month_start"]) == list(pd.date_range("2025-01-01", periods=12, freq="MS"))
    assert out_of_range(build, ["marts.failure_forecast", "marts.monthly_forecast"]) == []


def test_a_few_very_uneven_lives_are_forecast_near_their_plain_rate():
    """The gamma law fits these at the edge of its range, where its drawn parameters are wild."""
    lives = np.array([3, 3, 4, 5, 7, 9, 14, 25, 60, 170, 420, 700, 300], float)
    ends = pd.Timestamp("2020-01-01") + pd.to_timedelta(lives.cumsum(), "D")
    runs = {"started_at": ends - pd.to_timedelta(lives, "D"), "stopped_at": ends}
    build = staged(runs, as_of=ends[-1].date() - timedelta(days=1))
    expected = only_row(build, "failure_forecast", YEAR)["expected"]
    assert expected == approx(12 / lives.sum() * 365, rel=0.5)


def back_to_back_runs():
    """60 wells that fail every 200 days on average; each run starts as the last one stops."""
    days = np.random.default_rng(3).exponential(200, (60, 20)).cumsum(axis=1) - 1500
    return pd.DataFrame(
        {
            "well": np.repeat(np.arange(60), 19).astype(str),
            "started_at": moments(pd.Series(days[:, :-1].ravel())),
            "stopped_at": moments(pd.Series(days[:, 1:].ravel())),
            "stated_run_days": 0.7 * np.diff(days).ravel(),
            "oil_rate_tpd": 10,
        }
    )


def forecast_of(runs, acts=()):
    settings = PRICES | {"observation_start": "2022-01-01"}
    return only_row(staged(runs, acts, as_of=AS_OF, settings=settings), "failure_forecast", YEAR)


def test_the_registers_own_days_move_neither_the_failures_nor_their_downtime():
    runs = back_to_back_runs()
    stops = runs["stopped_at"]
    acts = runs[["well"]].assign(occurred_at=stops, restored_at=stops + pd.Timedelta(hours=30))
    forecast = forecast_of(runs, acts)
    assert forecast["workovers"] == approx(60 * 365 / 200, rel=0.05)
    # The register shows no wait, so the acts alone give the downtime.
    assert forecast["downtime_hours"] == approx(30 * forecast["workovers"], rel=0.03)


def test_no_downtime_is_forecast_where_no_failure_has_a_length():
    forecast = forecast_of(back_to_back_runs())
    assert [forecast[name] for name in ("downtime_hours", "lost_oil_t", "cost")] == [None] * 3


def test_the_seed_fixes_the_forecast_whatever_the_order_of_rows_and_the_prices():
    design = replace(Design(), wells=30)
    runs = simulate_runs(design, 2)
    priced, unpriced, reseeded = (
        mart(staged_runs(rows, design, settings=settings), "failure_forecast")
        for rows, settings in (
            (runs, PRICES),
            (runs[::-1].reset_index(drop=True), {}),
            (runs, {"planning": {"seed": 2}}),
        )
    )
    money = ["cost", "cost_low", "cost_high"]
    pd.testing.assert_frame_equal(priced.drop(columns=money), unpriced.drop(columns=money))
    assert priced["cost"].notna().all()
    assert unpriced[money].isna().all(axis=None)
    assert 0 < abs(reseeded["expected"][2] / priced["expected"][2] - 1) < 0.03
