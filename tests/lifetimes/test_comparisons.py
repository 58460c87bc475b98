import numpy as np
from pytest import approx
from scipy import optimize, stats

from pipeline import lifetimes as life
from pipeline.lifetimes import LifeData, log_rank, weibull_regression
from pipeline.lifetimes.rates import rate_ratio
from tests.lifetimes.oracle import observed, scipy_law


def in_months(size, truncated):
    data = observed(scipy_law("weibull"), size, np.random.default_rng(0), truncated=truncated)
    return LifeData(np.ceil(data.time / 30), data.failed, np.floor(data.entry / 30))


def test_log_rank_of_two_groups_matches_scipy():
    data, group = in_months(120, truncated=False), np.arange(120) % 3 == 0
    sides = (
        stats.CensoredData.right_censored(data.time[rows], ~data.failed[rows])
        for rows in (group, ~group)
    )
    known, found = stats.logrank(*sides), log_rank(data, group)
    assert found.overall == approx((known.statistic**2, 1, known.pvalue))
    assert found.p_values == approx([known.pvalue] * 2)


def test_log_rank_with_late_entry_matches_the_textbook_sums():
    data, group = in_months(200, truncated=True), np.arange(200) % 4
    surplus, covariance = np.zeros(4), np.zeros((4, 4))
    for age in np.unique(data.time[data.failed]):
        at_risk = np.bincount(group, (data.entry < age) & (age <= data.time))
        failing = np.bincount(group, data.failed & (data.time == age))
        n, d, share = at_risk.sum(), failing.sum(), at_risk / at_risk.sum()
        surplus += failing - d * share
        covariance += d * (n - d) / max(n - 1, 1) * (np.diag(share) - np.outer(share, share))
    chi2 = surplus[1:] @ np.linalg.solve(covariance[1:, 1:], surplus[1:])
    assert log_rank(data, group).overall == approx((chi2, 3, stats.chi2.sf(chi2, 3)))


def test_groups_never_at_risk_together_cannot_be_compared():
    data = LifeData([1, 2, 11, 12], entry=[0, 0, 10, 10])
    assert np.isnan(log_rank(data, list("aabb")).overall.p_value)


def test_rate_homogeneity_matches_scipy():
    known = stats.chisquare([6, 11, 8], np.array([181, 329, 245]) * 25 / 755)
    found = life.rate_homogeneity([6, 11, 8, 0], [181, 329, 245, 0])
    assert found == approx((known.statistic, 2, known.pvalue))


def test_rate_ratio_matches_scipys_exact_binomial_bounds():
    shares = np.array([12 / 42, *stats.binomtest(12, 42).proportion_ci(0.9)])
    assert rate_ratio(12, 100, 30, 500) == approx(5 * shares / (1 - shares))


def test_holm_by_hand():
    found = life.holm([0.01, np.nan, 0.04, 0.03, 0.6])
    assert found == approx([0.04, np.nan, 0.09, 0.09, 0.6], nan_ok=True)


def regression_sample(size, rng):
    factors = np.column_stack([rng.normal(8, 1, size), rng.random(size) < 0.4])
    scale, entry = np.exp(7.5 + factors @ [-0.2, 0.3]), rng.uniform(0, 100, size)
    lives = scale * ((entry / scale) ** 1.4 + rng.exponential(size=size)) ** (1 / 1.4)
    return LifeData(np.minimum(lives, 700), lives <= 700, entry), factors


def test_regression_matches_scipy_on_a_plain_likelihood():
    data, factors = regression_sample(300, np.random.default_rng(1))
    stratum = np.arange(300) % 2

    def loss(at):
        shape, scale = at[3:][stratum], np.exp(at[0] + factors @ at[1:3])
        log_hazard = np.log(shape / scale) + (shape - 1) * np.log(data.time / scale)
        spent = (data.time / scale) ** shape - (data.entry / scale) ** shape
        return spent.sum() - log_hazard[data.failed].sum()

    known = optimize.minimize(
        loss, [7.5, -0.2, 0.3, 1.4, 1.4], bounds=[(-9, 9)] * 3 + [(1, 2)] * 2, tol=1e-14
    )
    fit = weibull_regression(data, factors, strata=stratum)
    assert [fit.intercept, *fit.coefficients, *fit.shapes] == approx(known.x, rel=1e-3)
    assert fit.loglik == approx(-known.fun)


def test_life_ratio_intervals_cover_the_truth_even_where_wells_repeat():
    rng, covered = np.random.default_rng(2), {"plain": [], "clustered": []}
    for _ in range(200):
        data, factors = regression_sample(150, rng)
        rows = np.repeat(np.arange(150), 3)
        fits = {
            "plain": weibull_regression(data, factors),
            "clustered": weibull_regression(data.subset(rows), factors[rows], clusters=rows),
        }
        for kind, fit in fits.items():
            _, low, high = np.log(fit.life_ratios())
            covered[kind].append((low <= [-0.2, 0.3]) & (high >= [-0.2, 0.3]))
    assert [np.mean(hits) for hits in covered.values()] == approx([0.9, 0.9], abs=0.04)


def test_a_collinear_constant_or_separating_factor_gives_no_fit():
    data, factors = regression_sample(200, np.random.default_rng(3))
    for extra in (2 * factors[:, 0], np.ones(200), ~data.failed):
        assert weibull_regression(data, np.column_stack([factors, extra])).status == "no_maximum"
