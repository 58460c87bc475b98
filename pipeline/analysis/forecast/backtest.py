"""The forecast and the watch list made again for earlier years, from what was known then."""

from typing import Any

import numpy as np
import pandas as pd

from pipeline.analysis.forecast.new_wells import new_well_additions
from pipeline.analysis.forecast.process import COUNTED, fit_process, member_indices
from pipeline.analysis.forecast.renewal import simulate
from pipeline.analysis.forecast.trust import Outcome, Trust, at_last_years_rate, trust_after
from pipeline.analysis.forecast.watch_list import DAYS_AHEAD, RESTARTS, ranked_units
from pipeline.analysis.hazard.factors import FACTORS, Factors, unusable
from pipeline.analysis.hazard.history import OIL_MARGIN, covers_two_years, years_earlier
from pipeline.analysis.hazard.model import FLEET_HAZARD, FleetHazard, fleet_hazard
from pipeline.warehouse.steps import Result, setting, step

# Only counts are wanted, and only over a whole year, so fewer draws serve.
_SHARE_OF_DRAWS = 0.5
_YEAR_DAYS = 365
_TABLES = ("marts.forecast_backtest", "marts.watch_list_backtest", "work.forecast_trust")


@step(*_TABLES, in_background=True)
def backtests(
    today: FleetHazard | None = FLEET_HAZARD,
    factors: Factors = FACTORS,
    restarts: pd.DataFrame = RESTARTS,
    margin: float = OIL_MARGIN,
    significance: float = setting("lifetimes.significance"),
    backtest_years: int = setting("planning.backtest_years"),
    seed: int = setting("planning.seed"),
) -> Result:
    forecasts, watch_lists = [], []
    outcomes: dict[int, Outcome] = {}
    if today is None:
        return dict(zip(_TABLES, ([], [], [Trust()._asdict()]), strict=True))
    # What was written after a stop stands today in the rows of units that were running then.
    now, faults = today.history, unusable(today.factors, today.history)
    known = factors.without({name for name in faults if faults[name] == "follows_outcome"})
    for years in range(backtest_years, 0, -1):
        model, cut = fleet_hazard(years_earlier(now, years), known), now.days_to(years=-years)
        if model is None or not model.history.wells["is_running"].any():
            continue
        later = now.runs.assign(day=now.runs["stop_day"] - cut)
        failures = later[later["is_counted"] & covers_two_years(now, years)]
        table, outcomes[cut] = _score_forecast(failures, model, _trust(outcomes, model, cut), seed)
        forecasts.append(table)
        units = ranked_units(
            model, restarts.assign(day=restarts["day"] - cut), margin, significance
        )
        watch_lists.append(_score_watch_list(later, units) | {"period_start": model.history.end})
    return {
        "marts.forecast_backtest": pd.concat(forecasts, ignore_index=True) if forecasts else [],
        "marts.watch_list_backtest": watch_lists,
        "work.forecast_trust": [_trust(outcomes, today, 0)._asdict()],
    }


def _trust(outcomes: dict[int, Outcome], model: FleetHazard, day: int) -> Trust:
    """For the model's forecast from this day, after the outcomes from earlier ones.

    A single break in a steady record, which the model now follows, is no reason to doubt it. So
    the forecasts made within a year of that break are left out, if any others remain.
    """
    breaks = [edge + day for each in model.changes for edge in (each.since, each.until)]
    is_single = [each.kind for each in model.changes] in (["cohort"], ["period"])
    steady = [
        outcome
        for start, outcome in outcomes.items()
        if all(abs(start - edge) >= _YEAR_DAYS for edge in breaks)
    ]
    return trust_after(steady if is_single and steady else list(outcomes.values()))


def _score_forecast(
    failures: pd.DataFrame, model: FleetHazard, trust: Trust, seed: int
) -> tuple[pd.DataFrame, Outcome]:
    """Both forecasts and the outcome are of the same wells, each in its motor group of then."""
    then, rng = model.history, np.random.default_rng(seed)
    process = fit_process(model, rng, _SHARE_OF_DRAWS)
    year = then.days_to(years=1)
    index = member_indices(then.wells, process.members)
    simulated = {
        level: np.zeros((process.draws, len(keys))) for level, keys in process.members.items()
    }
    for stops in simulate(process, then.wells, year, rng):
        counted = stops.where((stops.end == COUNTED) & (stops.day >= 0))
        for level, counts in simulated.items():
            cells = counted.draw * counts.shape[1] + index[level][counted.well]
            counts += np.bincount(cells, minlength=counts.size).reshape(counts.shape)
    added = new_well_additions(process, then, np.array([0.0, year]), None, rng)

    well = pd.Index(then.wells["well_number"]).get_indexer(pd.Index(failures["well_number"]))
    in_year = failures["day"].between(0, year, "left").to_numpy()
    in_year_before = failures["day"].between(then.days_to(years=-1), 0, "left").to_numpy()
    of_new_wells = failures[in_year & (well < 0)]
    total, by_rate = simulated["company"], at_last_years_rate(then)
    outcome = Outcome((in_year & (well >= 0)).sum(), total.mean(), total.var(), by_rate)
    scale = trust.scale(outcome.expected, by_rate)
    frames = []
    for level, keys in process.members.items():
        actual, naive = (
            np.bincount(index[level][well[period & (well >= 0)]], minlength=len(keys))
            for period in (in_year, in_year_before)
        )
        expected, low, high = trust.widened(scale * simulated[level], then.rules.confidence)
        new = of_new_wells[level].value_counts().reindex(keys, fill_value=0).to_numpy()
        columns = {
            "level": level,
            "key": keys,
            "expected": expected,
            "low": low,
            "high": high,
            "actual": actual,
            "same_as_last_year": naive,
            "expected_with_new_wells": expected + scale * added[level][1][:, 0],
            "actual_with_new_wells": actual + new,
        }
        frames.append(pd.DataFrame(columns))
    table = pd.concat(frames, ignore_index=True)
    error, naive_error = (
        table[name] - table["actual"] for name in ("expected", "same_as_last_year")
    )
    table = table.assign(
        period_start=then.end,
        period_end=then.end + pd.Timedelta(days=year - 1),
        error=error,
        error_ratio=error / table["actual"],
        naive_error=naive_error,
        naive_error_ratio=naive_error / table["actual"],
        is_covered=table["actual"].between(table["low"], table["high"]),
        beats_naive=error.abs() < naive_error.abs(),
    )
    return table, outcome


def _score_watch_list(later: pd.DataFrame, units: pd.DataFrame) -> dict[str, Any]:
    outcomes = later.set_index("run_id").loc[units["run_id"]].set_axis(units.index)
    failed = outcomes["is_counted"] & (outcomes["day"] < DAYS_AHEAD)
    # The chances are those of units left to run. One pulled early had less time in which to fail.
    time_left = (outcomes["day"] / DAYS_AHEAD).where(~failed).clip(upper=1).fillna(1)
    top, severity = units["is_top_tenth"], units.loc[failed, "severity"]
    likeliest = units["chance_90d"].rank(method="first", ascending=False) <= top.sum()
    return {
        "units": len(units),
        "top_units": top.sum(),
        "failures": failed.sum(),
        "expected_failures": (units["chance_90d"] * time_left).sum(),
        "caught": top[failed].sum(),
        "caught_share": top[failed].mean(),
        "caught_by_chance_share": likeliest[failed].mean(),
        "caught_loss_share": severity[top].sum() / (severity.sum() or np.nan),
    }
