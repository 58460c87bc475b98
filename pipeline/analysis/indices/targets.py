"""Plan against fact: each index beside its target, and whether chance could explain the gap."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from pipeline.analysis import DAYS_PER_YEAR
from pipeline.common.names import find_name
from pipeline.lifetimes.rates import poisson_bounds
from pipeline.settings.report import ReportSettings, TargetSettings
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import Result, row_dicts, setting, step


@dataclass(frozen=True)
class Index:
    status_column: str
    more_is_better: bool = False
    # A total grows with the fleet, so the company's target says nothing of one field.
    is_total: bool = False
    # The count that its interval comes from, if it varies as a Poisson count does.
    count: str | None = None


INDICES = {
    "mtbf_days": Index("mtbf_status", more_is_better=True, count="failures"),
    "mtbp_days": Index("mtbf_status", more_is_better=True, count="pulls"),
    "mean_failed_run_days": Index("mtbf_status", more_is_better=True, count="failures"),
    "failures": Index("mtbf_status", is_total=True, count="failures"),
    "availability": Index("mtbf_status", more_is_better=True),
    "saifi": Index("frequency_status"),
    "saidi_hours": Index("downtime_status"),
    "loss": Index("loss_status", is_total=True),
    "lost_oil_t": Index("loss_status", is_total=True),
}
_LOWER_BOUNDS = ("failures_only", "partial_log", "incomplete")
_MEMBER = ("period_kind", "period_start", "level", "key")
_MEMBERS = "from marts.reliability_indices where level in ('company', 'shop', 'field')"
_INTERVALS = f"select {', '.join(_MEMBER)}, index_name, low, high from marts.index_changes"


@step("marts.target_results")
def target_results(
    members: list[Row] = row_dicts(_MEMBERS),
    intervals: list[Row] = row_dicts(_INTERVALS),
    options: ReportSettings = setting("report"),
    confidence: float = setting("rules.confidence"),
) -> Result:
    return against_targets(members, intervals, options, confidence)


def against_targets(
    members: list[Row], intervals: list[Row], options: ReportSettings, confidence: float
) -> list[Row]:
    """`members` are rows of `marts.reliability_indices`, and `intervals` of `index_changes`."""
    names = (*_MEMBER, "index_name")
    known = {tuple(map(row.get, names)): (row["low"], row["high"]) for row in intervals}
    results = []
    for row in members:
        for name, target, is_own in _period_targets(row, options):
            result = {column: row[column] for column in (*_MEMBER, "period_end")}
            result |= {"index_name": name, "target": target, "is_own_target": is_own}
            low, high = _interval(name, row, confidence) or known.get(
                tuple(map(result.get, names)), (None, None)
            )
            result |= {"value": row.get(name), "low": low, "high": high, "shortfall": None}
            if row.get(name) is not None and target:
                excess = row[name] / target - 1
                result["shortfall"] = -excess if INDICES[name].more_is_better else excess
            results.append(result | {"verdict": _verdict(result, row)})
    return results


def _own_targets(options: ReportSettings, level: str, key: str) -> dict[str, float]:
    if level == "company":
        return options.targets.model_dump(exclude_none=True)
    named: Mapping[str, TargetSettings] = getattr(options, f"{level}_targets")
    name = find_name(key, named)
    return named[name].model_dump(exclude_none=True) if name else {}


def targets_of(options: ReportSettings, level: str, key: str) -> dict[str, float]:
    return _without_totals(_own_targets(options, "company", "all")) | _own_targets(
        options, level, key
    )


def as_a_company(options: ReportSettings, shop: str) -> ReportSettings:
    """For a report on one shop. It may have only a part of a field, and so of its totals."""
    fields = {
        name: TargetSettings(**_without_totals(_own_targets(options, "field", name)))
        for name in options.field_targets
    }
    targets = TargetSettings(**targets_of(options, "shop", shop))
    return options.model_copy(update={"targets": targets, "field_targets": fields})


def _without_totals(targets: Mapping[str, float]) -> dict[str, float]:
    return {name: target for name, target in targets.items() if not INDICES[name].is_total}


def doubt(name: str, indices: Row) -> str | None:
    """Why the figure may be wrong by more than chance."""
    if name in ("loss", "lost_oil_t") and indices["downtime_status"] == "mostly_assumed":
        return "mostly_assumed"
    status: str = indices[INDICES[name].status_column]
    if name == "mtbf_days" and status == "stopped_only":
        return "only_stopped_units"
    is_doubted = status in (*_LOWER_BOUNDS, "mostly_assumed", "acts_missing")
    # A pull is one whether or not an act explains it.
    return status if is_doubted and name != "mtbp_days" else None


def _period_targets(row: Row, options: ReportSettings) -> Iterator[tuple[str, float, bool]]:
    own = _own_targets(options, row["level"], row["key"])
    targets = targets_of(options, row["level"], row["key"])
    if row["period_kind"] != "month":
        yield from ((name, target, name in own) for name, target in targets.items())
    elif "failures" in targets:
        yield "failures", targets["failures"] * row["observed_days"] / DAYS_PER_YEAR, True
    elif "mtbf_days" in targets and row["mtbf_low_days"]:
        yield "failures", row["operating_days"] / targets["mtbf_days"], "mtbf_days" in own


def _interval(name: str, row: Row, confidence: float) -> tuple[float | None, float | None] | None:
    if name == "mtbf_days":
        return row["mtbf_low_days"], row["mtbf_high_days"]
    count, value = row.get(INDICES[name].count or ""), row.get(name)
    if count is None or value is None:
        return None
    least, most = map(float, poisson_bounds(count, confidence))
    return (least, most) if name == "failures" else (value * count / most, value * count / least)


def _verdict(result: Row, indices: Row) -> str:
    name, target, low, high = (result[key] for key in ("index_name", "target", "low", "high"))
    # With no failure yet, MTBF is known only to be above its lower bound.
    value = low if result["value"] is None and low and low >= target else result["value"]
    if value is None:
        return "unsure"
    index, doubted = INDICES[name], doubt(name, indices)
    is_met = value >= target if index.more_is_better else value <= target
    # A lower bound can show that a ceiling is passed, but never that it is kept.
    if low is None or (doubted and (is_met or doubted not in _LOWER_BOUNDS)):
        return "unsure"
    if is_met and indices["is_partial"] and not index.more_is_better:
        return "open"
    is_held = low < target and (high is None or target < high)
    return ("met" if is_met else "missed") + ("_within_chance" if is_held else "")
