"""The fleet's hazard as it is used to look ahead, with every effect shrunk."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pipeline.analysis.hazard import factors as register
from pipeline.analysis.hazard.changes import ANY_MAKER, Change, candidates
from pipeline.analysis.hazard.factors import FACTORS, Factors
from pipeline.analysis.hazard.history import HISTORY, History, ages_on, as_life_data, split_at
from pipeline.lifetimes import HazardFit, NoFit, fit_hazard
from pipeline.lifetimes.arrays import Array, Indices, floats
from pipeline.warehouse.steps import shared

_MOST_LABELS, _MOST_COLUMNS = 400, 20
_FEW_BLANKS, _MOST_WITHOUT_MAKER = 0.01, 0.1
_MOST_CHANGES = 3
# A change with lower log odds at first sight is not worth a fit.
_LEAST_ODDS = -2.5
_RECENT_DAYS, _FEWEST_RECENT = 180, 30
# When the units that fail in the coming year, and are not yet installed, will have started.
_NEXT_START_DAY = 120.0


@dataclass(frozen=True)
class Effect:
    """`part` is `conditions`, `repairs`, `cohort`, `period`, `field` or `well`."""

    part: str
    # For each of the history's runs, as it would run today.
    values: NDArray[Any]
    # It changes from one unit of a well to the next.
    varies: bool = False
    of_next_unit: NDArray[Any] | None = None


@dataclass(frozen=True)
class FleetHazard:
    """Runs are given as rows of `history.runs`. With drawn fits, results gain a last axis."""

    history: History
    factors: Factors
    fit: HazardFit
    effects: dict[str, Effect]
    changes: tuple[Change, ...]
    # The runs at risk, cut where the periods of `changes` begin and end.
    spells: pd.DataFrame

    def ratios(self, runs: pd.DataFrame, *parts: str) -> Array:
        """What these parts of the model multiply each run's hazard by."""
        names = [name for name, effect in self.effects.items() if effect.part in parts]
        total = np.zeros((len(runs), *self.fit.params.shape[1:]))
        for name in filter(self.fit.is_supported, names):
            total += self.fit.log_ratio(name, self.effects[name].values[runs.index])
        return np.exp(total) * (self.fit.frailty_of(runs["well_number"]) if "well" in parts else 1)

    def present_ratios(self, runs: pd.DataFrame) -> Array:
        return self.ratios(runs, "well", *(effect.part for effect in self.effects.values()))

    def next_ratios(self, runs: pd.DataFrame) -> Array:
        """For the unit that follows each run in its well. It is like those installed lately."""
        starts = self.history.runs["start_day"]
        since = min(starts.max() - _RECENT_DAYS, starts.nlargest(_FEWEST_RECENT).min())
        total = np.zeros((len(runs), *self.fit.params.shape[1:]))
        for name in filter(self.fit.is_supported, self.effects):
            effect = self.effects[name]
            values = effect.values if effect.of_next_unit is None else effect.of_next_unit
            logs = self.fit.log_ratio(
                name, values[starts >= since if effect.varies else runs.index]
            )
            total += logs.mean(axis=0) if effect.varies else logs
        return np.exp(total) * self.fit.frailty_of(runs["well_number"])

    def accrued(self, runs: pd.DataFrame, ages: Array) -> Array:
        """The baseline's hazard from each row of ages to the next. Runs are the last axis."""
        ages = np.maximum(ages, self.history.rules.min_run_hours / 24)
        return np.diff(self.fit.cumulative_hazard(ages, runs["stratum"].to_numpy()), axis=0)

    def failures_in(self, change: Change) -> int:
        inside = _columns({}, [change], self.spells)[change.name][:, 0] != 0
        return int(self.spells["failed"][inside].sum())

    def expected_in(self, days: Array, *without: str) -> Array:
        """The failures expected of each spell between these days, but for the named effects."""
        spells = self.spells
        logs = np.zeros(len(spells))
        for name, values in _columns(self.effects, self.changes, spells).items():
            if name not in without and self.fit.is_supported(name):
                logs += self.fit.log_ratio(name, values)
        ratios = np.exp(logs) * self.fit.frailty_of(spells["well_number"])
        return floats(self.accrued(spells, ages_on(spells, days[:, None])) * ratios)


def fit_spells(spells: pd.DataFrame, **options: Any) -> HazardFit | None:
    """With a baseline for each motor group, and frailties of wells within pads. Where that has no
    maximum, the plain rate."""
    data = as_life_data(spells)
    options |= {"strata": spells["stratum"], "groups": spells["well_number"]}
    fit = fit_hazard(data, nests=spells["pad_number"], **options)
    if isinstance(fit, NoFit):
        options |= {"min_failures": len(spells) + 1, "start": None}
        fit = fit_hazard(data, **options)
    return None if isinstance(fit, NoFit) else fit


def fleet_hazard(history: History, factors: Factors) -> FleetHazard | None:
    """None with no failure to learn from. `factors` are of all runs."""
    if not history.life["failed"].any():
        return None
    factors = factors.of(history)
    model = _fitted(history, factors, effects_of(history, factors), (), None)
    while model and model.fit.status == "ok" and len(model.changes) < _MOST_CHANGES:
        tried = (_with_change(model, change) for change in _likely_changes(model))
        best = max([model, *filter(None, tried)], key=_log_odds)
        if best is model:
            break
        model = best
    return model


