"""How often the 90 % intervals of a fitted law hold the truth, and the fit tests reject it.

`python -m tests.benchmarks.life_coverage [--samples N] [--tests N]`. Samples are synthetic, with
staggered censoring, and half the units entering late. It fails where a share misses its target
by more than chance explains.
"""

import argparse
import sys

import numpy as np
from scipy import stats

from pipeline.lifetimes import Fit, fit_law, kolmogorov_test, pearson_test
from tests.lifetimes.oracle import TRUE_PARAMS, observed, scipy_law

COVERAGE_TARGETS = {10: (0.85, 1.0), 30: (0.87, 0.93), 200: (0.87, 0.93)}
# The bootstrap refits below 300 failures, and draws multipliers from there on.
TESTED_FAILURES = (30, 350, 2000)
REJECTION_TARGET = (0.03, 0.07)


def fitted_samples(name, failures, count):
    """Samples with so many failures on average, where the law has a maximum."""
    law, rng = scipy_law(name), np.random.default_rng(failures)
    size = round(failures * 20_000 / observed(law, 20_000, rng).n_failures)
    units = observed(law, size * count, rng)
    for rows in np.arange(size * count).reshape(count, size):
        data = units.subset(rows)
        if isinstance(fit := fit_law(data, name), Fit):
            yield data, fit


def figures(law):
    return np.hstack(
        [*law.params.values(), law.mean(), law.quantile([0.5, 0.1]), law.survival([365])]
    )


def coverage(name, failures, count):
    """For each sample, whether each parameter, the mean, median, B10 and R(365) is covered."""
    law = scipy_law(name)
    truth = np.array([*TRUE_PARAMS[name].values(), law.mean(), *law.ppf([0.5, 0.1]), law.sf(365)])
    bounds = (fit.interval(figures) for _, fit in fitted_samples(name, failures, count))
    return np.array([(low <= truth) & (truth <= high) for _, low, high in bounds])


def rejections(name, failures, count):
    """For each sample, whether Kolmogorov's and Pearson's tests reject the law at 5 %."""
    verdicts = []
    for seed, (data, fit) in enumerate(fitted_samples(name, failures, count)):
        kolmogorov, pearson = kolmogorov_test(data, fit, seed=seed), pearson_test(data, fit)
        verdicts.append([kolmogorov.p_value <= 0.05, bool(pearson and pearson.p_value <= 0.05)])
    return np.array(verdicts)


def on_target(outcomes, target):
    """False where a column's share lies outside the target by more than three standard errors."""
    lowest, highest = stats.binom.ppf([0.00135, 0.99865], len(outcomes), target)
    return bool(((outcomes.sum(axis=0) >= lowest) & (outcomes.sum(axis=0) <= highest)).all())


def show(name, failures, outcomes):
    shares = " ".join(f"{100 * share:5.1f}" for share in outcomes.mean(axis=0))
    print(f"{name:17}{failures:9}{len(outcomes):8}  {shares}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=2000, help="per law and size, for coverage")
    parser.add_argument("--tests", type=int, default=250, help="per law and size, for the tests")
    options, holds = parser.parse_args(), True
    print("law               failures samples  % covered: parameters, mean, median, B10, R(365)")
    for failures, target in COVERAGE_TARGETS.items() if options.samples else ():
        for name in TRUE_PARAMS:
            covered = coverage(name, failures, options.samples)
            show(name, failures, covered)
            holds &= on_target(covered, target)
    print("law               failures samples  % rejected: Kolmogorov, Pearson")
    for failures in TESTED_FAILURES if options.tests else ():
        pooled = []
        for name in TRUE_PARAMS:
            pooled.append(rejections(name, failures, options.tests))
            show(name, failures, pooled[-1])
        show("all", failures, np.vstack(pooled))
        holds &= on_target(np.vstack(pooled), REJECTION_TARGET)
    sys.exit(0 if holds else "A share misses its target.")


if __name__ == "__main__":
    main()
