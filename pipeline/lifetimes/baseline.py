"""A baseline hazard of any shape: a Weibull law whose slope may bend as far as the data show.

The log hazard is a broken line in log age. It is held constant within narrow steps of age, so a
cumulative hazard is a lookup in one running sum.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pipeline.lifetimes.arrays import Array, Indices, floats
from pipeline.lifetimes.data import LifeData

_STEP = 0.05
_STEPS_BEYOND_DATA = 100
_FAILURES_PER_BEND = 15
_MOST_BENDS = 14
_FAILURES_FOR_OWN_BENDS = 100
_MOST_STRATA_WITH_BENDS = 8
_LARGEST_LOG_HAZARD = 40


@dataclass(frozen=True)
class Baseline:
    """The steps of age, and what each parameter adds to the log hazard in each."""

    edges: Array
    # The steps before this one hold the ages seen.
    seen: int
    # By stratum, step and parameter.
    basis: Array
    # The number of parameters in each part, in their order.
    sizes: dict[str, int]

    def hazard_steps(self, params: Array) -> Array:
        """The hazard accrued in each step, by stratum. Further axes of `params` come last."""
        logs = np.minimum(self.basis @ params, _LARGEST_LOG_HAZARD)
        # A fall carried on past the ages seen would leave some units that never fail.
        logs[:, self.seen :] = np.maximum(logs[:, self.seen :], logs[:, self.seen - 1, None])
        widths = np.diff(self.edges) / self.edges[self.seen]
        return floats(np.exp(logs) * widths.reshape(-1, *[1] * (params.ndim - 1)))

    def step_of(self, ages: Array) -> Indices:
        """An age on an edge is in the step that ends there."""
        steps = np.ceil(np.log1p(ages * (np.expm1(_STEP) / self.edges[1])) / _STEP - 1e-9) - 1
        return np.asarray(steps.clip(0, len(self.edges) - 2), np.intp)

    def locate(self, ages: Array, strata: Indices) -> tuple[Indices, Array]:
        """The edge before each age among all strata's, and the share of its step that is past."""
        step = self.step_of(ages)
        share = (ages - self.edges[step]) / np.diff(self.edges)[step]
        return strata * len(self.edges) + step, share

    def accrual(self, data: LifeData, strata: Indices) -> sparse.csr_array:
        """The matrix that takes cumulative hazards at the edges to the hazard accrued by rows."""
        (last, late), (first, early) = (self.locate(age, strata) for age in (data.time, data.entry))
        weights = np.column_stack([early - 1, -early, 1 - late, late]) * data.count[:, None]
        columns = np.column_stack([first, first + 1, last, last + 1])
        shape = len(strata), len(self.basis) * len(self.edges)
        rows = np.arange(0, weights.size + 1, 4)
        return sparse.csr_array((weights.ravel(), columns.ravel(), rows), shape)


def at_edges(steps: Array) -> Array:
    """Running sums over the steps, with strata and edges on one axis."""
    sums = np.zeros((len(steps), steps.shape[1] + 1, *steps.shape[2:]))
    np.cumsum(steps, axis=1, out=sums[:, 1:])
    return sums.reshape(-1, *steps.shape[2:])


def baseline_for(data: LifeData, strata: Indices, is_constant: bool) -> Baseline:
    ages = np.repeat(data.time[data.failed], data.count[data.failed].clip(0, 1000).astype(int))
    unit = np.clip(np.median(ages) / 200, data.longest / 1e7, data.longest / 1000)
    seen = int(np.ceil(np.log1p(data.longest / unit) / _STEP))
    edges = unit * np.expm1(_STEP * np.arange(seen + _STEPS_BEYOND_DATA + 1))
    at_failure, at_step = np.log1p(ages / unit), _STEP * (np.arange(len(edges) - 1) + 0.5)

    failures = np.bincount(strata, data.count * data.failed)
    shared, each = np.ones((len(failures), 1)), np.eye(len(failures))
    level, slope = np.ones((len(at_step), 1)), (at_step - at_failure.mean())[:, None]
    bends = _bends(at_failure, at_step)
    largest = np.argsort(-failures, kind="stable")[:_MOST_STRATA_WITH_BENDS]
    large = largest[failures[largest] >= _FAILURES_FOR_OWN_BENDS]
    parts = {"level": (shared, level)}
    if not is_constant:
        parts |= {"slope": (shared, slope), "bends": (shared, bends)}
    if not is_constant and len(failures) > 1:
        parts |= {"levels": (each, level), "slopes": (each, slope)}
        parts |= {"own bends": (each[:, large], bends)}
    columns = {
        name: np.einsum("sm,ap->samp", members, shapes).reshape(len(failures), len(at_step), -1)
        for name, (members, shapes) in parts.items()
        if members.size and shapes.size
    }
    sizes = {name: part.shape[2] for name, part in columns.items()}
    return Baseline(edges, seen, np.concatenate(list(columns.values()), axis=2), sizes)


def _bends(at_failure: Array, at_step: Array) -> Array:
    """Changes of slope, less the straight line that fits them over the failures."""
    count = min(len(at_failure) // _FAILURES_PER_BEND, _MOST_BENDS)
    shares = np.linspace(0.01, 0.99, 99)
    quantiles = np.quantile(at_failure, shares)
    if not count or not np.ptp(quantiles):
        return np.zeros((len(at_step), 0))
    # Spaced by failures and by age alike: a bathtub bends most where failures are fewest.
    progress = 2 * shares + (quantiles - quantiles[0]) / np.ptp(quantiles)
    knots = np.interp(np.linspace(progress[0], progress[-1], count + 2), progress, quantiles)
    weights = np.sqrt((knots[2:] - knots[:-2]) / 2)
    slopes, levels = np.polyfit(quantiles, np.maximum(quantiles[:, None] - knots[1:-1], 0), 1)
    ages = at_step[:, None]
    return floats((np.maximum(ages - knots[1:-1], 0) - levels - slopes * ages) * weights)
