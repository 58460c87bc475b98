import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from pipeline import lifetimes as life
from pipeline.lifetimes import LifeData, fit_law, fit_laws, kolmogorov_test, pearson_test
from tests.lifetimes.oracle import observed, scipy_law
from tests.support import worked_example


def test_worked_kolmogorov_tests():
    given, expected = worked_example("choice_of_law")
    data = LifeData(given["times_h"])
    exponential = kolmogorov_test(data, fit_law(data, "exponential"))
    assert exponential.distance == approx(expected["ks_D_exponential"])
    assert exponential.p_value <= 0.01
    normal = kolmogorov_test(data, fit_law(data, "normal"))
    assert normal.distance == approx(expected["ks_D_normal"], abs=0.005)
    assert normal.p_value == approx(expected["ks_p_normal"], abs=0.15)


def test_distance_of_a_complete_sample_is_scipys():
    lives = np.random.default_rng(0).weibull(1.5, 40)
    fit = fit_law(LifeData(lives), "weibull")
    known = stats.kstest(lives, scipy_law("weibull", fit.params).cdf).statistic
    assert kolmogorov_test(LifeData(lives), fit).distance == approx(known)


@pytest.mark.parametrize("size", [60, 700], ids=["by refitting", "by multipliers"])
def test_p_values_of_a_true_law_are_uniform(size):
    units = observed(scipy_law("weibull"), size * 60, np.random.default_rng(2))
    p_values = []
    for seed, rows in enumerate(np.arange(size * 60).reshape(60, size)):
        data = units.subset(rows)
        fit = fit_law(data, "weibull")
        p_values.append(
            [kolmogorov_test(data, fit, seed=seed).p_value, pearson_test(data, fit).p_value]
        )
    assert (stats.kstest(p_values, "uniform").pvalue > 0.01).all()


def test_a_large_sample_matches_stephens_table_for_the_exponential():
    # With the scale estimated, √n·D exceeds 1.094 one time in twenty.
    evenly = (np.arange(2000) + 0.5) / 2000

    def excess(shape):
        lives = stats.weibull_min(shape).ppf(evenly)
        return np.sqrt(2000) * stats.kstest(lives / lives.mean(), "expon").statistic - 1.094

    data = LifeData(stats.weibull_min(optimize.brentq(excess, 1, 2)).ppf(evenly))
    assert kolmogorov_test(data, fit_law(data, "exponential")).p_value == approx(0.05, abs=0.025)


def test_refitting_stops_early_on_a_clear_fit():
    data = LifeData(stats.expon.ppf((np.arange(50) + 0.5) / 50))
    assert kolmogorov_test(data, fit_law(data, "exponential")).replicates == 10


def test_a_wrong_law_is_rejected_and_the_right_one_kept_in_whole_days():
    exact = observed(scipy_law("lognormal"), 3000, np.random.default_rng(3))
    data = LifeData(np.round(exact.time), exact.failed, np.round(exact.entry))
    for name, is_rejected in (("weibull", True), ("lognormal", False)):
        fit = fit_law(data, name)
        assert (kolmogorov_test(data, fit).p_value <= 0.05) == is_rejected
        assert (pearson_test(data, fit).p_value <= 0.05) == is_rejected


def test_the_p_value_does_not_depend_on_row_order():
    data = observed(scipy_law("gamma"), 60, np.random.default_rng(4))
    turned = data.subset(np.arange(60)[::-1])
    first, second = (kolmogorov_test(each, fit_law(each, "weibull")) for each in (data, turned))
    assert first == approx(second)


def test_pearson_needs_a_degree_of_freedom():
    data = LifeData(np.arange(1, 13))
    assert pearson_test(data, fit_law(data, "weibull")) is None


def two_populations(early_share):
    rng = np.random.default_rng(5)
    early, wear = 40 * rng.weibull(0.9, 2000), 600 * rng.weibull(3.5, 2000)
    lives, ends = (
        np.where(rng.random(2000) < early_share, early, wear),
        rng.uniform(300, 1200, 2000),
    )
    return LifeData(np.minimum(lives, ends), lives <= ends, np.full(2000, 2).clip(0, lives)).subset(
        lives > 2
    )


def test_a_mixture_recovers_its_two_populations():
    data = two_populations(0.25)
    mixture = life.fit_mixture(data, fit_laws(data).values())
    assert mixture.early_share == approx(0.25, abs=0.03)
    assert mixture.early.params == approx({"shape": 0.9, "scale": 40}, rel=0.15)
    assert mixture.wear.params == approx({"shape": 3.5, "scale": 600}, rel=0.06)
    lives, share = data.time[data.failed], mixture.early_share
    density = share * mixture.early.density(lives) + (1 - share) * mixture.wear.density(lives)
    survival = np.log(mixture.survival(data.time[~data.failed])).sum()
    entered = np.log(mixture.survival(data.entry)).sum()
    assert mixture.loglik == approx(np.log(density).sum() + survival - entered)


@pytest.mark.parametrize("name", ["exponential", "weibull", "lognormal", "loglogistic"])
def test_no_mixture_is_offered_for_one_population(name):
    data = observed(scipy_law(name), 2000, np.random.default_rng(6))
    assert life.fit_mixture(data, fit_laws(data).values()) is None
