"""Risks: what each failure mode costs, the wells that lose most, and the FMEA behind them."""

from collections.abc import Sequence

from pipeline.report.charts.canvas import FULL_WIDTH
from pipeline.report.charts.matrix import Risk, risk_matrix
from pipeline.report.charts.ranked import Bar, bar_chart
from pipeline.report.context import Exhibit, ReportContext
from pipeline.report.excerpts import Excerpt, first, left_out
from pipeline.warehouse.database import Row

_MODES, _WELLS, _SEVERE_EVENTS = 8, 5, 4
# Most modes pass the critical RPN, so that would single out nothing.
_STRESSED = 3
_PARETO_WIDTH, _MATRIX_WIDTH = 272, 200
# What `loss_basis` ranks by: the column, and its style.
_BASES = {
    "money": ("expected_loss", "short"),
    "tonnes": ("expected_lost_oil_t", "sig"),
    "hours": ("expected_downtime_hours", "sig"),
    "events": ("yearly_frequency", "sig"),
}


def section(report: ReportContext) -> Row:
    published = report.published
    scored = report.of_year("marts.risk_ranking", "rpn_rank", where="rpn is not null")
    shown = [row for row in scored if row["rpn_rank"] <= _MODES or row["is_severe"]][: _MODES + 2]
    rank = "company_rank" if report.field is None else "field_rank"
    in_scope = {"year": report.year, **report.in_field}
    wells = published.rows("marts.loss_ranking", rank, _WELLS, level="well", **in_scope)
    ranked = [(report.words.term("mode", row["mode"]), row["rpn"]) for row in scored]
    return {
        "has_events": bool(report.of_year("marts.risk_ranking", limit=1)),
        "title": report.leader("risks.fmea.title", ranked, scored[0]) if scored else "",
        "modes": Excerpt(shown, len(scored)),
        "scored": len(scored),
        "critical": sum(bool(row["is_critical"]) for row in scored),
        "pareto": _rpn_pareto(report, first(scored, _MODES)) if scored else None,
        "matrix": _matrix(report, shown) if scored else None,
        "losses": _losses(report),
        "severe": published.rows(
            "marts.severe_events",
            "severity desc, loss desc nulls last, occurred_at, field, well",
            _SEVERE_EVENTS,
            **in_scope,
        ),
        "is_downtime_assumed": report.is_downtime_assumed,
        "is_biased": not report.lists_running_units,
        "wells": [] if report.is_downtime_assumed else wells,
        "wells_title": _wells_title(report, wells) if wells else "",
    }


def by_loss(report: ReportContext) -> list[Row]:
    if report.is_downtime_assumed:
        return []
    return report.of_year("marts.risk_ranking", "loss_rank", where="loss_share is not null")


def loss_statement(report: ReportContext, known: Sequence[Row]) -> str:
    """`known` is `by_loss` without the unclassified events, which may outweigh them all."""
    ranked = [(report.words.term("mode", row["mode"]), row["loss_share"]) for row in known]
    case = "first" if known[0]["loss_rank"] == 1 else "of_known"
    measure = {"measure": report.words(f"risks.losses.measure.{known[0]['loss_basis']}")}
    return report.leader(f"risks.losses.{case}", ranked, known[0], measure)


def _wells_title(report: ReportContext, wells: list[Row]) -> str:
    share = "company_share" if report.field is None else "field_share"
    if len(wells) > 1 and wells[0][share] == wells[1][share]:
        return report.words("risks.wells.tied")
    return report.words(
        "risks.wells.title",
        name=report.words.well(wells[0]["field"], wells[0]["name"]),
        share=wells[0][share],
    )


def _rpn_pareto(report: ReportContext, rows: list[Row]) -> Exhibit:
    words = report.words
    ranked = [(words.term("mode", row["mode"]), row["rpn"]) for row in rows]
    bars = [
        Bar(
            f"{row['rpn_rank']}. {name}",
            rpn,
            words.show(rpn),
            stressed=row["rpn_rank"] <= _STRESSED,
            cumulative=row["cumulative_rpn_share"],
            cumulative_text=words.show(row["cumulative_rpn_share"], "pct"),
        )
        for row, (name, rpn) in zip(rows, ranked, strict=True)
    ]
    unit, cumulative = words("chart.axis.rpn"), words("chart.cumulative")
    chart = bar_chart(bars, _PARETO_WIDTH, report.colours, unit, cumulative)
    title = words("risks.pareto.title", rows[:3][-1]) if len(rows) > 3 else ""
    title = title or report.leader("risks.pareto.leader", ranked, rows[0])
    return Exhibit(title, words("risks.pareto.about"), chart, left_out(words, rows))


def _matrix(report: ReportContext, rows: list[Row]) -> Exhibit:
    words = report.words
    risks = [
        Risk(str(row["rpn_rank"]), row["severity"], row["occurrence"], row["rpn_rank"] <= _STRESSED)
        for row in rows
    ]
    titles = words("chart.axis.occurrence"), words("chart.axis.severity")
    chart = risk_matrix(risks, _MATRIX_WIDTH, report.colours, titles)
    return Exhibit(words("risks.matrix.title", rows[0]), words("risks.matrix.about"), chart)


def _losses(report: ReportContext) -> Exhibit | None:
    words, rows = report.words, by_loss(report)
    known = [row for row in rows if row["mode"] != "unknown"]
    if not known:
        return None
    basis, shown = rows[0]["loss_basis"], first(rows, _MODES)
    column, style = _BASES[basis]
    bars = [
        Bar(
            words("risks.losses.unknown")
            if row["mode"] == "unknown"
            else words.term("mode", row["mode"]),
            row[column] or 0,
            _with_interval(report, row, column, style),
            stressed=row is known[0],
            cumulative=row["cumulative_loss_share"],
            cumulative_text=words.show(row["cumulative_loss_share"], "pct"),
        )
        for row in shown
    ]
    unit = words(f"risks.losses.unit.{basis}")
    chart = bar_chart(bars, FULL_WIDTH, report.colours, unit, words("chart.cumulative"))
    about = words(
        "risks.losses.about" if basis in ("money", "tonnes") else "risks.losses.about_plain"
    )
    note = f"{words(f'risks.losses.note.{basis}')} {left_out(words, shown)}"
    return Exhibit(loss_statement(report, known), about, chart, note)


def _with_interval(report: ReportContext, row: Row, column: str, style: str) -> str:
    words = report.words
    low, high = (
        row.get(f"expected_lost_oil_{end}_t" if column.endswith("_t") else f"{column}_{end}")
        for end in ("low", "high")
    )
    value = words.show(row[column], style)
    if low is None or high is None:
        return value
    return f"{value} {words.span(low, high, style)}"
