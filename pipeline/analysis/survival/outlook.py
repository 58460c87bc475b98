"""The chance of failure and the remaining life of a unit of a given age, by its group's law."""

import numpy as np
import pandas as pd

from pipeline.analysis.survival.members import LIVES
from pipeline.analysis.survival.models import Model, fleet_models
from pipeline.analysis.survival.rows import bounded, rows_of
from pipeline.lifetimes.arrays import Array, floats
from pipeline.settings.rules import RuleSettings
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import Result, frame, setting, step

_HORIZON_DAYS = 90
_AGES = floats([0, 30, 60, 90, 135, 180, 270, 365, 455, 545, 730, 910, 1095, 1460, 1825])
_RUNNING = """
    select
        run_id, field, well, motor_group, pump_type, started_at, run_days as age_days,
        life_ratio
    from core.runs
    left join work.run_life_ratios using (run_id)
    where outcome = 'running'
    order by run_id
"""


def model_row(names: Row, n_failures: int, model: Model | None) -> Row:
    row = names | {"n_failures": n_failures, "status": model.status if model else "none"}
    return row | _basis(model) | {"basis_failures": model.fit.n_failures} if model else row


def remaining_life_rows(names: Row, model: Model | None, rules: RuleSettings) -> list[Row]:
    if model is None:
        return []
    ages = _AGES[max(model.longest_days, _HORIZON_DAYS) >= _AGES]
    counted_from = _counted_from(ages, rules)
    columns = _ahead(model, ages, rules)
    columns |= {
        "age_days": ages,
        "remaining_mean_days": model.fit.law.remaining_mean(counted_from) + counted_from - ages,
        "is_extrapolated": ages + columns["remaining_median_days"] > model.longest_days,
    }
    return rows_of(names | _basis(model), columns)


@step("marts.run_outlook", in_background=True)
def run_outlook(
    running: pd.DataFrame = frame(_RUNNING),
    lives: pd.DataFrame = LIVES,
    rules: RuleSettings = setting("rules"),
    min_failures: int = setting("lifetimes.min_failures"),
) -> Result:
    models = fleet_models(lives, min_failures)
    if models is None:
        return rows_of({"status": "none"}, {str(name): values for name, values in running.items()})
    groups = [
        _outlook(units, models.for_group(str(key)), rules)
        for key, units in running.groupby("motor_group")
    ]
    return pd.concat(groups) if groups else []


def _outlook(units: pd.DataFrame, model: Model, rules: RuleSettings) -> pd.DataFrame:
    ages, ratios = units["age_days"].to_numpy(), units["life_ratio"].fillna(1).to_numpy()
    start = _counted_from(ages, rules)
    adjusted = model.fit.law.failure_chance(start / ratios, (ages + _HORIZON_DAYS - start) / ratios)
    return units.assign(
        **_ahead(model, ages, rules),
        **_basis(model),
        adjusted_p_fail_90d=adjusted,
        is_extrapolated=ages + _HORIZON_DAYS > model.longest_days,
        status=model.status,
    )


def _ahead(model: Model, ages: Array, rules: RuleSettings) -> Row:
    start, confidence = _counted_from(ages, rules), rules.confidence
    horizon = ages + _HORIZON_DAYS - start
    chance = model.fit.interval(lambda law: law.failure_chance(start, horizon), confidence)
    median = model.fit.interval(
        lambda law: law.remaining_quantile(start) + start - ages, confidence
    )
    return bounded("p_fail_90d", chance) | bounded("remaining_median_days", median)


def _counted_from(ages: Array, rules: RuleSettings) -> Array:
    """No failure in the first 48 hours is counted, so the law says nothing of them."""
    return np.maximum(ages, rules.min_run_hours / 24)


def _basis(model: Model) -> Row:
    return {
        "law": model.fit.name,
        "basis_level": model.basis_level,
        "basis_key": model.basis_key,
        "is_borrowed": model.is_borrowed,
    }
