"""A renewal process by well, with the truth that its register does not show.

Time is in whole days from 2021-01-01. Wells and units are dicts of equally long arrays.
"""

from collections import namedtuple
from dataclasses import dataclass
from itertools import product
from math import prod

import numpy as np
import pandas as pd
from scipy.special import softmax

ORIGIN = np.datetime64("2021-01-01")
END, HORIZON = 1825, 2190  # the last days of 2025 and of 2026
FIELDS = np.array(["North", "South", "East", "West"])
DEFAULTS = {
    "wells": 400,
    "drilled": (-3650, -2190),  # the span of first starts, early enough for a steady state
    "uneven": 0.0,  # deviation of the log of the hidden factor on a well's life
    "pad_size": 1,  # the wells of a pad share that factor
    "well_labels": {},  # column -> equally likely values, kept for the well's life
    "unit_labels": {},  # column -> function(units) -> {value: share}, drawn for each run
    "shock": (0, 0, 1.0),  # between two days every running unit's hazard is multiplied
    "shocked": None,  # the wells that the shock reaches, if not all
    "planned_mean": 4000,
    "relabelled_from": np.inf,  # from this day half of the dying units are pulled early
    "failure_wait": 10,
    "planned_wait": 3,
}
# `law` is function(units) -> [(share, shape, scale)], a mixture of Weibull lives.
Model = namedtuple("Model", ["law", *DEFAULTS], defaults=DEFAULTS.values())


@dataclass(frozen=True)
class Fleet:
    runs: pd.DataFrame
    attributes: pd.DataFrame
    settings: dict
    next_year: int
    running: pd.DataFrame
    survival: object
    failure_wait_days: int
    planned_wait_days: int
    truth: dict


def take(units, rows):
    return {name: column[rows] for name, column in units.items()}


def shock_ages(model, units):
    return [np.maximum(edge - units["start"], 0) for edge in model.shock[:2]]


def log_survival(model, units, age):
    low, high = shock_ages(model, units)
    parts = []
    for share, shape, scale in model.law(units):
        extra = (units["shock"] - 1) * (np.clip(age, low, high) ** shape - low**shape)
        parts.append(np.log(share) - (age**shape + extra) / (scale * units["factor"]) ** shape)
    return np.logaddexp.reduce(parts)


def choose(rng, n, shares):
    bounds = np.cumsum([np.broadcast_to(share, n) for share in shares], axis=0)
    return (rng.random(n) > bounds[:-1]).sum(axis=0)


def draw_life(rng, model, units):
    """Inverts the cumulative hazard, which is steeper or flatter during the shock."""
    shares, shapes, scales = zip(*model.law(units), strict=True)
    part = choose(rng, model.wells, shares)
    shape, scale = np.choose(part, shapes), np.choose(part, scales) * units["factor"]
    low, high = ((age / scale) ** shape for age in shock_ages(model, units))
    hazard, ratio = rng.exponential(size=model.wells), units["shock"]
    during = np.clip(hazard - low, 0, ratio * (high - low))
    return np.ceil(scale * (hazard - during + during / ratio) ** (1 / shape))


def draw_wells(rng, model):
    n = model.wells
    pad, names = np.arange(n) // model.pad_size, np.array([f"W{i + 1:04}" for i in range(n)])
    shocked = np.isin(names, names if model.shocked is None else model.shocked)
    wells = {"well": names, "field": FIELDS[pad % 4], "group": pad}
    wells["factor"] = rng.lognormal(0, model.uneven, n)[pad]
    wells["shock"] = np.where(shocked, model.shock[2], 1.0)
    return wells | {name: rng.choice(values, n) for name, values in model.well_labels.items()}


