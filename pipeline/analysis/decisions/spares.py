"""Spare units for the company, each motor group and each pump type."""

import math
from typing import Any

import numpy as np
import pandas as pd

from pipeline.analysis import DAYS_PER_YEAR
from pipeline.analysis.credibility import member_factors
from pipeline.analysis.hazard.history import HISTORY, OIL_MARGIN, History
from pipeline.engineering.stock import (
    coverage,
    demand_chances,
    least_cost_stock,
    stock_cost,
    stock_for,
)
from pipeline.settings.planning import SparesSettings
from pipeline.warehouse.steps import Result, frame, scalar, setting, step

_FAILURES_BY_MONTH = """
    select key as motor_group, list(workovers - planned_pulls order by month_number) as failures
    from marts.monthly_forecast
    where level = 'motor_group'
    group by key
"""


@step("marts.spares")
def spares(
    history: History = HISTORY,
    monthly: pd.DataFrame = frame(_FAILURES_BY_MONTH),
    chances: pd.DataFrame = frame("select run_id, chance_90d from marts.watch_list"),
    laws: pd.DataFrame = frame("from work.group_laws"),
    extra_deviation: float = scalar("select extra_deviation from work.forecast_trust"),
    margin: float = OIL_MARGIN,
    settings: SparesSettings = setting("planning.spares"),
) -> Result:
    wells = history.wells[history.wells["is_running"] | history.wells["is_waiting"]]
    if monthly.empty or wells.empty:
        return []
    chances, laws = chances.set_index("run_id"), laws.set_index("motor_group")
    lead_time = settings.lead_time_days
    group_demand = {
        group: np.interp(lead_time, history.month_edges(), np.cumsum([0, *failures]))
        for group, failures in monthly.itertuples(index=False)
    }
    # A group's forecast is shared among its wells by their units' chances and their pump type's
    # record. A well that is down counts as an average one.
    types = _pump_type_factors(history)
    weight = wells["run_id"].map(chances["chance_90d"]).clip(lower=1e-9)
    weight = weight.fillna(weight.groupby(wells["motor_group"]).transform("mean")).fillna(1)
    weight *= wells["pump_type"].map(types["factor"])
    share = weight / weight.groupby(wells["motor_group"]).transform("sum")
    demand = share * wells["motor_group"].map(group_demand)

    failures = history.life["failed"].sum()
    wells = wells.assign(
        demand=demand,
        weighted_oil_tpd=demand * wells["oil_rate_tpd"],
        law_variance=demand / wells["motor_group"].map(laws["basis_failures"]).fillna(failures),
    )
    rows = []
    for level in ("company", "motor_group", "pump_type"):
        columns = ["is_running", "is_waiting", "demand", "weighted_oil_tpd", "law_variance"]
        members = wells.groupby(level)[columns].sum(min_count=1)
        variance = {
            "company": 1 / failures,
            "motor_group": members["law_variance"] / members["demand"],
            "pump_type": members["law_variance"] / members["demand"] + types["variance"],
        }[level] + extra_deviation**2 * lead_time / DAYS_PER_YEAR
        rows += [
            {"level": level, "key": key} | _stock(member, margin, settings)
            for key, member in members.assign(rate_variance=variance).to_dict("index").items()
        ]
    return rows


def _pump_type_factors(history: History) -> pd.DataFrame:
    """Each type's failure rate over that of its motor groups, with its relative variance."""
    life = history.life.assign(exposure=history.life["time_days"] - history.life["entry_days"])
    groups = life.groupby("motor_group")[["failed", "exposure"]].transform("sum")
    life["expected"] = life["exposure"] * groups["failed"] / groups["exposure"]
    types = life.groupby("pump_type")[["failed", "expected"]].sum()
    types = types.reindex(history.runs["pump_type"].unique(), fill_value=0)
    shape, rate = member_factors(*types.to_numpy(float).T)
    return pd.DataFrame({"factor": shape / rate, "variance": 1 / shape}, types.index)


def _stock(member: dict[Any, Any], margin: float, settings: SparesSettings) -> dict[str, Any]:
    demand = member["demand"]
    chances = demand_chances(demand, member["rate_variance"] if demand else 0)
    holding_cost = settings.holding_cost_per_year or math.nan
    oil_tpd = member["weighted_oil_tpd"] / (demand or math.nan)
    priced_ratio = oil_tpd * (margin or math.nan) * DAYS_PER_YEAR / holding_cost
    has_prices = not math.isnan(priced_ratio)
    ratio = priced_ratio if has_prices else settings.shortage_cost_ratio
    stock, cheapest = stock_for(settings.service_level, chances), least_cost_stock(ratio, chances)
    return {
        "units_running": member["is_running"],
        "wells_waiting": member["is_waiting"],
        "lead_time_days": settings.lead_time_days,
        "service_level": settings.service_level,
        "expected_demand": demand,
        "stock": stock,
        "stock_coverage": coverage(stock, chances),
        "least_cost_stock": cheapest,
        "least_cost_coverage": coverage(cheapest, chances),
        "cost_basis": "prices" if has_prices else "default_ratio",
        "shortage_cost_ratio": ratio,
        "stock_yearly_cost": stock_cost(stock, priced_ratio, chances) * holding_cost,
        "least_yearly_cost": stock_cost(cheapest, priced_ratio, chances) * holding_cost,
    }
