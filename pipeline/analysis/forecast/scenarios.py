"""Simulated stops, counted and priced by draw, member and month."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pipeline.analysis.forecast.process import COUNTED, PLANNED, Process, indices_of, member_indices
from pipeline.analysis.forecast.renewal import month_of, simulate
from pipeline.analysis.hazard.history import History, observed, recent, recent_mean
from pipeline.lifetimes.arrays import Array, Indices

_SUMMED = ("failures", "uncounted", "planned_pulls", "downtime_hours", "lost_oil_t", "cost")


@dataclass(frozen=True)
class Scenarios:
    """One level. Each measure is an array by draw, member and month, of nan if it is not known."""

    keys: list[str]
    measures: dict[str, Array]


@dataclass(frozen=True)
class _Repairs:
    """What fails, and what it costs, as in the recent failures."""

    components: list[str]
    # By kind of failure, draw and component.
    cumulative_shares: Array
    mean_costs: Array
    # The recorded costs, each over its component's mean.
    relative_costs: Array


def simulate_scenarios(
    process: Process, history: History, margin: float, edges: Array, rng: np.random.Generator
) -> dict[str, Scenarios]:
    """`edges` are the days on which the months begin, and that on which the last ends."""
    wells, months = history.wells, len(edges) - 1
    repairs = _recent_repairs(history, process.draws, rng)
    # Planned pulls fall into a last component, which is dropped.
    keys = {level: process.members[level] for level in ("field", "motor_group")}
    keys["component"] = [*repairs.components, "none"]
    sums = {
        level: {name: np.zeros((process.draws, len(members), months)) for name in _SUMMED}
        for level, members in keys.items()
    }
    index = member_indices(wells, process.members)
    failed_component = indices_of(wells["component"], repairs.components)
    is_waiting = wells["is_waiting"].to_numpy()
    oil_tpd = wells["oil_rate_tpd"].to_numpy(float)
    down_share, overrun_days = _downtime_by_wait(history)

    def add(
        draw: Indices, well: Indices, component: Indices, month: Indices, **amounts: Array
    ) -> None:
        for level, members in keys.items():
            member = component if level == "component" else index[level][well]
            cells = (draw * len(members) + member) * months + month
            for name, amount in amounts.items():
                np.add.at(sums[level][name].reshape(-1), cells, amount)

    for stops in simulate(process, wells, edges[-1], rng):
        is_ahead = stops.day >= 0
        pulls = stops.where(is_ahead & (stops.end == PLANNED))
        no_component = np.full(len(pulls.day), len(repairs.components))
        month = month_of(pulls.day, edges)
        add(pulls.draw, pulls.well, no_component, month, planned_pulls=np.ones(len(month)))

        failures = stops.where((stops.end != PLANNED) & (is_ahead | is_waiting[stops.well]))
        is_ahead = failures.day >= 0
        shares = repairs.cumulative_shares[failures.end, failures.draw]
        drawn = (rng.random((len(shares), 1)) > shares).sum(axis=1)
        component = np.where(is_ahead, drawn, failed_component[failures.well])
        cost = repairs.mean_costs[component] * rng.choice(repairs.relative_costs, len(component))
        add(
            failures.draw,
            failures.well,
            component,
            month_of(failures.day, edges),
            failures=1.0 * (is_ahead & (failures.end == COUNTED)),
            uncounted=1.0 * (is_ahead & (failures.end != COUNTED)),
            cost=np.where(is_ahead, cost, 0),
        )

        down_days = np.minimum(failures.wait_days, history.rules.max_idle_days) * down_share
        up_again = failures.day + down_days + overrun_days
        for which, month, days in _by_month(failures.day, up_again, edges):
            draw, well = failures.draw[which], failures.well[which]
            oil = days * oil_tpd[well]
            add(draw, well, component[which], month, downtime_hours=24 * days, lost_oil_t=oil)

    has_repair_costs = not np.isnan(repairs.mean_costs).all()
    has_durations = (history.runs["downtime_days"] > 0).any() or is_waiting.any()
    for measures in sums.values():
        measures["workovers"] = (
            measures["failures"] + measures.pop("uncounted") + measures["planned_pulls"]
        )
        if not has_durations:
            measures["downtime_hours"][:] = np.nan
        if not has_durations or np.isnan(oil_tpd).all():
            measures["lost_oil_t"][:] = np.nan
        measures["cost"] += measures["lost_oil_t"] * margin if has_repair_costs else np.nan
    scenarios = {level: Scenarios(keys[level], measures) for level, measures in sums.items()}
    scenarios["component"] = Scenarios(
        repairs.components, {name: values[:, :-1] for name, values in sums["component"].items()}
    )
    whole = {name: values.sum(axis=1, keepdims=True) for name, values in sums["field"].items()}
    return scenarios | {"company": Scenarios(["all"], whole)}


def _by_month(began: Array, ended: Array, edges: Array) -> Iterator[tuple[Indices, Indices, Array]]:
    """Cut spans at the months' edges: which spans, the month, and their days in it."""
    which = np.flatnonzero(ended > 0)
    month = month_of(began[which], edges)
    while len(which):
        month_end = edges[month + 1]
        yield (
            which,
            month,
            np.minimum(ended[which], month_end) - np.maximum(began[which], edges[month]),
        )
        goes_on = (ended[which] > month_end) & (month_end < edges[-1])
        which, month = which[goes_on], month[goes_on] + 1


def _recent_repairs(history: History, draws: int, rng: np.random.Generator) -> _Repairs:
    failures = observed(history.runs).query("outcome == 'failed'")
    waiting = history.wells[history.wells["is_waiting"]]
    components = sorted({*failures["component"], *waiting["component"]})
    counts = [
        np.bincount(indices_of(recent(kind)["component"], components), minlength=len(components))
        for kind in (failures[failures["is_counted"]], failures[~failures["is_counted"]])
    ]
    # Gamma draws over their sum are the shares' Dirichlet law.
    weights = rng.gamma(np.array(counts)[:, None], size=(2, draws, len(components))).cumsum(axis=2)
    costs = recent(failures.dropna(subset="repair_cost"))
    by_component = costs.groupby("component")["repair_cost"]
    relative_costs = (
        (costs["repair_cost"] / by_component.transform("mean")).dropna().to_numpy(float)
    )
    means = by_component.mean().reindex(components)
    return _Repairs(
        components,
        weights / np.maximum(weights[..., -1:], 1e-300),
        means.fillna(recent_mean(costs, "repair_cost")).to_numpy(float),
        relative_costs if len(relative_costs) else np.ones(1),
    )


def _downtime_by_wait(history: History) -> tuple[float, float]:
    """The share of the wait for the next start that is downtime, and the mean days down after it.

    An act may have the well running again before the register's next start, or only after it.
    """
    failed = observed(history.runs).query("outcome == 'failed'")
    back = failed.dropna(subset="next_start_day")
    waited = (back["next_start_day"] - back["stop_day"]).clip(upper=history.rules.max_idle_days)
    down = back["downtime_days"].fillna(waited)
    within = down.clip(upper=waited)
    share = within.sum() / waited.sum() if waited.sum() > 0 else 1
    return float(share), float((down - within).sum() / max(len(back), 1))
