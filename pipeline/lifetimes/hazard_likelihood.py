"""The likelihood of proportional hazards with the gamma frailties integrated out."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from pipeline.lifetimes.arrays import Array, Indices, allow_nonfinite, floats
from pipeline.lifetimes.baseline import Baseline, at_edges
from pipeline.lifetimes.data import LifeData
from pipeline.lifetimes.shrinkage import Frailty, fit_frailty, no_frailty


@dataclass(frozen=True)
class Point:
    """The likelihood at some parameters, with the frailties' variance at its best for them."""

    params: Array
    loglik: float
    steps: Array
    # By row: the relative hazard, and the failures expected without frailty.
    ratios: Array
    expected: Array
    frailty: Frailty


@dataclass(frozen=True)
class Likelihood:
    """The parameters are the baseline's, then the columns' of `numbers`, then of `indicators`."""

    data: LifeData
    baseline: Baseline
    strata: Indices
    numbers: Array
    indicators: sparse.csr_array
    groups: Indices
    has_frailty: bool

    @cached_property
    def _accrual(self) -> sparse.csr_array:
        return self.baseline.accrual(self.data, self.strata)

    @cached_property
    def _failures(self) -> Array:
        return floats(self.data.count * self.data.failed)

    @cached_property
    def _failure_totals(self) -> Array:
        return floats(self.failure_sums(np.zeros_like(self.groups))[0])

    def failure_sums(self, members: Indices) -> Array:
        """The gradient of the log hazard, summed over each member's failures."""
        basis = self.baseline.basis
        cells = self.strata * basis.shape[1] + self.baseline.step_of(self.data.time)
        by_member = summing(members, self._failures)
        by_cell = by_member @ summing(cells, np.ones(len(cells)), basis[..., 0].size).T
        return np.hstack([by_cell @ basis.reshape(-1, basis.shape[2]), self._design(by_member)])

    @allow_nonfinite
    def at(self, params: Array) -> Point | None:
        """None where the hazard overflows."""
        size = self.baseline.basis.shape[2]
        own, by_number, by_label = np.split(params, [size, size + self.numbers.shape[1]])
        steps = self.baseline.hazard_steps(own)
        ratios = np.exp(self.numbers @ by_number + self.indicators @ by_label)
        expected = ratios * np.maximum(self._accrual @ at_edges(steps), 0)
        if not np.isfinite(expected.sum()):
            return None
        totals = np.bincount(self.groups, self._failures), np.bincount(self.groups, expected)
        frailty = (fit_frailty if self.has_frailty else no_frailty)(*map(floats, totals))
        at_risk = frailty.logliks().sum() if self.has_frailty else -expected.sum()
        unit = self.data.n_failures * np.log(self.baseline.edges[self.baseline.seen])
        loglik = float(self._failure_totals @ params + at_risk - unit)
        return Point(params, loglik, steps, ratios, expected, frailty)

    def derivatives(self, point: Point) -> tuple[Array, Array, Array]:
        """The gradient, minus the Hessian, and the gradient of each group's expected failures."""
        basis, frailty = self.baseline.basis, point.frailty
        slopes = at_edges(point.steps[:, :, None] * basis)
        by_group = np.hstack(
            [
                summing(self.groups, point.ratios) @ self._accrual @ slopes,
                self._design(summing(self.groups, point.expected)),
            ]
        )
        means = frailty.mean if self.has_frailty else np.ones(len(by_group))
        by_edge = (sparse.diags_array(means[self.groups] * point.ratios) @ self._accrual).T
        totals = by_edge.sum(axis=1).reshape(len(basis), -1)
        in_step = (totals[:, :0:-1].cumsum(axis=1)[:, ::-1] * point.steps).reshape(-1, 1)
        flat = basis.reshape(-1, basis.shape[2])
        mixed = slopes.T @ self._design(by_edge)
        weights = means[self.groups] * point.expected
        information = np.block([[flat.T @ (flat * in_step), mixed], [mixed.T, self._gram(weights)]])
        if self.has_frailty:
            scaled = by_group * (np.sqrt(frailty.shape) / frailty.rate)[:, None]
            information -= scaled.T @ scaled
        if self.has_frailty and not frailty.is_on_a_limit:
            # The variance moves with the other parameters, which flattens the likelihood.
            cross = ((frailty.observed - frailty.expected) / frailty.rate**2) @ by_group
            flatter = information - np.outer(cross, cross) / frailty.weight_information()
            if np.linalg.eigvalsh(flatter)[0] > -1e-9 * information.trace():
                information = flatter
        return self._failure_totals - means @ by_group, information, by_group

    def _design(self, weights: sparse.csr_array | sparse.csc_array) -> Array:
        """The product of these weights of rows and all the columns."""
        return np.hstack([weights @ self.numbers, (weights @ self.indicators).toarray()])

    def _gram(self, weights: Array) -> Array:
        rooted = self.numbers * np.sqrt(weights)[:, None]
        lower = self._design((sparse.diags_array(weights) @ self.indicators).T)
        upper = np.hstack([rooted.T @ rooted, lower[:, : rooted.shape[1]].T])
        return np.vstack([upper, lower])


def summing(members: Indices, weights: Array, size: int | None = None) -> sparse.csr_array:
    """The matrix that sums weighted rows by member."""
    shape = size or members.max() + 1, len(members)
    return sparse.csc_array((weights, members, np.arange(len(members) + 1)), shape).tocsr()
