"""Measured parameters that drift towards a limit."""

import numpy as np
import pandas as pd
from scipy import special

from pipeline.common.messages import message
from pipeline.common.names import nearest
from pipeline.lifetimes.arrays import Array, floats
from pipeline.settings.planning import PlanningSettings
from pipeline.warehouse.steps import WARN, Result, Warn, frame, setting, step

_FEWEST_READINGS = 3
_DAYS_AHEAD = 90


def chance_beyond(mean: Array, deviation: Array, lower: Array, upper: Array) -> Array:
    """The chance that a normal value lies outside its limits, which may be infinite."""
    deviation = np.maximum(deviation, 1e-12)
    below, above = (lower - mean) / deviation, (mean - upper) / deviation
    return floats(special.ndtr(below) + special.ndtr(above)).clip(max=1)


@step("marts.parameter_drift")
def parameter_drift(
    readings: pd.DataFrame = frame("from work.running_readings order by run_id, parameter, day"),
    settings: PlanningSettings = setting("planning"),
    confidence: float = setting("rules.confidence"),
    warn: Warn = WARN,
) -> Result:
    lines = _lines(readings)
    for warning in _unused_limits(settings, sorted(lines["parameter"].unique())):
        warn(warning)
    lower, upper = (
        floats(lines["parameter"].map(limits).astype(float).fillna(no_limit))
        for limits, no_limit in ((settings.lower_limits, -np.inf), (settings.upper_limits, np.inf))
    )
    slope, slope_sd = lines["drift_per_day"].to_numpy(), lines["drift_sd_per_day"].to_numpy()
    # The line is surest at the middle of the readings, so its spread grows from there.
    middle_value, middle_day = lines["middle_value"].to_numpy(), lines["middle_day"].to_numpy()
    ahead = _DAYS_AHEAD - middle_day
    chance = chance_beyond(middle_value + slope * ahead, slope_sd * ahead, lower, upper)

    approached = np.where(slope < 0, lower, upper)
    critical_t = special.stdtrit(lines["readings"] - 2, (1 + confidence) / 2)
    has_limit = np.isfinite(lower) | np.isfinite(upper)
    is_beyond = (lines["last_value"] < lower) | (lines["last_value"] > upper)
    is_drifting = np.isfinite(approached) & (np.abs(slope) > critical_t * slope_sd)
    days = (approached - middle_value) / np.where(is_drifting, slope, np.nan) + middle_day
    return lines.assign(
        status=np.select(
            [~has_limit, is_beyond, np.isnan(slope), is_drifting],
            ["no_limit", "beyond_limit", "too_few_readings", "drifting"],
            "stable",
        ),
        lower_limit=lower,
        upper_limit=upper,
        days_to_limit=np.where(is_beyond, 0, np.maximum(days, 0)),
        p_beyond_90d=np.select([is_beyond, has_limit], [1, chance], np.nan),
    )


def _unused_limits(settings: PlanningSettings, parameters: list[str]) -> list[str]:
    """A misspelt parameter would silently go without its limit."""
    return [
        message("analysis.unused_limit", key=key, name=name, nearest=nearest(name, parameters))
        for key in ("lower_limits", "upper_limits")
        if parameters and key in settings.model_fields_set
        for name in getattr(settings, key)
        if name not in parameters
    ]


def _lines(readings: pd.DataFrame) -> pd.DataFrame:
    """A least-squares line through each unit's readings of each parameter."""
    series = ["run_id", "field", "well", "parameter"]
    middle = readings.groupby(series)[["day", "value"]].transform("mean")
    x, y = readings["day"] - middle["day"], readings["value"] - middle["value"]
    sums = (
        readings.assign(xx=x * x, xy=x * y, yy=y * y)
        .groupby(series, as_index=False)
        .agg(
            readings=("value", "size"),
            last_measured_at=("measured_at", "last"),
            last_value=("value", "last"),
            middle_day=("day", "mean"),
            middle_value=("value", "mean"),
            xx=("xx", "sum"),
            xy=("xy", "sum"),
            yy=("yy", "sum"),
        )
    )
    slope = (sums["xy"] / sums["xx"]).where(sums["readings"] >= _FEWEST_READINGS)
    scatter = (sums["yy"] - slope * sums["xy"]).clip(lower=0) / (sums["readings"] - 2)
    return sums.assign(drift_per_day=slope, drift_sd_per_day=np.sqrt(scatter / sums["xx"]))
