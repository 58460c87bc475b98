"""A fitted hazard model: its ratios, its tests, and what it expects of a unit."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import chdtrc, ndtri, stdtrit

from pipeline.lifetimes.arrays import Array, Indices, Interval, floats, log_interval
from pipeline.lifetimes.baseline import Baseline, at_edges
from pipeline.lifetimes.goodness import ChiSquareTest
from pipeline.lifetimes.rates import poisson_bounds
from pipeline.lifetimes.shrinkage import NO_VARIANCE, Frailty

_FEWEST_CLUSTERS = 12


@dataclass(frozen=True)
class Coding:
    """How a factor's or effect's values became columns: by `labels`, or centred and scaled."""

    labels: NDArray[Any] | None = None
    centres: Array = field(default_factory=lambda: np.zeros(1))
    scales: Array = field(default_factory=lambda: np.ones(1))

    @property
    def size(self) -> int:
        return len(self.centres if self.labels is None else self.labels)

    def columns(self, values: ArrayLike) -> Array:
        return (floats(values).reshape(-1, self.size) - self.centres) / self.scales


@dataclass(frozen=True, repr=False)
class HazardFit:
    """`status` is `ok`, or `plain_rate` where failures were too few for anything else.

    The baseline is that of a unit with every number at its mean, and with no effect or frailty.
    """

    status: str
    n_failures: int
    loglik: float
    # The log likelihood with all parameters integrated out. Between two fits, the higher wins.
    evidence: float
    frailty_variance: float
    # The labels, in order, and for each group what its record says its hazard is multiplied by.
    strata: NDArray[Any]
    groups: NDArray[Any]
    group_factors: Array
    nest_factors: Array

    frailty: Frailty
    baseline: Baseline
    codings: dict[str, Coding]
    blocks: dict[tuple[bool, str], slice]
    params: Array
    variances: Array
    covariance: Array
    # Each group's cluster: its nest if nests matter, else itself. And how each cluster moves the
    # parameters, which gives errors whatever law the frailties follow.
    clusters: Indices
    influences: Array
    # How the log of each group's expected failures moves with the parameters.
    group_slopes: Array

    def __repr__(self) -> str:
        return f"<HazardFit: {self.status}, {self.n_failures} failures>"

    def cumulative_hazard(self, age: ArrayLike, stratum: ArrayLike | None = None) -> Array:
        """The baseline's. A stratum that the data did not hold is taken as the first."""
        index = np.intp(0) if stratum is None else _positions(self.strata, stratum).clip(0)
        edge, share = self.baseline.locate(floats(age), np.asarray(index))
        sums = at_edges(self.baseline.hazard_steps(self.params[: self.baseline.basis.shape[2]]))
        share = share.reshape(share.shape + (1,) * (sums.ndim - 1))
        return floats(sums[edge] + share * (sums[edge + 1] - sums[edge]))

    def log_ratio(self, name: str, values: ArrayLike) -> Array:
        """What these values of a factor or effect add to the log hazard; 0 for a new label."""
        coding, params = self.codings[name], self.params[self.blocks[False, name]]
        if coding.labels is None:
            return coding.columns(values) @ params
        return floats(np.concatenate([params, params[:1] * 0])[_positions(coding.labels, values)])

    def frailty_of(self, groups: ArrayLike) -> Array:
        """What each group's record says its hazard is multiplied by; 1 for a new one."""
        factors = np.concatenate([self.group_factors, np.ones_like(self.group_factors[:1])])
        return floats(factors[_positions(self.groups, groups)])

    def frailty_shape(self, groups: ArrayLike) -> Array:
        """The shape of that factor's gamma law: one over its relative variance."""
        return np.append(self.frailty.shape, self.frailty.weight)[_positions(self.groups, groups)]

    def is_supported(self, name: str) -> bool:
        """False for an effect that was shrunk to nothing."""
        return bool(self.variances[self.blocks[False, name].start] > NO_VARIANCE)

    def contrasts(self, changes: Mapping[str, ArrayLike]) -> tuple[Array, Array]:
        """The log hazard ratios for these changes in the factors' columns, a row each, and their
        standard errors. Of the model's error and that by the groups' scatter, the larger."""
        rows = self._rows(changes)
        if self.status == "plain_rate":
            return np.full(len(rows), np.nan), np.full(len(rows), np.nan)
        return rows @ self.params, self._errors(rows)

    def hazard_ratios(self, name: str, confidence: float = 0.9) -> Interval:
        """What a rise of 1 in each of a factor's columns multiplies the hazard by."""
        logs, errors = self.contrasts({name: np.eye(self.codings[name].size)})
        return log_interval(np.exp(logs), errors, confidence)

    def joint_test(self, changes: Mapping[str, ArrayLike]) -> ChiSquareTest:
        """Wald's test that none of these changes, given as to `contrasts`, has any effect."""
        rows = self._rows(changes)
        logs = rows @ self.params
        covariance = rows @ self.covariance @ rows.T
        logs *= np.sqrt(covariance.diagonal()) / self._errors(rows)
        chi2 = logs @ np.linalg.pinv(covariance) @ logs
        return ChiSquareTest(float(chi2), len(logs), float(chdtrc(len(logs), chi2)))

    def age_contrast(self, older: Array, younger: Array, strata: ArrayLike) -> tuple[float, float]:
        """The baseline's mean log hazard at these ages less that at those, and its error.
        It is averaged over this list of strata, in which one may stand many times."""
        counts = np.bincount(_positions(self.strata, strata).clip(0), minlength=len(self.strata))
        basis = np.tensordot(counts / counts.sum(), self.baseline.basis, 1)
        late, early = (basis[self.baseline.step_of(ages)].mean(axis=0) for ages in (older, younger))
        row = np.pad(late - early, (0, len(self.params) - len(late)))
        return float(row @ self.params), float(self._errors(row[None])[0])

    def level(self, confidence: float = 0.9) -> Interval:
        """What the whole hazard may be off by, as a factor. For a plain rate it is exact."""
        if self.status == "plain_rate":
            low, high = poisson_bounds(self.n_failures, confidence)
            return Interval(1, float(low) / self.n_failures, float(high) / self.n_failures)
        return log_interval(1, self._errors(np.eye(1, len(self.params)))[0], confidence)

    def draws(self, size: int, rng: np.random.Generator) -> Self:
        """Versions that span the uncertainty. Hazards, log ratios and frailties get a last axis."""
        spreads = np.sqrt(self.covariance.diagonal())
        values, axes = np.linalg.eigh(self.covariance / np.outer(spreads, spreads))
        # The symmetric root, as the signs of the axes are arbitrary.
        root = (axes * np.sqrt(values.clip(0))) @ axes.T
        shifts = spreads[:, None] * (root @ rng.standard_normal((len(values), size)))
        frailty = self.frailty
        expected = frailty.expected[:, None] * np.exp(self.group_slopes @ shifts.astype("f4"))
        own = rng.gamma(frailty.shape[:, None], size=expected.shape) / (frailty.weight + expected)
        # The level is drawn by its exact law: a normal one runs high where failures are few.
        shifts[0] += np.log(rng.gamma(self.n_failures, size=size) / (own * expected).sum(axis=0))
        factors = own * self.nest_factors[:, None]
        return replace(self, params=self.params[:, None] + shifts, group_factors=factors)

    def _errors(self, rows: Array) -> Array:
        by_model = np.sqrt(((rows @ self.covariance) * rows).sum(axis=1))
        if len(self.influences) < _FEWEST_CLUSTERS:
            return floats(by_model)
        squares = (self.influences @ rows.T) ** 2 + 1e-100
        by_prior = (rows @ self.covariance) ** 2 @ (1 / self.variances)
        # A scatter that rests on few clusters is itself unsure, as in Student's t (Satterthwaite).
        freedom = 2 * squares.sum(axis=0) ** 2 / (squares**2).sum(axis=0)
        widening = (stdtrit(freedom.clip(5), 0.99) / ndtri(0.99)) ** 2
        return floats(np.maximum(by_model, np.sqrt(squares.sum(axis=0) * widening + by_prior)))

    def _rows(self, changes: Mapping[str, ArrayLike]) -> Array:
        """The changes as weights of the parameters."""
        tables = {x: floats(each).reshape(-1, self.codings[x].size) for x, each in changes.items()}
        rows = np.zeros((max(map(len, tables.values())), len(self.params)))
        for name, table in tables.items():
            rows[:, self.blocks[False, name]] = table / self.codings[name].scales
        return rows


def _positions(labels: NDArray[Any], values: ArrayLike) -> Indices:
    """Each value's place among the ordered labels, or -1."""
    found = np.searchsorted(labels, np.asarray(values)).clip(max=len(labels) - 1)
    return np.where(labels[found] == np.asarray(values), found, -1)
