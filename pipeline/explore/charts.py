"""The pages' charts, drawn as the report draws its own."""

from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.explore.queries import Query
from pipeline.explore.tables import value_name
from pipeline.lifetimes import LifeData, kaplan_meier
from pipeline.lifetimes.nonparametric import MIN_AT_RISK
from pipeline.report.charts.canvas import FULL_WIDTH, HALF_WIDTH, Canvas, fitted
from pipeline.report.charts.plot import Mark, Plot
from pipeline.report.charts.ranked import Bar, bar_chart
from pipeline.report.charts.run_strips import Run, Well, run_strips
from pipeline.report.context import ReportContext
from pipeline.report.sections.indices import mtbf_chart
from pipeline.report.sections.life_charts import age_axis, survival_axis
from pipeline.warehouse.database import Row

MOST_ROWS, MOST_RUNS = 12, 20
# Okabe and Ito's, which colour-blind readers can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#1c2530")
_POINTS = 240


def mtbf(report: ReportContext, by: str, cut: list[Row], whole: Row | None) -> Canvas | None:
    rows = [row for row in cut[:MOST_ROWS] if row["mtbf_low_days"]]
    if not (whole and whole["mtbf_days"] and rows):
        return None
    estimates = [
        {"name": value_name(report.words, by, row["value"]), "value": row["mtbf_days"]}
        | {"low": row["mtbf_low_days"], "high": row["mtbf_high_days"], "is_stressed": False}
        for row in sorted(rows, key=lambda row: row["mtbf_days"] or np.inf)
    ]
    return mtbf_chart(report, estimates, (whole["mtbf_days"], report.words("explore.whole", whole)))


def survival(report: ReportContext, by: str, cut: list[Row], lives: Query) -> Canvas | None:
    """Kaplan-Meier curves of the first values, as they were seen within the chosen days."""
    values = [row["value"] for row in cut if row["failures"]][: len(_COLOURS)]
    if not (values and report.lists_running_units):
        return None
    table: pa.Table = report.published.db.sql(lives.sql, params=lives.values).to_arrow_table()
    curves = {}
    for value in values:
        column = table["value"]
        rows = table.filter(column.is_null() if value is None else pc.equal(column, value))
        entry, time, failed = (rows[name].to_numpy() for name in ("entry", "exit", "has_failed"))
        if failed.any():
            data = LifeData(time, failed, entry)
            curves[value] = kaplan_meier(data, min_at_risk=MIN_AT_RISK)
    if not curves:
        return None
    x = age_axis(report, [curve.ages.max(initial=1) for curve in curves.values()], steps=8)
    legend: list[tuple[Mark, str, str]] = [
        ("line", colour, fitted(value_name(report.words, by, value), 120))
        for colour, value in zip(_COLOURS, curves, strict=False)
    ]
    plot = Plot(FULL_WIDTH, 180, x, survival_axis(report), legend)
    for colour, curve in zip(_COLOURS, curves.values(), strict=False):
        ages = np.linspace(curve.start, min(curve.end, x.high), _POINTS)
        shares, low, high = curve.at(ages, report.used["rules.confidence"])
        if len(curves) == 1:
            plot.band(zip(ages, low, high, strict=True), report.colours.light)
        plot.curve(zip(ages, shares, strict=True), colour)
    return plot.canvas


def failures(report: ReportContext, axis: str, rows: list[Row]) -> Canvas | None:
    words = report.words
    bars = [
        Bar(
            words.term(axis, row[axis]),
            row["failures"],
            words.show(row["failures"]),
            row is rows[0],
        )
        for row in rows[:MOST_ROWS]
        if row["failures"]
    ]
    return bar_chart(bars, HALF_WIDTH, report.colours, words("column.failures")) if bars else None


def time_line(report: ReportContext, runs: list[Row], as_of: date) -> Canvas:
    """A line for each run, the latest first."""
    words, runs = report.words, runs[:MOST_RUNS]
    years = range(runs[-1]["started_at"].year, as_of.year + 1)
    marks = [(date(year, 1, 1), str(year)) for year in years[:: 1 + len(years) // 10]]

    def line(run: Row) -> Well:
        has_failed, stop = run["outcome"] == "failed", run["stopped_at"]
        days = words.show(run["run_days"])
        return Well(
            words.member("pump_type", run["pump_type"]),
            run["manufacturer"] or "",
            [Run(run["started_at"].date(), stop.date() if stop else as_of, has_failed, days)],
            words("explore.outcome_after", run, outcome=words.term("outcome", run["outcome"])),
            words.term("cause", run["cause"]) if has_failed else "",
        )

    legend = words("explore.run_days"), words("wells.failure")
    return run_strips([line(run) for run in runs], marks, as_of, report.colours, legend)
