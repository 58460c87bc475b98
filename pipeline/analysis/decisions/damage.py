"""How much of its life each running unit has used, by the rules of damage accumulation."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pipeline.analysis.survival.models import stored_law
from pipeline.lifetimes.arrays import Array, floats
from pipeline.settings.planning import DamageSettings
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import Result, frame, row_dicts, scalar, setting, step

_STAGES = np.array(["run_in", "steady", "wear_out", "used_up"])
# Manson and Halford's damage curves: the exponent goes as life to this power.
_EXPONENT_POWER = 0.4
# A mistyped reading must not use up a whole life in a day.
_WEAR_RATE_LIMITS = (1 / 64, 64)
_SPANS = """
    select spans.*, field, well, motor_group
    from work.duty_spans as spans
    join core.runs using (run_id)
    semi join work.group_laws using (motor_group)
    order by run_id, began_at
"""
_LIFE_RATIO_PER_DEGREE = """
    select max(life_ratio ** (1 / step))
    from marts.life_ratios, marts.life_regression
    where factor = 'temperature_c' and verdict = 'shortens' and is_supported
"""


def equivalent_days(
    running: ArrayLike, idle: ArrayLike, restarts: ArrayLike, settings: DamageSettings
) -> Array:
    """The running days that wear a unit as much as this running, standing and restarting."""
    standing = floats(idle) * settings.idle_wear_ratio
    return floats(running) + standing + floats(restarts) * settings.restart_hours / 24


def nonlinear_damage(unit: ArrayLike, life_shares: Array, exponents: Array) -> Array:
    """Each unit's damage after its steps, which are in order of time. Units count from 0."""
    steps = pd.DataFrame({"unit": np.asarray(unit)})
    damage = np.zeros(steps["unit"].nunique())
    # All units take their first step together, then their second.
    for rows in steps.groupby(steps.groupby("unit").cumcount()).indices.values():
        units, exponent = steps["unit"].to_numpy()[rows], exponents[rows]
        used = damage[units] ** (1 / exponent) + life_shares[rows]
        damage[units] = np.minimum(used, 1) ** exponent
    return damage


def staged_damage(life_used: Array, settings: DamageSettings) -> tuple[Array, list[str]]:
    """The damage and the stage reached, when the stages are used up in turn."""
    ends = np.cumsum([0, *settings.stage_life_shares])
    damage = np.interp(life_used, ends, np.cumsum([0, *settings.stage_damage_shares]).clip(max=1))
    return damage, _STAGES[np.searchsorted(ends[1:], life_used, side="right")].tolist()


@step("marts.consumed_life")
def consumed_life(
    spans: pd.DataFrame = frame(_SPANS),
    group_laws: list[Row] = row_dicts("from work.group_laws"),
    per_degree: float | None = scalar(_LIFE_RATIO_PER_DEGREE),
    settings: DamageSettings = setting("planning.damage"),
) -> Result:
    if spans.empty:
        return []
    wear_rate = _wear_rates(
        spans, per_degree or 0.5 ** (1 / settings.halving_temperature_c), settings
    )
    idle_days = spans["days"] * spans["is_idle"]
    laws = {row["motor_group"]: stored_law(row) for row in group_laws}
    spans = spans.assign(
        equivalent_days=equivalent_days(
            (spans["days"] - idle_days) * wear_rate, idle_days, spans["restarts"], settings
        ),
        measured_days=spans["days"].where(spans[["temperature_c", "load_pct"]].notna().any(axis=1)),
        running_wear_rate=wear_rate.mask(spans["is_idle"]),
        median=spans["motor_group"].map(
            {group: float(law.quantile(0.5)) for group, law in laws.items()}
        ),
    )
    units = spans.groupby(["run_id", "field", "well", "motor_group"], as_index=False).agg(
        age_days=("days", "sum"),
        measured_days=("measured_days", "sum"),
        restarts=("restarts", "sum"),
        equivalent_days=("equivalent_days", "sum"),
        reference_life_days=("median", "first"),
        wear_rate=("running_wear_rate", "last"),
    )
    worn_days = units["equivalent_days"].to_numpy()
    used = worn_days / units["reference_life_days"].to_numpy()
    staged, stage = staged_damage(used, settings)
    return units.assign(
        measured_share=(units["measured_days"] / units["age_days"]).clip(upper=1),
        life_used=used,
        damage_linear=np.minimum(used, 1),
        damage_nonlinear=nonlinear_damage(
            pd.factorize(spans["run_id"])[0],
            (spans["equivalent_days"] / spans["median"]).to_numpy(),
            settings.nonlinear_exponent * wear_rate.to_numpy() ** -_EXPONENT_POWER,
        ),
        damage_staged=staged,
        stage=stage,
        share_surviving=units.groupby("motor_group")["equivalent_days"].transform(
            lambda days: laws[days.name].survival(days)
        ),
        remaining_days=np.maximum(1 - used, 0) * units["reference_life_days"] / units["wear_rate"],
        temperature_basis="regression" if per_degree else "halving_rule",
    )


def _wear_rates(
    spans: pd.DataFrame, life_ratio_per_degree: float, settings: DamageSettings
) -> "pd.Series[float]":
    """How fast each span wears a running unit, against the usual conditions."""

    def with_usual(column: str, stated: float | None) -> tuple["pd.Series[float]", float]:
        values = spans[column].astype(float).mask(spans["is_idle"])
        known = values.notna()
        if stated is not None or not known.any():
            return values, np.nan if stated is None else stated
        usual = np.quantile(values[known], 0.5, weights=spans["days"][known], method="inverted_cdf")
        return values, float(usual)

    temperature, usual_temperature = with_usual("temperature_c", settings.usual_temperature_c)
    load, usual_load = with_usual("load_pct", settings.usual_load_pct)
    by_heat = life_ratio_per_degree ** (usual_temperature - temperature)
    by_load = (load / usual_load) ** settings.load_exponent
    return (by_heat.fillna(1) * by_load.fillna(1)).clip(*_WEAR_RATE_LIMITS)
