"""Every sample gives a true maximum or a status, and no estimator raises or warns."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pipeline import lifetimes as life
from pipeline.lifetimes import LAW_NAMES, Fit, LifeData, LifeDataError, fit_law, fit_laws
from pipeline.lifetimes.kolmogorov import kolmogorov_distance
from tests.lifetimes.oracle import loglik, maximise
from tests.support import worked_example

pytestmark = pytest.mark.filterwarnings("error")

ONE_PARAMETER = {"exponential", "rayleigh"}
ON_LOG_AGES = {"weibull", "gamma", "loglogistic", "lognormal"}
# Each sample, and the laws that have no maximum on it.
HARD = {
    "one failure before survivors": (LifeData([40, 50, 55, 60], [1, 0, 0, 0]), set()),
    "heavy ties": (LifeData([30, 60, 90, 90], [1, 1, 1, 0], count=[400, 900, 300, 50]), set()),
    "99 % censored": (
        LifeData([210, 330, 400, 480, 500], [1, 1, 1, 1, 0], count=[1, 1, 1, 1, 396]),
        set(),
    ),
    "twelve orders of magnitude": (LifeData(np.geomspace(1e-5, 1e7, 25)), {"truncated_normal"}),
    "lives within a per cent": (LifeData([1000, 1002, 1003, 1005, 1009]), set()),
    "all seen late and briefly": (
        LifeData([910, 955, 980, 1010, 1030], [1, 0, 1, 1, 1], [900, 900, 940, 950, 990]),
        set(),
    ),
    "a gamma shape near zero": (
        LifeData(
            [8.53, 17.2, 6.13e-12, 2.81, 29014, 5265, 0.486, 768.6],
            entry=[0, 4.2, 0, 0.218, 26905, 0, 0.307, 586],
        ),
        {"truncated_normal"},
    ),
}


def statuses(data, **options):
    return {name: fit.status for name, fit in fit_laws(data, **options).items()}


@pytest.mark.parametrize("case", HARD)
def test_nelder_mead_cannot_better_the_fit_of_a_hard_sample(case):
    data, without_maximum = HARD[case]
    fits = fit_laws(data)
    assert {name for name, fit in fits.items() if fit.status != "ok"} == without_maximum
    for name in set(LAW_NAMES) - without_maximum:
        params = fits[name].params
        assert fits[name].loglik == approx(loglik(data, name, params))
        assert maximise(data, name, params)[1] < fits[name].loglik + 1e-6


def test_a_truncated_normal_without_maximum_only_approaches_the_exponential():
    data = LifeData([1, 2, 5, 20, 90, 400])
    assert fit_law(data, "truncated_normal").status == "no_maximum"
    _, reached = maximise(data, "truncated_normal", {"mu": 80, "sigma": 150})
    assert reached == approx(fit_law(data, "exponential").loglik, abs=1e-3)


@pytest.mark.parametrize(
    ("data", "status"),
    [
        (LifeData([]), "no_failures"),
        (LifeData([10, 20], [0, 0]), "no_failures"),
        (LifeData([10, 20], [1, 0], count=[0, 3]), "no_failures"),
        (LifeData([0, 0]), "no_exposure"),
        (LifeData([5, 7], entry=[5, 7]), "no_exposure"),
    ],
)
def test_nothing_can_be_fitted(data, status):
    assert set(statuses(data).values()) == {status}


def test_too_few_failures_for_the_caller():
    assert set(statuses(LifeData([1, 2, 3, 4]), min_failures=5).values()) == {"too_few_failures"}


@pytest.mark.parametrize("lives", [[70], [70] * 200])
def test_equal_times_fit_only_one_parameter(lives):
    fits = fit_laws(LifeData(lives))
    assert {name for name, fit in fits.items() if fit.status == "ok"} == ONE_PARAMETER
    assert fits["exponential"].params == approx({"scale": 70})
    assert fits["rayleigh"].params == approx({"sigma": 70 / np.sqrt(2)})


def test_worked_sample_without_maximum():
    sample, _ = worked_example("fit_without_maximum")
    data = LifeData(sample["failures"] + sample["running"], [1, 0, 0, 0, 0])
    assert fit_law(data, "weibull").status == "no_maximum"


def test_a_failure_at_zero_rules_out_the_laws_that_cannot_give_one():
    data = LifeData([0, 50, 60, 80, 90, 0], [1, 1, 1, 1, 1, 0])
    fits = fit_laws(data)
    refused = {name for name, fit in fits.items() if fit.status == "zero_life"}
    assert refused == ON_LOG_AGES | {"rayleigh"}
    assert fits["exponential"].params == approx({"scale": 280 / 5})
    for name in ("normal", "truncated_normal"):
        params, reached = maximise(data, name, {"mu": 50, "sigma": 30})
        assert fits[name].params == approx(params, rel=1e-4)
        assert fits[name].loglik == approx(reached)


def test_a_scale_that_runs_out_of_range_is_no_fit():
    found = statuses(LifeData([1e-60, 8000], [1, 0], count=[1, 10_000]))
    assert {found[name] for name in ON_LOG_AGES} == {"no_maximum"}


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"time": [1, -2]}, r"time\[1\] is -2"),
        ({"time": [np.nan, 2]}, r"time\[0\] is nan"),
        ({"time": [1e200]}, "use a unit"),
        ({"time": ["soon"]}, "must hold numbers"),
        ({"time": np.array([3], "timedelta64[D]")}, "no plain unit"),
        ({"time": [[1, 2]]}, "flat list"),
        ({"time": [1, 2], "failed": [1]}, "has 1 values, but time has 2"),
        ({"time": [1, 2], "failed": [1, 2]}, "must be 1 or 0"),
        ({"time": [1, 2], "entry": [0, 3]}, r"entry\[1\] is 3"),
        ({"time": [1, 2], "count": [1, 0.5]}, "whole number"),
    ],
)
def test_the_gate_names_the_column_row_and_cause(columns, message):
    with pytest.raises(LifeDataError, match=message):
        LifeData(**columns)


_ROWS = st.tuples(
    st.sampled_from([0, 1, 2, 30]) | st.floats(1e-6, 1e6),
    st.booleans(),
    st.sampled_from([0, 0, 0.5, 0.999, 1]),
    st.sampled_from([0, 1, 1, 1, 500]),
)


@given(st.lists(_ROWS, min_size=1, max_size=10))
def test_any_small_sample_gives_possible_figures(rows):
    time, failed, entered_share, count = np.array(rows, dtype=float).T
    data, ages = LifeData(time, failed, time * entered_share, count), [0, time.max() / 2]
    fits = fit_laws(data).values()
    for fit in (fit for fit in fits if isinstance(fit, Fit)):
        estimate, low, high = fit.interval(lambda law: law.survival(ages))
        assert ((low >= 0) & (low <= estimate) & (estimate <= high) & (high <= 1)).all()
        assert all(0 < error < np.inf for error in fit.standard_errors.values())
    band = np.array(life.kaplan_meier(data).at(ages))
    assert not ((band < 0) | (band > 1)).any()
    if best := life.best_fit(fits):
        assert 0 <= kolmogorov_distance(data, best.law) <= 1
        pearson = life.pearson_test(data, best)
        assert pearson is None or 0 <= pearson.p_value <= 1
