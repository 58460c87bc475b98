"""What shortens life: the Weibull regression on the register, and each run's life ratio."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pipeline.analysis.survival.factors import (
    FAILURES_PER_TERM,
    Factors,
    Sample,
    Term,
    choose_terms,
)
from pipeline.analysis.survival.models import as_life_data
from pipeline.lifetimes import LifeData, NoFit, weibull_regression
from pipeline.lifetimes.arrays import Array, floats
from pipeline.lifetimes.regression import Regression

_LEAST_FAILURES = 2 * FAILURES_PER_TERM
_FAILURES_FOR_OWN_SHAPE = 30
_SUPPORTED_BELOW_P = 0.01


@dataclass(frozen=True)
class LifeRegression:
    """`status` and `terms` are those of `marts.life_regression` and `marts.life_ratios`."""

    status: str
    terms: list[Term]
    sample: Sample
    fitted: Regression | None = None
    # Wald's test of all factors but the motor group.
    chi2: float | None = None
    df: int | None = None
    p_value: float | None = None
    # By `run_id`, for every run: its life over the usual life in its motor group, so that
    # R(t / ratio) is its survival. None unless the factors clearly tell lives apart.
    run_ratios: "pd.Series[float] | None" = None


def regress_life(life: pd.DataFrame, factors: Factors) -> LifeRegression:
    """`life` has `run_id`, `time_days`, `failed` and `entry_days`, as of any date."""
    run_ids = factors.categories.index
    aligned = life.set_index("run_id").reindex(run_ids)
    time = aligned["time_days"].to_numpy(float)
    sample = Sample(~np.isnan(time), aligned["failed"].eq(True).fillna(False).to_numpy(bool), time)
    data = as_life_data(aligned[sample.included].astype({"failed": bool}))
    terms = choose_terms(factors, sample)
    if data.n_failures < _LEAST_FAILURES:
        return _without_fit("too_few_failures", terms, sample)
    used = [(term.factor, term.column) for term in terms if term.column is not None]
    if not used:
        return _without_fit("no_factors", terms, sample)

    design = np.column_stack([column for _, column in used])
    group = pd.factorize(factors.categories["motor_group"], sort=True)[0] + 1
    stratum = _strata(group, sample)
    fitted = weibull_regression(
        data,
        design[sample.included],
        strata=stratum[sample.included],
        clusters=factors.well_number[sample.included],
    )
    if isinstance(fitted, NoFit):
        return _without_fit("no_maximum", terms, sample)
    within = np.flatnonzero([factor != "motor_group" for factor, _ in used])
    if not len(within):
        return LifeRegression("ok", terms, sample, fitted)
    chi2, p_value = fitted.joint_test(within)
    ratios = None
    if p_value < _SUPPORTED_BELOW_P:
        # Van Houwelingen's shrinkage takes out the part of the effects that is fitted noise.
        effects = design[:, within] @ fitted.coefficients[within] * (1 - len(within) / chi2)
        shapes = fitted.shapes[stratum]
        ratios = pd.Series(_centred_ratios(effects, shapes, group, data, sample), run_ids)
    return LifeRegression("ok", terms, sample, fitted, chi2, len(within), p_value, ratios)


def _without_fit(status: str, terms: list[Term], sample: Sample) -> LifeRegression:
    undone = ("ok", "too_many_terms")
    terms = [term.left_out(status) if term.status in undone else term for term in terms]
    return LifeRegression(status, terms, sample)


def _strata(group: NDArray[Any], sample: Sample) -> NDArray[np.intp]:
    """A motor group has a shape of its own, or shares the largest group's."""
    failures = np.bincount(group, sample.failed)
    shaped = np.where(failures[group] >= _FAILURES_FOR_OWN_SHAPE, group, failures.argmax())
    return np.unique(shaped, return_inverse=True)[1]


def _centred_ratios(
    effects: Array, shapes: Array, group: NDArray[Any], data: LifeData, sample: Sample
) -> Array:
    """Centred so that the ratios leave each group's expected failures as they are."""
    seen, size = sample.included, group.max() + 1
    exit_age, entry_age = data.time / data.longest, data.entry / data.longest
    exposure = exit_age ** shapes[seen] - entry_age ** shapes[seen]
    plain = np.bincount(group[seen], exposure, size)
    adjusted = np.bincount(group[seen], exposure * np.exp(-shapes * effects)[seen], size)
    excess = np.divide(adjusted, plain, out=np.ones(size), where=plain > 0)
    return floats(np.exp(effects) * excess[group] ** (1 / shapes))
