"""A Weibull and a lognormal fit with standard errors, beside the peers, on the same samples.

Run it in the peers' environment (peers.txt): `python -m tests.benchmarks.fit_speed`.
It fails unless runlife is five times faster than the fastest peer, at a likelihood no lower.
"""

import sys
import time
import warnings

import lifelines
import numpy as np
import surpyval
from reliability import Fitters
from relife import lifetime_models
from scipy import stats

from pipeline.lifetimes import LifeData, fit_law
from tests.lifetimes.oracle import loglik, observed, scipy_law

SIZES = (2_000, 100_000)
SECONDS_EACH = 1.0
LEAST_SPEED_UP = 5
# Sums of 100,000 terms differ by this much through rounding alone.
ROUNDING = 1e-7


# Each fitter goes from plain arrays to the parameters in runlife's order, and their errors.
def by_runlife(law, days, failed):
    fit = fit_law(LifeData(days, failed), law)
    return fit.params.values(), fit.standard_errors


def by_lifelines(law, days, failed):
    if law == "weibull":
        fit = lifelines.WeibullFitter().fit(days, failed)
        return (fit.rho_, fit.lambda_), fit.variance_matrix_
    fit = lifelines.LogNormalFitter().fit(days, failed)
    return (fit.mu_, fit.sigma_), fit.variance_matrix_


def by_surpyval(law, days, failed):
    family = surpyval.Weibull if law == "weibull" else surpyval.LogNormal
    fit = family.fit(days, (~failed).astype(int))
    return fit.params[::-1] if law == "weibull" else fit.params, fit.hess_inv


def by_reliability(law, days, failed):
    quiet = {"show_probability_plot": False, "print_results": False}
    if law == "weibull":
        fit = Fitters.Fit_Weibull_2P(days[failed], days[~failed], **quiet)
        return (fit.beta, fit.alpha), (fit.beta_SE, fit.alpha_SE)
    fit = Fitters.Fit_Lognormal_2P(days[failed], days[~failed], **quiet)
    return (fit.mu, fit.sigma), (fit.mu_SE, fit.sigma_SE)


def by_relife(law, days, failed):
    fit = lifetime_models.Weibull().fit(days, failed)
    shape, rate = fit.get_params()
    return (shape, 1 / rate), fit.fitting_results.se


def by_scipy(law, days, failed):
    """It gives no standard errors, so it does less than the others."""
    family = stats.weibull_min if law == "weibull" else stats.lognorm
    shape, _, scale = family.fit(stats.CensoredData.right_censored(days, ~failed), floc=0)
    return (shape, scale) if law == "weibull" else (np.log(scale), shape), None


PEERS = {
    # relife has no lognormal law.
    "weibull": (by_lifelines, by_surpyval, by_reliability, by_relife, by_scipy),
    "lognormal": (by_lifelines, by_surpyval, by_reliability, by_scipy),
}
PARAMETERS = {"weibull": ("shape", "scale"), "lognormal": ("mu", "sigma")}


def measure(fitter, law, data):
    """The least CPU time of one fit, and the plain log-likelihood at what it found."""
    days, failed, seconds = data.time.copy(), data.failed.copy(), []
    while len(seconds) < 2 or sum(seconds) < SECONDS_EACH:
        began = time.process_time()
        found, _ = fitter(law, days, failed)
        seconds.append(time.process_time() - began)
    return min(seconds), loglik(data, law, dict(zip(PARAMETERS[law], found, strict=True)))


def compare(law, size):
    data = observed(scipy_law(law), size, np.random.default_rng(size), truncated=False)
    seconds, reached = measure(by_runlife, law, data)
    print(f"\n{law}, {size:,} runs, {data.n_failures:,} failures")
    print(f"{'':12}{'ms':>10}{'× runlife':>11}{'loglik - runlife':>18}")
    print(f"{'runlife':12}{1000 * seconds:10.2f}")
    holds = True
    for peer in PEERS[law]:
        own_seconds, own_reached = measure(peer, law, data)
        ratio, gain = own_seconds / seconds, own_reached - reached
        name = peer.__name__.removeprefix("by_")
        print(f"{name:12}{1000 * own_seconds:10.2f}{ratio:11.1f}{gain:18.1e}", flush=True)
        holds &= ratio >= LEAST_SPEED_UP and gain <= ROUNDING
    return holds


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    results = [compare(law, size) for size in SIZES for law in PEERS]
    sys.exit(0 if all(results) else "A peer is within five times runlife's speed, or fits better.")
