"""Failures: which parts, how and why, how suddenly and how early."""

from collections.abc import Sequence
from itertools import groupby

from pipeline.report.charts.canvas import FULL_WIDTH, HALF_WIDTH
from pipeline.report.charts.fishbone import Bone, Side, fishbone
from pipeline.report.charts.ranked import Bar, bar_chart
from pipeline.report.context import Exhibit, ReportContext
from pipeline.report.excerpts import first, left_out
from pipeline.report.sections.fleet import census
from pipeline.warehouse.database import Row

_PARETO_ROWS, _MODES_A_SIDE, _CATEGORIES = 10, 4, 8
# A diagram taller than a third of a page could leave that much of the page before it empty.
_RIBS = {"mode": 3, "category": 4}


def section(report: ReportContext) -> Row:
    year = report.indices(report.whole_year)
    return {
        "year": year,
        "reconciliation": _reconciliation(report, year),
        "pareto": _pareto(report),
        "by_branch": _by_branch(report),
        "by_category": _by_category(report),
        "halves": [each for each in (_onset(report), _premature(report, year)) if each],
    }


def _reconciliation(report: ReportContext, year: Row) -> str:
    """The one place that sets all the failures beside the counted ones."""
    if year["all_failures"] == year["failures"]:
        return ""
    return report.words("failures.reconciliation", census(report), year)


def component_statement(report: ReportContext) -> str | None:
    return _leading_label(report, "component", "failures.pareto.title")


def _breakdown(report: ReportContext, axis: str) -> list[Row]:
    return report.of_year("marts.failure_breakdown", "pareto_rank", kind="failure", axis=axis)


def _known(rows: Sequence[Row], column: str = "code") -> list[Row]:
    return [row for row in rows if row[column] != "unknown"]


def _leading_label(report: ReportContext, axis: str, key: str) -> str | None:
    rows = _breakdown(report, axis)
    if not (known := _known(rows)):
        return None
    ranked = [(report.words.term(axis, row["code"]), row["events"]) for row in known]
    is_outnumbered = any(row["events"] > known[0]["events"] for row in rows)
    return report.leader(f"{key}_of_known" if is_outnumbered else key, ranked, known[0])


def _pareto(report: ReportContext) -> Exhibit | None:
    words, title = report.words, component_statement(report)
    if title is None:
        return None
    rows = first(_breakdown(report, "component"), _PARETO_ROWS)
    bars = [
        Bar(
            words.term("component", row["code"]),
            row["events"],
            words("chart.count_and_share", count=row["events"], share=row["share"]),
            stressed=row["events"] == rows[0]["events"],
            cumulative=row["cumulative_share"],
            cumulative_text=words.show(row["cumulative_share"], "pct"),
        )
        for row in rows
    ]
    unit, cumulative = words("chart.axis.failures"), words("chart.cumulative")
    chart = bar_chart(bars, FULL_WIDTH, report.colours, unit, cumulative)
    return Exhibit(title, words("failures.pareto.about", rows[0]), chart, left_out(words, rows))


def _by_branch(report: ReportContext) -> Exhibit | None:
    """The modes of the largest branch are above the spine, and the others below."""
    words, title = report.words, _leading_label(report, "mode", "failures.branches.title")
    if title is None:
        return None
    order = "branch_events desc, branch, mode_events desc, mode, rank_in_mode"
    tree = report.of_year("marts.cause_tree", order, kind="failure")
    known = _known(tree, "mode")
    above = [row for row in known if row["branch"] == known[0]["branch"]]
    upper, lower = _branch_side(report, above), _branch_side(report, known[len(above) :])
    unknown = next((row["mode_events"] for row in tree if row["mode"] == "unknown"), 0)
    bones = [*upper.bones, *lower.bones]
    has_more_modes = len(bones) < len({row["mode"] for row in known})
    is_cut = has_more_modes or _ribs(bones) < len(_known(known, "cause"))
    note = _not_drawn(report, "branches", unknown, is_cut)
    chart = fishbone(words("failures.head", tree[0]), upper, lower, report.colours)
    return Exhibit(title, words("failures.branches.about"), chart, note)


