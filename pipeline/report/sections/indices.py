"""Indices: the years side by side, their trends, and the fields compared."""

from datetime import date

from pipeline.report.charts.canvas import FULL_WIDTH, Canvas
from pipeline.report.charts.plot import linear_axis
from pipeline.report.charts.ranked import Estimate, interval_chart
from pipeline.report.context import WHOLE_FLEET, Exhibit, ReportContext
from pipeline.report.excerpts import Excerpt
from pipeline.report.sections import trends
from pipeline.warehouse.database import Row

_YEARS, _FIELDS = 5, 10
_TRENDS = ("mtbf_days", "saifi", "saidi_hours")


def section(report: ReportContext) -> Row:
    published, last_day = report.published, date(report.year, 12, 31)
    years = published.rows(
        "marts.reliability_indices", "period_start", period_kind="year", **report.member
    )
    trend = report.outlook.row("marts.failure_trend", **WHOLE_FLEET)
    calmer = published.row(
        "marts.indices_without_outliers",
        left_out="common_causes",
        **report.whole_year,
        **report.member,
    )
    fields = compared_fields(report)
    shown = _extremes(report, fields)
    by_name = {
        row["key"]: row
        for row in published.rows("marts.reliability_indices", level="field", **report.whole_year)
    }
    years = [row for row in years if row["period_end"] <= last_day and row["observed_days"]]
    table = [by_name[row["key"]] for row in shown]
    return {
        "year": report.indices(report.whole_year),
        "years": Excerpt(years[-_YEARS:], len(years)),
        "lesser_years": _with_lesser_records(years[-_YEARS:]),
        "lesser_fields": _with_lesser_records(table),
        "trend": trend if report.lists_running_units else {"verdict": "too_few_failures"},
        # Only a workspace's own copy of the first release's template prints these.
        "trends": trends.exhibits(report, last_day, date(report.year, 1, 1), 60, _TRENDS),
        "stop_trends": trends.rolling_exhibits(report, last_day, 60, _TRENDS[1:]),
        "without_common_causes": calmer if report.lists_running_units else {},
        "field_chart": _field_exhibit(report, fields, shown),
        "fields": Excerpt(table, len(fields)),
        "field_count": len(fields),
        "company": published.row("marts.reliability_indices", **report.whole_year, **WHOLE_FLEET),
    }


def _with_lesser_records(rows: list[Row]) -> list[Row]:
    """Those that lack acts or short stops which the others have."""
    has_log = any(row["frequency_status"] != "failures_only" for row in rows)
    lacking = ("partial_log", "failures_only") if has_log else ()
    return [
        r for r in rows if r["mtbf_status"] == "acts_missing" or r["frequency_status"] in lacking
    ]


def compared_fields(report: ReportContext) -> list[Row]:
    """Each field's MTBF with its interval and verdict, shortest first."""
    if not report.lists_running_units:
        return []
    return report.published.rows(
        "marts.index_changes",
        "value nulls last, key",
        where="low > 0",
        level="field",
        index_name="mtbf_days",
        **report.whole_year,
    )


def _extremes(report: ReportContext, fields: list[Row]) -> list[Row]:
    """With too many fields to show: the report's own, those that stand out, then the two ends."""

    def priority(place: int) -> tuple[bool, bool, bool, float]:
        row = fields[place]
        verdict = row["versus_other_fields"]
        from_an_end = min(place, 2 * (len(fields) - 1 - place))
        return row["key"] != report.field, verdict != "worse", verdict != "better", from_an_end

    return [fields[place] for place in sorted(sorted(range(len(fields)), key=priority)[:_FIELDS])]


def _field_exhibit(report: ReportContext, fields: list[Row], shown: list[Row]) -> Exhibit | None:
    words = report.words
    values = [row["value"] for row in shown if row["value"]]
    if len(fields) < 2 or not values:
        return None
    estimates = [
        row
        | {"name": words.member("field", row["key"])}
        | {"is_stressed": row["versus_other_fields"] in ("better", "worse")}
        for row in shown
    ]
    company = report.published.row("marts.reliability_indices", **report.whole_year, **WHOLE_FLEET)
    reference = company["mtbf_days"], words("indices.fields.company", company)
    chart = mtbf_chart(report, estimates, reference)
    note = words("indices.fields.note")
    if len(shown) < len(fields):
        note += " " + words("indices.fields.some", shown=len(shown), count=len(fields))
    return Exhibit(_field_title(report, fields), words("indices.fields.about"), chart, note)


def mtbf_chart(report: ReportContext, rows: list[Row], reference: tuple[float, str]) -> Canvas:
    """Rows have `name`, `value` (None with no failure), `low`, `high` and `is_stressed`."""
    words = report.words
    estimates = [
        Estimate(
            row["name"],
            row["value"],
            row["low"],
            row["high"],
            words("chart.estimate" if row["value"] else "chart.at_least", row),
            row["is_stressed"],
        )
        for row in rows
    ]
    # A very wide interval is cut off, so that it does not squeeze the others.
    top = 2 * max(reference[0], *(row["value"] or 0 for row in rows))
    reach = [reference[0], *(max(row["low"], min(row["high"] or 0, top)) for row in rows)]
    axis = linear_axis(words("chart.axis.mtbf_days"), reach, report.shown("exact"), steps=7)
    return interval_chart(estimates, FULL_WIDTH, report.colours, axis, reference)


def _field_title(report: ReportContext, fields: list[Row]) -> str:
    words = report.words
    judged = [row for row in fields if report.field in (None, row["key"])]
    for verdict in ("worse", "better"):
        named = [row["key"] for row in judged if row["versus_other_fields"] == verdict]
        if len(named) == 1:
            return words(f"finding.field.{verdict}", name=words.member("field", named[0]))
        if named:
            return words(f"indices.fields.{verdict}", count=len(named))
    if any(row["versus_other_fields"] == "explained_by_age" for row in judged):
        return words("indices.fields.by_age")
    if not any(row["versus_other_fields"] for row in judged):
        return words("indices.fields.unlike")
    return words("indices.fields.alike" if report.field is None else "indices.fields.ours_alike")
