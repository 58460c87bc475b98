"""The often-repaired wells, each with the strip of its runs."""

from datetime import date

from pipeline.report.charts.run_strips import Run, Well, run_strips
from pipeline.report.context import ReportContext
from pipeline.report.excerpts import first
from pipeline.report.wording import plain
from pipeline.warehouse.database import Row

# Several small charts, so that a page can break between them.
_WELLS, _WELLS_A_CHART = 12, 6


def section(report: ReportContext) -> Row:
    words, wells = report.words, first(often_repaired(report), _WELLS)
    if not wells:
        return {"charts": []}
    last = min(date(report.year, 12, 31), report.published.row("meta.build")["as_of"])
    months = [date(year, month, 1) for year in (report.year - 1, report.year) for month in (1, 7)]
    marks = [(month, words.show(month, "mon")) for month in months if month <= last]
    strips = [_well(report, row, months[0], last) for row in wells]
    legend = words("wells.run"), words("wells.failure")
    return {
        "title": f"{words('wells.title', count=wells.total)}. {worst_statement(report, wells)}",
        "charts": [
            run_strips(
                strips[at : at + _WELLS_A_CHART],
                marks,
                last,
                report.colours,
                None if at else legend,
            )
            for at in range(0, len(strips), _WELLS_A_CHART)
        ],
        "rows": wells,
    }


def often_repaired(report: ReportContext) -> list[Row]:
    order = "failures_in_year desc, failures_in_12_months desc, last_failed_at desc, field, well"
    return report.published.rows(
        "marts.often_repaired_wells", order, year=report.year, **report.in_field
    )


def worst_statement(report: ReportContext, wells: list[Row]) -> str:
    worst, *others = wells
    is_tied = any(row["failures_in_year"] == worst["failures_in_year"] for row in others)
    name = report.words.well(worst["field"], worst["well"])
    return report.words("wells.worst_tied" if is_tied else "wells.worst", worst, name=name)


def _well(report: ReportContext, row: Row, first_day: date, last_day: date) -> Well:
    words, runs = report.words, []
    for run in report.published.rows(
        "core.runs", "started_at", field=row["field"], well=row["well"]
    ):
        start, stop = run["started_at"].date(), run["stopped_at"] and run["stopped_at"].date()
        # What happened after the report's year was not known at its end.
        has_ended = stop is not None and stop <= last_day
        if start <= last_day and (stop or last_day) >= first_day:
            end, days = (stop, words.show(run["run_days"])) if has_ended else (last_day, "")
            runs.append(Run(start, end, has_ended and run["outcome"] == "failed", days))
    return Well(
        plain(row["well"], 16),
        "" if row["field"] == "unknown" else words.member("field", row["field"], 20),
        runs,
        words("wells.failures", row),
        "" if row["leading_cause"] == "unknown" else words.term("cause", row["leading_cause"]),
    )