def _of_today(history: History = HISTORY, factors: Factors = FACTORS) -> FleetHazard | None:
    return fleet_hazard(history, factors)


FLEET_HAZARD = shared(_of_today)


def effects_of(history: History, factors: Factors) -> dict[str, Effect]:
    """By name. The model's own names end in a colon, unlike the register's."""
    runs, wells = history.runs, history.runs["well_number"].to_numpy()
    factors = factors.without({"motor_group", "start_year", *register.unusable(factors, history)})
    effects = {
        "cohort:": Effect("cohort", runs["cohort"].to_numpy(), varies=True),
        "entry:": Effect("well", register.entry_columns(history)),
    }
    for name, values in factors.numbers.items():
        column, _ = register.number_column(str(name), values.to_numpy(), history)
        effects[str(name)] = Effect("conditions", column[:, None])
    room = _MOST_LABELS
    for name in map(str, factors.categories):
        codes = _commonest(factors.codes(name), min(room, _MOST_LABELS * 2 // 3))
        if (room := room - len(np.unique(codes))) < 0:
            break
        varies = register.changes_within_wells(codes, wells)
        part = {"repair_state": "repairs", "field": "field"}.get(name, "conditions")
        effects[name] = Effect(part, _coded(codes), varies)
        if varies:
            effects[f"shares of {name}:"] = Effect("well", register.well_shares(codes, runs))
    return effects


def _coded(codes: Indices) -> NDArray[Any]:
    """The labels; or, where some are blank, columns that put a blank at the mean of the rest.

    Running and stopped units often come from different lists. An effect of being blank would
    then be one of being still running.
    """
    if (codes < 0).mean() <= _FEW_BLANKS:
        return codes
    known = codes >= 0
    columns = floats(codes[:, None] == register.by_count(codes)[:_MOST_COLUMNS])
    return columns - np.outer(known, columns[known].mean(axis=0))


def _commonest(codes: Indices, count: int) -> Indices:
    """The rarer values are taken as not known."""
    kept = register.by_count(codes)[: max(count - 1, 1)]
    return np.where(np.isin(codes, kept), codes, -1)


def _fitted(
    history: History,
    factors: Factors,
    effects: dict[str, Effect],
    changes: tuple[Change, ...],
    start: HazardFit | None,
) -> FleetHazard | None:
    periods = [(each.since, each.until) for each in changes if each.kind == "period"]
    spells = split_at(history.life, np.unique(periods))
    spells["maker"] = _makers(factors)[spells.index]
    fit = fit_spells(spells, effects=_columns(effects, changes, spells), start=start)
    return FleetHazard(history, factors, fit, effects, changes, spells) if fit else None


def _makers(factors: Factors) -> Indices:
    """A batch of one maker is sought only where nearly all runs name theirs."""
    makers = factors.categories.get("manufacturer")
    if makers is None or makers.isna().mean() > _MOST_WITHOUT_MAKER:
        return np.full(len(factors.categories), ANY_MAKER)
    return factors.codes("manufacturer")


def _columns(
    effects: dict[str, Effect], changes: Iterable[Change], spells: pd.DataFrame
) -> dict[str, NDArray[Any]]:
    columns = {name: effect.values[spells.index] for name, effect in effects.items()}
    start, maker, day = (spells[name].to_numpy() for name in ("start_day", "maker", "from_day"))
    return columns | {change.name: change.column(start, maker, day) for change in changes}


def _with_change(model: FleetHazard, change: Change) -> FleetHazard | None:
    start, maker = model.history.runs["start_day"].to_numpy(), _makers(model.factors)
    makers = model.effects.get("manufacturer")
    effect = Effect(
        "period" if change.kind == "period" else "cohort",
        change.column(start, maker, 0),
        varies=change.maker == ANY_MAKER or makers is None or makers.varies,
        of_next_unit=change.column(np.full(len(start), _NEXT_START_DAY), maker, 0),
    )
    effects, changes = model.effects | {change.name: effect}, (*model.changes, change)
    return _fitted(model.history, model.factors, effects, changes, model.fit)


def _log_odds(model: FleetHazard) -> float:
    return model.fit.evidence + sum(change.log_prior for change in model.changes)


def _likely_changes(model: FleetHazard) -> list[Change]:
    spells, edges = model.spells, model.history.quarter_edges()
    first = np.searchsorted(edges, model.history.life["observed_day"].min(), side="right") - 1
    # The quarters' own effects would hide a change that lasts.
    expected = model.expected_in(np.append(edges[first:], 0), "cohort:")
    by_period = np.pad(expected.sum(axis=1), (first, 0))
    failed = spells["failed"].to_numpy()
    shape = spells["maker"].max() + 2, len(edges)
    cells = np.ravel_multi_index((spells["maker"], spells["cohort"]), shape, mode="wrap")
    observed_by_cohort, expected_by_cohort = (
        floats(np.bincount(cells, counts, np.prod(shape))).reshape(shape)
        for counts in (failed, expected.sum(axis=0))
    )
    observed = floats(np.histogram(spells["stop_day"][failed], np.append(edges, 0))[0])
    found = candidates((observed_by_cohort, expected_by_cohort), (observed, by_period), edges)
    known = {change.name for change in model.changes}
    return [change for odds, change in found if odds > _LEAST_ODDS and change.name not in known]


def drawn(model: FleetHazard, size: int, rng: np.random.Generator) -> FleetHazard:
    return replace(model, fit=model.fit.draws(size, rng))
