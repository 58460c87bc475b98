"""Lifetime analysis on arrays, with right censoring, left truncation and counts.

>>> data = LifeData(time=[120, 340, 410, 560, 700, 730], failed=[1, 1, 0, 1, 1, 0])
>>> round(fit_law(data, "exponential").params["scale"])
715
"""

from pipeline.lifetimes.arrays import Interval
from pipeline.lifetimes.comparisons import holm, log_rank, rate_homogeneity
from pipeline.lifetimes.competing import CompetingRisks
from pipeline.lifetimes.data import LifeData, LifeDataError
from pipeline.lifetimes.fitting import (
    LAW_NAMES,
    Fit,
    NoFit,
    best_fit,
    fit_law,
    fit_laws,
    hazard_verdict,
)
from pipeline.lifetimes.goodness import pearson_test
from pipeline.lifetimes.hazard import fit_hazard
from pipeline.lifetimes.hazard_fit import HazardFit
from pipeline.lifetimes.kolmogorov import kolmogorov_test
from pipeline.lifetimes.law import Law
from pipeline.lifetimes.laws import (
    Exponential,
    Gamma,
    LogLogistic,
    Lognormal,
    Normal,
    Rayleigh,
    TruncatedNormal,
    Weibull,
)
from pipeline.lifetimes.mixture import fit_mixture
from pipeline.lifetimes.nonparametric import (
    cumulative_incidence,
    histogram,
    kaplan_meier,
    life_table,
    sample_moments,
)
from pipeline.lifetimes.rates import mtbf
from pipeline.lifetimes.recurrent import failure_trend, mean_cumulative, seasonal_index
from pipeline.lifetimes.regression import weibull_regression

__all__ = [
    "LAW_NAMES",
    "CompetingRisks",
    "Exponential",
    "Fit",
    "Gamma",
    "HazardFit",
    "Interval",
    "Law",
    "LifeData",
    "LifeDataError",
    "LogLogistic",
    "Lognormal",
    "NoFit",
    "Normal",
    "Rayleigh",
    "TruncatedNormal",
    "Weibull",
    "best_fit",
    "cumulative_incidence",
    "failure_trend",
    "fit_hazard",
    "fit_law",
    "fit_laws",
    "fit_mixture",
    "hazard_verdict",
    "histogram",
    "holm",
    "kaplan_meier",
    "kolmogorov_test",
    "life_table",
    "log_rank",
    "mean_cumulative",
    "mtbf",
    "pearson_test",
    "rate_homogeneity",
    "sample_moments",
    "seasonal_index",
    "weibull_regression",
]
