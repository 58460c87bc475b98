"""The forecast and the watch list made again for earlier years, from what was known then."""

from typing import Any

import numpy as np
import pandas as pd

from pipeline.analysis.forecast.history import (
    HISTORY,
    OIL_MARGIN,
    History,
    covers_two_years,
    years_earlier,
)
from pipeline.analysis.forecast.new_wells import new_well_additions
from pipeline.analysis.forecast.process import COUNTED, fit_process, member_indices
from pipeline.analysis.forecast.renewal import simulate, summarised
from pipeline.analysis.forecast.watch_list import COVARIATES, DAYS_AHEAD, Covariates, ranked_units
from pipeline.analysis.survival.models import FleetModels
from pipeline.settings.lifetimes import LifetimeSettings
from pipeline.warehouse.steps import Result, setting, step

# Only counts are wanted, and only over a whole year, so fewer draws serve.
_SHARE_OF_DRAWS = 0.5


@step("marts.forecast_backtest", "marts.watch_list_backtest", in_background=True)
def backtests(
    now: History = HISTORY,
    covariates: Covariates = COVARIATES,
    margin: float = OIL_MARGIN,
    settings: LifetimeSettings = setting("lifetimes"),
    backtest_years: int = setting("planning.backtest_years"),
    seed: int = setting("planning.seed"),
) -> Result:
    forecasts, watch_lists = [], []
    # A register without running units lacks the survivors, so no year of it is complete.
    periods = backtest_years if now.wells["is_running"].any() else 0
    for years in range(1, periods + 1):
        then = years_earlier(now, years)
        models = then.fit(settings.min_failures)
        if models is None:
            continue
        later = now.runs.assign(day=now.runs["stop_day"] - now.days_to(years=-years))
        failures = later[later["is_counted"] & covers_two_years(now, years)]
        forecasts.append(_score_forecast(failures, then, models, seed))
        units = ranked_units(then, models, covariates, margin, settings.significance)
        watch_lists.append(_score_watch_list(later, units) | {"period_start": then.end})
    return {
        "marts.forecast_backtest": pd.concat(forecasts, ignore_index=True) if forecasts else [],
        "marts.watch_list_backtest": watch_lists,
    }


def _score_forecast(
    failures: pd.DataFrame, then: History, models: FleetModels, seed: int
) -> pd.DataFrame:
    """Both forecasts and the outcome are of the same wells, each in its motor group of then."""
    rng = np.random.default_rng(seed)
    process = fit_process(then, models, rng, _SHARE_OF_DRAWS)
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
    frames = []
    for level, keys in process.members.items():
        actual, naive = (
            np.bincount(index[level][well[period & (well >= 0)]], minlength=len(keys))
            for period in (in_year, in_year_before)
        )
        expected, low, high = summarised(simulated[level], then.rules.confidence)
        new = of_new_wells[level].value_counts().reindex(keys, fill_value=0).to_numpy()
        columns = {
            "level": level,
            "key": keys,
            "expected": expected,
            "low": low,
            "high": high,
            "actual": actual,
            "same_as_last_year": naive,
            "expected_with_new_wells": expected + added[level][1][:, 0],
            "actual_with_new_wells": actual + new,
        }
        frames.append(pd.DataFrame(columns))
    table = pd.concat(frames, ignore_index=True)
    error, naive_error = (
        table[name] - table["actual"] for name in ("expected", "same_as_last_year")
    )
    return table.assign(
        period_start=then.end,
        period_end=then.end + pd.Timedelta(days=year - 1),
        error=error,
        error_ratio=error / table["actual"],
        naive_error=naive_error,
        naive_error_ratio=naive_error / table["actual"],
        is_covered=table["actual"].between(table["low"], table["high"]),
        beats_naive=error.abs() < naive_error.abs(),
    )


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
