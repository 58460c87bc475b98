"""What the records cover: a picture by field and month, and each gap with what would close it."""

from collections import defaultdict
from datetime import date, timedelta

from pipeline.report.charts.calendar_strips import UNCOVERED, Strip, calendar_strips
from pipeline.report.charts.canvas import FULL_WIDTH
from pipeline.report.context import Exhibit, ReportContext
from pipeline.warehouse.database import Row

_YEARS, _FIELDS, _NAMES = 5, 10, 2
_STREAMS = ("register", "acts", "stops")


def gaps(report: ReportContext, first: date, last: date) -> list[str]:
    """A sentence for each gap between these days. Fields with the same gap share one."""
    words, spans = report.words, _spans(report)
    alike = defaultdict(list)
    for row in spans:
        if not (row["remedy"] or row["gap_after"] == "stated"):
            continue
        since, until = row["complete_from"], row["complete_to"]
        if row["gap_after"] and (until is None or until < last):
            alike[False, _STREAMS.index(row["stream"]), row["gap_after"], until].append(row)
        if row["gap_before"] and since > first:
            alike[True, _STREAMS.index(row["stream"]), row["gap_before"], since].append(row)
    sentences = []
    for key in sorted(alike, key=lambda key: key[:3]):
        rows, (_, _, kind, day) = alike[key], key
        names = ", ".join(words.member("field", row["field"], 24) for row in rows[:_NAMES])
        if len(rows) == len({row["field"] for row in spans}):
            names = words("coverage.everywhere")
        elif len(rows) > _NAMES:
            names = words("coverage.more_fields", names=names, count=len(rows) - _NAMES)
        else:
            names = words("coverage.fields", names=names)
        if kind == "delayed":
            kind = "late"
        elif day is None and kind != "stopped_only":
            kind = "absent"
        records = words(f"coverage.records.{rows[0]['stream']}")
        sentence = names + words(f"coverage.gap.{kind}", records=records, day=day)
        sentences.append(sentence[:1].upper() + sentence[1:])
    return sentences


def bearing_gaps(report: ReportContext, period: Row) -> list[str]:
    """The gaps in the period, or in the year before it, with which it is compared."""
    return gaps(report, period["period_start"] - timedelta(days=365), period["period_end"])


def provisional(report: ReportContext) -> dict[date, Row]:
    rows = report.published.optional_rows("marts.provisional_months", **report.member)
    return {row["month"]: row for row in rows}


def probable_total(report: ReportContext, period: Row) -> float | None:
    """The period's failures once the late ones have arrived; None if none is awaited."""
    awaited = provisional(report)
    months = [
        row
        for row in report.published.rows(
            "marts.reliability_indices", period_kind="month", **report.member
        )
        if period["period_start"] <= row["period_start"] <= period["period_end"]
    ]
    if not any(row["period_start"] in awaited for row in months):
        return None
    counts = (
        awaited.get(row["period_start"], {}).get("expected_failures", row["failures"])
        for row in months
    )
    return float(sum(filter(None, counts)))


def exhibit(report: ReportContext) -> Exhibit | None:
    words, colours, spans = report.words, report.colours, _spans(report)
    kept = {row["stream"] for row in spans if row["complete_from"]}
    if not kept:
        return None
    build = report.published.row("meta.build")
    first = max(build["observation_start"], date(report.year - _YEARS + 1, 1, 1))
    last = min(build["as_of"], date(report.year, 12, 31))
    shades = dict(zip(_STREAMS, (colours.dark, colours.mid, colours.light), strict=True))
    shades = {stream: shade for stream, shade in shades.items() if stream in kept}
    by_name = {(row["field"], row["stream"]): row for row in spans}
    fields = sorted({row["field"] for row in spans})
    with_gaps = {row["field"] for row in spans if row["remedy"]}
    shown = sorted(sorted(fields, key=lambda name: name not in with_gaps)[:_FIELDS])

    def strips(field: str) -> list[Strip]:
        rows = ((shade, by_name[field, stream]) for stream, shade in shades.items())
        return [Strip(shade, row["complete_from"], row["complete_to"]) for shade, row in rows]

    legend = [(shade, words.term("coverage.records", stream)) for stream, shade in shades.items()]
    legend.append((UNCOVERED, words("coverage.missing")))
    rows = [(words.member("field", field), strips(field)) for field in shown]
    chart = calendar_strips(rows, first, last, FULL_WIDTH, legend)
    title = words("coverage.title.gaps" if gaps(report, first, last) else "coverage.title.complete")
    note = words("indices.fields.some", shown=len(shown), count=len(fields))
    return Exhibit(title, words("coverage.about"), chart, note if shown != fields else "")


def _spans(report: ReportContext) -> list[Row]:
    return report.published.optional_rows("marts.record_coverage", **report.in_field)
