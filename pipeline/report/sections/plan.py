"""Run life against plan, by shop and field."""

from collections.abc import Mapping, Sequence
from datetime import date

from babel.lists import format_list

from pipeline.report.context import ReportContext
from pipeline.report.excerpts import first
from pipeline.report.sections import trends
from pipeline.warehouse.database import Row

_MOST_ROWS = {"shop": 10, "field": 14}
_MOST_NAMES = 3
_RUN_LIFE = ("mtbf_days", "mtbp_days", "mean_failed_run_days")


def section(report: ReportContext) -> Row:
    last_day, first_day = date(report.year, 12, 31), date(report.year, 1, 1)
    return against_plan(report, report.whole_year) | {
        "trends": trends.exhibits(report, last_day, first_day, 60, ["mtbf_days"])
    }


def against_plan(
    report: ReportContext, period: Row, most_rows: Mapping[str, int] = _MOST_ROWS
) -> Row:
    """The shops and the fields, furthest behind first, and then the whole."""
    results = report.targets(period)
    planned = [name for name in _RUN_LIFE if any(row["index_name"] == name for row in results)]
    index = next(iter(planned), "mtbf_days")
    if not report.lists_running_units:
        index = "mean_failed_run_days"
    by_member = {(row["level"], row["key"]): row for row in results if row["index_name"] == index}

    def line(row: Row) -> Row:
        return row | {"life": row.get(index), "result": by_member.get((row["level"], row["key"]))}

    whole = line(report.indices(period))
    parts = {
        level: sorted(map(line, _parts(report, period, level)), key=_lag) for level in most_rows
    }
    every = [row for rows in parts.values() for row in rows]
    return {
        "index": index,
        "title": _title(report, every if _behind(every) else _as_a_whole(every, whole), index),
        "whole": whole,
        "parts": {level: first(rows, most_rows[level]) for level, rows in parts.items()},
        "behind": _behind(every),
        "has_targets": bool(by_member),
        "lacks_shops": not report.published.row("marts.reliability_indices", level="shop"),
        "other_results": [
            row
            for row in results
            if row["index_name"] in planned[1:] and row.items() >= report.member.items()
        ],
    }


def _parts(report: ReportContext, period: Row, level: str) -> list[Row]:
    """A lone shop or field is the whole."""
    if report.field is not None:
        return []
    rows = report.published.rows(
        "marts.reliability_indices", "key", where="service_hours > 0", level=level, **period
    )
    return rows if len(rows) > 1 else []


def _lag(row: Row) -> tuple[bool, float, float]:
    result = row["result"] or {}
    return result.get("verdict") != "missed", -(result.get("shortfall") or 0), row["life"] or 1e9


def _behind(rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if row["result"] and row["result"]["verdict"] == "missed"]


def _as_a_whole(parts: list[Row], whole: Row) -> list[Row]:
    """The whole can be clearly behind where no part is large enough to show it."""
    return [whole] if _behind([whole]) or not parts else parts


def _title(report: ReportContext, rows: Sequence[Row], index: str) -> str:
    words, behind = report.words, _behind(rows)
    verdicts = {row["result"]["verdict"] for row in rows if row["result"]} - {"unsure"}
    if not verdicts:
        return words("plan.title.no_plan" if index in _RUN_LIFE[:2] else "plan.title.failed_only")
    if len(rows) == 1:
        return words(f"plan.whole.{verdicts.pop()}", rows[0]["result"])
    if len(behind) > _MOST_NAMES:
        return words("plan.title.many_behind", count=len(behind), parts=len(rows))
    if behind:
        names = [words.member(row["level"], row["key"], 24) for row in behind]
        return words("plan.title.behind", names=format_list(names, locale=words.language))
    return words("plan.title.near" if "missed_within_chance" in verdicts else "plan.title.met")
