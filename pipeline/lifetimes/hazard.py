"""Proportional hazards with a free baseline, shrunk effects and a shared gamma frailty."""

from collections.abc import Mapping
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from pipeline.lifetimes.arrays import Array, floats
from pipeline.lifetimes.baseline import baseline_for
from pipeline.lifetimes.data import LifeData, LifeDataError
from pipeline.lifetimes.fitting import NoFit
from pipeline.lifetimes.hazard_fit import Coding, HazardFit
from pipeline.lifetimes.hazard_likelihood import Likelihood, Point, summing
from pipeline.lifetimes.shrinkage import NO_VARIANCE, effect_variance, nest_factors

# Prior variances. A factor's is so wide that it only keeps the maximum finite.
_FIXED_VARIANCES = {"level": 1e6, "slope": 2.0}
_FACTOR_VARIANCE = 100.0
_FAILURES_FOR_FRAILTY = 20
_MOST_STEPS, _MOST_UPDATES, _MOST_HALVINGS = 200, 8, 30
_LONGEST_STEP = 2
_SMALL_GAIN = 1e-4


def fit_hazard(
    data: LifeData,
    factors: Mapping[str, ArrayLike] | None = None,
    *,
    effects: Mapping[str, ArrayLike] | None = None,
    strata: ArrayLike | None = None,
    groups: ArrayLike | None = None,
    nests: ArrayLike | None = None,
    min_failures: int = 10,
    start: HazardFit | None = None,
) -> HazardFit | NoFit:
    """Fit hazard = baseline(age, stratum) * exp(factors + effects) * frailty(group).

    A factor is a column of numbers, or several side by side. An effect is a flat list of labels,
    or a table of numbers; it is shrunk, to nothing unless the data bear it out. The rows of one of
    the `groups`, such as a well, share a frailty, and groups may lie within `nests`, such as pads.
    With fewer than `min_failures` the result is a plain rate. `start`, a like fit, saves time.
    """
    if not data.n_failures or not data.exposure:
        return NoFit("hazard", "no_exposure" if data.n_failures else "no_failures")
    factors, effects = factors or {}, effects or {}
    if twice := factors.keys() & effects.keys():
        raise LifeDataError(min(twice), "is both a factor and an effect")
    is_plain = data.n_failures < min_failures
    alike = np.zeros(len(data.time), np.intp)
    stratum_names, stratum = data.labelled(alike if strata is None else strata)
    group_names, group = data.labelled(alike if groups is None else groups)
    baseline = baseline_for(data, stratum, is_plain)
    codings, numbers, indicators = _columns(data, factors, effects)
    has_frailty = len(group_names) > 1 and data.n_failures >= _FAILURES_FOR_FRAILTY and not is_plain
    likelihood = Likelihood(data, baseline, stratum, numbers, indicators, group, has_frailty)

    # The baseline's parts are keyed apart, so that no factor's name can clash with them.
    sizes = {(True, name): size for name, size in baseline.sizes.items()}
    sizes |= {(False, name): coding.size for name, coding in codings.items()}
    edges = pairwise(accumulate(sizes.values(), initial=0))
    blocks = {key: slice(*ends) for key, ends in zip(sizes, edges, strict=True)}
    fixed = {(True, name): variance for name, variance in _FIXED_VARIANCES.items()}
    fixed |= {(False, name): NO_VARIANCE if is_plain else _FACTOR_VARIANCE for name in factors}
    params, variances = np.zeros(sum(sizes.values())), np.empty(sum(sizes.values()))
    params[0] = np.log(data.n_failures / data.exposure * baseline.edges[baseline.seen])
    for key, block in blocks.items():
        variances[block] = fixed.get(key, NO_VARIANCE)
        if start and key in start.blocks and len(start.params[start.blocks[key]]) == sizes[key]:
            params[block] = start.params[start.blocks[key]]
            variances[block] = fixed.get(key, start.variances[start.blocks[key]])
    free = [block for key, block in blocks.items() if key not in fixed and not is_plain]
    found = _maximize(likelihood, params, variances, free)
    if found is None:
        return NoFit("hazard", "no_maximum")

    point, information, by_group = found
    covariance = _covariance(information, variances)
    frailty, shared, cluster = point.frailty, np.ones(len(group_names)), np.arange(len(group_names))
    nest = cluster.copy()
    if nests is not None:
        nest[group] = data.labelled(nests)[1]
    if has_frailty and len(np.unique(nest)) < len(nest):
        shared, frailty = nest_factors(frailty, nest)
        cluster = nest if frailty is not point.frailty else cluster
    scores = likelihood.failure_sums(group) - point.frailty.mean[:, None] * by_group
    sums = summing(cluster, np.ones(len(cluster))) @ scores
    occam = np.linalg.slogdet(covariance / np.sqrt(np.outer(variances, variances)))[1] / 2
    return HazardFit(
        status="plain_rate" if is_plain else "ok",
        n_failures=data.n_failures,
        loglik=point.loglik,
        evidence=float(_penalised(point, variances) + occam),
        frailty_variance=1 / point.frailty.weight if has_frailty else 0,
        strata=np.array(stratum_names),
        groups=np.array(group_names),
        frailty=frailty,
        nest_factors=shared,
        group_factors=shared * frailty.mean if has_frailty else shared,
        baseline=baseline,
        codings=codings,
        blocks=blocks,
        params=point.params,
        variances=variances,
        covariance=covariance,
        clusters=cluster,
        influences=(sums - sums.mean(axis=0)) @ covariance,
        group_slopes=(by_group / np.maximum(point.frailty.expected, 1e-9)[:, None]).astype("f4"),
    )


