"""The fleet's hazard as it is used to compare: the same model, with the factors not shrunk."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pipeline.analysis.hazard import factors as register
from pipeline.analysis.hazard.factors import FACTORS, OF_THE_UNIT, Factors
from pipeline.analysis.hazard.history import HISTORY, History, ages_on
from pipeline.analysis.hazard.model import fit_spells
from pipeline.analysis.hazard.terms import Term, choose_terms
from pipeline.lifetimes import HazardFit, Interval
from pipeline.lifetimes.arrays import Array, allow_nonfinite, floats
from pipeline.lifetimes.rates import rate_ratio, two_rate_p_value
from pipeline.warehouse.steps import shared

# With fewer failures, terms for the wells' own records would cost more than they correct.
_FAILURES_FOR_WELL_TERMS = 50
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

    def tied_to_wells(self, factor: str, runs: "pd.Index[int] | None" = None) -> set[str]:
        """The values of a unit's factor that too few wells have had along with another, so that
        their effect cannot be told from their wells'. By default, over all the runs."""
        runs = self.life.index if runs is None else runs
        if factor not in OF_THE_UNIT:
            return set()
        codes, wells = self.factors.codes(factor)[runs], self.life["well_number"][runs].to_numpy()
        codes, wells = codes[codes >= 0], wells[codes >= 0]
        tied = [x for x in np.unique(codes) if not register.varies_within_wells(codes == x, wells)]
        return set(self.factors.categories[factor].cat.categories[tied])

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
        period = np.searchsorted(days, life["stop_day"].fillna(0), side="right") - 1
        observed = floats(life["failed"].to_numpy() & (period == np.arange(len(days) - 1)[:, None]))
        known = values.notna().to_numpy()
        effects = values.map(self._design_effects(values[known], known, own)).astype(float)
        runs = life[["field"]].assign(value=values, design_effect=effects)
        return runs[known], observed[:, known], expected[:, known]

    def _design_effects(self, values: "pd.Series[str]", known: Array, own: list[str]) -> dict:
        """How many times the variance of each value's log ratio is that of plain counts."""
        failures = self.life["failed"][known].groupby(values, observed=True).sum()
        if not (self.fit and own) or len(failures) < 2:
            return dict.fromkeys(failures.index, 1.0)
        runs = values.value_counts()[failures.index].to_numpy()[:, None]
        changes = {}
        for name in own:
            sums = (
                pd.DataFrame(self.columns[name][known], values.index)
                .groupby(values, observed=True)
                .sum()
                .to_numpy()
            )
            changes[name] = sums / runs - (sums.sum(axis=0) - sums) / (runs.sum() - runs)
        plain = 1 / failures.clip(lower=1) + 1 / (failures.sum() - failures).clip(lower=1)
        return dict((self.fit.contrasts(changes)[1] ** 2 / plain).clip(lower=1))


@allow_nonfinite
def against_the_rest(
    totals: pd.DataFrame, rivals: list[str], confidence: float
) -> tuple[Interval, Array]:
    """Each row's hazard ratio to its rivals', and its p-value, from `observed`, `expected` and
    `design_effect`. Rivals have the same values in those columns."""
    counts = totals[["observed", "expected"]]
    others = counts.groupby([totals[name] for name in rivals]).transform("sum") - counts
    own, rest = (
        (
            each["observed"] / totals["design_effect"],
            each["expected"].where(each["expected"] > 1e-9),
        )
        for each in (counts, others)
    )
    is_alone = own[1].isna() | rest[1].isna()
    return rate_ratio(*own, *rest, confidence), np.where(
        is_alone, np.nan, two_rate_p_value(*own, *rest)
    )


def _is_part_of(name: str, factor: str) -> bool:
    return name not in _NOT_OF_THE_FIELD if factor == "field" else name == factor


def _comparison(history: History = HISTORY, factors: Factors = FACTORS) -> Comparison:
    life = history.life.assign(failed=history.life["is_compared"])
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
    # Only the part that the other columns leave, or it would take up some of their effects.
    entry = register.entry_columns(history)[rows]
    others = [each for name, each in (columns | added).items() if name != "start_year"]
    design = np.column_stack([np.ones(len(rows)), *others])
    left = entry - design @ np.linalg.lstsq(design.T @ design, design.T @ entry)[0]
    left = left[:, left.std(axis=0) > 1e-6]
    return added | ({"entry:": left} if left.size else {})
