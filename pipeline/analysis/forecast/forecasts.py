"""The forecast's two marts: month by month, and over whole horizons."""

import numpy as np
import pandas as pd

from pipeline.analysis.forecast.new_wells import new_well_additions
from pipeline.analysis.forecast.process import fit_process
from pipeline.analysis.forecast.scenarios import simulate_scenarios
from pipeline.analysis.forecast.trust import Trust, at_last_years_rate
from pipeline.analysis.hazard.history import OIL_MARGIN, History
from pipeline.analysis.hazard.model import FLEET_HAZARD, FleetHazard
from pipeline.lifetimes.arrays import Array
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import Result, row_dicts, setting, step

_MONTHS = 12
_HORIZON_MONTHS = (1, 3, 12)
# The columns of each measure's mean and bounds.
_COLUMNS = {
    "failures": ("expected", "low", "high"),
    "workovers": ("workovers", "workovers_low", "workovers_high"),
    "planned_pulls": ("planned_pulls",),
    "downtime_hours": ("downtime_hours", "downtime_low_hours", "downtime_high_hours"),
    "lost_oil_t": ("lost_oil_t", "lost_oil_low_t", "lost_oil_high_t"),
    "cost": ("cost", "cost_low", "cost_high"),
}


@step("marts.failure_forecast", "marts.monthly_forecast", in_background=True)
def forecast(
    model: FleetHazard | None = FLEET_HAZARD,
    backtested: list[Row] = row_dicts("from work.forecast_trust"),
    margin: float = OIL_MARGIN,
    seed: int = setting("planning.seed"),
    new_wells: float | None = setting("planning.new_wells_per_year"),
) -> Result:
    if model is None or not model.history.wells["is_running"].any():
        return {"marts.failure_forecast": [], "marts.monthly_forecast": []}
    history, rng, trust = model.history, np.random.default_rng(seed), Trust(**backtested[0])
    process = fit_process(model, rng)
    edges = history.month_edges()
    scenarios = simulate_scenarios(process, history, margin, edges, rng)
    added = new_well_additions(process, history, edges, new_wells, rng)
    by_model = scenarios["company"].measures["failures"].sum() / process.draws
    scale = trust.scale(by_model, at_last_years_rate(history))

    months, horizons = [], []
    for level, scenario in scenarios.items():
        measures = _scaled(scenario.measures, scale)
        members = pd.MultiIndex.from_product([[level], scenario.keys, range(1, _MONTHS + 1)])
        members = members.set_names(["level", "key", "month_number"])
        months.append(_summary(measures, members, trust, history.rules.confidence))
        so_far = {name: values.cumsum(axis=2) for name, values in measures.items()}
        horizon = _summary(so_far, members, trust, history.rules.confidence)
        if level in added:
            wells, failures = (values.ravel() for values in added[level])
            horizon = horizon.assign(
                new_wells=wells, expected_with_new_wells=horizon["expected"] + scale * failures
            )
        horizons.append(horizon.join(_recorded_counts(history, level, scenario.keys), on="key"))

    monthly = pd.concat(months, ignore_index=True)
    monthly["month_start"] = history.end + pd.to_timedelta(edges[monthly["month_number"] - 1], "D")
    whole = pd.concat(horizons, ignore_index=True).rename(
        columns={"month_number": "horizon_months"}
    )
    whole = whole.assign(**trust._asdict(), model_status=model.fit.status)
    whole.loc[whole["horizon_months"] != _MONTHS, "last_year_failures"] = np.nan
    return {
        "marts.failure_forecast": whole[whole["horizon_months"].isin(_HORIZON_MONTHS)],
        "marts.monthly_forecast": monthly,
    }


def _scaled(measures: dict[str, Array], scale: float) -> dict[str, Array]:
    """Failures and all that follows from them. Planned pulls stay as they are."""
    planned = measures["planned_pulls"]
    scaled = {name: scale * values for name, values in measures.items()}
    return scaled | {
        "planned_pulls": planned,
        "workovers": scaled["workovers"] + (1 - scale) * planned,
    }


def _summary(
    measures: dict[str, Array], rows: pd.MultiIndex, trust: Trust, confidence: float
) -> pd.DataFrame:
    years = np.arange(1, _MONTHS + 1) / _MONTHS
    columns = {
        column: values.ravel()
        for name, draws in measures.items()
        for column, values in zip(
            _COLUMNS[name], trust.widened(draws, confidence, years), strict=False
        )
    }
    return pd.DataFrame(columns, rows).reset_index()


def _recorded_counts(history: History, level: str, keys: list[str]) -> pd.DataFrame:
    """What stands behind each member's forecast."""
    year_ago = history.days_to(years=-1)
    runs = history.runs
    counts = runs.assign(
        n_failures=runs["is_counted"],
        last_year_failures=runs["is_counted"] & (runs["stop_day"] >= year_ago),
    ).groupby(level)
    record = counts[["n_failures", "last_year_failures"]].sum().astype(float)
    is_cut = (counts["observed_day"].max() > year_ago) | (counts["covered_day"].min() < 0)
    record.loc[is_cut, "last_year_failures"] = np.nan
    if level == "component":
        return record
    wells = history.wells.groupby(level)[["is_running", "is_waiting"]].sum()
    wells = wells.set_axis(["units_running", "wells_waiting"], axis=1)
    return record.join(wells.reindex(keys, fill_value=0))
