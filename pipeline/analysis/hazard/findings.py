"""What the model has found: the changes that it names, and the course of the hazard with age."""

import numpy as np
import pandas as pd
from scipy import integrate

from pipeline.analysis.hazard.changes import ANY_MAKER, Change
from pipeline.analysis.hazard.model import FLEET_HAZARD, FleetHazard
from pipeline.analysis.hazard.relabelling import is_relabelled_since
from pipeline.lifetimes import HazardFit
from pipeline.lifetimes.arrays import Array, Indices, floats, normal_deviate
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import Result, setting, step

# A hazard that changes by less than this over life is as good as constant.
_LEAST_LOG_CHANGE = 0.2


@step("marts.hazard_changes", "work.run_life_ratios")
def hazard_findings(
    model: FleetHazard | None = FLEET_HAZARD,
    confidence: float = setting("rules.confidence"),
    significance: float = setting("lifetimes.significance"),
) -> Result:
    ratios = pd.DataFrame({"run_id": pd.Series(dtype=int), "life_ratio": pd.Series(dtype=float)})
    changes = []
    if model:
        changes = [_change_row(model, each, confidence, significance) for each in model.changes]
        units = model.history.wells.query("is_running")
        hazards = model.ratios(units, "conditions", "repairs", "cohort", "field")
        if len(units) and np.ptp(hazards):
            hazards /= pd.Series(hazards).groupby(units["stratum"].to_numpy()).transform("mean")
            power = life_power(model.fit, model.spells)
            ratios = units[["run_id"]].assign(life_ratio=np.asarray(hazards) ** power)
    return {
        "marts.hazard_changes": changes,
        "work.run_life_ratios": ratios,
    }


def mean_lives(fit: HazardFit, ratios: Array, strata: Indices | None = None) -> Array:
    """By the baseline times each of these ratios; with `strata`, a column for each."""
    ages = fit.baseline.edges
    hazards = fit.cumulative_hazard(ages, None if strata is None else strata[:, None])
    return floats(integrate.trapezoid(np.exp(-np.multiply.outer(ratios, hazards)), ages))


def life_power(fit: HazardFit, spells: pd.DataFrame) -> float:
    """Mean life goes as the hazard ratio to this power: for a Weibull law, -1 over its shape."""
    failures = spells.groupby("stratum")["failed"].sum()
    longer, shorter = mean_lives(fit, floats([0.8, 1.25]), failures.index.to_numpy())
    shapes = np.log(1.25 / 0.8) / np.log(longer / shorter).clip(1e-3)
    return -1 / float(np.average(shapes, weights=failures))


def hazard_trend(model: FleetHazard, rows: pd.DataFrame, confidence: float) -> str:
    """For these of the history's `life`: `rising`, `falling` or `no_clear_trend`.

    It is of a unit in a given well, so good and bad wells together do not pass for a fall.
    A hazard that falls and then rises, as a bathtub's does, is `rising`.
    """
    ages, strata = (rows.loc[rows["failed"], name].to_numpy() for name in ("time_days", "stratum"))
    if not len(ages) or model.fit.status != "ok":
        return "no_clear_trend"
    young, middle, old = np.quantile(ages, np.linspace([0.05, 0.35, 0.7], [0.3, 0.6, 0.95], 9).T)
    deviate = normal_deviate(1 - (1 - confidence) / 2)

    def is_above(these: Array, those: Array) -> bool:
        change, error = model.fit.age_contrast(these, those, strata)
        return change > max(_LEAST_LOG_CHANGE, deviate * error)

    if is_above(old, middle) or is_above(old, young):
        return "rising"
    return "falling" if is_above(young, old) else "no_clear_trend"


def _change_row(model: FleetHazard, change: Change, confidence: float, significance: float) -> Row:
    history = model.history
    ratio = model.fit.hazard_ratios(change.name, confidence)
    running = history.wells.query("is_running").index
    verdict = "worse" if ratio.estimate[0] > 1 else "better"
    # A cohort's units fail after they start, so the halves of the record are a second look.
    days = (None if change.kind == "drift" else change.since, None)
    if verdict == "better" and any(
        is_relabelled_since(history.life, x, significance) for x in days
    ):
        verdict = "relabelled"
    makers = model.factors.categories["manufacturer"].cat.categories
    return {
        "change_number": model.changes.index(change) + 1,
        "kind": change.kind,
        "manufacturer": None if change.maker == ANY_MAKER else makers[change.maker],
        "first_day": None if change.kind == "drift" else history.date_of(change.since),
        "last_day": history.date_of(change.until - 1),
        "hazard_ratio": ratio.estimate[0],
        "hazard_ratio_low": ratio.low[0],
        "hazard_ratio_high": ratio.high[0],
        "n_failures": model.failures_in(change),
        "units_running": np.count_nonzero(model.effects[change.name].values[running]),
        "verdict": verdict,
    }
