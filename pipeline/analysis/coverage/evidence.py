"""The spans in words: what shows each gap, and what to send to close it."""

from datetime import timedelta

from pipeline.common.messages import joined, message, translated
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import Result, row_dicts, setting, step

_SPANS = """
    select *, stream = 'register' or bool_or(until > since) over (partition by stream) as is_kept
    from work.covered_spans
    left join (
        select field, 'register' as stream, count(listed_idle_at) as idle_wells
        from work.known_runs
        where stopped_at is not null
        group by field
    ) using (field, stream)
"""


@step("marts.record_coverage")
def record_coverage(
    spans: list[Row] = row_dicts(_SPANS), language: str = setting("language")
) -> Result:
    left_out = {row["field"] for row in spans if row["stream"] == "register" and _is_empty(row)}
    return [_described(row, language, has_register=row["field"] not in left_out) for row in spans]


def _is_empty(span: Row) -> bool:
    return bool(span["until"] <= span["since"] or span["gap_after"] == "stopped_only")


def _described(span: Row, language: str, *, has_register: bool) -> Row:
    stream, first, last = span["stream"], span["since"].date(), span["until"].date() - timedelta(1)
    before, after = span["gap_before"] or None, span["gap_after"] or None
    if _is_empty(span):
        first, last, before, after = None, None, None, after or "absent"
    names = {"first": first, "last": last, "records": message(f"coverage.records.{stream}")}
    names["events"] = message(f"coverage.events.{stream}")
    evidence, remedies = [], []
    for side, gap in (("before", before), ("after", after)):
        counts = {name: round(span[f"{name}_{side}"]) for name in ("seen", "expected")}
        if gap:
            key = "none" if gap == "absent" and not counts["expected"] else gap
            evidence.append(message(f"coverage.evidence.{key}", **names, **counts))
        # An operator who keeps no such records at all is told so by the report.
        if gap and gap != "stated" and span["is_kept"] and (has_register or stream == "register"):
            remedies.append(message(f"coverage.remedy.{gap}", **names))
    if span["is_stated"] and after != "stated":
        evidence.append(message("coverage.evidence.stated"))
    if not evidence:
        evidence.append(message("coverage.evidence.complete", **names))
    if span["idle_wells"]:
        evidence.append(message("coverage.evidence.idle_wells", count=span["idle_wells"]))
    return {name: span[name] for name in ("field", "stream", "is_stated", "idle_wells")} | {
        "complete_from": first,
        "complete_to": last,
        "status": after or before or "complete",
        "gap_before": before,
        "gap_after": after,
        "evidence": translated(joined(evidence), language),
        "remedy": translated(joined(remedies), language) or None,
    }
