"""The six headline figures, against a year earlier and against the targets."""

import math
from dataclasses import dataclass

from pipeline.analysis.indices.targets import INDICES, doubt
from pipeline.report.context import ReportContext
from pipeline.warehouse.database import Row

_STYLES = {
    "mtbf_days": "int",
    "failures": "int",
    "availability": "pct2",
    "saifi": "2",
    "saidi_hours": "auto",
    "loss": "short",
    "lost_oil_t": "sig",
}
_TESTED = ("better", "worse", "within_chance", "explained_by_age", "relabelled")


@dataclass(frozen=True)
class Tile:
    name: str
    figure: str
    unit: str
    # Each line has a tone: `good`, `bad` or none.
    lines: list[tuple[str, str]]


def tiles(report: ReportContext, period: Row) -> list[Tile]:
    indices, changes = report.with_mtbf_status(report.indices(period)), report.changes(period)
    results = {
        row["index_name"]: row
        for row in report.targets(period)
        if row.items() >= report.member.items()
    }
    return [
        _tile(report, name, indices, changes.get(name, {}), results.get(name))
        for name in _names(indices)
    ]


def month_lines(report: ReportContext, period: Row) -> list[Row]:
    """The same figures for a table, each beside the same month a year earlier."""
    indices, changes = report.indices(period), report.changes(period)
    lines = []
    for name in _names(indices):
        change = changes.get(name, {})
        # Last year's figure of fewer fields or days must not stand beside this year's of all.
        is_alike = _compared(change) is None
        lines.append(
            {"name": name, "style": _STYLES[name], "value": indices[name]}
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
    return [name for name in _STYLES if name != left_out]


def _tile(report: ReportContext, name: str, indices: Row, change: Row, result: Row | None) -> Tile:
    words, value, status = report.words, indices[name], indices[INDICES[name].status_column]
    if value is None:
        if name == "saidi_hours" and indices["frequency_status"] == "stopped_only":
            status = "stopped_only"
        lines = [(words.term("tile.missing", status), "")]
        return Tile(words(f"tile.name.{name}"), words.show(None), "", lines)
    lines = _against_last_year(report, name, change)
    if name == "mtbf_days" and indices.get("mtbp_days"):
        lines.append((words("tile.between_pulls", indices), ""))
    if result:
        target = words.show(result["target"], _STYLES[name])
        tone = {"met": "good", "missed": "bad"}.get(result["verdict"], "")
        lines.append((words(f"tile.target.{result['verdict']}", target=target), tone))
    if caveat := doubt(name, indices):
        lines.append((words(f"tile.doubt.{caveat}"), ""))
    unit = words.currency if name == "loss" else words(f"tile.unit.{name}", value=value)
    return Tile(words(f"tile.name.{name}"), words.show(value, _STYLES[name]), unit, lines)


def _against_last_year(report: ReportContext, name: str, change: Row) -> list[tuple[str, str]]:
    words, style, is_total = report.words, _STYLES[name], INDICES[name].is_total
    if change.get("previous_value") is None:
        return [(words("tile.verdict.no_previous"), "")]
    key = "tile.earlier_part" if change["is_partial"] else "tile.earlier"
    shown = report.shown(style)
    line = words(key, value=shown(change["previous_value"]))
    if (compared := _compared(change)) is not None:
        line = words(
            "tile.like_records", value=shown(change["previous_value"]), now=shown(compared)
        )
    lines = [(line, "")]
    verdict = change["verdict"]
    if verdict in ("better", "worse"):
        # Totals are tested per well in service, so their raw change may point the other way.
        is_relative = change["relative_change"] is not None and style != "pct2"
        case = "per_well" if is_total else "by" if is_relative else "plain"
        tone = "good" if verdict == "better" else "bad"
        lines.append((words(f"tile.{verdict}.{case}", change), tone))
    elif verdict == "within_chance" and is_total:
        lines.append((words("tile.verdict.within_chance_per_well"), ""))
    elif verdict in ("within_chance", "not_comparable", "explained_by_age", "relabelled"):
        lines.append((words(f"tile.verdict.{verdict}"), ""))
    return lines
