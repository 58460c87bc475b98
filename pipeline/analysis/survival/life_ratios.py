"""The regression as tables."""

import pandas as pd

from pipeline.analysis.survival.differences import verdict
from pipeline.analysis.survival.factors import FACTORS, Factors
from pipeline.analysis.survival.regression import LifeRegression, regress_life
from pipeline.analysis.survival.rows import bounded
from pipeline.lifetimes import Interval, holm
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import Result, frame, setting, step

_LIFE = "select run_id, time_days, is_compared as failed, entry_days from core.life_data"


@step("marts.life_regression", "marts.life_ratios", "work.run_life_ratios", in_background=True)
def life_regression(
    life: pd.DataFrame = frame(_LIFE),
    factors: Factors = FACTORS,
    confidence: float = setting("rules.confidence"),
    significance: float = setting("lifetimes.significance"),
) -> Result:
    regression = regress_life(life, factors)
    ratios = _ratio_rows(regression, confidence, significance)
    summary = {
        "status": regression.status,
        "n_runs": len(life),
        "n_failures": life["failed"].sum(),
        "n_terms": sum(row["status"] == "ok" for row in ratios),
        "loglik": regression.fitted.loglik if regression.fitted else None,
        "chi2": regression.chi2,
        "df": regression.df,
        "p_value": regression.p_value,
        "is_supported": regression.run_ratios is not None,
    }
    by_run = pd.Series(dtype=float) if regression.run_ratios is None else regression.run_ratios
    return {
        "marts.life_regression": [summary],
        "marts.life_ratios": ratios,
        "work.run_life_ratios": pd.DataFrame(
            {"run_id": by_run.index.astype(int), "life_ratio": by_run.to_numpy()}
        ),
    }


def _ratio_rows(regression: LifeRegression, confidence: float, significance: float) -> list[Row]:
    sample, fitted = regression.sample, regression.fitted
    rows: list[Row] = [
        {
            "factor": term.factor,
            "value": term.value,
            "reference": term.reference,
            "step": term.step,
            "status": term.status,
            "collinear_with": term.collinear_with,
            "n_runs": (term.applies & sample.included).sum(),
            "n_failures": (term.applies & sample.failed).sum(),
            "n_missing": (term.missing & sample.included).sum(),
        }
        for term in regression.terms
        if not term.is_nuisance
    ]
    if fitted is None:
        return rows
    reported = [not term.is_nuisance for term in regression.terms if term.column is not None]
    ratios = zip(*(each[reported] for each in fitted.life_ratios(confidence)), strict=True)
    p_values = fitted.p_values()[reported]
    estimated = (row for row in rows if row["status"] == "ok")
    for row, ratio, p_value, adjusted in zip(
        estimated, ratios, p_values, holm(p_values), strict=True
    ):
        row |= bounded("life_ratio", Interval(*ratio))
        row |= {
            "life_change_pct": 100 * (row["life_ratio"] - 1),
            "p_value": p_value,
            "p_adjusted": adjusted,
            "verdict": verdict(
                adjusted, "shortens" if row["life_ratio"] < 1 else "lengthens", significance
            ),
        }
    return rows
