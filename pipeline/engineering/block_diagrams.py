"""Reliability block diagrams: survival, mean life, and minimal cut and path sets.

A diagram maps each block's name to its parts, parts before the blocks that hold them, so the last
block is the system. A name that is no block is an element. A name held twice is one shared thing.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import TypeAlias

import numpy as np

from pipeline.engineering import Array

MOST_SETS = 500


@dataclass(frozen=True)
class Block:
    """Works while `needed` of its parts do. In cold standby the others wait without ageing."""

    parts: tuple[str, ...]
    needed: int
    is_standby: bool = False


Diagram: TypeAlias = Mapping[str, Block]
# Survival at each time of one grid, by name.
Curves: TypeAlias = Mapping[str, Array]


def time_grid(exact_days: Iterable[float]) -> Array:
    """From zero to millions of years in steps of 4 %, and these times too."""
    return np.unique([0, *np.geomspace(0.01, 1e9, 650), *exact_days])


def top_block(diagram: Diagram) -> str:
    return list(diagram)[-1]


def below(diagram: Diagram, name: str) -> list[str]:
    """The name and everything that it holds, each once, a block before its parts."""
    found: dict[str, None] = {}
    pending = [name]
    while pending:
        if (current := pending.pop()) not in found:
            found[current] = None
            pending += reversed(diagram[current].parts) if current in diagram else ()
    return list(found)


def shared_names(diagram: Diagram) -> list[str]:
    uses = Counter(part for block in diagram.values() for part in block.parts)
    return [name for name, count in uses.items() if count > 1]


def survival(diagram: Diagram, curves: Curves, days: Array, name: str | None = None) -> Array:
    """Exact survival of a block, by default the system. A curve given for a block replaces it."""
    shared = shared_names(diagram)
    # Parts are independent once the state of each shared one is fixed. Each of those gets an array
    # axis of its own, along which it is failed and working, and the cases are summed at the end.
    known: dict[str, Array] = {}
    case_chances: list[Array] = []

    def working(current: str) -> Array:
        if current not in known:
            curve = curves[current] if current in curves else combined(diagram[current])
            if current in shared:
                state = np.array([0.0, 1.0]).reshape(2, *[1] * (len(case_chances) + 1))
                case_chances.append(np.where(state, curve, 1 - curve))
                curve = state
            known[current] = curve
        return known[current]

    def combined(block: Block) -> Array:
        parts = [working(part) for part in block.parts]
        if block.is_standby:
            return _cold_standby(parts, block.needed, days)
        return _at_least(parts, block.needed)

    cases = working(name or top_block(diagram))
    for chance in case_chances:
        cases = cases * chance
    return np.asarray(np.clip(cases.reshape(-1, len(days)).sum(axis=0), 0, 1))


def _at_least(parts: Sequence[Array], needed: int) -> Array:
    # `failed[n]` is the chance that exactly n parts so far have failed; more would be fatal.
    failed = [np.ones(1)] + [np.zeros(1)] * (len(parts) - needed)
    for part in parts:
        one_fewer = [np.zeros(1), *failed[:-1]]
        failed = [
            same * part + fewer * (1 - part) for same, fewer in zip(failed, one_fewer, strict=True)
        ]
    return sum(failed, np.zeros(1))


def _cold_standby(parts: Sequence[Array], needed: int, days: Array) -> Array:
    """Each working place uses up units one after another, until the spares run out."""
    spares = len(parts) - needed
    if needed > 1:
        # Any spare may go to any place, so the units count as alike.
        parts = [np.mean(parts, axis=0)] * (spares + 1)
    lasting = list(accumulate(parts, lambda first, then: _one_after_another(first, then, days)))
    used_in_one_place = np.diff(lasting, axis=0, prepend=0)
    used = used_in_one_place
    for _ in range(needed - 1):
        used = np.array(
            [(used[: n + 1] * used_in_one_place[n::-1]).sum(axis=0) for n in range(spares + 1)]
        )
    return np.asarray(used.sum(axis=0))


def _one_after_another(first: Array, then: Array, days: Array) -> Array:
    """Survival of the sum of two lives."""
    switch_chances = -np.diff(first, prepend=1)
    switch_days = np.concatenate([[0], (days[1:] + days[:-1]) / 2])
    still_working = np.interp(days[:, None] - switch_days, days, then, left=0)
    return np.asarray(first + still_working @ switch_chances)


def mean_life(curve: Array, days: Array) -> float:
    """The area under a survival curve, taken as exponential between the grid's times."""
    if curve[-1] > 1e-9:
        return math.inf
    log_drop = -np.diff(np.log(np.maximum(curve, 1e-300)))
    heights = np.divide(-np.diff(curve), log_drop, out=curve[:-1].copy(), where=log_drop > 1e-9)
    return float(heights @ np.diff(days))


def life_at(reliability: float, curve: Array, days: Array) -> float:
    """The age that this share of systems reach."""
    hazard = np.maximum.accumulate(-np.log(np.maximum(curve, 1e-300)))
    return float(np.interp(-math.log(reliability), hazard, days, right=math.inf))


def minimal_sets(
    diagram: Diagram, chances: Mapping[str, float], *, cuts: bool
) -> tuple[list[tuple[float, frozenset[str]]], bool]:
    """Minimal cut or path sets with their chances, likeliest first, and whether none was dropped.

    `chances` are those of each element failing for cuts, and of its working for paths.
    """
    sets_of = {name: [frozenset([name])] for name in chances}
    is_complete = True

    def chance(members: frozenset[str]) -> float:
        return math.prod(chances[name] for name in sorted(members))

    def likeliest_minimal(candidates: set[frozenset[str]]) -> list[frozenset[str]]:
        nonlocal is_complete
        kept: list[frozenset[str]] = []
        # A subset is never less likely than its superset, so it is met first.
        for members in sorted(candidates, key=lambda s: (-chance(s), len(s), sorted(s))):
            if not any(smaller <= members for smaller in kept):
                if len(kept) == MOST_SETS:
                    is_complete = False
                    break
                kept.append(members)
        return kept

    for name, block in diagram.items():
        size = len(block.parts) - block.needed + 1 if cuts else block.needed
        # `by_count[n]` are the sets that take n of the parts seen so far.
        by_count: list[list[frozenset[str]]] = [[frozenset()], *([] for _ in range(size))]
        for seen, part in enumerate(block.parts, 1):
            fewest_useful = max(size - (len(block.parts) - seen), 1)
            for count in range(min(seen, size), fewest_useful - 1, -1):
                longer = {old | new for old in by_count[count - 1] for new in sets_of[part]}
                by_count[count] = likeliest_minimal(longer.union(by_count[count]))
        sets_of[name] = by_count[size]
    return [(chance(members), members) for members in sets_of[top_block(diagram)]], is_complete