def _columns(
    data: LifeData, factors: Mapping[str, ArrayLike], effects: Mapping[str, ArrayLike]
) -> tuple[dict[str, Coding], Array, sparse.csr_array]:
    """The columns of numbers, centred and scaled, and those that mark labels."""
    rows = len(data.time)
    labels = {name: values for name, values in effects.items() if np.ndim(values) == 1}
    codings, numbers, indicators = {}, [np.empty((rows, 0))], [sparse.csr_array((rows, 0))]
    for name, values in {**factors, **effects}.items():
        if name not in labels:
            table = _numbers(name, values, rows)
            scales = np.ptp(table, axis=0)
            codings[name] = Coding(centres=table.mean(axis=0), scales=np.where(scales, scales, 1))
            numbers.append(codings[name].columns(table))
    for name, values in labels.items():
        names, index = data.labelled(values)
        codings[name] = Coding(labels=np.array(names))
        indicators.append(sparse.csr_array((np.ones(rows), index, np.arange(rows + 1))))
    return codings, np.hstack(numbers), sparse.hstack(indicators, format="csr")


def _numbers(name: str, values: ArrayLike, rows: int) -> Array:
    given = np.asarray(values)
    is_table = given.dtype.kind in "biuf" and given.ndim in (1, 2) and len(given) == rows
    if not is_table or not given.size or not np.isfinite(given).all():
        raise LifeDataError(name, f"must be {rows} rows of finite numbers")
    return floats(given).reshape(rows, -1)


def _maximize(
    likelihood: Likelihood, params: Array, variances: Array, free: list[slice]
) -> tuple[Point, Array, Array] | None:
    """Newton's method. On the way, the `free` blocks of `variances` are set to their likeliest."""
    point, updates = likelihood.at(params), 0
    # Farther from the maximum, the likelihood is no parabola and would mislead the variances.
    near = 2 + likelihood.data.n_failures / 100
    for _ in range(_MOST_STEPS):
        if point is None:
            break
        gradient, information, by_group = likelihood.derivatives(point)
        covariance, before = _covariance(information, variances), variances.copy()
        slope = gradient - point.params / variances
        if slope @ covariance @ slope < near and (updates := updates + 1) <= _MOST_UPDATES:
            linear = gradient + information @ point.params
            for block in list(free):
                old = variances[block.start]
                new = effect_variance(covariance[block] @ linear, covariance[block, block], old)
                if new != old:
                    variances[block] = new
                    covariance = _covariance(information, variances)
                # One on the verge would be dropped and taken up again for ever.
                if old > new == NO_VARIANCE:
                    free.remove(block)
            slope = gradient - point.params / variances
        step = covariance @ slope
        if step @ slope < _SMALL_GAIN and (variances == before).all():
            return likelihood.at(point.params + step) or point, information, by_group
        step /= max(np.abs(step).max() / _LONGEST_STEP, 1)
        point = _improved(likelihood, point, step, variances)
    return None


def _improved(likelihood: Likelihood, point: Point, step: Array, variances: Array) -> Point | None:
    least = _penalised(point, variances) - _SMALL_GAIN / 10
    for halvings in range(_MOST_HALVINGS):
        trial = likelihood.at(point.params + step / 2**halvings)
        if trial and _penalised(trial, variances) >= least:
            return trial
    return None


def _penalised(point: Point, variances: Array) -> float:
    return point.loglik - float(point.params**2 @ (1 / variances)) / 2


def _covariance(information: Array, variances: Array) -> Array:
    precision = information + np.diag(1 / variances)
    units = np.outer(*[1 / np.sqrt(precision.diagonal())] * 2)
    return floats(np.linalg.inv(precision * units) * units)