def draw_runs(rng, model, wells):
    """Every round draws for every well, so a shock leaves the history before it unchanged."""
    n, rounds = model.wells, []
    start = rng.integers(*model.drilled, n).astype(float)
    while start.min() <= HORIZON:
        units = wells | {"start": start}
        for name, label in model.unit_labels.items():
            shares = label(units)
            units[name] = np.array(list(shares))[choose(rng, n, shares.values())]
        life, pull = draw_life(rng, model, units), np.ceil(rng.exponential(model.planned_mean, n))
        early = np.maximum(life - rng.integers(5, 21, n), 1)
        caught = (rng.random(n) < 0.5) & (start + early >= model.relabelled_from)
        pull = np.where(caught, np.minimum(pull, early), pull)
        stop, failed = start + np.minimum(life, pull), life <= pull
        units |= {"stop": stop, "failed": failed}
        rounds.append(take(units, (stop >= 0) & (start <= HORIZON)))
        start = stop + np.where(failed, model.failure_wait, model.planned_wait)
    runs = {name: np.concatenate([units[name] for units in rounds]) for name in rounds[0]}
    return take(runs, np.lexsort((runs["start"], runs["well"])))


def chance(model, units):
    age = END - units["start"]
    return -np.expm1(log_survival(model, units, age + 90) - log_survival(model, units, age))


def best_chance(model, runs):
    """The chance of each running unit, averaged over the posterior of its hidden factor."""
    running = take(runs, runs["stop"] > END)
    if not model.uneven:
        return chance(model, running)
    z = np.linspace(-4.7, 4.7, 80)[:, None]  # an even count: no node on the edge of "harsh"
    grid = {"factor": np.exp(model.uneven * z)}
    units, age = runs | grid, np.minimum(runs["stop"], END) - runs["start"]
    failed = runs["failed"] & (runs["stop"] <= END)
    log_lik = log_survival(model, units, age - failed)
    last_day = log_survival(model, take(runs, failed) | grid, age[failed]) - log_lik[:, failed]
    log_lik[:, failed] += np.log(-np.expm1(last_day))
    log_lik -= log_survival(model, units, np.maximum(-1 - runs["start"], 0))  # left truncation
    for name, label in model.unit_labels.items():  # what a well is sent also tells of its factor
        log_lik += np.log(sum(p * (runs[name] == value) for value, p in label(units).items()))
    by_group = np.array([np.bincount(runs["group"], row) for row in log_lik])
    posterior = softmax(by_group - z**2 / 2, axis=0)[:, running["group"]]
    return (posterior * chance(model, running | grid)).sum(axis=0)


def new_unit_survival(model, wells, names, ages):
    """For a unit started on 2026-01-01, averaged over the kinds of unit that the well is sent."""
    rows = pd.Series(range(model.wells), wells["well"]).loc[list(names)].to_numpy()
    units, total = take(wells, rows) | {"start": np.full(len(rows), END + 1.0)}, 0
    for kind in product(*(label(units).items() for label in model.unit_labels.values())):
        labels = dict(zip(model.unit_labels, (value for value, _ in kind), strict=True))
        survival = np.exp(log_survival(model, units | labels, np.asarray(ages, float)[:, None]))
        total = total + prod(share for _, share in kind) * survival
    return total.T


def register(model, runs):
    """The runs as the operator knows them at the end of 2025."""
    table = pd.DataFrame({name: runs[name] for name in ("run_id", "field", "well")})
    stopped, kind = runs["stop"] <= END, np.where(runs["failed"], "failure", "planned")
    for name, days in ("started_at", runs["start"]), ("stopped_at", runs["stop"]):
        table[name] = pd.Series((ORIGIN + days.astype(int)).astype("datetime64[ns]"))
    table["stopped_at"] = table["stopped_at"].where(stopped)
    table["stop_kind"] = pd.Series(np.where(stopped, kind, None), dtype=object)
    labels = {name: runs[name] for name in (*model.well_labels, *model.unit_labels)}
    if model.pad_size > 1:
        labels["pad"] = [f"P{pad + 1:03}" for pad in runs["group"]]
    return table.assign(**{"oil_rate_tpd": 10.0, "motor_group": "117"} | labels)
