"""The monthly brief: the month and the rolling year, alerts, the watch list and restatements."""

from datetime import date

from pipeline.report.context import ReportContext
from pipeline.report.sections import coverage, fleet, outlook, trends
from pipeline.report.sections.scorecard import month_lines, mtbf_statement, tiles
from pipeline.warehouse.database import Row

_ALERTS, _WATCHED, _RESTATEMENTS = 4, 10, 5
_NO_LIST: Row = {"watched": [], "watch_note": ""}


def section(report: ReportContext, first_day: date) -> Row:
    the_month = {"period_kind": "month", "period_start": first_day}
    month = report.indices(the_month)
    last_day = month["period_end"]
    a_year_back = date(first_day.year - (first_day.month < 12), first_day.month % 12 + 1, 1)
    the_year = {"period_kind": "rolling_12m", "period_start": a_year_back}
    alerts = trends.alerts(report, [first_day])
    why_no_forecast = outlook.why_no_forecast(report)
    restatements = fleet.restatements(report, last_day, _RESTATEMENTS)
    # Alerts and restatements share the second page with the watch list.
    watched = _WATCHED // 2 if alerts or restatements["restated"] else _WATCHED
    return {
        "month": month,
        "provisional": coverage.provisional(report).get(first_day),
        "headline": mtbf_statement(report, "brief.headline", the_year),
        "caveats": fleet.caveats(report, report.indices(the_year)),
        "tiles": tiles(report, the_year),
        "month_lines": month_lines(report, the_month),
        "charts": trends.exhibits(report, last_day, first_day, 24, ["mtbf_days"]),
        "alerts": alerts[:_ALERTS],
        "alert_count": len(alerts),
        "why_no_forecast": why_no_forecast,
        "horizons": [] if why_no_forecast else outlook.forecasts(report),
        **(_NO_LIST if why_no_forecast else outlook.watch_list(report, watched)),
        **restatements,
    }
