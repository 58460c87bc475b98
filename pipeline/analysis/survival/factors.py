"""What the register holds about each run, made into columns that a regression can use."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pipeline.lifetimes.arrays import Array, Flags, floats
from pipeline.warehouse.steps import derived, frame

_RUNS = """
    select
        run_id,
        nullif(motor_group, 'unknown') as motor_group,
        case when repairs_before = 0 then 'new' when repairs_before > 0 then 'repaired' end
            as repair_state,
        nullif(manufacturer, 'unknown') as manufacturer,
        nullif(field, 'unknown') as field,
        year(started_at) + (dayofyear(started_at) - 1) / 366 as start_year,
        oil_rate_tpd,
        outcome = 'running' as is_running,
        dense_rank() over (order by runs.field, well) as well_number
    from core.runs as runs
    order by run_id
"""
_CONDITIONS = """
    select condition, list(run_id) as run_ids, list(value) as amounts
    from staging.run_conditions
    where value is not null
    group by condition
    order by count(*) desc, condition
"""
_CATEGORIES = ["motor_group", "repair_state", "manufacturer", "field"]
_USUAL_STEPS = {
    "depth_m": 100,
    "temperature_c": 10,
    "solids_mg_l": 100,
    "water_cut_pct": 10,
    "start_year": 1,
}
FAILURES_PER_TERM = 10
_MOST_TERMS = 50
_LEAST_SHARE_KNOWN = 0.2
# A variance inflation of 20.
_LEAST_OWN_VARIANCE = 0.05


@dataclass(frozen=True)
class Factors:
    """Every run, by `run_id`. What is not known is null."""

    categories: pd.DataFrame
    numbers: pd.DataFrame
    is_running: Flags
    well_number: Array


@dataclass(frozen=True)
class Term:
    """A column of the regression over all runs, or the reason why there is none."""

    factor: str
    value: str
    applies: Flags
    missing: Flags
    column: Array | None = None
    status: str = "ok"
    reference: str | None = None
    step: float | None = None
    collinear_with: str | None = None
    # Marks the runs with a missing or rare value, so that they bias no other term. Not reported.
    is_nuisance: bool = False

    def left_out(self, status: str, collinear_with: str | None = None) -> "Term":
        return replace(self, column=None, status=status, collinear_with=collinear_with)


@dataclass(frozen=True)
class Sample:
    """Which of all the runs are in the life data, and how they ended."""

    included: Flags
    failed: Flags
    time: Array


def _factors(
    runs: pd.DataFrame = frame(_RUNS), measured: pd.DataFrame = frame(_CONDITIONS)
) -> Factors:
    runs = runs.set_index("run_id")
    conditions = {
        name: pd.Series(floats(amounts), np.asarray(run_ids)).reindex(runs.index)
        for name, run_ids, amounts in measured.itertuples(index=False)
        if name not in _CATEGORIES
    }
    own = {name: runs[name].astype(float) for name in ("start_year", "oil_rate_tpd")}
    return Factors(
        runs[_CATEGORIES],
        pd.DataFrame(conditions | own),
        runs["is_running"].to_numpy(bool),
        runs["well_number"].to_numpy(float),
    )


FACTORS = derived(_factors)


def choose_terms(factors: Factors, sample: Sample) -> list[Term]:
    """All terms. Where they must compete, a fixed order decides: choosing by significance would
    make every p-value too small."""

    def categories(*names: str) -> Iterator[Term]:
        for name in names:
            yield from _category_terms(name, factors.categories[name], sample)

    def numbers(usual: bool) -> Iterator[Term]:
        for name, values in factors.numbers.items():
            if (name in _USUAL_STEPS) == usual:
                yield from _number_terms(str(name), values.to_numpy(), factors.is_running, sample)

    terms = [
        *categories("motor_group", "repair_state"),
        *numbers(usual=True),
        *categories("manufacturer"),
        *numbers(usual=False),
        *categories("field"),
    ]
    return list(_independent(terms, sample))


def _category_terms(name: str, values: "pd.Series[str]", sample: Sample) -> Iterator[Term]:
    codes, labels = pd.factorize(values, sort=True)
    missing = codes < 0
    failures = np.bincount(codes[sample.failed & ~missing], minlength=len(labels))
    order = np.argsort(-failures, kind="stable")
    if len(labels) < 2:
        status = "constant" if len(labels) else "mostly_missing"
        yield Term(name, "", ~missing, missing, status=status)
        return
    base, *others = range(len(labels)) if name == "repair_state" else order
    rest = missing.copy()
    for code in others:
        members = codes == code
        term = Term(name, labels[code], members, missing, floats(members), reference=labels[base])
        if min(failures[code], failures[base]) < FAILURES_PER_TERM:
            rest |= members
            term = term.left_out("too_few_failures")
        yield term
    if failures[base] >= FAILURES_PER_TERM:
        yield from _nuisance_term(name, rest, sample)


def _number_terms(name: str, values: Array, is_running: Flags, sample: Sample) -> Iterator[Term]:
    known = np.isfinite(values)
    term = Term(name, "", known, ~known)
    if reason := _unusable_reason(values, known, is_running, sample):
        yield term.left_out(reason)
        return
    seen = values[known & sample.included]
    # One mistyped depth must not set the slope.
    low, high = np.quantile(seen, [0.01, 0.99], method="nearest")
    margin = (high - low) / 2 or np.inf
    clipped = np.clip(values, low - margin, high + margin)
    seen = clipped[known & sample.included]
    step = _USUAL_STEPS.get(name) or 10.0 ** round(math.log10(seen.std()))
    yield replace(term, column=np.where(known, clipped - seen.mean(), 0) / step, step=step)
    yield from _nuisance_term(name, ~known, sample)


def _unusable_reason(values: Array, known: Flags, is_running: Flags, sample: Sample) -> str | None:
    seen = known & sample.included
    # A teardown measurement or a repair bill would "predict" the failure that it follows.
    for ended in (sample.failed, ~is_running):
        after, before = known[sample.included & ended], known[sample.included & ~ended]
        if min(after.sum(), len(before)) >= FAILURES_PER_TERM and before.mean() < after.mean() / 5:
            return "follows_outcome"
    if seen.sum() <= _LEAST_SHARE_KNOWN * sample.included.sum():
        return "mostly_missing"
    if np.ptp(values[seen]) <= 1e-9 * np.abs(values[seen]).max():
        return "constant"
    at_failure = values[seen & sample.failed]
    if len(at_failure) < FAILURES_PER_TERM:
        return "too_few_failures"
    # Such as a flag that few failures have, or that all of them have.
    if np.count_nonzero(at_failure != np.median(at_failure)) < FAILURES_PER_TERM / 2:
        return "too_few_failures"
    lives = sample.time[seen & sample.failed]
    if np.ptp(lives) and abs(np.corrcoef(at_failure, lives)[0, 1]) > 0.9:
        return "follows_outcome"
    return None


def _nuisance_term(name: str, members: Flags, sample: Sample) -> Iterator[Term]:
    if np.count_nonzero(members & sample.failed) >= FAILURES_PER_TERM:
        yield Term(name, "", members, members, floats(members), is_nuisance=True)


def _independent(terms: list[Term], sample: Sample) -> Iterator[Term]:
    """Keep each term that the earlier ones do not explain, up to one per ten failures."""
    most = min(int(sample.failed.sum()) // FAILURES_PER_TERM, _MOST_TERMS)
    columns = np.empty((most, np.count_nonzero(sample.included)))
    correlations = np.eye(most)
    kept: list[str] = []
    for term in terms:
        size = len(kept)
        if term.column is None:
            yield term
        elif size == most:
            yield term.left_out("too_many_terms")
        else:
            centred = term.column[sample.included] - term.column[sample.included].mean()
            columns[size] = centred / np.linalg.norm(centred)
            shared = columns[:size] @ columns[size]
            explained = shared @ np.linalg.solve(correlations[:size, :size], shared)
            if 1 - explained < _LEAST_OWN_VARIANCE:
                yield term.left_out("collinear", kept[int(np.abs(shared).argmax())])
            else:
                correlations[size, :size] = correlations[:size, size] = shared
                kept.append(term.factor)
                yield term
