"""The law of each group of units: its own, or its parent's where it has too few failures."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import pandas as pd

from pipeline.analysis.hazard.history import as_life_data
from pipeline.lifetimes import Fit, Law, LifeData, best_fit, fit_law, fit_laws
from pipeline.lifetimes.laws import LAWS


@dataclass(frozen=True)
class Model:
    """`status` is `own`, `borrowed`, or `plain_rate`: an exponential law on too few failures."""

    fit: Fit
    status: str
    basis_level: str
    basis_key: str
    longest_days: float
    is_borrowed: bool = False

    def as_borrowed(self) -> "Model":
        status = "borrowed" if self.status == "own" else self.status
        return replace(self, status=status, is_borrowed=True)


@dataclass(frozen=True)
class FleetModels:
    company: Model
    own: Mapping[str, Model]

    def for_group(self, motor_group: str) -> Model:
        """Also for a group that the life data do not hold."""
        return self.own.get(motor_group) or self.company.as_borrowed()


def stored_law(row: Any) -> Law:
    """From a mart's row, which has `law` and that law's parameters under their own names."""
    law = LAWS[row["law"]]
    return law(**{parameter.name: row[parameter.name] for parameter in fields(law)})


def fleet_models(life: pd.DataFrame, min_failures: int) -> FleetModels | None:
    """From `motor_group`, `time_days`, `failed` and `entry_days`; None with no failure at all."""

    def own(level: str, key: str, data: LifeData) -> Model | None:
        best = best_fit(fit_laws(data, min_failures=min_failures).values())
        return own_model(level, key, data, best)

    everything = as_life_data(life)
    company = own("company", "all", everything) or plain_rate(everything)
    if company is None:
        return None
    groups = {
        str(key): own("motor_group", str(key), as_life_data(rows))
        for key, rows in life.groupby("motor_group")
    }
    return FleetModels(company, {key: model for key, model in groups.items() if model})


def own_model(level: str, key: str, data: LifeData, best: Fit | None) -> Model | None:
    return Model(best, "own", level, key, data.longest) if best else None


def plain_rate(company: LifeData) -> Model | None:
    fit = fit_law(company, "exponential")
    if not isinstance(fit, Fit):
        return None
    return Model(fit, "plain_rate", "company", "all", company.longest)
