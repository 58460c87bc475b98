"""Running units ranked by their chance of failure times the loss, each with its reasons."""

import math

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from pipeline.analysis.credibility import member_factors
from pipeline.analysis.forecast.reasons import reasons
from pipeline.analysis.hazard.history import OIL_MARGIN, ages_on, recent_mean
from pipeline.analysis.hazard.model import FLEET_HAZARD, FleetHazard
from pipeline.lifetimes import rate_homogeneity
from pipeline.lifetimes.arrays import Array
from pipeline.warehouse.steps import Result, frame, setting, step

DAYS_AHEAD = 90
RESTARTS = frame(
    """select run_id, epoch(occurred_at - as_of_end) / 86400 as day
       from core.events, meta.build
       where kind = 'restart'
       order by run_id, day"""
)


@step("marts.watch_list", in_background=True)
def watch_list(
    model: FleetHazard | None = FLEET_HAZARD,
    restarts: pd.DataFrame = RESTARTS,
    backtests: pd.DataFrame = frame("from marts.watch_list_backtest"),
    margin: float = OIL_MARGIN,
    significance: float = setting("lifetimes.significance"),
    language: str = setting("language"),
) -> Result:
    if model is None or not model.history.wells["is_running"].any():
        return []
    units = ranked_units(model, restarts, margin, significance)
    caught, failures = backtests["caught"].sum(), backtests["failures"].sum()
    verdict = "not_tested"
    if failures:
        at_random = backtests["top_units"].sum() / backtests["units"].sum()
        is_better = bdtrc(caught - 1, failures, at_random) <= significance
        verdict = "better_than_chance" if is_better else "no_better_than_chance"
    return units.assign(
        **reasons(units, model, language),
        backtest_failures=failures,
        backtest_caught=caught,
        backtest_caught_share=caught / failures if failures else np.nan,
        backtest_verdict=verdict,
    )


def ranked_units(
    model: FleetHazard, restarts: pd.DataFrame, margin: float, significance: float
) -> pd.DataFrame:
    history = model.history
    units = history.wells.query("is_running and not is_silent")
    units = units.assign(**_hazard_columns(model, units, restarts.query("day < 0"), significance))
    lost_oil = units["oil_rate_tpd"] * recent_mean(history.runs, "downtime_days")
    loss = recent_mean(history.runs, "repair_cost") + lost_oil * margin
    severities = {"loss": loss, "lost_oil": lost_oil, "chance": pd.Series(1.0, units.index)}
    ranked_by = next(name for name, severity in severities.items() if severity.sum() > 0)
    units = units.assign(
        age_days=units["time_days"],
        lost_oil_t=lost_oil,
        loss=loss,
        expected_lost_oil_t=units["chance_90d"] * lost_oil,
        expected_loss=units["chance_90d"] * loss,
        ranked_by=ranked_by,
        severity=severities[ranked_by],
        score=units["chance_90d"] * severities[ranked_by],
    ).sort_values(["score", "chance_90d", "well_number"], ascending=[False, False, True])
    rank = np.arange(1, len(units) + 1)
    return units.assign(rank=rank, is_top_tenth=rank <= math.ceil(len(units) / 10))


def _hazard_columns(
    model: FleetHazard, units: pd.DataFrame, restarts: pd.DataFrame, significance: float
) -> dict[str, Array]:
    """The chance of failure, and the factors that it is built from."""
    life = model.history.life
    (by_age,) = model.accrued(units, units["time_days"].to_numpy() + np.array([[0], [DAYS_AHEAD]]))
    lately = restarts.loc[restarts["day"] >= -DAYS_AHEAD, "run_id"].value_counts()
    restarts_90d = lately.reindex(units["run_id"], fill_value=0).to_numpy()
    by_restarts = np.where(restarts_90d > 0, *_restart_factors(model, restarts, significance))
    hazard = by_age * by_restarts * model.present_ratios(units)
    # A well's frailty is known only so far, and the chance is the mean over what it may be.
    shape = model.fit.frailty_shape(units["well_number"])
    failures = life.groupby("well_number")["failed"].sum()
    return {
        "chance_90d": -np.expm1(-shape * np.log1p(hazard / shape)),
        "age_factor": by_age / by_age.mean(),
        "conditions_factor": model.ratios(units, "conditions", "cohort"),
        "cohort_factor": model.ratios(units, "cohort"),
        "repairs_factor": model.ratios(units, "repairs"),
        "restarts_factor": by_restarts,
        "history_factor": model.ratios(units, "field", "well"),
        "restarts_90d": restarts_90d,
        "well_failures": failures.reindex(units["well_number"], fill_value=0).to_numpy(),
    }


def _restart_factors(model: FleetHazard, restarts: pd.DataFrame, significance: float) -> Array:
    """The hazard with and without a restart in the last 90 days."""
    if restarts.empty:
        return np.ones(2)
    life = model.history.life
    whole = model.expected_in(np.array([-np.inf, 0]))[0]
    (by_age,) = model.accrued(life, life[["entry_days", "time_days"]].to_numpy().T)
    by_run = pd.Series(whole).groupby(model.spells.index).sum().reindex(life.index, fill_value=0)
    after = restarts.merge(life.assign(ratio=by_run / by_age.clip(1e-100)), on="run_id")
    until = np.fmin(after.groupby("run_id")["day"].shift(-1), after["day"] + DAYS_AHEAD)
    failed = after["failed"] & (after["day"] < after["stop_day"]) & (after["stop_day"] <= until)
    (hazards,) = model.accrued(after, ages_on(after, np.array([after["day"], until])))
    inside = np.array([failed.sum(), hazards @ after["ratio"]])
    failures, expected = np.column_stack([inside, [life["failed"].sum(), whole.sum()] - inside])
    if expected.min() < 5 or np.diff(failures / expected) >= 0:
        return np.ones(2)
    if rate_homogeneity(failures, expected).p_value > significance:
        return np.ones(2)
    return np.asarray(np.divide(*member_factors(failures, expected)))
