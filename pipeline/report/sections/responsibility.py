"""Whose fault the failures were, and what can be claimed under warranty."""

from datetime import date

from pipeline.report.context import ReportContext
from pipeline.report.excerpts import first
from pipeline.warehouse.database import Row, has_table

_PARTIES, _CLAIMS = 16, 10


def section(report: ReportContext) -> Row:
    rows = parties(report)
    named = [row for row in rows if row["party_kind"] != "unknown"]
    # The failures without a party stay in sight, however many parties there are.
    shown = first(rows, _PARTIES)
    shown[-1:] = rows[-1:] if len(named) < len(rows) else shown[-1:]
    summary = claims(report, report.whole_year)
    claimable = failures(report, date(report.year, 1, 1), date(report.year, 12, 31))
    claimable = [row for row in claimable if row["claim"] == "claimable" and row["is_covered"]]
    return {
        "is_known": has_table(report.published.db, "marts.responsibility"),
        "title": statement(report),
        "parties": shown if named else [],
        "worth": worth_column(report, rows),
        "summary": summary,
        "claims_title": claims_statement(report, summary) if summary else "",
        "claims": first(sorted(claimable, key=lambda row: -(row["repair_cost"] or 0)), _CLAIMS),
    }


def parties(report: ReportContext) -> list[Row]:
    order = "responsible = 'unknown', party_kind = 'unknown', failures desc, responsible"
    return report.published.optional_rows(
        "marts.responsibility", order, year=report.year, **report.member
    )


def statement(report: ReportContext) -> str:
    named = [row for row in parties(report) if row["party_kind"] != "unknown"]
    ranked = [
        (report.words.member("responsible", row["responsible"]), row["failures"]) for row in named
    ]
    if not named:
        return ""
    is_tied = len(ranked) > 1 and ranked[0][1] == ranked[1][1]
    key = "responsibility.title_tied" if is_tied else "responsibility.title"
    return report.words(key, named[0], name=ranked[0][0])


def claims(report: ReportContext, period: Row) -> Row:
    rows = report.published.optional_rows("marts.claim_summary", **period, **report.member)
    return next(iter(rows), {})


def claims_statement(report: ReportContext, summary: Row) -> str:
    case = "none" if not summary["claimable_failures"] else "count"
    return report.words(f"claims.title.{'cost' if summary['claimable_cost'] else case}", summary)


def failures(report: ReportContext, first_day: date, last_day: date) -> list[Row]:
    """Of `marts.failure_log`, in order of time."""
    order, years = "stopped_at, field, well", [first_day.year, last_day.year]
    rows = report.published.optional_rows("marts.failure_log", order, year=years, **report.in_field)
    return [row for row in rows if first_day <= row["stopped_at"].date() <= last_day]


def worth_column(report: ReportContext, rows: list[Row]) -> str | None:
    """The fullest measure of harm that the records give."""
    columns = ("loss", "repair_cost", "lost_oil_t")
    usable = ("repair_cost",) if report.is_downtime_assumed else columns
    return next((name for name in usable if any(row[name] for row in rows)), None)
