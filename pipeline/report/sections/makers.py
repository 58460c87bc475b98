"""Makers and contractors compared in like wells, and how long the fleet's units last."""

from pipeline.report.charts.canvas import FULL_WIDTH, INK
from pipeline.report.charts.plot import Mark, Plot
from pipeline.report.charts.ranked import Estimate
from pipeline.report.context import WHOLE_FLEET, Exhibit, ReportContext
from pipeline.report.excerpts import first, left_out
from pipeline.report.sections import outlook
from pipeline.report.sections.life_charts import age_axis, band, curve, survival_axis
from pipeline.report.sections.life_factors import ratio_chart
from pipeline.warehouse.database import Row

_SUPPLIERS = 10
_LEVELS = ["manufacturer", "repair_shop", "contractor"]
_DIFFERING = ("shorter_life", "longer_life")


def section(report: ReportContext) -> Row:
    rows = suppliers(report)
    named = report.outlook.rows("marts.life_contrasts", level=_LEVELS)
    lacking = "too_few" if named else "names"
    return {
        "compared": _compared(report, rows, len(named) - len(rows)) if rows else None,
        "why_not": lacking if report.lists_running_units else "only_stopped_units",
        "batches": [
            outlook.change_sentence(report, row)
            for row in outlook.changes(report)
            if row["manufacturer"] and report.lists_running_units
        ],
        "survival": _survival(report),
    }


def suppliers(report: ReportContext) -> list[Row]:
    """Those that the model has compared: first those that fail sooner, the worst at the top."""
    if not report.lists_running_units:
        return []
    rows = report.outlook.rows("marts.life_contrasts", "n_failures desc, key", level=_LEVELS)
    rows = [row for row in rows if _is_compared(row)]
    worst = sorted(rows, key=lambda row: -(row["hazard_ratio"] or 0))
    differing = [row for verdict in _DIFFERING for row in worst if row["verdict"] == verdict]
    return differing + [row for row in rows if row not in differing]


def _is_compared(row: Row) -> bool:
    verdict: str = row["verdict"]
    has_ratio = bool(row.get("hazard_ratio")) and verdict != "too_little_data"
    return has_ratio or verdict == "inseparable"


def statement(report: ReportContext, rows: list[Row]) -> str:
    words, top = report.words, rows[0]
    if top["verdict"] in _DIFFERING:
        whose = words(f"makers.whose.{top['level']}", name=words.member(top["level"], top["key"]))
        return words(f"makers.title.{top['verdict']}", top, whose=whose)
    is_tied = all(row["verdict"] == "inseparable" for row in rows)
    return words("makers.title.inseparable" if is_tied else "makers.title.alike")


def _compared(report: ReportContext, rows: list[Row], too_few: int) -> Exhibit:
    words, shown = report.words, first(rows, _SUPPLIERS)
    shown.sort(key=lambda row: (_LEVELS.index(row["level"]), -(row["hazard_ratio"] or 0)))
    estimates = [_estimate(report, row) for row in shown]
    chart = ratio_chart(report, estimates, (words("makers.axis"), words("makers.same")), widest=10)
    notes = [words("makers.note"), left_out(words, shown)]
    notes += [words("makers.too_few", count=too_few)] if too_few else []
    if any(row["verdict"] == "inseparable" for row in shown):
        notes.append(words("life.compared.inseparable"))
    about = words("makers.about", report.outlook.row("meta.build"))
    return Exhibit(statement(report, rows), about, chart, " ".join(notes))


def _estimate(report: ReportContext, row: Row) -> Estimate:
    words, level = report.words, row["level"]
    name = f"{words.term('level', level)}: {words.member(level, row['key'], 30)}"
    if row["verdict"] == "inseparable":
        return Estimate(name, None, None, None, words.term("verdict", "inseparable"))
    ratio, low, high = (row[f"hazard_ratio{end}"] for end in ("", "_low", "_high"))
    text = words(f"makers.estimate.{row['verdict']}", row)
    return Estimate(name, ratio, low, high, text, stressed=row["verdict"] in _DIFFERING)


def _survival(report: ReportContext) -> Exhibit | None:
    words, colours = report.words, report.colours
    life = report.outlook.row("marts.lifetime_summary", **WHOLE_FLEET)
    rows = report.outlook.rows("marts.survival_curves", "age_days", **WHOLE_FLEET)
    if not (rows and life.get("best_law") and report.lists_running_units):
        return None
    legend: list[tuple[Mark, str, str]] = [("box", colours.light, words("chart.interval"))]
    x = age_axis(report, [row["age_days"] for row in rows], steps=8)
    plot = Plot(FULL_WIDTH, 140, x, survival_axis(report), legend)
    plot.band(band(rows, "survival_low", "survival_high"), colours.light)
    plot.curve(curve(rows, "survival"), colours.dark)
    median = life["km_median_days"]
    if median:
        plot.curve([(0, 0.5), (median, 0.5), (median, 0)], INK, 0.7, dashed=True)
        plot.dots([(median, 0.5)], colours.dark)
    title = words("survival.title" if median else "survival.title_most_last", life)
    about = words("survival.about", report.outlook.row("meta.build"))
    return Exhibit(title, about, plot.canvas, words("survival.note"))
