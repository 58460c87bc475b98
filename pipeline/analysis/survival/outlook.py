"""What lies ahead of a unit of a given age, by the law that serves its group."""

import numpy as np
import pandas as pd

from pipeline.analysis.survival.members import read_lives
from pipeline.analysis.survival.models import Model, fleet_models
from pipeline.analysis.survival.rows import Row, bounded, rows_of
from pipeline.lifetimes.arrays import Array, floats
from pipeline.settings import Settings
from pipeline.warehouse.build import Build, Rows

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


def remaining_life_rows(names: Row, model: Model | None, settings: Settings) -> list[Row]:
    if model is None:
        return []
    ages = _AGES[max(model.longest_days, _HORIZON_DAYS) >= _AGES]
    counted_from = _counted_from(ages, settings)
    columns = _ahead(model, ages, settings)
    columns |= {
        "age_days": ages,
        "remaining_mean_days": model.fit.law.remaining_mean(counted_from) + counted_from - ages,
        "is_extrapolated": ages + columns["remaining_median_days"] > model.longest_days,
    }
    return rows_of(names | _basis(model), columns)


def outlook_table(build: Build) -> dict[str, Rows]:
    running, settings = build.frame(_RUNNING), build.settings
    models = fleet_models(read_lives(build), settings.lifetimes.min_failures)
    if models is None:
        known = {str(name): values for name, values in running.items()}
        return {"marts.run_outlook": rows_of({"status": "none"}, known)}
    groups = [
        _outlook(units, models.serving(str(key)), settings)
        for key, units in running.groupby("motor_group")
    ]
    return {"marts.run_outlook": pd.concat(groups) if groups else []}


def _outlook(units: pd.DataFrame, model: Model, settings: Settings) -> pd.DataFrame:
    ages, ratios = units["age_days"].to_numpy(), units["life_ratio"].fillna(1).to_numpy()
    start = _counted_from(ages, settings)
    adjusted = model.fit.law.failure_chance(start / ratios, (ages + _HORIZON_DAYS - start) / ratios)
    return units.assign(
        **_ahead(model, ages, settings),
        **_basis(model),
        adjusted_p_fail_90d=adjusted,
        is_extrapolated=ages + _HORIZON_DAYS > model.longest_days,
        status=model.status,
    )


def _ahead(model: Model, ages: Array, settings: Settings) -> Row:
    start, confidence = _counted_from(ages, settings), settings.rules.confidence
    horizon = ages + _HORIZON_DAYS - start
    chance = model.fit.interval(lambda law: law.failure_chance(start, horizon), confidence)
    median = model.fit.interval(
        lambda law: law.remaining_quantile(start) + start - ages, confidence
    )
    return bounded("p_fail_90d", chance) | bounded("remaining_median_days", median)


def _counted_from(ages: Array, settings: Settings) -> Array:
    """No failure in the first 48 hours is counted, so the law says nothing of them."""
    return np.maximum(ages, settings.rules.min_run_hours / 24)


def _basis(model: Model) -> Row:
    return {
        "law": model.fit.name,
        "basis_level": model.basis_level,
        "basis_key": model.basis_key,
        "is_borrowed": model.is_borrowed,
    }
