"""The monthly brief, from which the failure commission works."""

from datetime import date

from pipeline.report.context import ReportContext
from pipeline.report.excerpts import first, is_cut
from pipeline.report.sections import coverage, fleet, outlook, plan, responsibility, trends
from pipeline.report.sections.scorecard import month_lines, mtbf_statement, tiles
from pipeline.warehouse.database import Row, has_table

_ALERTS, _WATCHED, _RESTATEMENTS = 4, 10, 5
_PLAN_ROWS = {"shop": 8, "field": 10}
# A page of failures, each on two lines.
_FAILURES, _UNSETTLED = 28, 8
_NO_LIST: Row = {"watched": [], "watch_note": ""}


def section(report: ReportContext, first_day: date) -> Row:
    the_month, the_year = periods(first_day)
    month = report.indices(the_month)
    last_day = month["period_end"]
    alerts = trends.alerts(report, [first_day])
    why_no_forecast = outlook.why_no_forecast(report)
    lasting = [row for row in outlook.changes(report) if not (row["last_day"] or why_no_forecast)]
    return {
        "month": month,
        "provisional": coverage.provisional(report).get(first_day),
        "headline": mtbf_statement(report, "brief.headline", the_year),
        "caveats": fleet.caveats(report, report.indices(the_year)),
        "plan": _plan(report, the_month, the_year),
        **_failures(report, the_month, the_year, last_day),
        "tiles": tiles(report, the_year),
        "month_lines": month_lines(report, the_month),
        "charts": trends.exhibits(report, last_day, first_day, 24, ["mtbf_days"]),
        "alerts": first(alerts, _ALERTS),
        "alert_count": len(alerts),
        "changes": [outlook.change_sentence(report, row) for row in lasting],
        "why_no_forecast": why_no_forecast,
        "horizons": [] if why_no_forecast else outlook.forecasts(report),
        **(_NO_LIST if why_no_forecast else outlook.watch_list(report, _WATCHED)),
        **fleet.restatements(report, last_day, _RESTATEMENTS),
    }


def periods(first_day: date) -> list[Row]:
    """The month, and the 12 months that end with it."""
    a_year_back = date(first_day.year - (first_day.month < 12), first_day.month % 12 + 1, 1)
    return [
        {"period_kind": "month", "period_start": first_day},
        {"period_kind": "rolling_12m", "period_start": a_year_back},
    ]


def needs_annex(brief: Row) -> bool:
    """Whether the commission's own tables have run past their room."""
    tables = (brief["failures"], brief["unsettled"], *brief["plan"]["parts"].values())
    return any(map(is_cut, tables))


def _plan(report: ReportContext, the_month: Row, the_year: Row) -> Row:
    """Run life over 12 months, as one month has too few failures; and the month's own count."""
    table = plan.against_plan(report, the_year, _PLAN_ROWS)
    allowed = {(row["level"], row["key"]): row for row in report.targets(the_month)}
    for row in (table["whole"], *(row for rows in table["parts"].values() for row in rows)):
        member = {"level": row["level"], "key": row["key"]}
        month = report.published.row("marts.reliability_indices", **the_month, **member)
        row["month_failures"] = month.get("failures")
        row["is_month_partial"] = month.get("is_partial", True) or month.get("is_provisional")
        row["month_target"] = allowed.get(tuple(member.values()), {}).get("target")
    return table


def _failures(report: ReportContext, the_month: Row, the_year: Row, last_day: date) -> Row:
    first_day, order = the_year["period_start"], "stopped_at, field, well"
    years = [first_day.year, last_day.year]
    rows = report.published.optional_rows("marts.failure_log", order, year=years, **report.in_field)
    rows = [row for row in rows if first_day <= row["stopped_at"].date() <= last_day]
    own = [row for row in rows if row["stopped_at"].date() >= the_month["period_start"]]
    earlier = rows[: len(rows) - len(own)]
    # Where no act ever names a party, one line says so, and only a cause can be awaited.
    lacks_parties = bool(rows) and all(row["responsible"] == "unknown" for row in rows)

    def is_unsettled(row: Row) -> bool:
        return row["cause"] == "unknown" or (row["party_kind"] == "unknown" and not lacks_parties)

    # What does not fit on the page must be what the commission has least to do with.
    own.sort(key=lambda row: (not is_unsettled(row), row["claim"] != "claimable"))
    claims = responsibility.claims(report, the_month)
    return {
        "has_log": has_table(report.published.db, "marts.failure_log"),
        "failures": first(own, _FAILURES),
        "worth": responsibility.worth_column(report, rows),
        "claims": claims,
        "claims_title": responsibility.claims_statement(report, claims) if claims else "",
        "lacks_parties": lacks_parties,
        "unsettled": first([row for row in reversed(earlier) if is_unsettled(row)], _UNSETTLED),
    }
