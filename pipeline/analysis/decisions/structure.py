"""What the structure model says: the system's life, its weakest elements, and a target for each."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize

from pipeline.analysis import DAYS_PER_YEAR
from pipeline.analysis.decisions.structure_file import Element, Structure, read_structure
from pipeline.analysis.survival.models import stored_law
from pipeline.analysis.taxonomy import CODES, Codes
from pipeline.common.code_lists import CodeLists
from pipeline.engineering.block_diagrams import (
    Curves,
    below,
    life_at,
    mean_life,
    minimal_sets,
    survival,
    time_grid,
    top_block,
)
from pipeline.lifetimes import Weibull
from pipeline.lifetimes.arrays import Array
from pipeline.settings.planning import StructureSettings
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import CODE_LISTS, Result, frame, row_dicts, setting, step

TABLES = (
    "marts.structure_summary",
    "marts.structure_curve",
    "marts.structure_elements",
    "marts.structure_cut_sets",
)
_AGES = (0, 90, 180, 365, 730)
_DAYS_AHEAD = (*range(0, 360, 30), 365, *range(390, 720, 30), 730)
# Failures of these are not counted, so no law is fitted to them.
_NOT_ESP = ("tubing", "surface")
_COMPONENT_LAWS = """
    select cause as component, * from marts.competing_risks
    where level = 'company' and axis = 'component' and law is not null
"""
_FAILURES = """
    select
        component,
        coalesce(assembly, 'unknown') as assembly,
        if(is_open, null, downtime_hours) as downtime_hours
    from core.events
    join core.event_losses using (event_id)
    where is_counted
    order by event_id
"""


@dataclass(frozen=True)
class _Leaf:
    """An element's cumulative hazard on the time grid, and where it comes from."""

    hazard: Array
    basis: str
    n_failures: int | None
    repair_hours: float


@dataclass(frozen=True)
class _Model:
    structure: Structure
    leaves: dict[str, _Leaf]
    days: Array
    settings: StructureSettings

    def curve(self, changed: Curves | None = None, name: str | None = None) -> Array:
        return survival(
            self.structure.diagram, {**self._own_curves, **(changed or {})}, self.days, name
        )

    def scaled(self, name: str, factor: float) -> Curves:
        """The curves of the elements within a name, with their failure rates multiplied."""
        within = [each for each in below(self.structure.diagram, name) if each in self.leaves]
        return {each: np.exp(-factor * self.leaves[each].hazard) for each in within}

    def at_mission(self, values: Array) -> float:
        return float(np.interp(self.settings.mission_days, self.days, values))

    @cached_property
    def top(self) -> str:
        return top_block(self.structure.diagram)

    @cached_property
    def _own_curves(self) -> Curves:
        return self.scaled(self.top, 1)


@step(*TABLES)
def structure_model(
    code_lists: CodeLists = CODE_LISTS,
    codes: Codes = CODES,
    failures: pd.DataFrame = frame(_FAILURES),
    fitted: list[Row] = row_dicts(_COMPONENT_LAWS),
    settings: StructureSettings = setting("planning.structure"),
) -> Result:
    allowed = {axis: set(listed).difference(_NOT_ESP) for axis, listed in codes.items()}
    structure = read_structure(code_lists.path("structure.csv"), allowed)
    days = time_grid([settings.mission_days, *np.add.outer(_AGES, _DAYS_AHEAD).ravel()])
    laws = {row["component"]: row for row in fitted}
    leaves = {
        name: _leaf(element, laws, failures, days) for name, element in structure.elements.items()
    }
    model = _Model(structure, leaves, days, settings)
    # With no failure on record, a fitted element would pass for a perfect one.
    if not laws and any(element.component for element in structure.elements.values()):
        return {table: [] for table in TABLES}

    factor = _target_rate_factor(model)
    elements = _elements(model, factor)
    chances = {name: model.at_mission(model.curve(name=name)) for name in leaves}
    cuts, has_all_cuts = minimal_sets(
        structure.diagram, {name: 1 - p for name, p in chances.items()}, cuts=True
    )
    paths, has_all_paths = minimal_sets(structure.diagram, chances, cuts=False)
    # Units that wait cold last longer than the path sets allow for.
    has_standby = any(block.is_standby for block in structure.diagram.values())
    # In a series system both bounds equal the reliability, and may round to its wrong side.
    reliability = model.at_mission(model.curve())
    lower = min(math.prod(1 - p for p, _ in cuts), reliability)
    upper = max(1 - math.prod(1 - p for p, _ in paths), reliability)
    bounds = {
        "reliability_lower_bound": lower if has_all_cuts else None,
        "reliability_upper_bound": upper if has_all_paths and not has_standby else None,
    }
    cut_sets = [
        {"rank": rank, "elements": " + ".join(sorted(names)), "size": len(names), "p_fail": chance}
        for rank, (chance, names) in enumerate(cuts, 1)
    ]
    summary = _summary(model, elements) | bounds | {"target_rate_factor": factor}
    return dict(zip(TABLES, ([summary], _curve(model), elements, cut_sets), strict=True))


