"""The five views of one ESP type's life, each drawn from its own mart."""

import math
from collections.abc import Sequence

from pipeline.report.charts.canvas import GREY, INK, PALE
from pipeline.report.charts.plot import Axis, Mark, Plot, linear_axis, log_axis
from pipeline.report.context import Exhibit, ReportContext
from pipeline.warehouse.database import Row

_WIDTH, _HEIGHT = 152, 122
_PAPER_MARKS = (0.001, 0.01, 0.1, 0.5, 0.9, 0.999)


def views(report: ReportContext, life: Row) -> list[Exhibit]:
    """For a row of `marts.lifetime_summary` that has a law."""
    drawings = (
        (_survival, "marts.survival_curves", "age_days"),
        (_histogram, "marts.life_histogram", "bin"),
        (_probability, "marts.probability_plot", "age_days"),
        (_hazard, "marts.life_table", "from_days"),
        (_remaining, "marts.remaining_life", "age_days"),
    )
    return [
        draw(report, life, rows)
        for draw, table, order in drawings
        if (rows := report.outlook.rows(table, order, level=life["level"], key=life["key"]))
    ]


def age_axis(report: ReportContext, ages: Sequence[float], steps: int = 4) -> Axis:
    """It ends at the last age, not at the next round number."""
    title = report.words("chart.axis.age")
    axis = linear_axis(title, ages, report.shown("exact"), steps=steps)
    end = max(ages) or axis.high
    return Axis(title, 0, end, [tick for tick in axis.ticks if tick[0] <= end])


def survival_axis(report: ReportContext) -> Axis:
    ticks = [(share, report.words.show(share * 100)) for share in (0, 0.25, 0.5, 0.75, 1)]
    return Axis(report.words("chart.axis.survival"), 0, 1, ticks)


def band(
    rows: Sequence[Row], low: str, high: str
) -> list[tuple[float, float | None, float | None]]:
    return [(row["age_days"], row[low], row[high]) for row in rows]


def curve(rows: Sequence[Row], name: str) -> list[tuple[float, float | None]]:
    return [(row["age_days"], row[name]) for row in rows]


def _plot(x: Axis, y: Axis, legend: Sequence[tuple[Mark, str, str]] = ()) -> Plot:
    return Plot(_WIDTH, _HEIGHT, x, y, legend)


def _survival(report: ReportContext, life: Row, rows: list[Row]) -> Exhibit:
    words = report.words
    plot = _plot(age_axis(report, [row["age_days"] for row in rows]), survival_axis(report))
    plot.band(band(rows, "survival_low", "survival_high"), report.colours.light)
    plot.curve(curve(rows, "survival"), report.colours.dark, 1.2)
    plot.curve(curve(rows, "fitted_survival"), INK, 0.9, dashed=True)
    return Exhibit(words("life.view.survival", life), words("life.view.kaplan_meier"), plot.canvas)


def _histogram(report: ReportContext, life: Row, rows: list[Row]) -> Exhibit:
    words = report.words
    counts = [row[name] for row in rows for name in ("failures", "expected_failures")]
    y = linear_axis(words("chart.axis.failures"), counts, report.shown("int"), steps=4, whole=True)
    plot = _plot(age_axis(report, [row["to_days"] for row in rows]), y)
    for row in rows:
        plot.column(row["from_days"], row["to_days"], row["failures"], report.colours.mid)
    expected = [((row["from_days"] + row["to_days"]) / 2, row["expected_failures"]) for row in rows]
    plot.curve(expected, INK, 0.9, dashed=True)
    title = words("life.view.histogram", max(rows, key=lambda row: row["failures"]))
    return Exhibit(title, words("life.view.lives"), plot.canvas)


def _probability(report: ReportContext, life: Row, rows: list[Row]) -> Exhibit:
    words = report.words
    heights = [row["weibull_y"] for row in rows if row["weibull_y"] is not None]
    low, high = min([*heights, -2.5]) - 0.2, max([*heights, 0.9]) + 0.2
    marks = [(math.log(-math.log1p(-share)), share) for share in _PAPER_MARKS]
    ticks = [(y, words.show(share * 100, "exact")) for y, share in marks if low <= y <= high]
    if len(ticks) > 4:
        ticks = [tick for tick in ticks if tick[0] < 1]
    x = log_axis(words("chart.axis.age"), [row["age_days"] for row in rows], report.shown("exact"))
    plot = _plot(x, Axis(words("chart.axis.failed"), low, high, ticks))
    plot.dots(curve(rows, "weibull_y"), report.colours.mid, 1.3)
    fitted = [(age, y) for age, y in curve(rows, "fitted_weibull_y") if y and low <= y <= high]
    plot.curve(fitted, INK, 0.9, dashed=True)
    return Exhibit(
        words(f"life.view.fit.{life['fit_verdict']}"), words("life.view.paper"), plot.canvas
    )


def _hazard(report: ReportContext, life: Row, rows: list[Row]) -> Exhibit:
    words = report.words
    rates = [row[name] for row in rows for name in ("hazard_per_year", "fitted_hazard_per_year")]
    reach = [rate * 1.15 for rate in rates if rate]
    y = linear_axis(words("chart.axis.hazard"), reach, report.shown("exact"), steps=4)
    plot = _plot(age_axis(report, [row["to_days"] for row in rows]), y)
    middles = [((row["from_days"] + row["to_days"]) / 2, row) for row in rows]
    for row in rows:
        plot.column(row["from_days"], row["to_days"], row["hazard_per_year"], PALE)
    bounds = [
        (age, row["hazard_per_year_low"], row["hazard_per_year_high"]) for age, row in middles
    ]
    plot.whiskers(bounds, GREY)
    plot.curve(
        [(age, row["fitted_hazard_per_year"]) for age, row in middles], INK, 0.9, dashed=True
    )
    title = words(f"life.view.hazard.{life['hazard_verdict']}")
    return Exhibit(title, words("life.view.hazard_by_age"), plot.canvas)


def _remaining(report: ReportContext, life: Row, rows: list[Row]) -> Exhibit:
    words, colours = report.words, report.colours
    reach = [row["remaining_median_days"] * 1.2 for row in rows if row["remaining_median_days"]]
    y = linear_axis(words("chart.axis.remaining"), reach, report.shown("exact"), steps=4)
    plot = _plot(age_axis(report, [row["age_days"] for row in rows]), y)
    plot.band(band(rows, "remaining_median_low_days", "remaining_median_high_days"), colours.light)
    seen = [row for row in rows if not row["is_extrapolated"]]
    plot.curve(curve(rows, "remaining_median_days"), colours.dark, 0.9, dashed=True)
    plot.curve(curve(seen, "remaining_median_days"), colours.dark)
    near_a_year = min(seen or rows, key=lambda row: abs(row["age_days"] - 365))
    title = words("life.view.remaining", near_a_year)
    return Exhibit(title, words("life.view.remaining_life"), plot.canvas)
