"""The hazard model against R's `survival`, closed forms and known truths."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

from pipeline.lifetimes import LifeData, LifeDataError, NoFit, fit_hazard
from tests.lifetimes.frailty_samples import synthetic_runs, valve_seats

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def lives(runs):
    return LifeData(runs["time"], runs["failed"], runs["entry"])


@pytest.fixture(scope="module")
def runs():
    return synthetic_runs(600)


@pytest.fixture(scope="module")
def fit(runs):
    return fit_hazard(lives(runs), {x: runs[x] for x in ("maker", "heat")}, groups=runs["well"])


# The figures of the next two are from survival 3.8-12, by tests.benchmarks.frailty_speed.
def test_a_synthetic_fleet_matches_coxph_with_a_gamma_frailty(fit):
    logs, errors = fit.contrasts({"maker": [1, 0], "heat": [0, 1]})
    assert logs == approx([0.2036577, 0.209193], abs=0.002)
    assert errors == approx([0.04187709, 0.03094747], rel=0.06)
    assert fit.frailty_variance == approx(0.4346071, rel=0.03)
    frailties = [0.8683524, 1.524425, 0.6704868, 1.844429, 0.3655951, 0.6800236, 0.1543511]
    assert fit.frailty_of(range(7)) == approx(frailties, abs=0.02)


def test_the_valve_seats_match_coxph_with_a_gamma_frailty():
    seats = valve_seats()
    fit = fit_hazard(lives(seats), groups=seats["well"])
    assert fit.frailty_variance == approx(0.4269215, rel=0.03)
    frailties = [0.5885543, 0.5885543, 0.8392738, 1.340713, 0.5885543, 0.8392738, 0.8392738]
    assert fit.group_factors[:7] == approx(frailties, rel=0.1)


def test_with_no_bends_it_is_the_weibull_frailty_fit_of_a_general_optimiser():
    runs = synthetic_runs(25, seed=3)
    time, failed, well = (runs[name].to_numpy() for name in ("time", "failed", "well"))
    counts = np.bincount(well, failed)

    def loss(logs):
        shape, scale, weight = np.exp(logs)
        accrued = np.bincount(well, (time / scale) ** shape)
        at_failures = np.log(shape / scale * (time[failed] / scale) ** (shape - 1)).sum()
        gammas = special.gammaln(weight + counts) - special.gammaln(weight)
        frailties = gammas + weight * np.log(weight) - (weight + counts) * np.log(weight + accrued)
        return -at_failures - frailties.sum()

    best = optimize.minimize(loss, np.log([1, 400, 1]))
    shape, scale, weight = np.exp(best.x)
    fit = fit_hazard(lives(runs), groups=well)
    assert fit.cumulative_hazard([100, 700]) == approx(
        (np.array([100, 700]) / scale) ** shape, rel=0.03
    )
    assert fit.frailty_variance == approx(1 / weight, rel=0.03)
    assert fit.loglik == approx(-best.fun, abs=1)


def test_the_baseline_follows_a_bathtub_from_lives_seen_late():
    rng = np.random.default_rng(1)
    early, worn = stats.weibull_min(0.8, scale=60), stats.weibull_min(4, scale=700)
    times = np.where(rng.random(8000) < 0.35, early.rvs(8000, rng), worn.rvs(8000, rng))
    entries = rng.uniform(0, 400, 8000) * (rng.random(8000) < 0.5)
    seen = times > entries
    fit = fit_hazard(LifeData(times[seen].clip(max=900), times[seen] < 900, entries[seen]))
    ages = np.array([10, 100, 300, 500, 700, 850])
    truth = 0.35 * early.sf(ages) + 0.65 * worn.sf(ages)
    assert np.exp(-fit.cumulative_hazard(ages)) == approx(truth, abs=0.015)


def test_strata_have_their_own_shapes_and_go_on_beyond_the_ages_seen():
    rng = np.random.default_rng(2)
    shapes = np.repeat([0.7, 3.0], 4000)
    times = 500 * rng.weibull(shapes)
    fit = fit_hazard(LifeData(times.clip(max=500), times < 500), strata=shapes)
    assert fit.cumulative_hazard([250, 750], 3.0) == approx([0.5**3, 1.5**3], rel=0.1)
    # A falling hazard stays at its last value, 0.7 / 500.
    assert fit.cumulative_hazard([250, 1500], 0.7) == approx([0.5**0.7, 1 + 1.4], rel=0.1)


def test_effects_are_kept_where_real_and_shrunk_to_nothing_where_not():
    rng = np.random.default_rng(4)
    real, idle = rng.integers(0, 20, (2, 6000))
    logs = rng.normal(0, 0.5, 20)
    fit = fit_hazard(LifeData(rng.exponential(np.exp(-logs[real]))), effects={"a": real, "b": idle})
    assert fit.log_ratio("a", range(20)) == approx(logs - logs.mean(), abs=0.16)
    assert (fit.is_supported("a"), fit.is_supported("b")) == (True, False)
    assert fit.log_ratio("a", [99]) == 0


def test_nests_tell_of_a_group_that_has_almost_no_record_of_its_own():
    rng = np.random.default_rng(5)
    pads, wells = rng.lognormal(0, 0.7, 80), np.arange(2400)
    times = rng.exponential(1 / pads[wells // 30])
    fit = fit_hazard(LifeData(times.clip(max=0.5), times < 0.5), groups=wells, nests=wells // 30)
    assert np.corrcoef(np.log(fit.group_factors), np.log(pads[wells // 30]))[0, 1] > 0.8


def test_bounds_hold_the_truth_where_frailties_are_not_gamma():
    held = []
    for seed in range(150):
        rng = np.random.default_rng(seed)
        well, is_treated = np.repeat(np.arange(100), 5), np.arange(500) < 250
        times = rng.exponential(rng.lognormal(0, 0.8, 100)[well] / 1.5**is_treated)
        _, low, high = fit_hazard(LifeData(times), {"x": is_treated}, groups=well).hazard_ratios(
            "x"
        )
        held.append(low < 1.5 < high)
    assert 0.85 <= np.mean(held) <= 0.96


def test_few_failures_give_the_plain_rate_with_exact_bounds():
    data = LifeData([10, 20, 30, 140], [1, 1, 1, 0])
    fit = fit_hazard(data, {"x": [0, 1, 0, 1]}, groups=[1, 1, 2, 3])
    assert (fit.status, fit.frailty_variance) == ("plain_rate", 0)
    assert fit.cumulative_hazard([50, 400]) == approx([50 * 3 / 200, 400 * 3 / 200], rel=1e-4)
    assert fit.level()[1:] == approx((stats.chi2.ppf(0.05, 6) / 6, stats.chi2.ppf(0.95, 8) / 6))
    assert np.isnan(fit.hazard_ratios("x")).all()
    drawn = fit.draws(20_000, np.random.default_rng(0)).cumulative_hazard(200)
    assert np.quantile(drawn, [0.05, 0.95]) == approx(stats.gamma(3).interval(0.9), rel=0.05)


def test_the_unit_of_time_the_order_of_rows_and_counts_change_nothing(runs, fit):
    turned = runs[::-1]
    hours = LifeData(24 * turned["time"], turned["failed"])
    other = fit_hazard(hours, {x: turned[x] for x in ("maker", "heat")}, groups=turned["well"])
    assert other.cumulative_hazard(24 * 300) == approx(fit.cumulative_hazard(300))
    some = runs[:300]
    counted = fit_hazard(LifeData(some["time"], some["failed"], count=np.full(300, 2)))
    repeated = fit_hazard(LifeData(np.repeat(some["time"], 2), np.repeat(some["failed"], 2)))
    assert counted.cumulative_hazard(300) == approx(repeated.cumulative_hazard(300))


@pytest.mark.parametrize(
    "times",
    [[100] * 30, [0] * 15 + [5] * 15, np.geomspace(1e-9, 1e9, 40), [*range(30, 60), 1e6]],
    ids=["all equal", "lives of zero", "a huge range", "one far out"],
)
def test_odd_lives_still_expect_about_as_many_failures_as_were_seen(times):
    fit = fit_hazard(LifeData(times))
    assert fit.cumulative_hazard(times).sum() == approx(len(times), rel=0.01)


def test_bad_input_is_named():
    data = LifeData([1, 2, 3])
    assert fit_hazard(LifeData([1, 2], [0, 0])) == NoFit("hazard", "no_failures")
    with pytest.raises(LifeDataError, match="heat must be 3 rows of finite numbers"):
        fit_hazard(data, {"heat": [1, np.nan, 2]})
    with pytest.raises(LifeDataError, match="one value for each of 3 rows"):
        fit_hazard(data, groups=[1, 2])
    with pytest.raises(LifeDataError, match="x is both"):
        fit_hazard(data, {"x": [1, 2, 3]}, effects={"x": [1, 2, 3]})
