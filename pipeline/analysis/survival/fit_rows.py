"""A member's table of laws, its summary, and its mixture."""

import math

import numpy as np

from pipeline.analysis.survival.members import Member
from pipeline.analysis.survival.rows import bounded
from pipeline.lifetimes import (
    Fit,
    Interval,
    Law,
    LifeData,
    NoFit,
    hazard_verdict,
    kolmogorov_test,
    mtbf,
    pearson_test,
    sample_moments,
)
from pipeline.lifetimes.arrays import Array
from pipeline.lifetimes.goodness import extrapolated
from pipeline.lifetimes.kolmogorov import KolmogorovTest, kolmogorov_distance
from pipeline.lifetimes.mixture import Mixture
from pipeline.warehouse.database import Row

_FIGURES = ("mean_days", "median_days", "b10_days", "r180", "r365")
_SUMMARY_FROM_BEST = ("mean", "median", "b10", "r180", "r365", "is_mean", "is_median", "ks")


def law_rows(member: Member) -> list[Row]:
    common = member.names | member.counts | plain_rate_columns(member)
    fitted = [fit for fit in member.fits.values() if isinstance(fit, Fit)]
    lowest = min((fit.aicc for fit in fitted), default=math.inf)
    rows = []
    for name, fit in member.fits.items():
        row = common | {"law": name, "status": fit.status, "is_best": fit is member.best}
        if isinstance(fit, Fit):
            with_bounds = member.is_detailed or fit is member.best or name == "weibull"
            row |= {"loglik": fit.loglik, "aicc": fit.aicc, "delta_aicc": fit.aicc - lowest}
            row |= _estimates(fit, member.rules.confidence if with_bounds else None)
            row |= _moments(fit.law, member.settings.gamma_percent)
            row |= _extrapolation(fit.law, member.data)
            if fit is member.best:
                row |= _goodness(member, fit)
        rows.append(row)
    return rows


def summary_row(member: Member, laws: list[Row]) -> Row:
    data, confidence = member.data, member.rules.confidence
    best = next((row for row in laws if row["is_best"]), {})
    test = KolmogorovTest(best.get("ks_distance", math.nan), best.get("ks_p", math.nan), 0)
    too_few = data.n_failures < member.settings.min_failures
    row = member.names | member.counts | plain_rate_columns(member)
    row |= {
        "size_rank": member.size_rank,
        "n_censored": data.n_runs - data.n_failures,
        "n_truncated": int(np.count_nonzero(data.entry > member.rules.min_run_hours / 24)),
        "exposure_days": data.exposure,
        "longest_days": data.longest,
        "status": "ok" if best else "too_few_failures" if too_few else "no_fit",
        "best_law": best.get("law"),
        "fit_verdict": test.verdict(
            member.settings.significance, member.settings.close_fit_distance
        ),
    }
    row |= {name: value for name, value in best.items() if name.startswith(_SUMMARY_FROM_BEST)}
    row |= {"life_basis": "law"} if best else {}
    if member.mixture:
        row |= _by_mixture(member.mixture, member.rules.min_run_hours / 24, confidence)
    row |= hazard_columns(member.fits["weibull"], confidence)
    if data.n_failures:
        horizon = min(member.settings.restricted_mean_days, data.longest)
        failed = sample_moments(data)
        row |= bounded("km_median_days", member.curve.median(confidence))
        row |= bounded("restricted_mean_days", member.curve.restricted_mean(horizon, confidence))
        row |= {
            "curve_start_days": member.curve.start,
            "restricted_to_days": horizon,
            "failed_mean_days": failed.mean,
            "failed_sd_days": math.sqrt(failed.variance),
            "failed_cv": failed.cv,
            "failed_skewness": failed.skewness,
            "failed_excess": failed.excess,
        }
    return row


def mixture_rows(member: Member) -> list[Row]:
    mixture = member.mixture
    if mixture is None:
        return []
    row = {
        "n_failures": member.data.n_failures,
        "early_share": mixture.early_share,
        "early_shape": mixture.early.shape,
        "early_scale_days": mixture.early.scale,
        "wear_shape": mixture.wear.shape,
        "wear_scale_days": mixture.wear.scale,
        "loglik": mixture.loglik,
        "bic_gain": mixture.bic_gain,
    }
    return [member.names | row]


def plain_rate_columns(member: Member) -> Row:
    data = member.data
    return bounded("mtbf_days", mtbf(data.n_failures, data.exposure, member.rules.confidence))


def hazard_columns(weibull: Fit | NoFit, confidence: float) -> Row:
    row: Row = {"hazard_verdict": hazard_verdict(weibull, confidence)}
    if isinstance(weibull, Fit):
        row |= bounded("weibull_shape", weibull.param_interval("shape", confidence))
    return row


def _by_mixture(mixture: Mixture, youngest: float, confidence: float) -> Row:
    """Of units that outlive the 48-hour rule. Early failures would put many before it, unseen."""

    def figures(law: Mixture) -> Array:
        seen = law.survival(youngest)
        ages = law.quantile(1 - seen * np.array([0.5, 0.9]))
        return np.hstack([law.mean() / seen, ages, law.survival([180, 365]) / seen])

    row: Row = {"life_basis": "mixture"}
    for name, *values in zip(_FIGURES, *mixture.interval(figures, confidence), strict=True):
        row |= bounded(name, Interval(*np.minimum(values, np.inf if "days" in name else 1)))
    return row


def _estimates(fit: Fit, confidence: float | None) -> Row:
    def figures(law: Law) -> Array:
        chances = law.survival([180, 365])
        return np.hstack([*law.params.values(), law.mean(), law.quantile([0.5, 0.1]), chances])

    names = (*fit.params, *_FIGURES)
    if confidence is None:
        return dict(zip(names, figures(fit.law).tolist(), strict=True))
    row: Row = {}
    for name, *values in zip(names, *fit.interval(figures, confidence), strict=True):
        row |= bounded(name, Interval(*values))
    return row


def _moments(law: Law, gamma_percent: float) -> Row:
    moments = law.moments()
    return {
        "gamma_life_days": float(law.quantile(1 - gamma_percent / 100)),
        "variance_days2": moments.variance,
        "cv": moments.cv,
        "skewness": moments.skewness,
        "excess": moments.excess,
    }


def _extrapolation(law: Law, data: LifeData) -> Row:
    beyond = extrapolated(data, law)
    row = {f"is_{name}_extrapolated": name in beyond for name in ("mean", "median", "b10")}
    return row | {"is_r365_extrapolated": not data.youngest <= 365 <= data.longest}


def _goodness(member: Member, fit: Fit) -> Row:
    if member.is_detailed:
        test = kolmogorov_test(member.data, fit)
        row = {"ks_distance": test.distance, "ks_p": test.p_value}
    else:
        row = {"ks_distance": kolmogorov_distance(member.data, fit.law)}
    if pearson := pearson_test(member.data, fit):
        row |= {
            "pearson_chi2": pearson.chi2,
            "pearson_df": pearson.df,
            "pearson_p": pearson.p_value,
        }
    return row
