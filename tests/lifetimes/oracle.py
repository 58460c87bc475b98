"""The eight laws as scipy has them, and their likelihood written as a textbook would."""

import numpy as np
from scipy import optimize, stats

from pipeline.lifetimes import LifeData

TRUE_PARAMS = {
    "exponential": {"scale": 400},
    "rayleigh": {"sigma": 300},
    "weibull": {"shape": 0.8, "scale": 400},
    "gamma": {"shape": 2.5, "scale": 150},
    "loglogistic": {"shape": 2.2, "scale": 300},
    "lognormal": {"mu": 5.6, "sigma": 0.9},
    "normal": {"mu": 400, "sigma": 90},
    "truncated_normal": {"mu": 300, "sigma": 220},
}
_IN_SCIPY = {
    "exponential": lambda scale: (stats.expon, (0, scale)),
    "rayleigh": lambda sigma: (stats.rayleigh, (0, sigma)),
    "weibull": lambda shape, scale: (stats.weibull_min, (shape, 0, scale)),
    "gamma": lambda shape, scale: (stats.gamma, (shape, 0, scale)),
    "loglogistic": lambda shape, scale: (stats.fisk, (shape, 0, scale)),
    "lognormal": lambda mu, sigma: (stats.lognorm, (sigma, 0, np.exp(mu))),
    "normal": lambda mu, sigma: (stats.norm, (mu, sigma)),
    "truncated_normal": lambda mu, sigma: (stats.truncnorm, (-mu / sigma, np.inf, mu, sigma)),
}


def scipy_law(name, params=None):
    family, arguments = _IN_SCIPY[name](**(params or TRUE_PARAMS[name]))
    return family(*arguments)


def loglik(data, name, params):
    """Σ ln f(failures) + Σ ln R(censored) - Σ ln R(entry), with an entry of 0 as none."""
    if name == "truncated_normal":
        # The same sum by scipy's plain normal law, which is many times quicker.
        family, arguments, late = stats.norm, tuple(params.values()), data.entry >= 0
    else:
        (family, arguments), late = _IN_SCIPY[name](**params), data.entry > 0
    with np.errstate(all="ignore"):
        return (
            data.count[data.failed] @ family.logpdf(data.time[data.failed], *arguments)
            + data.count[~data.failed] @ family.logsf(data.time[~data.failed], *arguments)
            - data.count[late] @ family.logsf(data.entry[late], *arguments)
        )


def maximise(data, name, start):
    """Nelder and Mead's search from `start`: the parameters found, and their log-likelihood."""

    def params_at(steps):
        return {
            key: value + step * start["sigma"] if key == "mu" else value * np.exp(step)
            for (key, value), step in zip(start.items(), steps, strict=True)
        }

    def loss(steps):
        value = loglik(data, name, params_at(steps))
        return -value if np.isfinite(value) else 1e300

    simplex = 0.3 * np.eye(len(start) + 1, len(start))
    options = {"initial_simplex": simplex, "xatol": 1e-6, "fatol": 1e-9}
    found = optimize.minimize(loss, simplex[-1], method="Nelder-Mead", options=options)
    return params_at(found.x), -found.fun


def observed(law, size, rng, *, truncated=True, followed_days=900):
    """Units of a scipy law. With `truncated`, half of them are first seen at some later age."""
    entry = rng.uniform(0, law.median(), size) * (rng.random(size) < 0.5) * truncated
    life = law.isf(law.sf(entry) * rng.random(size))
    end = entry + rng.uniform(0, followed_days, size)
    return LifeData(np.minimum(life, end), life <= end, entry)
