"""Failures in calendar time: per well so far, their trend, and their seasons."""

from collections.abc import Iterator
from datetime import date

import numpy as np
import pandas as pd

from pipeline.analysis.hazard.comparison import COMPARISON, Comparison
from pipeline.analysis.hazard.factors import OF_THE_UNIT
from pipeline.analysis.hazard.relabelling import is_relabelled_since
from pipeline.analysis.survival.rows import bounded, rows_of
from pipeline.lifetimes import LifeData, failure_trend, holm, mean_cumulative, seasonal_index
from pipeline.lifetimes.arrays import Array, floats
from pipeline.settings.lifetimes import LifetimeSettings
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import Result, derived, frame, scalar, setting, step

_CURVE_POINTS, _CLOCK_POINTS = 41, 21
_LEAST_SEASONAL_EVENTS = 60

_SPANS = "from work.calendar_spans order by run_id"
_RESTARTS = """
    select 'all' as company, field, epoch(occurred_at - observation_start::timestamp) / 86400 as day
    from core.events
    join work.stream_spans using (field)
    cross join meta.build
    where kind = 'restart' and stream = 'stops' and occurred_at >= since and occurred_at < until
"""


def _month_edges(
    observation_start: date = scalar("select observation_start from meta.build"),
    as_of: date = scalar("select as_of from meta.build"),
) -> Array:
    """The first days of the months of every year that the records touch, and of the next."""
    first, last = f"{observation_start.year:04}-01", f"{as_of.year + 1:04}-02"
    months = np.arange(first, last, dtype="datetime64[M]").astype("datetime64[D]")
    return floats((months - np.datetime64(observation_start)).astype(int))


@step(
    "marts.mean_cumulative_failures",
    "marts.failure_trend",
    "marts.seasonal_index",
    in_background=True,
)
def failures_over_time(
    spans: pd.DataFrame = frame(_SPANS),
    restarts: pd.DataFrame = frame(_RESTARTS),
    comparison: Comparison = COMPARISON,
    month_edges: Array = derived(_month_edges),
    confidence: float = setting("rules.confidence"),
    settings: LifetimeSettings = setting("lifetimes"),
) -> Result:
    curves: list[Row] = []
    trends: list[Row] = []
    seasons: list[Row] = []
    in_log = spans.assign(
        from_day=spans["log_from_day"], to_day=spans["log_to_day"], is_compared=False
    )
    streams = {
        "failure": (spans, spans[spans["is_compared"]].rename(columns={"to_day": "day"})),
        "restart": (in_log, restarts),
    }
    for level in ("company", "field", "motor_group"):
        members = _members(spans, level)
        trends += _trend_rows(level, members, confidence, settings)
        if level != "motor_group":
            curves += _cumulative_rows(level, members, confidence)
            for kind, (at_risk, events) in streams.items():
                days = events.groupby(level)["day"]
                counts = {str(key): floats(np.histogram(own, month_edges)[0]) for key, own in days}
                seasons += _season_rows(
                    level, kind, _members(at_risk, level), counts, month_edges, confidence, settings
                )
    _doubt_trends(trends, comparison, settings.significance)
    return {
        "marts.mean_cumulative_failures": curves,
        "marts.failure_trend": trends,
        "marts.seasonal_index": seasons,
    }


def _members(spans: pd.DataFrame, level: str) -> dict[str, pd.DataFrame]:
    return {str(key): runs for key, runs in spans.groupby(level)}


def _cumulative_rows(
    level: str, members: dict[str, pd.DataFrame], confidence: float
) -> Iterator[Row]:
    for key, runs in members.items():
        failures = runs[runs["is_counted"]]
        ends = (runs["observed_to_day"] - runs["well_from_day"]).groupby(runs["well_number"]).max()
        ages = np.unique(np.linspace(0, ends.max(), _CURVE_POINTS))
        mean = mean_cumulative(
            np.append(failures["well_number"], ends.index),
            np.append(failures["to_day"] - failures["well_from_day"], ends),
            np.arange(len(failures) + len(ends)) < len(failures),
            ages,
            confidence,
        )
        columns = {"observed_days": ages, "wells": len(ends) - np.searchsorted(np.sort(ends), ages)}
        yield from rows_of(
            {"level": level, "key": key}, columns | bounded("failures_per_well", mean)
        )


