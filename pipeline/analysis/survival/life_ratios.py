"""What shortens life: each factor of the fleet's hazard, with the others held equal."""

import numpy as np
from scipy.special import ndtr

from pipeline.analysis.hazard.comparison import COMPARISON, Comparison
from pipeline.analysis.hazard.factors import FAILURES_PER_TERM, OF_THE_UNIT
from pipeline.analysis.hazard.findings import life_power
from pipeline.analysis.hazard.relabelling import is_relabelled_since
from pipeline.analysis.survival.differences import verdict
from pipeline.analysis.survival.rows import bounded
from pipeline.lifetimes import HazardFit, holm
from pipeline.lifetimes.arrays import Array, log_interval
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import Result, setting, step

_SUPPORTED_BELOW_P = 0.01


@step("marts.life_regression", "marts.life_ratios", in_background=True)
def life_regression(
    comparison: Comparison = COMPARISON,
    confidence: float = setting("rules.confidence"),
    significance: float = setting("lifetimes.significance"),
) -> Result:
    failed, fit = comparison.life["failed"].to_numpy(), comparison.fit
    fit = fit if fit and fit.status == "ok" else None
    rows: list[Row] = [
        {
            "factor": term.factor,
            "value": term.value,
            "reference": term.reference,
            "step": term.step,
            "status": "no_maximum" if term.status == "ok" and not fit else term.status,
            "collinear_with": term.collinear_with,
            "n_runs": term.applies.sum(),
            "n_failures": (term.applies & failed).sum(),
            "n_missing": term.missing.sum(),
        }
        for term in comparison.terms
        if not term.is_nuisance
    ]
    estimated = [row for row in rows if row["status"] == "ok"]
    summary: Row = {"n_runs": len(failed), "n_failures": failed.sum(), "n_terms": len(estimated)}
    if fit and estimated:
        _add_ratios(estimated, comparison, fit, confidence, significance)
        summary |= {"status": "ok", "loglik": fit.loglik, "well_variance": fit.frailty_variance}
        tested = np.array([row["factor"] != "motor_group" for row in estimated])
        if tested.any():
            test = fit.joint_test({name: each[tested] for name, each in _rises(comparison).items()})
            summary |= {"chi2": test.chi2, "df": test.df, "p_value": test.p_value}
    elif failed.sum() < 2 * FAILURES_PER_TERM:
        summary["status"] = "too_few_failures"
    else:
        summary["status"] = "no_factors" if fit else "no_maximum"
    summary["is_supported"] = summary.get("p_value", 1) < _SUPPORTED_BELOW_P
    return {"marts.life_regression": [summary], "marts.life_ratios": rows}


def _rises(comparison: Comparison) -> dict[str, Array]:
    """A row for each reported term: a rise of 1 in its column."""
    used = [term for term in comparison.terms if term.column is not None]
    rises = np.eye(len(used))[[not term.is_nuisance for term in used]]
    names = dict.fromkeys(term.factor for term in used)
    return {name: rises[:, [term.factor == name for term in used]] for name in names}


def _add_ratios(
    rows: list[Row], comparison: Comparison, fit: HazardFit, confidence: float, significance: float
) -> None:
    logs, errors = comparison.contrasts(_rises(comparison))
    p_values, power = 2 * ndtr(-np.abs(logs) / errors), life_power(fit, comparison.life)
    tied = {factor: comparison.inseparable(factor) for factor in OF_THE_UNIT}
    for row, log, error, p_value, adjusted in zip(
        rows, logs, errors, p_values, holm(p_values), strict=True
    ):
        row |= bounded("hazard_ratio", log_interval(np.exp(log), error, confidence))
        row |= bounded("life_ratio", log_interval(np.exp(power * log), -power * error, confidence))
        found = verdict(adjusted, "shortens" if log > 0 else "lengthens", significance)
        if tied.get(row["factor"], set()) & {row["value"], row["reference"]}:
            found = "inseparable"
        elif (row["factor"], found) == ("start_year", "lengthens"):
            found = (
                "relabelled" if is_relabelled_since(comparison.life, None, significance) else found
            )
        row |= {"life_change_pct": 100 * (row["life_ratio"] - 1), "verdict": found}
        row |= {"p_value": p_value, "p_adjusted": adjusted}
