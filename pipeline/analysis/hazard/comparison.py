"""The fleet's hazard as it is used to compare: the same model, with the factors not shrunk."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pipeline.analysis.hazard import factors as register
from pipeline.analysis.hazard.factors import FACTORS, OF_THE_UNIT, Factors
from pipeline.analysis.hazard.history import HISTORY, History, ages_on, failed_between
from pipeline.analysis.hazard.model import fit_spells
from pipeline.analysis.hazard.terms import Term, choose_terms
from pipeline.lifetimes import HazardFit, Interval
from pipeline.lifetimes.arrays import Array, allow_nonfinite, floats, normal_deviate
from pipeline.lifetimes.rates import rate_ratio, two_rate_p_value
from pipeline.warehouse.steps import shared

# With fewer failures, terms for the wells' own records would cost more than they correct.
_FAILURES_FOR_WELL_TERMS = 50
# How far the scatter of all wells may raise an error that a field's own wells gave.
_MOST_POOLING = 1.25
# What is held equal between fields. Their conditions are part of what they are.
_NOT_OF_THE_FIELD = {"motor_group", "start_year", *OF_THE_UNIT}


@dataclass(frozen=True)
class Comparison:
    """Arrays are by row of `life`, whose failures are counted by one rule throughout."""

    life: pd.DataFrame
    factors: Factors
    terms: list[Term]
    fit: HazardFit | None
    # The columns of each factor in the fit. The model's own names end in a colon.
    columns: dict[str, Array]

    def inseparable(self, factor: str, runs: "pd.Index[int] | None" = None) -> set[str]:
        """The values whose effect cannot be told from another's, over these runs or all.

        Either the value is known only once a run has stopped, or it repeats a factor that is held
        equal, or it belongs to a unit and too few wells have had both it and another value.
        """
        terms = [term for term in self.terms if term.factor == factor and not term.is_nuisance]
        if any(term.status == "follows_outcome" for term in terms):
            return set(self.factors.categories[factor].cat.categories)
        repeating = [
            term
            for term in terms
            if term.collinear_with and not _is_part_of(term.collinear_with, factor)
        ]
        found = {term.value for term in repeating}
        if repeating and len(repeating) == len(terms):
            found.add(str(terms[0].reference))
        if factor not in OF_THE_UNIT:
            return found
        runs = self.life.index if runs is None else runs
        codes, wells = self.factors.codes(factor)[runs], self.life["well_number"][runs].to_numpy()
        codes, wells = codes[codes >= 0], wells[codes >= 0]
        tied = [x for x in np.unique(codes) if not register.varies_within_wells(codes == x, wells)]
        return found | set(self.factors.categories[factor].cat.categories[tied])

    def contrasts(self, changes: dict[str, Array]) -> tuple[Array, Array]:
        """The fit's, with what the sample of wells adds to the errors.

        The fit takes each well's record as given. Yet by chance one field, say, has more wells
        with a poor record than another, and that is in its ratio.
        """
        assert self.fit
        logs, errors = self.fit.contrasts(changes)
        of_wells = [name for name in self.columns if name.endswith(":")]
        names = _between_wells(self.columns)
        if not (of_wells and changes.keys() & names):
            return logs, errors
        by_record = sum(self.fit.log_ratio(name, self.columns[name]) for name in of_wells)
        design = np.hstack([self.columns[name] - self.columns[name].mean(axis=0) for name in names])
        sizes = {name: (len(logs), self.columns[name].shape[1]) for name in names}
        rows = np.hstack([changes.get(name, np.zeros(size)) for name, size in sizes.items()])
        weights = design @ np.linalg.lstsq(design.T @ design, rows.T)[0]
        wells = self.fit.clusters[np.searchsorted(self.fit.groups, self.life["well_number"])]
        added = [np.linalg.norm(np.bincount(wells, each * by_record)) for each in weights.T]
        # A field that happens to lack the worst wells shows too little scatter of its own.
        of_fleet = np.log(self.fit.level(0.9).high) / normal_deviate(0.9)
        of_one_well = of_fleet / np.linalg.norm(np.bincount(wells) / len(wells))
        pooled = [of_one_well * np.linalg.norm(np.bincount(wells, each)) for each in weights.T]
        return logs, np.hypot(np.clip(pooled, errors, _MOST_POOLING * errors), added)

    def expected_in(self, days: Array, without: Collection[str]) -> Array:
        """Each run's expected failures between these days, but for the named parts of the fit."""
        life, fit = self.life, self.fit
        ages = ages_on(life, days[:, None])
        if fit is None:
            return np.diff(ages, axis=0)
        columns = self.columns | {"cohort:": life["cohort"].to_numpy()}
        logs = sum(fit.log_ratio(name, columns[name]) for name in columns if name not in without)
        by_age = np.diff(fit.cumulative_hazard(ages, life["stratum"].to_numpy()), axis=0)
        return floats(by_age * np.exp(logs) * fit.frailty_of(life["well_number"]))

    def runs_with(self, factor: str, days: Array) -> tuple[pd.DataFrame, Array, Array]:
        """The runs that name the factor, with its `value` and that value's `design_effect`; and
        their failures between these days, observed and expected but for the factor's effect."""
        life = self.life
        values = self.factors.categories[factor].iloc[life.index].set_axis(life.index)
        own = [name for name in self.columns if _is_part_of(name, factor)]
        expected = self.expected_in(days, own)
        observed = floats(failed_between(life, days))
        known = values.notna().to_numpy()
        runs = life[["field", "well_number", "failed"]].assign(value=values)[known]
        runs["design_effect"] = runs["value"].map(self._design_effects(runs, own)).astype(float)
        return runs, observed[:, known], expected[:, known]

    def _design_effects(self, runs: pd.DataFrame, own: list[str]) -> "pd.Series[float]":
        """How many times the variance of each value's log ratio is that of plain counts."""
        by_value = runs.groupby("value", observed=True)
        failures, sizes = by_value["failed"].sum(), by_value.size().to_numpy()[:, None]
        if not (self.fit and self.fit.status == "ok" and own) or len(failures) < 2:
            return pd.Series(1.0, failures.index)
        rows = self.life.index.get_indexer(runs.index)
        changes = {}
        for name in own:
            table = pd.DataFrame(self.columns[name][rows], runs.index)
            sums = table.groupby(runs["value"], observed=True).sum().to_numpy()
            changes[name] = sums / sizes - (sums.sum(axis=0) - sums) / (sizes.sum() - sizes)
        # A field's wells are a sample, and their conditions differ from another's by chance too.
        parts = [self.fit.log_ratio(name, self.columns[name][rows]) for name in own]
        logs = pd.Series(floats(np.sum(parts, axis=0)), runs.index)
        logs -= logs.groupby(runs["value"], observed=True).transform("mean")
        by_well = logs.groupby([runs["value"], runs["well_number"]], observed=True).sum()
        squares, sizes = (by_well**2).groupby("value", observed=True).sum(), sizes.ravel()
        scatter = squares / sizes**2 + (squares.sum() - squares) / (sizes.sum() - sizes) ** 2
        counts = floats(failures)
        plain = 1 / counts.clip(1) + 1 / (counts.sum() - counts).clip(1)
        variance = self.contrasts(changes)[1] ** 2 + floats(scatter)
        return pd.Series((variance / plain).clip(1), failures.index)