def _trend_rows(
    level: str, members: dict[str, pd.DataFrame], confidence: float, settings: LifetimeSettings
) -> list[Row]:
    rows = []
    for key, runs in members.items():
        running = _running(runs)
        total, failures = running.exposure, running.n_failures
        row: Row = {"level": level, "key": key, "n_failures": failures, "running_days": total}
        row |= {
            "verdict": "too_few_failures",
            "cumulative_mtbf_days": total / failures if failures else None,
        }
        if failures >= settings.min_failures and total:
            # Fields that cover different days are each set against their own running time.
            parts = [_running(own) for _, own in runs.groupby("covered_days")]
            shares = [
                each.risk.accumulated(each.time[each.failed]) / each.exposure
                for each in parts
                if each.exposure
            ]
            trend = failure_trend(np.concatenate(shares) * total, total, confidence)
            row |= bounded("growth_beta", trend.beta)
            row |= {
                "laplace_u": trend.laplace_u,
                "p_value": trend.p_value,
                "current_mtbf_days": trend.current_mtbf,
            }
        rows.append(row)
    for row, adjusted in zip(rows, holm([row.get("p_value", np.nan) for row in rows]), strict=True):
        if not np.isnan(adjusted):
            direction = "worsening" if row["laplace_u"] > 0 else "improving"
            is_real = adjusted <= settings.significance
            row |= {"p_adjusted": adjusted, "verdict": direction if is_real else "no_trend"}
    return rows


def _doubt_trends(rows: list[Row], comparison: Comparison, significance: float) -> None:
    """A trend must also stand on the clock of the failures that the units' ages would give."""
    life = comparison.life
    found = [row for row in rows if row["verdict"] in ("improving", "worsening")]
    if not found or life.empty:
        return
    days = np.linspace(life["observed_day"].min(), 0, _CLOCK_POINTS)
    expected = comparison.expected_in(days, {"start_year", "cohort:", *OF_THE_UNIT})
    for row in found:
        own = (life[row["level"]] == row["key"]).to_numpy()
        clock = np.append(0, expected[:, own].sum(axis=1).cumsum())
        readings = np.interp(life["stop_day"][own & life["failed"]], days, clock)
        by_age = failure_trend(readings, clock[-1]) if len(readings) > 1 and clock[-1] else None
        if by_age and (by_age.p_value > significance or by_age.laplace_u * row["laplace_u"] < 0):
            row["verdict"] = "explained_by_age"
        elif row["verdict"] == "improving" and is_relabelled_since(life[own], None, significance):
            row["verdict"] = "relabelled"


def _season_rows(
    level: str,
    kind: str,
    members: dict[str, pd.DataFrame],
    counts: dict[str, Array],
    month_edges: Array,
    confidence: float,
    settings: LifetimeSettings,
) -> Iterator[Row]:
    tables, p_values = [], []
    for key, runs in members.items():
        exposure = np.diff(_running(runs).risk.accumulated(month_edges.clip(0))).reshape(-1, 12)
        events = counts.get(key, np.zeros(exposure.size)).reshape(-1, 12) * (exposure > 0)
        seasons = seasonal_index(events, exposure, confidence)
        enough = events.sum() >= _LEAST_SEASONAL_EVENTS and np.count_nonzero(exposure) >= 24
        p_values.append(seasons.p_value if enough else np.nan)
        columns = {
            "month": np.arange(1, 13),
            "events": events.sum(axis=0),
            "expected_events": seasons.expected,
        }
        tables.append(columns | bounded("seasonal_index", seasons.index))
    for key, columns, p_value in zip(members, tables, holm(p_values), strict=True):
        verdict = "seasonal" if p_value <= settings.significance else "not_seasonal"
        common = {"level": level, "key": key, "event_kind": kind, "p_value": p_value}
        yield from rows_of(
            common | {"verdict": "too_little_data" if np.isnan(p_value) else verdict}, columns
        )


def _running(runs: pd.DataFrame) -> LifeData:
    """The runs on the calendar's axis: the time at risk up to a day is then the running time."""
    return LifeData(runs["to_day"], runs["is_compared"], runs["from_day"])
