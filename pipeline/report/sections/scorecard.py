"""The six headline figures, against a year earlier and against the targets."""

import math
from dataclasses import dataclass

from pipeline.report.context import ReportContext
from pipeline.warehouse.database import Row


@dataclass(frozen=True)
class _Headline:
    style: str
    status_column: str
    more_is_better: bool = False
    # A total grows with the fleet, so the company's target says nothing of one field.
    is_total: bool = False


_HEADLINES = {
    "mtbf_days": _Headline("int", "mtbf_status", more_is_better=True),
    "failures": _Headline("int", "mtbf_status", is_total=True),
    "availability": _Headline("pct2", "mtbf_status", more_is_better=True),
    "saifi": _Headline("2", "frequency_status"),
    "saidi_hours": _Headline("auto", "downtime_status"),
    "loss": _Headline("short", "loss_status", is_total=True),
    "lost_oil_t": _Headline("sig", "loss_status", is_total=True),
}
_LOWER_BOUNDS = ("failures_only", "partial_log", "incomplete")
_TESTED = ("better", "worse", "within_chance", "explained_by_age", "relabelled")


@dataclass(frozen=True)
class Tile:
    name: str
    figure: str
    unit: str
    # Each line has a tone: `good`, `bad` or none.
    lines: list[tuple[str, str]]


def tiles(report: ReportContext, period: Row) -> list[Tile]:
    indices, changes = report.indices(period), report.changes(period)
    return [_tile(report, name, indices, changes.get(name, {})) for name in _names(indices)]


def month_lines(report: ReportContext, period: Row) -> list[Row]:
    """The same figures for a table, each beside the same month a year earlier."""
    indices, changes = report.indices(period), report.changes(period)
    lines = []
    for name in _names(indices):
        change = changes.get(name, {})
        # Last year's figure of fewer fields or days must not stand beside this year's of all.
        is_alike = _compared(change) is None
        lines.append(
            {"name": name, "style": _HEADLINES[name].style, "value": indices[name]}
            | {"previous_value": change.get("previous_value") if is_alike else None}
            | {"verdict": change.get("verdict")}
        )
    return lines


def mtbf_statement(report: ReportContext, key: str, period: Row) -> str:
    """The wording under `key` that says as much about MTBF as the records bear out."""
    indices, change = report.indices(period), report.changes(period).get("mtbf_days", {})
    words, compared = report.words, _compared(change)
    if indices["failures"] and not report.lists_running_units:
        case = "only_stopped_units"
    elif indices["mtbf_days"] is None:
        case = "no_failures" if indices["mtbf_low_days"] else "no_operating_time"
    elif change.get("previous_value") and change["verdict"] in _TESTED:
        case = change["verdict"]
    else:
        case = "plain"
    if compared and case in _TESTED and words.has(f"{key}.like_records"):
        sentence = words(f"{key}.{case}", change, indices, mtbf_days=compared)
        return f"{sentence} {words(f'{key}.like_records')}"
    return words(f"{key}.{case}", change, indices)


def _compared(change: Row) -> float | None:
    """The figure that was set against last year's, if that is not the whole period's."""
    compared: float | None = change.get("compared_value")
    is_other = compared is not None and not math.isclose(
        compared, change["value"] or 0, rel_tol=1e-3
    )
    return compared if is_other else None


def _names(indices: Row) -> list[str]:
    left_out = "loss" if indices["loss"] is None else "lost_oil_t"
    return [name for name in _HEADLINES if name != left_out]


def _tile(report: ReportContext, name: str, indices: Row, change: Row) -> Tile:
    words, headline, value = report.words, _HEADLINES[name], indices[name]
    status = indices[headline.status_column]
    if value is None:
        if name == "saidi_hours" and indices["frequency_status"] == "stopped_only":
            status = "stopped_only"
        lines = [(words.term("tile.missing", status), "")]
        return Tile(words(f"tile.name.{name}"), words.show(None), "", lines)
    caveat = _caveat(report, name, indices)
    lines = _against_last_year(report, headline, change)
    if name == "mtbf_days" and indices.get("mtbp_days"):
        lines.append((words("tile.between_pulls", indices), ""))
    lines += _against_target(report, name, indices, caveat)
    if caveat:
        lines.append((words(f"tile.doubt.{caveat}"), ""))
    unit = words.currency if name == "loss" else words(f"tile.unit.{name}", value=value)
    return Tile(words(f"tile.name.{name}"), words.show(value, headline.style), unit, lines)


def _against_last_year(
    report: ReportContext, headline: _Headline, change: Row
) -> list[tuple[str, str]]:
    words = report.words
    if change.get("previous_value") is None:
        return [(words("tile.verdict.no_previous"), "")]
    key = "tile.earlier_part" if change["is_partial"] else "tile.earlier"
    shown = report.shown(headline.style)
    line = words(key, value=shown(change["previous_value"]))
    if (compared := _compared(change)) is not None:
        line = words(
            "tile.like_records", value=shown(change["previous_value"]), now=shown(compared)
        )
    lines = [(line, "")]
    verdict = change["verdict"]
    if verdict in ("better", "worse"):
        # Totals are tested per well in service, so their raw change may point the other way.
        is_relative = change["relative_change"] is not None and headline.style != "pct2"
        case = "per_well" if headline.is_total else "by" if is_relative else "plain"
        tone = "good" if verdict == "better" else "bad"
        lines.append((words(f"tile.{verdict}.{case}", change), tone))
    elif verdict == "within_chance" and headline.is_total:
        lines.append((words("tile.verdict.within_chance_per_well"), ""))
    elif verdict in ("within_chance", "not_comparable", "explained_by_age", "relabelled"):
        lines.append((words(f"tile.verdict.{verdict}"), ""))
    return lines


def _caveat(report: ReportContext, name: str, indices: Row) -> str | None:
    """Why the figure may be wrong by more than chance."""
    if name == "mtbf_days" and not report.lists_running_units:
        return "only_stopped_units"
    if name in ("loss", "lost_oil_t") and indices["downtime_status"] == "mostly_assumed":
        return "mostly_assumed"
    status: str = indices[_HEADLINES[name].status_column]
    return status if status in (*_LOWER_BOUNDS, "mostly_assumed", "acts_missing") else None


def _against_target(
    report: ReportContext, name: str, indices: Row, caveat: str | None
) -> list[tuple[str, str]]:
    words, headline, value = report.words, _HEADLINES[name], indices[name]
    target = getattr(report.options.targets, name)
    if target is None or (headline.is_total and report.field is not None):
        return []
    is_met = value >= target if headline.more_is_better else value <= target
    # A lower bound can show that a ceiling is passed, but never that it is kept.
    if caveat and (is_met or caveat not in _LOWER_BOUNDS):
        case, tone = "unsure", ""
    elif is_met and indices["is_partial"] and not headline.more_is_better:
        case, tone = "open", ""
    else:
        case, tone = ("met", "good") if is_met else ("missed", "bad")
    return [(words(f"tile.target.{case}", target=words.show(target, headline.style)), tone)]
