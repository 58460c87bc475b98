"""The eight laws on one group's lives, and the same as records for JSON."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pipeline import lifetimes
from pipeline.lifetimes import Fit, Interval, Law, LifeData, NoFit
from pipeline.lifetimes.arrays import Array
from pipeline.lifetimes.goodness import ChiSquareTest, extrapolated
from pipeline.lifetimes.kolmogorov import KolmogorovTest
from pipeline.settings.lifetimes import LifetimeSettings

LIFE_FIGURES = ("mean", "median", "b10")
# The command has no workspace, so it judges by the pipeline's defaults.
DEFAULTS = LifetimeSettings()


@dataclass(frozen=True)
class Comparison:
    group: str
    data: LifeData
    confidence: float

    @cached_property
    def fits(self) -> dict[str, Fit | NoFit]:
        return lifetimes.fit_laws(self.data)

    @cached_property
    def best(self) -> Fit | None:
        return lifetimes.best_fit(self.fits.values())

    @cached_property
    def kolmogorov(self) -> KolmogorovTest:
        if self.best is None or self.is_thin:
            return KolmogorovTest(math.nan, math.nan, 0)
        return lifetimes.kolmogorov_test(self.data, self.best)

    @property
    def pearson(self) -> ChiSquareTest | None:
        return lifetimes.pearson_test(self.data, self.best) if self.best else None

    @property
    def is_thin(self) -> bool:
        return self.data.n_failures < DEFAULTS.min_failures

    @property
    def fit_verdict(self) -> str:
        return self.kolmogorov.verdict(DEFAULTS.significance, DEFAULTS.close_fit_distance)

    @property
    def hazard_verdict(self) -> str:
        weibull = self.fits["weibull"]
        return "unknown" if self.is_thin else lifetimes.hazard_verdict(weibull, self.confidence)

    def delta_aicc(self, fit: Fit) -> float:
        return fit.aicc - min(each.aicc for each in self.fits.values() if isinstance(each, Fit))

    def intervals(self, fit: Fit) -> dict[str, Interval]:
        """Of the parameters, then of `LIFE_FIGURES`."""

        def figures(law: Law) -> Array:
            return np.hstack([*law.params.values(), law.mean(), law.quantile([0.5, 0.1])])

        bounds = map(Interval, *fit.interval(figures, self.confidence))
        return dict(zip((*fit.params, *LIFE_FIGURES), bounds, strict=True))

    def warnings(self) -> list[str]:
        found = []
        if self.best is None:
            found.append(f"no law can be fitted ({self.fits['exponential'].status})")
        elif self.is_thin:
            found.append(f"fewer than {DEFAULTS.min_failures} failures, so the fits are rough")
        if self.fit_verdict == "no_law_fits":
            found.append("no law fits well")
        if any(fit.status == "zero_life" for fit in self.fits.values()):
            found.append("failures at time 0 rule out most laws; remove them to fit the rest")
        return [f"{self.group}: {warning}." for warning in found]


def records(comparison: Comparison) -> list[dict[str, Any]]:
    """One for each law, all with the same keys. What is unknown or infinite is None."""
    return [_finite(_record(comparison, fit)) for fit in comparison.fits.values()]


def _record(comparison: Comparison, fit: Fit | NoFit) -> dict[str, Any]:
    record: dict[str, Any] = {
        "group": comparison.group,
        "law": fit.name,
        "status": fit.status,
        "is_best": fit is comparison.best,
        "n_runs": comparison.data.n_runs,
        "n_failures": comparison.data.n_failures,
        "params": {},
        "standard_errors": {},
        **dict.fromkeys(("loglik", "aicc", "delta_aicc", *LIFE_FIGURES)),
        "intervals": {},
        "extrapolated": [],
        **dict.fromkeys(("ks_distance", "ks_p", "pearson_p", "fit_verdict")),
        "hazard_verdict": comparison.hazard_verdict,
    }
    if isinstance(fit, NoFit):
        return record
    intervals = comparison.intervals(fit)
    record |= {name: intervals[name].estimate for name in LIFE_FIGURES} | {
        "params": fit.params,
        "standard_errors": fit.standard_errors,
        "loglik": fit.loglik,
        "aicc": fit.aicc,
        "delta_aicc": comparison.delta_aicc(fit),
        "intervals": {name: [low, high] for name, (_, low, high) in intervals.items()},
        "extrapolated": extrapolated(comparison.data, fit.law),
    }
    if fit is comparison.best:
        pearson = comparison.pearson
        record |= {
            "ks_distance": comparison.kolmogorov.distance,
            "ks_p": comparison.kolmogorov.p_value,
            "pearson_p": pearson.p_value if pearson else None,
            "fit_verdict": comparison.fit_verdict,
        }
    return record


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_finite(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
