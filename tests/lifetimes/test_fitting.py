import doctest
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats

from pipeline import lifetimes
from pipeline.lifetimes import (
    LAW_NAMES,
    LifeData,
    best_fit,
    fit_law,
    fit_laws,
    fit_mixture,
    hazard_verdict,
)
from tests.lifetimes.oracle import TRUE_PARAMS, loglik, maximise, observed, scipy_law
from tests.support import shared_file, worked_example

ROOT = Path(__file__).parents[2]
FOUR_FIGURES = 1e-4
each_law = pytest.mark.parametrize("name", LAW_NAMES)


def sample(name, size, params=None):
    return observed(scipy_law(name, params), size, np.random.default_rng(size))


@pytest.mark.parametrize(
    ("example", "columns"),
    [
        ("fit_generator_fans", lambda rows: (rows["hours"], rows["status"])),
        ("fit_shock_absorbers", lambda rows: (rows["miles"], rows["event"] == "Failure")),
        ("fit_transformers", lambda rows: (rows["time"], rows["event"], rows["entry"])),
    ],
)
def test_worked_fits_of_public_data(example, columns):
    given, expected = worked_example(example)
    fits = fit_laws(LifeData(*columns(pd.read_csv(shared_file(given["file"])))))
    for name, figures in expected.items():
        found = fits[name].params | {"loglik": fits[name].loglik}
        assert {key: found[key] for key in figures} == approx(figures, rel=FOUR_FIGURES)


def test_worked_heavy_censoring():
    given, expected = worked_example("fit_heavy_censoring")
    time, count = given["running"]["time"], given["running"]["count"]
    data = LifeData([*given["failures"], time], [1] * 5 + [0], count=[1] * 5 + [count])
    fit = fit_law(data, "weibull")
    assert fit.params | {"loglik": fit.loglik} == approx(expected, rel=FOUR_FIGURES)


def test_worked_choice_of_law():
    given, expected = worked_example("choice_of_law")
    fits = fit_laws(LifeData(given["times_h"]), ["exponential", "normal", "weibull", "lognormal"])
    for name, fit in fits.items():
        assert fit.aic == approx(expected[f"aic_{name}"])
    assert fits["weibull"].params["shape"] == approx(expected["weibull_shape"], rel=1e-5)
    assert fits["weibull"].aicc == approx(expected["aic_weibull"] + 2 * 2 * 3 / (30 - 2 - 1))
    assert best_fit(fits).name == best_fit(fits.values()).name == expected["best_aic"]


@each_law
@pytest.mark.parametrize("size", [25, 1500])
def test_truncated_and_censored_fits_match_nelder_mead(name, size):
    data = sample(name, size)
    fit, (params, reached) = fit_law(data, name), maximise(data, name, TRUE_PARAMS[name])
    assert fit.params == approx(params, rel=FOUR_FIGURES)
    assert fit.loglik == approx(reached, rel=1e-8)


@each_law
def test_standard_errors_match_the_curvature_of_the_plain_likelihood(name):
    data = sample(name, 200)
    fit = fit_law(data, name)
    peak = np.array(list(fit.params.values()))
    steps = np.diag(1e-3 * peak)

    def bend(one, other):
        corners = peak + np.array([one + other, one - other, other - one, -one - other])
        values = [loglik(data, name, dict(zip(fit.params, at, strict=True))) for at in corners]
        return np.dot(values, [1, -1, -1, 1]) / (4 * one.sum() * other.sum())

    hessian = np.array([[bend(one, other) for one in steps] for other in steps])
    assert fit.covariance == approx(np.linalg.inv(-hessian), rel=2e-3)
    drawn = fit.draws(20_000, np.random.default_rng(0)).params
    assert {key: values.std() for key, values in drawn.items()} == approx(
        fit.standard_errors, rel=0.15
    )


def test_bounds_of_b10_lie_where_its_profile_likelihood_has_dropped_enough():
    data = sample("weibull", 40)
    fit = fit_law(data, "weibull")

    def drop(b10):
        def loss(shape):
            scale = b10 / (-np.log(0.9)) ** (1 / shape)
            return fit.loglik - loglik(data, "weibull", {"shape": shape, "scale": scale})

        return optimize.minimize_scalar(loss, bounds=(0.1, 5)).fun

    _, low, high = fit.interval(lambda law: law.quantile(0.1))
    bartlett = 1 + 5 / 3 / data.n_failures
    assert [drop(low), drop(high)] == approx([bartlett * stats.chi2.ppf(0.9, 1) / 2] * 2, rel=0.02)


