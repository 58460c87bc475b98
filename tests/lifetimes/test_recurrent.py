import numpy as np
import pandas as pd
from pytest import approx

from pipeline.lifetimes import failure_trend, mean_cumulative, seasonal_index
from tests.support import shared_file, worked_example


def test_worked_valve_seats():
    given, expected = worked_example("valve_seats")
    rows = pd.read_csv(shared_file(given["file"]))
    found = mean_cumulative(rows["id"], rows["time"], rows["status"], [given["age_days"], 9999])
    assert found.estimate == approx([expected["mcf"], np.nan], rel=1e-5, nan_ok=True)


def test_band_of_wells_observed_alike_is_that_of_a_mean():
    counts = np.array([0, 1, 2, 5])
    wells = np.append(np.repeat(np.arange(4), counts), np.arange(4))
    mean, _, high = mean_cumulative(wells, [*range(1, 9), 10, 10, 10, 10], [1] * 8 + [0] * 4, 10)
    assert (mean, high) == approx((2, 2 * np.exp(1.644854 * counts.std() / np.sqrt(4) / 2)))


def test_trend_by_hand():
    times = np.array([10, 30, 80, 200, 500])
    trend, beta = failure_trend(times, 1000), 5 / np.log(1000 / times).sum()
    assert trend.laplace_u == approx((times.mean() - 500) / (1000 * np.sqrt(1 / 60)))
    assert (trend.beta.estimate, trend.current_mtbf) == approx((beta, 1000 / (5 * beta)))


def test_failures_in_bursts_are_no_trend():
    rng = np.random.default_rng(0)
    p_values = [failure_trend(np.repeat(rng.random(80), 5), 1).p_value for _ in range(400)]
    assert np.mean(np.less(p_values, 0.05)) < 0.09


def test_growth_is_recovered():
    trend = failure_trend(np.random.default_rng(1).random(500) ** (1 / 0.7), 1)
    assert trend.beta.low < 0.7 < trend.beta.high < 0.8
    assert trend.laplace_u < 0 and trend.p_value < 0.001


def test_a_season_is_found_and_a_change_between_years_is_not_one():
    rng, exposure = np.random.default_rng(2), np.full((5, 12), 400.0)
    exposure[0, :6] = 0
    yearly, season = np.array([[3], [1], [1], [0.5], [0.5]]), np.where(np.arange(12) == 6, 2.1, 0.9)
    found = seasonal_index(rng.poisson(exposure * yearly * season), exposure)
    assert found.index.estimate == approx(season, rel=0.1)
    assert found.p_value < 0.001
    flat = [seasonal_index(rng.poisson(exposure * yearly), exposure).p_value for _ in range(200)]
    assert np.mean(np.less(flat, 0.05)) < 0.08
