"""Why lives differ: makers, shops, repairs and fields compared, and each factor's life ratio."""

from pipeline.report.charts.canvas import FULL_WIDTH, INK, RULE, Canvas
from pipeline.report.charts.plot import Mark, Plot, log_axis
from pipeline.report.charts.ranked import Estimate, interval_chart
from pipeline.report.context import Exhibit, ReportContext
from pipeline.report.excerpts import left_out
from pipeline.report.sections.life_charts import age_axis, band, curve, survival_axis
from pipeline.report.wording import Words, plain
from pipeline.warehouse.database import Row

_FACTORS, _MEMBERS = 10, 14
_COMPARED = ["manufacturer", "repair_shop", "contractor", "repair_state", "field"]
# Motor groups have their own table, and are in the model only to be held equal.
_ESTIMATED = "life_ratio > 0 and factor <> 'motor_group'"


def new_against_repaired(report: ReportContext) -> Exhibit | None:
    words, colours, outlook = report.words, report.colours, report.outlook
    new, repaired = (
        outlook.rows("marts.survival_curves", "age_days", level="repair_state", key=key)
        for key in ("new", "repaired")
    )
    if not (new and repaired):
        return None
    legend: list[tuple[Mark, str, str]] = [
        ("line", colours.dark, words.member("repair_state", "new")),
        ("dashed", INK, words.member("repair_state", "repaired")),
    ]
    x = age_axis(report, [row["age_days"] for row in (*new, *repaired)], steps=8)
    plot = Plot(FULL_WIDTH, 150, x, survival_axis(report), legend)
    plot.band(band(new, "survival_low", "survival_high"), colours.light)
    plot.band(band(repaired, "survival_low", "survival_high"), RULE)
    plot.curve(curve(new, "survival"), colours.dark)
    plot.curve(curve(repaired, "survival"), INK, 1.1, dashed=True)
    contrast = outlook.row("marts.life_contrasts", level="repair_state", key="repaired")
    title = words(f"life.repaired.{contrast.get('verdict') or 'too_little_data'}")
    note = words("life.repaired.note", contrast) if contrast.get("rate_ratio") else ""
    if contrast.get("hazard_ratio_high") and contrast["verdict"] != "inseparable":
        note += " " + words("life.repaired.adjusted", contrast)
    return Exhibit(title, words("life.repaired.about"), plot.canvas, note)


def compared(report: ReportContext) -> Row:
    """Makers, shops, repaired units and fields, each against the others: plain and adjusted."""
    words = report.words
    rows = report.outlook.rows("marts.life_contrasts", "n_failures desc, key", level=_COMPARED)
    rows = [row for row in rows if row.get("hazard_ratio") is not None]
    rows = [row for row in rows if (row["level"], row["key"]) != ("repair_state", "new")]
    differing = [row for row in rows if row["verdict"] in ("shorter_life", "longer_life")]
    shown = sorted(rows, key=lambda row: row not in differing)[:_MEMBERS]
    notes = [words("life.compared.note")]
    if any(row["verdict"] == "inseparable" for row in shown):
        notes.append(words("life.compared.inseparable"))
    if len(shown) < len(rows):
        notes.append(words("life.compared.rows", shown=len(shown), count=len(rows)))
    return {
        "title": words(f"life.compared.{'some' if differing else 'none'}", count=len(differing)),
        "rows": sorted(
            shown, key=lambda row: (_COMPARED.index(row["level"]), -row["hazard_ratio"])
        ),
        "note": " ".join(notes),
    }


def worst_factor(report: ReportContext) -> Row:
    return next((row for row in _factors(report) if row["verdict"] == "shortens"), {})


def _factors(report: ReportContext) -> list[Row]:
    """The clearest first. Among pulled units alone, a late start would seem to shorten life."""
    if not report.lists_running_units:
        return []
    order = "p_value, life_ratio, factor, value"
    return report.outlook.rows("marts.life_ratios", order, _FACTORS, _ESTIMATED)


def factor_name(words: Words, row: Row) -> str:
    factor = row["factor"]
    if row["reference"] is None:
        key = f"factor.{factor}" if words.has(f"factor.{factor}") else "factor.other"
        return words(key, row, name=plain(factor, 36))
    value, reference = (words.member(factor, row[name], 22) for name in ("value", "reference"))
    key = f"factor.{factor}" if words.has(f"factor.{factor}") else "factor.other_category"
    return words(key, name=plain(factor, 24), value=value, reference=reference)


def life_ratios(report: ReportContext) -> Exhibit | None:
    words = report.words
    rows = _factors(report)
    if not rows:
        return None
    rows.sort(key=lambda row: row["life_ratio"])
    estimates = [
        Estimate(
            factor_name(words, row),
            row["life_ratio"],
            row["life_ratio_low"],
            row["life_ratio_high"],
            words("life.factors.estimate", row),
            stressed=row["verdict"] in ("shortens", "lengthens"),
        )
        for row in rows
    ]
    titles = words("chart.axis.life_ratio"), words("life.factors.no_effect")
    chart = ratio_chart(report, estimates, titles, widest=20)
    if worst := worst_factor(report):
        title = words("life.factors.title.found", worst, name=factor_name(words, worst))
    else:
        title = words("life.factors.title.none")
    note = f"{words('life.factors.note')} {left_out(words, rows)}"
    return Exhibit(title, words("life.factors.about"), chart, note)


def ratio_chart(
    report: ReportContext, estimates: list[Estimate], titles: tuple[str, str], widest: float
) -> Canvas:
    """`titles` name the axis and its line at 1. The axis ends at `widest` and at 1 ÷ `widest`."""
    ends = [end for each in estimates for end in (each.low, each.high) if end]
    reach = [0.7, 1.5, *(min(max(end, 1 / widest), widest) for end in ends)]
    axis = log_axis(titles[0], reach, report.shown("exact"))
    return interval_chart(estimates, FULL_WIDTH, report.colours, axis, (1, titles[1]))
