"""Indices month by month, for the yearly report and the brief."""

from collections.abc import Sequence
from datetime import date

from pipeline.analysis.indices.targets import targets_of
from pipeline.report.charts.canvas import FULL_WIDTH, HALF_WIDTH, INK, PALE
from pipeline.report.charts.plot import Axis, Mark, Plot, linear_axis, slot_axis
from pipeline.report.context import Exhibit, ReportContext
from pipeline.report.sections import coverage
from pipeline.report.sections.scorecard import mtbf_statement
from pipeline.warehouse.database import Row

_HEIGHT = 120


def exhibits(
    report: ReportContext, last_day: date, stressed_from: date, months: int, indices: Sequence[str]
) -> list[Exhibit]:
    """The rolling indices, with the monthly failures in second place."""
    drawn = rolling_exhibits(report, last_day, months, indices)
    width = HALF_WIDTH if drawn else FULL_WIDTH
    if monthly := _monthly_failures(report, last_day, stressed_from, width):
        drawn.insert(1, monthly)
    return drawn


def rolling_exhibits(
    report: ReportContext, last_day: date, months: int, indices: Sequence[str]
) -> list[Exhibit]:
    # The fleet of a register of pulled units dwindles, so its trends are not real.
    rows = _until(report, "rolling_12m", last_day, months) if report.lists_running_units else []
    return [each for index in indices if (each := _rolling(report, rows, index))]


def _until(report: ReportContext, kind: str, last_day: date, months: int) -> list[Row]:
    """Monthly or rolling rows, oldest first. A rolling year that is not whole would mislead."""
    rows = report.published.rows(
        "marts.reliability_indices", "period_end", period_kind=kind, **report.member
    )
    rows = [row for row in rows if row["period_end"] <= last_day]
    return [row for row in rows if kind == "month" or row["observed_days"] >= 365][-months:]


def month_axis(report: ReportContext, days: Sequence[date]) -> Axis:
    if len(days) > 26:
        return slot_axis([str(day.year) if day.month == 1 else "" for day in days])
    step = 1 if len(days) < 6 else 3 if len(days) < 15 else 6
    return slot_axis(
        [report.words.show(day, "mon") if (day.month - 1) % step == 0 else "" for day in days]
    )


def _rolling_title(report: ReportContext, last: Row, index: str) -> str:
    """Of the chart's last point, which in an unfinished year is not the year's figure."""
    period = {"period_kind": "rolling_12m", "period_start": last["period_start"]}
    if index == "mtbf_days":
        return mtbf_statement(report, "indices.title.mtbf_days", period)
    change = report.changes(period).get(index, {})
    if change.get("value") is None:
        return report.words(f"indices.title.{index}.none")
    is_tested = change["verdict"] in ("better", "worse", "within_chance")
    case = change["verdict"] if is_tested else "plain"
    return report.words(f"indices.title.{index}.{case}", change)


def _on_like_records(rows: Sequence[Row], index: str) -> Sequence[Row]:
    """A curve across the start or end of the acts or the log would show that and nothing else."""
    column = "mtbf_status" if index == "mtbf_days" else "frequency_status"
    for lacking in (("acts_missing", "partial_log", "failures_only"), ("partial_log",)):
        if fuller := [row for row in rows if row[column] not in lacking]:
            return fuller
    return rows


def _rolling(report: ReportContext, rows: Sequence[Row], index: str) -> Exhibit | None:
    words, colours = report.words, report.colours
    rows = _on_like_records(rows, index)
    values = [row[index] for row in rows]
    if sum(bool(value) for value in values) < 3:
        return None
    target = targets_of(report.options, **report.member).get(index)
    bands = [
        (slot, row["mtbf_low_days"], row["mtbf_high_days"])
        for slot, row in enumerate(rows)
        if index == "mtbf_days"
    ]
    # A very wide band is cut off, so that it does not flatten the curve.
    top = 2 * max(filter(None, values))
    reach = [*values, target, *(min(high or top, top) for _, _, high in bands)]
    legend: list[tuple[Mark, str, str]] = []
    if bands:
        legend.append(("box", colours.light, words("chart.interval")))
    if target:
        legend.append(("dashed", INK, words("chart.target")))
    y = linear_axis(words(f"chart.axis.{index}"), reach, report.shown("exact"))
    x = month_axis(report, [row["period_end"] for row in rows])
    plot = Plot(HALF_WIDTH, _HEIGHT, x, y, legend)
    plot.band(bands, colours.light)
    if target:
        plot.curve([(x.low, target), (x.high, target)], INK, 0.7, dashed=True)
    plot.curve(enumerate(values), colours.dark, 1.6)
    plot.dots([(len(rows) - 1, values[-1])], colours.dark)
    return Exhibit(
        _rolling_title(report, rows[-1], index), words(f"indices.rolling.{index}"), plot.canvas
    )


def alerts(report: ReportContext, months: Sequence[date], **equal: str) -> list[Row]:
    """A field's report has the field's own alerts; the company's has them all."""
    if not report.lists_running_units:
        return []
    scope = equal or ({} if report.field is None else report.member)
    return report.published.rows(
        "marts.failure_alerts", "p_value, month, level, key", month=list(months), **scope
    )


def _monthly_failures(
    report: ReportContext, last_day: date, stressed_from: date, width: float
) -> Exhibit | None:
    words, colours = report.words, report.colours
    rows = _until(report, "month", last_day, 24)
    counts = [row["failures"] or 0 for row in rows]
    recent = [row for row in rows if row["period_start"] >= stressed_from]
    if not any(counts) or not recent:
        return None
    days = [row["period_start"] for row in rows]
    awaited = coverage.provisional(report)
    probable = [awaited.get(day, {}).get("expected_failures") for day in days]
    flagged = {row["month"] for row in alerts(report, days, **report.member)}
    legend: list[tuple[Mark, str, str]] = [("dot", INK, words("chart.alert"))] if flagged else []
    reach = [count * 1.1 for count in counts] if flagged else counts
    if any(probable):
        legend.append(("ring", INK, words("chart.probable")))
        reach = [*reach, *filter(None, probable)]
    y = linear_axis(words("chart.axis.failures"), reach, report.shown("int"), whole=True)
    plot = Plot(width, _HEIGHT, month_axis(report, days), y, legend)
    for slot, (day, count) in enumerate(zip(days, counts, strict=True)):
        plot.column(slot - 0.4, slot + 0.4, count, colours.dark if day >= stressed_from else PALE)
        if day in flagged:
            x, top = plot.at(slot, count)
            plot.canvas.dots([(x - 0.3, top - 4)], INK, 1.8)
    plot.dots(enumerate(probable), INK, 1.8, hollow=True)
    own = [row for row in recent if row["period_start"] in flagged]
    case = "alert" if own else "peak" if len(recent) > 1 else "one"
    if not own and any(row["period_start"] in awaited for row in recent):
        case = "provisional"
    peak = max(own or recent, key=lambda row: row["failures"] or 0)
    title = words(f"indices.monthly.{case}", peak)
    return Exhibit(title, words("indices.monthly.about"), plot.canvas)
