"""What sets a unit on the watch list apart from the other running ones, as codes and in words."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from pipeline.analysis.hazard.model import FleetHazard
from pipeline.common.messages import catalogue, message, translated

_REASON_FROM = 1.15


def reasons(units: pd.DataFrame, model: FleetHazard, language: str) -> dict[str, "pd.Series[str]"]:
    factors = pd.DataFrame(
        {
            "age": units["age_factor"],
            "conditions": units["conditions_factor"] / units["cohort_factor"],
            "cohort": units["cohort_factor"],
            "repairs": units["repairs_factor"],
            "restarts": units["restarts_factor"],
            "well_history": units["history_factor"],
            "high_loss": units["severity"],
        }
    )
    relative = factors / factors.mean()
    # A group that fails more often at every age gives its units no reason of age.
    relative["age"] /= relative.groupby(units["motor_group"])["age"].transform("mean")

    @cache
    def in_words(key: str, value: object, ratio: float) -> str:
        return translated(message(key, value=value, ratio=ratio), language)

    codes, facts = list(map(str, factors)), _facts(units, model)
    listed, worded = [], []
    for unit, ratios in enumerate(relative.to_numpy().tolist()):
        raised = [each for each in zip(codes, ratios, strict=True) if each[1] >= _REASON_FROM]
        raised.sort(key=lambda each: -each[1])
        listed.append(", ".join(code for code, _ in raised) or None)
        parts = (in_words(*facts[code][unit], round(ratio, 1)) for code, ratio in raised)
        worded.append("; ".join(parts) or None)
    columns = {"reasons": listed, "explanation": worded}
    return {name: pd.Series(texts, units.index, dtype="str") for name, texts in columns.items()}


def _facts(units: pd.DataFrame, model: FleetHazard) -> dict[str, list[tuple[str, object]]]:
    """For each reason and unit, the message that gives it and the value in that message."""
    started = model.history.end + pd.to_timedelta(units["start_day"], "D")
    facts: dict[str, tuple[str, pd.Series[Any]]] = {
        "age": ("watch.age", units["age_days"].astype(int)),
        "cohort": ("watch.cohort", started.dt.strftime("%Y-%m")),
        "repairs": ("watch.repairs", units["repairs_before"].astype(float).fillna(0).astype(int)),
        "restarts": ("watch.restarts", units["restarts_90d"]),
        "high_loss": ("watch.high_loss", units["oil_rate_tpd"].round(1)),
    }
    by_field = model.ratios(units, "field")
    by_pad = model.fit.nest_factors[np.searchsorted(model.fit.groups[:-1], units["well_number"])]
    by_well = units["history_factor"].to_numpy() / by_field / by_pad
    strongest = np.select(
        [by_well >= np.maximum(by_field, by_pad), by_field >= by_pad, units["has_pad"]],
        ["watch.well", "watch.field", "watch.pad"],
        "watch.neighbours",
    ).tolist()
    found = {code: [(key, x) for x in values.tolist()] for code, (key, values) in facts.items()}
    found["well_history"] = list(zip(strongest, units["well_failures"].tolist(), strict=True))
    return found | {"conditions": _worst_conditions(units, model)}


def _worst_conditions(units: pd.DataFrame, model: FleetHazard) -> list[tuple[str, object]]:
    """The column of the register that raises each unit's hazard most, with its value."""
    names = [name for name, effect in model.effects.items() if effect.part == "conditions"]
    if not (names := list(filter(model.fit.is_supported, names))):
        return []
    logs = np.array([model.fit.log_ratio(x, model.effects[x].values[units.index]) for x in names])
    worst = (logs - logs.mean(axis=1, keepdims=True)).argmax(axis=0).tolist()
    register = pd.concat([model.factors.categories, model.factors.numbers], axis=1)
    rows = register[names].iloc[units.index].astype(object).fillna("—").to_numpy().tolist()
    return [_condition(names[at], row[at]) for at, row in zip(worst, rows, strict=True)]


def _condition(name: str, value: object) -> tuple[str, object]:
    """The operator's own columns go by their headers."""
    text = f"{value:g}" if isinstance(value, float) else value
    if f"watch.condition.{name}" in catalogue():
        return f"watch.condition.{name}", text
    return "watch.own_column", f"{name}: {text}"
