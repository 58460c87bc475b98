import numpy as np
import pytest
from pytest import approx
from scipy import integrate

from pipeline import lifetimes as life
from tests.lifetimes.oracle import TRUE_PARAMS, scipy_law
from tests.support import worked_example

CLASSES = {law.name: law for law in life.Law.__subclasses__()}
AGES = np.array([1, 50, 365, 700])
each_law = pytest.mark.parametrize("name", life.LAW_NAMES)


def both(name):
    return CLASSES[name](**TRUE_PARAMS[name]), scipy_law(name)


@each_law
def test_curves_match_scipy(name):
    law, known = both(name)
    assert law.survival(AGES) == approx(known.sf(AGES))
    assert law.density(AGES) == approx(known.pdf(AGES))
    assert law.hazard(AGES) == approx(known.pdf(AGES) / known.sf(AGES))
    assert law.quantile([0.001, 0.1, 0.999]) == approx(known.ppf([0.001, 0.1, 0.999]))


@pytest.mark.parametrize(
    ("name", "params"),
    [item for item in TRUE_PARAMS.items() if item[0] != "loglogistic"]
    + [("loglogistic", {"shape": 6, "scale": 300})],
)
def test_moments_match_scipy(name, params):
    mean, variance, skewness, excess = scipy_law(name, params).stats("mvsk")
    expected = (mean, variance, np.sqrt(variance) / mean, skewness, excess)
    assert CLASSES[name](**params).moments() == approx(expected, abs=1e-9, rel=1e-6)


def test_moments_that_do_not_exist_are_not_finite():
    assert life.LogLogistic(0.9, 100).mean() == np.inf
    assert life.LogLogistic(0.9, 100).remaining_mean(50) == np.inf
    assert np.isfinite(life.LogLogistic(2.5, 100).moments()).tolist() == [1, 1, 1, 0, 0]


@each_law
def test_remaining_and_restricted_life_match_integrals_of_scipy(name):
    law, known = both(name)
    assert law.failure_chance(200, 90) == approx(1 - known.sf(290) / known.sf(200))
    assert law.remaining_quantile(200) == approx(known.isf(known.sf(200) / 2) - 200)
    beyond = integrate.quad(known.sf, 200, np.inf)[0]
    assert law.remaining_mean(200) == approx(beyond / known.sf(200), rel=1e-5)
    assert law.restricted_mean(365) == approx(integrate.quad(known.sf, 0, 365)[0], rel=1e-5)


@each_law
def test_chances_stay_possible_at_any_age(name):
    law, ages = both(name)[0], np.array([0, 1e-200, 1e-9, 1e4, 1e7, 1e99])
    for chances in (law.survival(ages), law.failure_chance(ages, 90)):
        assert ((chances >= 0) & (chances <= 1)).all()
    assert (law.remaining_quantile(ages) >= 0).all()


def test_gamma_far_past_underflow_matches_its_closed_form():
    law, x = life.Gamma(3, 1), 2000.0
    hazard = x - np.log(1 + x + x**2 / 2)
    assert law.cumulative_hazard(x) == approx(hazard, rel=1e-10)
    assert law.age_at(hazard) == approx(x)


@pytest.mark.parametrize("shape", [0, -1, np.nan, np.inf])
def test_an_impossible_parameter_is_refused(shape):
    with pytest.raises(ValueError, match="shape of the weibull law"):
        life.Weibull(shape, 100)


@pytest.mark.parametrize(
    ("example", "to_law"),
    [
        ("rayleigh", lambda given: life.Rayleigh(given["sigma_h"])),
        ("weibull", lambda given: life.Weibull(given["k"], given["lambda0"] ** (-1 / given["k"]))),
        ("truncated_normal", lambda given: life.TruncatedNormal(given["T1_h"], given["sigma_h"])),
    ],
)
def test_worked_indicators(example, to_law):
    given, expected = worked_example(example)
    law, age = to_law(given), given["t_h"]
    found = [law.survival(age), law.density(age), law.hazard(age), law.mean()]
    assert found == approx([expected[key] for key in ("P", "pdf", "hazard", "mttf_h")], rel=1e-6)


@pytest.mark.parametrize("example", ["lognormal_moments_45kw", "lognormal_moments_32kw"])
def test_worked_lognormal_moments(example):
    given, expected = worked_example(example)
    assert life.Lognormal(**given).moments()._asdict() == approx(expected, rel=1e-4)


def test_worked_restricted_mean():
    given, expected = worked_example("restricted_mean_life")
    found = life.Exponential(given["mtbf_h"]).restricted_mean(given["planned_interval_h"])
    assert found == approx(expected["mean_interval_h"])


def test_worked_sudden_plus_wear_out():
    given, expected = worked_example("sudden_plus_wear_out")
    sudden = life.Exponential(1 / given["lambda_sudden_per_h"])
    unit = life.CompetingRisks([sudden, life.Normal(given["wear_mean_h"], given["wear_sd_h"])])
    removed = [expected["removed_by_3400h"], expected["removed_by_7000h"]]
    assert 1 - unit.survival([3400, 7000]) == approx(removed)
    assert unit.quantile(0.5) == approx(expected["median_h"])
    assert unit.mean() == approx(expected["mean_integral_h"])


@pytest.mark.parametrize("deviation", [30, 200, 380])
def test_truncated_normal_from_moments_has_them_by_scipy(deviation):
    known = scipy_law("truncated_normal", life.TruncatedNormal.from_moments(400, deviation).params)
    assert [known.mean(), known.std()] == approx([400, deviation])
