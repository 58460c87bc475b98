"""The register's factors as the columns of a comparison, each against a reference."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pipeline.analysis.hazard import factors as register
from pipeline.analysis.hazard.factors import FAILURES_PER_TERM, USUAL_STEPS, Factors
from pipeline.analysis.hazard.history import History
from pipeline.lifetimes.arrays import Array, Flags

_MOST_TERMS = 80
_MOST_VALUES_OF_ATTRIBUTE = 12


@dataclass(frozen=True)
class Term:
    """Arrays are by row of the history's `life`. One that is left out has no `column`."""

    factor: str
    value: str
    applies: Flags
    missing: Flags
    column: Array | Flags | None = None
    status: str = "ok"
    reference: str | None = None
    step: float | None = None
    collinear_with: str | None = None
    # Marks the runs with a missing or rare value, so that they bias no other term. Not reported.
    is_nuisance: bool = False

    def left_out(self, status: str, collinear_with: str | None = None) -> "Term":
        return replace(self, column=None, status=status, collinear_with=collinear_with)


def choose_terms(factors: Factors, history: History) -> list[Term]:
    """All terms. Where they must compete, a fixed order decides: choosing by significance would
    make every p-value too small."""
    faults, life = register.unusable(factors, history), history.life
    failed = life["failed"].to_numpy()
    usual = [name for name in factors.numbers if name in USUAL_STEPS]
    first = ["motor_group", "repair_state", *usual, "manufacturer", "repair_shop", "contractor"]
    attributes = [name for name in factors.categories if name not in (*first, "field")]
    terms: list[Term] = []
    for name in map(str, dict.fromkeys([*first, *factors.numbers, "field", *attributes])):
        is_number = name in factors.numbers
        values = (factors.numbers if is_number else factors.categories)[name]
        known = values.notna().to_numpy()[life.index]
        whole = Term(name, "", known, ~known)
        if name in faults:
            terms.append(whole.left_out(faults[name]))
        elif is_number:
            column, step = register.number_column(name, values.to_numpy(), history)
            terms.append(replace(whole, column=column[life.index], step=step))
            terms += _nuisance_term(name, ~known, failed)
        else:
            terms += _category_terms(name, factors, history, name in attributes)
    return list(_independent(terms, failed))


def _category_terms(
    name: str, factors: Factors, history: History, is_attribute: bool
) -> Iterator[Term]:
    codes, failed = factors.codes(name)[history.life.index], history.life["failed"].to_numpy()
    labels, missing = factors.categories[name].cat.categories, codes < 0
    failures = np.bincount(codes[failed & ~missing], minlength=len(labels))
    present = np.unique(codes[~missing])
    order = (
        present
        if name == "repair_state"
        else present[np.argsort(-failures[present], kind="stable")]
    )
    base, *others = order[: _MOST_VALUES_OF_ATTRIBUTE if is_attribute else None]
    rest = codes != base
    for code in others:
        members = codes == code
        # Centred on the runs that name one, so that new units, which name no shop, are compared
        # with those of the average shop.
        column = members - ~missing * members[~missing].mean()
        term = Term(name, labels[code], members, missing, column, reference=labels[base])
        if min(failures[code], failures[base]) < FAILURES_PER_TERM:
            yield term.left_out("too_few_failures")
        else:
            rest &= ~members
            yield term
    if failures[base] >= FAILURES_PER_TERM:
        yield from _nuisance_term(name, rest, failed)


def _nuisance_term(name: str, members: Flags, failed: Flags) -> Iterator[Term]:
    if np.count_nonzero(members & failed) >= FAILURES_PER_TERM:
        yield Term(name, "", members, members, members, is_nuisance=True)


def _independent(terms: list[Term], failed: Flags) -> Iterator[Term]:
    """Keep each term that the earlier ones do not explain, up to one per ten failures."""
    most = min(int(failed.sum()) // FAILURES_PER_TERM, _MOST_TERMS)
    columns = np.empty((most, len(failed)))
    correlations = np.eye(most)
    kept: list[str] = []
    for term in terms:
        size = len(kept)
        if term.column is None:
            yield term
        elif most < 2 or size == most:
            yield term.left_out("too_few_failures" if most < 2 else "too_many_terms")
        else:
            centred = term.column - term.column.mean()
            columns[size] = centred / np.linalg.norm(centred)
            shared = columns[:size] @ columns[size]
            explained = shared @ np.linalg.solve(correlations[:size, :size], shared)
            if 1 - explained < register.LEAST_OWN_VARIANCE:
                yield term.left_out("collinear", kept[int(np.abs(shared).argmax())])
            else:
                correlations[size, :size] = correlations[:size, size] = shared
                kept.append(term.factor)
                yield term