@allow_nonfinite
def against_the_rest(
    totals: pd.DataFrame, rivals: list[str], confidence: float
) -> tuple[Interval, Array]:
    """Each row's hazard ratio to its rivals', and its p-value, from `observed`, `expected` and
    `design_effect`. Rivals have the same values in those columns."""
    counts = totals[["observed", "expected"]]
    others = counts.groupby([totals[name] for name in rivals]).transform("sum") - counts
    scatter = totals["design_effect"]
    own, rest = (each["expected"].where(each["expected"] > 1e-9) for each in (counts, others))
    sides = counts["observed"] / scatter, own, others["observed"] / scatter, rest
    p_values = np.where((own + rest).isna(), np.nan, two_rate_p_value(*sides))
    return rate_ratio(*sides, confidence), p_values


def _between_wells(columns: Collection[str]) -> list[str]:
    """The factors that are compared between wells, and not within them."""
    own = [name for name in columns if not name.endswith(":") and name != "start_year"]
    return [name for name in own if f"shares of {name}:" not in columns]


def _is_part_of(name: str, factor: str) -> bool:
    is_of_field = name not in _NOT_OF_THE_FIELD and not name.endswith(":")
    return is_of_field if factor == "field" else name == factor


def _comparison(history: History = HISTORY, factors: Factors = FACTORS) -> Comparison:
    life = history.life
    # Neighbouring numbers may help to forecast, but only named pads widen a comparison.
    pads = life["pad_number"].where(life["has_pad"], -1 - life["well_number"])
    life = life.assign(failed=life["is_compared"], pad_number=pads)
    history, factors = replace(history, life=life), factors.of(history)
    terms = choose_terms(factors, history)
    used: dict[str, list[Array]] = {}
    for term in terms:
        if term.column is not None:
            used.setdefault(term.factor, []).append(floats(term.column))
    columns = {name: np.column_stack(each) for name, each in used.items()}
    if life["failed"].sum() >= _FAILURES_FOR_WELL_TERMS:
        columns |= _well_columns(columns, factors, history)
    effects = {"cohort:": life["cohort"]}
    fit = fit_spells(life, factors=columns, effects=effects) if life["failed"].any() else None
    return Comparison(life, factors, terms, fit, columns)


COMPARISON = shared(_comparison)


def _well_columns(
    columns: dict[str, Array], factors: Factors, history: History
) -> dict[str, Array]:
    """What the units sent to a well, and the age of its first on record, say of the well."""
    rows, wells = history.life.index, history.runs["well_number"].to_numpy()
    added = {}
    for name in factors.categories.columns.intersection(pd.Index(columns)):
        codes = factors.codes(name)
        if name != "motor_group" and register.changes_within_wells(codes, wells):
            added[f"shares of {name}:"] = register.well_shares(codes, history.runs)[rows]
    # Each keeps only what the well's own columns leave, or it would take up some of their effects.
    of_wells = [columns[name] for name in _between_wells(columns | added)]
    added = {name: _unexplained(each, of_wells) for name, each in added.items()}
    others = [each for name, each in (columns | added).items() if name != "start_year"]
    added["entry:"] = _unexplained(register.entry_columns(history)[rows], others)
    return {name: each for name, each in added.items() if each.size}


def _unexplained(columns: Array, others: list[Array]) -> Array:
    """The residuals by least squares, less any column of which nothing is left."""
    design = np.column_stack([np.ones(len(columns)), *others])
    left = columns - design @ np.linalg.lstsq(design.T @ design, design.T @ columns)[0]
    return floats(left[:, left.std(axis=0) > 1e-6])
