"""Spares, replacement policies and the watch list, on fleets whose laws are known."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from pipeline.analysis.decisions.replacement import renewals
from pipeline.engineering.stock import coverage, demand_chances, least_cost_stock, stock_for
from tests.analysis.forecast.fleets import PRICES, Design, moments, simulate_runs, staged_runs
from tests.analysis.forecast.support import mart, only_row
from tests.support import worked_example

LAWS = {"early": (0.7, 100), "random": (1, 200), "worn": (3, 400)}
DESIGN = Design(wells=600, laws=LAWS, southern_hazard_ratio=1)
PLANNING = {"spares": {"holding_cost_per_year": 20_000}, "policy": {"planned_pull_cost": 1000}}


def test_poisson_spares_example():
    given, expected = worked_example("poisson_spares")
    chances = demand_chances(given["expected_failures"])
    assert stock_for(given["confidence"], chances) == expected["spares"]
    assert coverage(5, chances) == approx(expected["coverage_with_5"])
    assert coverage(6, chances) == approx(expected["coverage_with_6"])


def test_an_uncertain_rate_widens_demand_as_a_gamma_mixture_does():
    rate = stats.gamma(5, scale=8 / 5)
    covered = rate.expect(lambda mean: stats.poisson.cdf(12, mean))
    assert coverage(12, demand_chances(8, 1 / 5)) == approx(covered)


@pytest.mark.parametrize("ratio", [0.5, 4, 100])
def test_the_stock_of_least_cost_is_found_by_trying_every_stock(ratio):
    def cost(stock):
        return stats.poisson(6).expect(lambda n: np.maximum(stock - n, ratio * (n - stock)))

    assert least_cost_stock(ratio, demand_chances(6)) == min(range(20), key=cost)


def known_wells(law, means=(1.0,), shape=1e9):
    ages = np.append(0, np.geomspace(0.01, 1e5, 3000))
    return renewals(ages, -law.logsf(ages).clip(-1e4), np.array(means), np.full(len(means), shape))


def cost_by_quadrature(survival, age, failure_cost):
    return (failure_cost - (failure_cost - 1) * survival(age)) / integrate.quad(survival, 0, age)[0]


def test_restricted_mean_life_example():
    given, expected = worked_example("restricted_mean_life")
    rates = known_wells(stats.expon(scale=given["mtbf_h"]))
    pulls = np.interp(
        given["planned_interval_h"], rates.ages, (rates.failures + rates.replacements)[0]
    )
    assert 1 / pulls == approx(expected["mean_interval_h"], rel=1e-3)


@pytest.mark.parametrize(
    "law", [stats.weibull_min(2.5, scale=500), stats.lognorm(0.4, scale=np.exp(6))]
)
def test_the_cost_at_each_age_and_the_break_even_ratio_match_quadrature(law):
    rates = known_wells(law)
    (costs,) = rates.costs(np.array([4.0]), np.ones(1))
    for age in (100, 250, 600):
        expected = cost_by_quadrature(law.sf, age, 4)
        assert np.interp(age, rates.ages, costs) == approx(expected, rel=0.003)
    ratio = rates.break_even_ratio(0.01)
    least = min(cost_by_quadrature(law.sf, age, ratio) for age in range(200, 1500, 20))
    assert least / (ratio / law.mean()) == approx(0.99, abs=0.001)


def test_a_well_of_unsure_hazard_costs_the_mean_over_what_it_may_be():
    law = stats.weibull_min(3, scale=400)
    rates = known_wells(law, [1.6], shape=3)
    (costs,) = rates.costs(np.array([5.0]), np.ones(1))
    factors = stats.gamma(3, scale=1.6 / 3).ppf((np.arange(200) + 0.5) / 200)
    expected = [cost_by_quadrature(lambda t, z=z: law.sf(t) ** z, 250, 5) for z in factors]
    assert np.interp(250, rates.ages, costs) == approx(np.mean(expected), rel=0.003)


@pytest.fixture(scope="module")
def runs():
    return simulate_runs(DESIGN, 4)


@pytest.fixture(scope="module")
def build(runs):
    settings = PRICES | {"oil_margin_per_tonne": 10, "planning": PLANNING}
    return staged_runs(runs, DESIGN, settings=settings)


def test_each_hazard_gets_its_policy_and_its_place_against_the_norm(build):
    policies = mart(build, "replacement_policy").set_index("motor_group")
    assert list(policies["reason"]) == ["hazard_falls", "hazard_flat", "wear_out"]
    assert list(policies["policy"])[:2] == ["run_to_failure"] * 2
    assert list(policies["norm_verdict"]) == ["below", "above", "above"]
    reaching = [np.exp(-((180 / scale) ** shape)) for shape, scale in LAWS.values()]
    assert list(policies["share_reaching_norm"]) == approx(reaching, abs=0.03)
    assert policies.loc["early", "norm_replacement_cost_ratio"] > 1
    assert (mart(build, "policy_curve", "motor_group = 'early'")["cost_ratio"] > 1).all()


def test_the_advised_age_gives_its_saving_on_lives_from_the_true_law(build):
    row = only_row(build, "replacement_policy", "motor_group = 'worn'")
    lives = 400 * np.random.default_rng(0).weibull(3, 400_000)

    def yearly_cost(age):
        costs = np.where(lives < age, row["failure_cost"], row["planned_cost"])
        return costs.sum() / np.minimum(lives, age).sum() * 365.25 * row["units_running"]

    age = row["replacement_age_days"]
    assert row["age_yearly_saving"] == approx(yearly_cost(np.inf) - yearly_cost(age), rel=0.1)
    assert yearly_cost(0.8 * age) > yearly_cost(age) < yearly_cost(1.25 * age)
    assert row["condition_yearly_saving"] >= row["age_yearly_saving"]
    curve = mart(build, "policy_curve", "motor_group = 'worn'")
    assert curve.loc[curve["cost_ratio"].idxmin(), "age_days"] == age


def test_the_stock_would_have_lasted_through_most_lead_times(runs, build):
    spares = mart(build, "spares")
    failures = runs[(runs["ends_in"] != "planned") & runs["stop_day"].between(-1800, 360, "left")]
    lasted = []
    for row in spares.itertuples():
        own = failures if row.level == "company" else failures[failures[row.level] == row.key]
        demands = np.bincount((own["stop_day"] + 1800).astype(int) // 30, minlength=72)
        assert row.expected_demand == approx(demands.mean(), rel=0.25)
        lasted.append(demands <= row.stock)
    assert len(lasted) == 1 + 3 + 6
    assert 0.92 < np.mean(lasted) < 0.98
    assert (spares["least_yearly_cost"] <= spares["stock_yearly_cost"]).all()
    assert set(spares["cost_basis"]) == {"prices"}


def test_the_watch_list_gives_the_true_chances_and_ranks_by_loss(build):
    units = mart(build, "watch_list")
    shape, scale = np.transpose([LAWS[group] for group in units["motor_group"]])
    ages = np.maximum(units["age_days"].to_numpy() + np.array([[0], [90]]), 2)
    chances = 1 - np.exp(-np.diff((ages / scale) ** shape, axis=0)[0])
    assert np.abs(units["chance_90d"] - chances).mean() < 0.02
    assert (units["chance_90d"] * units["loss"]).is_monotonic_decreasing
    by_age = units[units["reasons"].str.contains("age", na=False)].groupby("motor_group")[
        "age_days"
    ]
    assert by_age.min()["worn"] > 200 > by_age.max()["early"]
    assert "random" not in by_age.groups


def test_the_watch_list_finds_each_reason_where_it_is_real():
    design = Design(wells=600, laws={"A": (1, 300)}, well_scatter=0.6, southern_hazard_ratio=1)
    runs = simulate_runs(replace(design, years=20, drilled=(-7000, -6900)), 5)
    rng = np.random.default_rng(5)
    # Lives are cut short in hot wells and after repairs, and most failures follow a restart.
    is_hot, is_repaired = runs["well"].astype(int) % 4 == 0, rng.random(len(runs)) < 0.3
    lives = (runs["stop_day"] - runs["start_day"]) * 0.5**is_hot * 0.6**is_repaired
    starts = (lives + 5).groupby(runs["well"]).cumsum() - lives - 1900
    runs = runs.assign(start_day=starts, stop_day=starts + lives, repairs_before=1 * is_repaired)
    trip_days = runs["stop_day"] - rng.uniform(1, 80, len(runs))
    trips = runs.assign(occurred_at=moments(trip_days))[
        (trip_days > starts) & (runs["ends_in"] == "esp") & (rng.random(len(runs)) < 0.6)
    ]
    heat = {"run_id": runs.index + 1, "condition": "temperature_c", "value": 80 + 30 * is_hot}
    build = staged_runs(
        runs, design, trips=trips[["field", "well", "occurred_at"]], run_conditions=heat
    )
    units = mart(build, "watch_list")
    reasons = units["reasons"].str.get_dummies(", ").astype(bool)
    truly = {
        "conditions": units["well"].astype(int) % 4 == 0,
        "repairs": units["repairs_before"] == 1,
        "restarts": units["restarts_90d"] > 0,
    }
    for reason, applies in truly.items():
        assert (reasons[reason] == applies).mean() > 0.97, reason
    failures = units["well_failures"].groupby(reasons["well_history"]).mean()
    assert failures[True] > 1.5 * failures[False]
    assert set(units["ranked_by"]) == {"lost_oil"}