def _leaf(element: Element, laws: dict[str, Any], failures: pd.DataFrame, days: Array) -> _Leaf:
    stated_repair = math.nan if element.repair_hours is None else element.repair_hours
    if element.component is None:
        scale = element.mean_life_days / math.gamma(1 + 1 / element.shape)
        hazard = Weibull(element.shape, scale).cumulative_hazard(days)
        return _Leaf(_scaled_hazard(hazard, element.rate_factor), "stated", None, stated_repair)
    of_component = failures[failures["component"] == element.component]
    own = of_component
    if element.assembly:
        own = own[own["assembly"] == element.assembly]
    if own.empty or element.component not in laws:
        return _Leaf(np.zeros(len(days)), "no_failures", 0, stated_repair)
    hazard = stored_law(laws[element.component]).cumulative_hazard(days)
    return _Leaf(
        _scaled_hazard(hazard, element.rate_factor * len(own) / len(of_component)),
        "share_of_fit" if element.assembly else "fitted",
        len(own),
        own["downtime_hours"].mean() if element.repair_hours is None else stated_repair,
    )


def _scaled_hazard(hazard: Array, factor: float) -> Array:
    """Kept finite, so that a factor of zero gives zero."""
    return np.minimum(hazard, 1e100) * factor


def _target_rate_factor(model: _Model) -> float:
    """One factor for all elements allocates the target in proportion to their rates."""

    def excess_life(log_factor: float) -> float:
        curve = model.curve(model.scaled(model.top, math.exp(log_factor)))
        return min(mean_life(curve, model.days) / model.settings.target_life_days, 1e9) - 1

    if excess_life(-25) < 0 or excess_life(25) > 0:
        return math.nan
    return math.exp(optimize.brentq(excess_life, -25, 25, xtol=1e-9))


def _elements(model: _Model, target_factor: float) -> pd.DataFrame:
    diagram, days, settings = model.structure.diagram, model.days, model.settings
    system = model.curve()
    parents = {part: name for name, block in reversed(diagram.items()) for part in block.parts}
    rows: dict[str, dict[str, Any]] = {}
    for name in below(diagram, model.top)[1:]:
        reliability = model.at_mission(model.curve(name=name))
        target = model.at_mission(model.curve(model.scaled(name, target_factor), name))
        perfect, failed = (model.curve({name: np.full(len(days), state)}) for state in (1.0, 0.0))
        improved = model.curve(model.scaled(name, 1 - settings.improvement_share))
        leaf = model.leaves.get(name)
        rows[name] = _labels(model, name) | {
            "parent": parents[name],
            "is_block": leaf is None,
            "basis": leaf.basis if leaf else model.structure.lines[name]["kind"],
            "n_failures": leaf.n_failures if leaf else None,
            "repair_hours": leaf.repair_hours if leaf else None,
            "p_fail": 1 - reliability,
            "rate_per_year": _yearly_rate(reliability, settings),
            "birnbaum": max(model.at_mission(perfect - failed), 0),
            "reliability_gain": max(model.at_mission(improved - system), 0),
            "life_gain_days": max(mean_life(improved, days) - mean_life(system, days), 0),
            "target_rate_per_year": _yearly_rate(target, settings),
            "target_reliability": target,
        }
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("element").sort_index()
    # How fast the system's reliability falls as the element's rate is scaled up.
    leaves = table[~table["is_block"]]
    weight = leaves["birnbaum"] * (1 - leaves["p_fail"]) * leaves["rate_per_year"]
    share = weight / weight.sum()
    within = [share.filter(below(diagram, name)).sum(min_count=1) for name in table.index]
    return table.assign(
        depth=[_depth(name, parents) for name in table.index],
        failure_share=np.minimum(within, 1),
        weakness_rank=share[share > 0].round(12).rank(method="first", ascending=False),
        target_mtbf_days=DAYS_PER_YEAR / table["target_rate_per_year"],
    ).reset_index()


def _depth(name: str, parents: dict[str, str]) -> int:
    return 1 + _depth(parents[name], parents) if name in parents else 0


def _yearly_rate(reliability: float, settings: StructureSettings) -> float:
    return abs(math.log(max(reliability, 1e-300))) * DAYS_PER_YEAR / settings.mission_days


def _labels(model: _Model, name: str) -> dict[str, Any]:
    """A copy's number follows the label, to tell it from the other copies."""
    line = model.structure.lines[name]
    copy = "".join(f" {number}" for number in re.findall(r"\[\d+\]", name))
    return {column: (line[column] or line["name"]) + copy for column in ("label_en", "label_ru")}


def _summary(model: _Model, elements: pd.DataFrame) -> dict[str, Any]:
    curve, settings = model.curve(), model.settings
    life, reliability = mean_life(curve, model.days), model.at_mission(curve)
    timed = elements.dropna(subset="repair_hours")
    weight = timed["failure_share"].sum()
    mttr_hours = (
        (timed["failure_share"] * timed["repair_hours"]).sum() / weight if weight else math.nan
    )
    availability = 1 / (1 + mttr_hours / 24 / life) if life else 0
    return _labels(model, model.top) | {
        "system": model.top,
        "mission_days": settings.mission_days,
        "reliability": reliability,
        "mean_life_days": life,
        "median_life_days": life_at(0.5, curve, model.days),
        "b10_days": life_at(0.9, curve, model.days),
        "mttr_hours": mttr_hours,
        "p_repair_in_time": -math.expm1(-24 * settings.repair_deadline_days / mttr_hours)
        if mttr_hours
        else 1,
        "availability": availability,
        "operational_readiness": availability * reliability,
        "target_life_days": settings.target_life_days,
        "improvement_share": settings.improvement_share,
    }


def _curve(model: _Model) -> list[dict[str, Any]]:
    reliability = dict(zip(model.days, model.curve(), strict=True))
    return [
        {
            "age_days": age,
            "days_ahead": ahead,
            "p_fail": max(1 - reliability[age + ahead] / reliability[age], 0),
        }
        for age in _AGES
        if reliability[age] > 1e-9
        for ahead in _DAYS_AHEAD
    ]