def _branch_side(report: ReportContext, causes: Sequence[Row]) -> Side:
    words = report.words
    modes = sorted(_grouped(causes, "mode"), key=lambda rows: -rows[0]["mode_events"])
    bones = [
        _bone(report, "mode", rows[0], [(row["cause"], row["events"]) for row in rows])
        for rows in modes[:_MODES_A_SIDE]
    ]
    banners = [
        words("failures.branches.banner", rows[0], name=words.term("branch", rows[0]["branch"]))
        for rows in _grouped(causes, "branch")
    ]
    return Side(bones, " · ".join(banners))


def _by_category(report: ReportContext) -> Exhibit | None:
    words, title = report.words, _leading_label(report, "category", "failures.categories.title")
    if title is None:
        return None
    order = "category_events desc, category, cause_events desc, cause"
    tree = report.of_year("marts.cause_tree", order, kind="failure")
    bones = []
    for rows in _grouped(_known(tree, "category"), "category"):
        causes = [(same[0]["cause"], same[0]["cause_events"]) for same in _grouped(rows, "cause")]
        bones.append(_bone(report, "category", rows[0], causes))
    # A category with no failures keeps its bone: that is a finding too.
    present = {row["category"] for row in tree}
    bones += [
        Bone(words.term("category", row["code"]), words.show(0))
        for row in _known(report.published.rows("core.taxonomy", "position", axis="category"))
        if row["code"] not in present
    ]
    above, below = Side(bones[:_CATEGORIES:2]), Side(bones[1:_CATEGORIES:2])
    unknown = next((row["cause_events"] for row in tree if row["cause"] == "unknown"), 0)
    is_cut = _ribs(bones[:_CATEGORIES]) < len({row["cause"] for row in _known(tree, "category")})
    note = _not_drawn(report, "categories", unknown, is_cut)
    chart = fishbone(words("failures.head", tree[0]), above, below, report.colours)
    return Exhibit(title, words("failures.categories.about"), chart, note)


def _ribs(bones: Sequence[Bone]) -> int:
    return sum(len(bone.ribs) for bone in bones)


def _not_drawn(report: ReportContext, chart: str, unknown: int, is_cut: bool) -> str:
    notes = [report.words(f"failures.{chart}.unknown", count=unknown)] if unknown else []
    notes += [report.words("failures.leading_only")] if is_cut else []
    return " ".join(notes)


def _bone(report: ReportContext, axis: str, row: Row, causes: Sequence[tuple[str, int]]) -> Bone:
    words = report.words
    ribs = [(words.term("cause", code), words.show(n)) for code, n in causes if code != "unknown"]
    return Bone(words.term(axis, row[axis]), words.show(row[f"{axis}_events"]), ribs[: _RIBS[axis]])


def _grouped(rows: Sequence[Row], column: str) -> list[list[Row]]:
    return [list(same) for _, same in groupby(rows, lambda row: row[column])]


def _onset(report: ReportContext) -> Exhibit | None:
    words, rows = report.words, _breakdown(report, "onset")
    if not (known := _known(rows)):
        return None
    top = next((row for row in known if row["code"] == "gradual"), known[0])
    bars = [
        Bar(
            words.term("onset", row["code"]),
            row["events"],
            words("chart.count_and_share", count=row["events"], share=row["share"]),
            stressed=row is top,
        )
        for row in rows
    ]
    chart = bar_chart(bars, HALF_WIDTH, report.colours, words("chart.axis.failures"))
    title = words(f"failures.onset.{top['code']}", top)
    return Exhibit(title, words("failures.onset.about"), chart, words("failures.onset.note"))


def _premature(report: ReportContext, year: Row) -> Exhibit | None:
    words = report.words
    order = "cause_group = 'unknown', group_failures desc, cause_group, failures desc, cause"
    causes = report.of_year("marts.premature_causes", order)
    if not _known(causes, "cause_group"):
        return None
    groups = [rows[0] for rows in _grouped(causes, "cause_group")]
    bars = [
        Bar(
            words.term("cause_group", row["cause_group"]),
            row["group_failures"],
            words("chart.count_and_share", count=row["group_failures"], share=row["group_share"]),
            stressed=row is groups[0],
        )
        for row in groups
    ]
    chart = bar_chart(bars, HALF_WIDTH, report.colours, words("chart.axis.failures"))
    title, about = words("failures.premature.title", year), words("failures.premature.about")
    return Exhibit(title, about, chart, words("failures.premature.note", year))