@pytest.mark.parametrize("name", ["exponential", "weibull", "lognormal"])
def test_intervals_at_ten_failures_cover_the_true_median(name):
    law, covered = scipy_law(name), []
    units, median = observed(law, 18 * 200, np.random.default_rng(1)), law.median()
    for rows in np.arange(18 * 200).reshape(200, 18):
        _, low, high = fit_law(units.subset(rows), name).interval(lambda law: law.quantile(0.5))
        covered.append(low <= median <= high)
    assert 0.85 <= np.mean(covered) <= 0.96


@each_law
@pytest.mark.parametrize("unit", [24, 1e-9, 1e12])
def test_row_order_and_the_unit_of_time_change_nothing(name, unit):
    data = sample(name, 400)
    other = LifeData(unit * data.time[::-1], data.failed[::-1], unit * data.entry[::-1])
    fit, scaled = fit_law(data, name), fit_law(other, name)
    assert scaled.loglik + data.n_failures * np.log(unit) == approx(fit.loglik, rel=1e-9)
    median, scaled_median = (each.interval(lambda law: law.quantile(0.5)) for each in (fit, scaled))
    assert np.divide(scaled_median, unit) == approx(median, rel=1e-5)


@each_law
def test_a_count_is_so_many_rows(name):
    columns, count = ([30, 45, 60, 80, 99], [1, 1, 0, 1, 1], [0, 10, 0, 20, 0]), [2, 5, 3, 1, 0]
    counted = fit_law(LifeData(*columns, count), name)
    repeated = fit_law(LifeData(*(np.repeat(column, count) for column in columns)), name)
    assert counted.params == approx(repeated.params)
    assert counted.aicc == approx(repeated.aicc)


def test_the_exponential_is_preferred_within_two_and_the_normal_never_chosen():
    evenly = (np.arange(100) + 0.5) / 100
    near = fit_laws(LifeData(stats.weibull_min(1.13).ppf(evenly)))
    assert 0 < near["exponential"].aicc - near["weibull"].aicc < 2
    assert best_fit(near.values()).name == "exponential"
    bell = fit_laws(LifeData(stats.norm(100, 10).ppf(evenly)), ["normal", "lognormal"])
    assert bell["normal"].aicc < bell["lognormal"].aicc
    assert best_fit(bell.values()).name == "lognormal"


@pytest.mark.parametrize(
    ("shape", "size", "verdict"),
    [
        (0.6, 300, "early_failures"),
        (1, 300, "random"),
        (2, 300, "wear_out"),
        (1.3, 6, "random"),
        (0.96, 50_000, "random"),
    ],
)
def test_hazard_verdict(shape, size, verdict):
    lives = stats.weibull_min(shape).ppf((np.arange(size) + 0.5) / size)
    assert hazard_verdict(fit_law(LifeData(lives), "weibull")) == verdict


def test_an_unknown_law_is_refused_with_the_known_ones():
    with pytest.raises(ValueError, match="no law 'weibul'; choose from exponential"):
        fit_law(LifeData([1, 2]), "weibul")


def test_the_libraries_need_neither_pandas_nor_the_warehouse():
    modules = (path.stem for path in (ROOT / "pipeline" / "engineering").glob("[!_]*.py"))
    script = f"from pipeline.engineering import {', '.join(modules)}\n"
    script += "import sys, pipeline.lifetimes; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert not {"pandas", "duckdb", "dagster", "pydantic", "matplotlib"} & set(loaded)


def test_the_examples_in_the_manual_and_the_docstring_run():
    files = (str(ROOT / f"docs/methods/{name}.md") for name in ("lifetimes", "hazard"))
    pages = [doctest.testfile(file, False, encoding="utf-8") for file in files]
    for result in (*pages, doctest.testmod(lifetimes)):
        assert result.attempted and not result.failed


def test_the_bounds_of_a_mixtures_median_and_b10_hold_the_truth():
    early, worn = stats.weibull_min(0.8, scale=60), stats.weibull_min(4, scale=700)
    ages = np.linspace(0, 2000, 20_001)
    truth = np.interp([0.5, 0.1], 0.35 * early.cdf(ages) + 0.65 * worn.cdf(ages), ages)
    rng, held = np.random.default_rng(0), []
    for _ in range(100):
        data = LifeData(np.where(rng.random(400) < 0.35, early.rvs(400, rng), worn.rvs(400, rng)))
        mixture = fit_mixture(data, [fit_law(data, "weibull")])
        _, low, high = mixture.interval(lambda each: each.quantile([0.5, 0.1]))
        held.append((low < truth) & (truth < high))
    assert np.mean(held, axis=0) == approx(0.9, abs=0.07)
