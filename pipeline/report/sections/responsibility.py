"""Whose fault the failures were, and what can be claimed under warranty."""

from pipeline.report.context import ReportContext
from pipeline.report.excerpts import first
from pipeline.warehouse.database import Row, has_table

_PARTIES, _CLAIMS = 16, 10


def section(report: ReportContext) -> Row:
    rows, summary = parties(report), claims(report, report.whole_year)
    shown = first(rows, _PARTIES)
    # The failures without a party stay in sight, however many parties there are.
    if rows and not _is_named(rows[-1]):
        shown[-1] = rows[-1]
    return {
        "is_known": has_table(report.published.db, "marts.responsibility"),
        "title": statement(report, rows),
        "parties": shown if any(map(_is_named, rows)) else [],
        "worth": worth_column(report, rows),
        "summary": summary,
        "claims_title": claims_statement(report, summary) if summary else "",
        "claims": report.published.optional_rows(
            "marts.failure_log",
            "coalesce(repair_cost, 0) desc, stopped_at, field, well",
            _CLAIMS,
            "claim = 'claimable' and is_covered",
            year=report.year,
            **report.in_field,
        ),
    }


def parties(report: ReportContext) -> list[Row]:
    order = "responsible = 'unknown', party_kind = 'unknown', failures desc, responsible"
    return report.published.optional_rows(
        "marts.responsibility", order, year=report.year, **report.member
    )


def _is_named(party: Row) -> bool:
    return bool(party["party_kind"] != "unknown")


def statement(report: ReportContext, parties: list[Row]) -> str:
    if not (named := list(filter(_is_named, parties))):
        return ""
    top, *others = named
    is_tied = any(row["failures"] == top["failures"] for row in others)
    key = "responsibility.title_tied" if is_tied else "responsibility.title"
    return report.words(key, top, name=report.words.member("responsible", top["responsible"]))


def claims(report: ReportContext, period: Row) -> Row:
    rows = report.published.optional_rows("marts.claim_summary", **period, **report.member)
    return next(iter(rows), {})


def claims_statement(report: ReportContext, summary: Row) -> str:
    case = "none" if not summary["claimable_failures"] else "count"
    return report.words(f"claims.title.{'cost' if summary['claimable_cost'] else case}", summary)


def worth_column(report: ReportContext, rows: list[Row]) -> str | None:
    """The fullest measure of harm that the records give."""
    columns = ("loss", "repair_cost", "lost_oil_t")
    usable = ("repair_cost",) if report.is_downtime_assumed else columns
    return next((name for name in usable if any(row[name] for row in rows)), None)
