"""Fleet and data: what was read, set aside, left unclassified or restated, and what follows."""

from datetime import date

from pipeline.report.charts.canvas import FULL_WIDTH
from pipeline.report.charts.ranked import Bar, bar_chart
from pipeline.report.context import Exhibit, ReportContext
from pipeline.report.excerpts import first
from pipeline.report.sections import coverage
from pipeline.warehouse.database import Row

_ISSUES, _RESTATEMENTS, _GAPS = 8, 6, 8
# Below this many failures, a 90 % interval for MTBF spans more than a factor of three.
_FEW_FAILURES = 10
_MANY_REJECTED = 0.05
_OUTCOMES = (
    "counted_failures",
    "failures_under_48h",
    "failures_not_esp",
    "planned_pulls",
    "running_at_end",
)
_INDEX_STYLES = {"saifi": "2", "saidi_hours": "auto", "asai": "pct2", "loss": "money"}


def section(report: ReportContext) -> Row:
    published, year = report.published, report.indices(report.whole_year)
    counts = census(report)
    return {
        "census": counts,
        "outcomes": _outcomes(report, counts),
        "totals": published.row("marts.input_totals"),
        "issues": published.rows(
            "marts.data_quality",
            "action <> 'skipped', action <> 'rejected', cases desc, issue",
            _ISSUES,
            "cases > 0",
        ),
        "labels": _labels(report),
        "coverage": coverage.exhibit(report),
        "limits": [*caveats(report, year, _GAPS), *gaps(report, year)],
        **restatements(report, date(report.year, 12, 31), _RESTATEMENTS),
    }


def census(report: ReportContext) -> Row:
    return next(iter(report.of_year("marts.fleet_census")), {})


def caveats(report: ReportContext, period: Row, most_gaps: int = 2) -> list[str]:
    """What a reader must know before trusting any figure of the period."""
    words, totals = report.words, report.published.row("marts.input_totals")
    questions = report.published.row("marts.data_quality", issue="open_question").get("cases")
    probable = coverage.probable_total(report, period)
    totals = totals | {"questions": questions, "probable": probable}
    uncovered = coverage.bearing_gaps(report, period) if report.lists_running_units else []
    if len(uncovered) > most_gaps:
        uncovered[most_gaps:] = [words("coverage.more_gaps", count=len(uncovered) - most_gaps)]
    holds = {
        "only_stopped_units": not report.lists_running_units,
        "few_failures": 0 < period["failures"] < _FEW_FAILURES and period["mtbf_days"],
        "partial": period["observed_days"] <= (period["period_end"] - period["period_start"]).days,
        "provisional": probable is not None,
        "refused_files": totals["files_refused"],
        "open_questions": questions,
        "many_rejected": (totals["rejected_share"] or 0) > _MANY_REJECTED,
    }
    others = [words(f"caveat.{key}", period, totals) for key in holds if holds[key]]
    return report.omission_caveats + uncovered + others


def restatements(report: ReportContext, last_day: date, count: int) -> Row:
    """The largest moves among the periods that had ended by then, years before months."""
    order = "period_kind desc, abs(relative_change) desc nulls last, period_start, index_name"
    rows = report.published.rows("marts.restatements", order, **report.member)
    return {
        "restatement": report.published.row("marts.restatement_summary"),
        "restated": first(
            [
                row | {"style": _INDEX_STYLES.get(row["index_name"], "int")}
                for row in rows
                if row["period_end"] <= last_day
            ],
            count,
        ),
    }


def _labels(report: ReportContext) -> Row:
    return next(iter(report.of_year("marts.label_coverage", kind="failure")), {})


def gaps(report: ReportContext, year: Row) -> list[str]:
    """What the records lack, and which figures suffer for it."""
    words, counts = report.words, census(report)
    statuses = ("frequency_status", "downtime_status", "mtbf_status", "loss_status")
    keys = [f"gap.{status}.{year[status]}" for status in statuses]
    if counts.get("assumed_outcomes"):
        keys.append(f"gap.assumed.{report.used['rules.unknown_stop_reason']}")
    if _labels(report).get("is_unknown_high"):
        keys.append("gap.unknown_labels")
    return [words(key, year, counts) for key in keys if words.has(key)]


def _outcomes(report: ReportContext, counts: Row) -> Exhibit | None:
    if not counts:
        return None
    words = report.words
    bars = [
        Bar(
            words(f"fleet.outcome.{name}"),
            counts[name],
            words.show(counts[name]),
            stressed=name == "counted_failures",
        )
        for name in _OUTCOMES
    ]
    chart = bar_chart(bars, FULL_WIDTH, report.colours, words("chart.axis.runs"))
    return Exhibit(words("fleet.outcomes.title", counts), words("fleet.outcomes.about"), chart)
