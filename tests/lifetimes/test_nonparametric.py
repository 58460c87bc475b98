import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pipeline import lifetimes as life
from pipeline.lifetimes import LifeData, kaplan_meier
from tests.lifetimes.oracle import observed, scipy_law
from tests.support import worked_example

# The 6-MP arm of Freireich's leukaemia trial, the textbooks' example of Kaplan-Meier.
TRIAL = LifeData(
    [6, 6, 6, 7, 10, 13, 16, 22, 23, 6, 9, 10, 11, 17, 19, 20, 25, 32, 32, 34, 35],
    [1] * 9 + [0] * 12,
)


def test_curve_and_band_match_scipy():
    known = stats.ecdf(stats.CensoredData.right_censored(TRIAL.time, ~TRIAL.failed)).sf
    band, ages = known.confidence_interval(0.9, method="log-log"), [6, 8, 10, 22.5, 35]
    expected = [each.evaluate(ages) for each in (known, band.low, band.high)]
    assert np.array(kaplan_meier(TRIAL).at(ages)) == approx(np.array(expected))


def test_median_and_restricted_mean_match_klein_and_moeschberger():
    curve = kaplan_meier(TRIAL)
    assert curve.median(0.95) == approx((23, 13, np.nan), nan_ok=True)
    mean, low, _ = curve.restricted_mean(35, confidence=0.95)
    assert [mean, (mean - low) / 1.96] == approx([23.286, 2.827], abs=2e-3)


def test_nothing_is_said_beyond_the_data_unless_all_have_failed():
    assert np.isnan(kaplan_meier(TRIAL).at(36).estimate)
    assert np.isnan(kaplan_meier(TRIAL).restricted_mean(36).estimate)
    assert kaplan_meier(LifeData([1, 2, 6])).restricted_mean(50).estimate == approx(3)


def test_delayed_entry_matches_a_count_of_the_risk_sets():
    exact = observed(scipy_law("weibull"), 300, np.random.default_rng(0))
    time, entry = np.ceil(exact.time / 30), np.floor(exact.entry / 30)
    ages = np.unique(time[exact.failed])
    steps = [
        1 - np.sum(exact.failed & (time == age)) / np.sum((entry < age) & (age <= time))
        for age in ages
    ]
    curve = kaplan_meier(LifeData(time, exact.failed, entry))
    assert curve.at(ages).estimate == approx(np.cumprod(steps))


def test_a_lone_early_unit_does_not_end_the_curve():
    data = LifeData([5, *range(20, 30)], entry=[0] + [10] * 10)
    curve = kaplan_meier(data, min_at_risk=5)
    assert (curve.start, curve.at(24).estimate) == approx((10, 0.5))


def test_incidences_by_hand_share_a_tied_step():
    data = LifeData([1, 2, 2, 3, 4], [1, 1, 1, 0, 1])
    found = life.cumulative_incidence(data, ["cable", "cable", "pump", "", "pump"], [0, 1, 2, 4])
    assert found == {"cable": approx([0, 0.2, 0.4, 0.4]), "pump": approx([0, 0, 0.2, 0.6])}


def test_worked_life_table():
    given, expected = worked_example("life_table")
    # The example takes failures as spread evenly over their band.
    count = [*given["failures"], given["N0"] - sum(given["failures"])]
    data = LifeData([1500, 3500, 4000], [1, 1, 0], count=count)
    table = life.life_table(data, given["edges_h"])
    assert table.hazard == approx([expected["hazard_0_3000"], expected["hazard_3000_4000"]])
    survival = kaplan_meier(data).at([3000, 4000]).estimate
    assert survival == approx([expected["P3000"], expected["P4000"]])


def test_life_table_with_late_entry_by_hand():
    table = life.life_table(LifeData([10, 15, 30], [1, 0, 1], [0, 5, 12]), [0, 10, 30])
    assert table.at_risk.tolist() == [1, 1]
    assert table.entered.tolist() == [1, 1]
    assert table.failures.tolist() == [1, 1]
    assert table.censored.tolist() == [0, 1]
    assert table.exposure.tolist() == [10 + 5, 5 + 18]


def test_worked_sturges_histogram():
    given, expected = worked_example("sturges_histogram")
    count = [*given["first_counts"], given["n"] - sum(given["first_counts"])]
    bins = life.histogram(LifeData([given["min"], 300, 500, given["max"]], count=count))
    assert np.diff(bins.edges) == approx([expected["width"]] * expected["bins"], rel=1e-5)
    assert bins.density[:3] == approx(expected["densities"], abs=5e-6)


def test_sample_moments_match_scipy():
    lives = TRIAL.time[TRIAL.failed]
    known = stats.describe(lives)
    expected = (known.mean, known.variance, stats.variation(lives, ddof=1), *known[-2:])
    assert life.sample_moments(TRIAL) == approx(expected)


@pytest.mark.parametrize("example", ["mtbf_lower_bound", "mtbf_lower_bound_no_failures"])
def test_worked_mtbf_bounds(example):
    given, expected = worked_example(example)
    bounds = life.mtbf(given["failures"], given["total_hours"], 2 * given["confidence"] - 1)
    assert bounds.low == approx(expected["mtbf_lower_h"])
