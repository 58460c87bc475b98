"""The true history of a synthetic fleet: a renewal process by well, and its complete records."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

FIRST = pd.Timestamp("2021-01-01")
LAST = pd.Timestamp("2025-12-31")
FIELDS = ("North", "South", "East", "West")
END = (LAST - FIRST).days
PLANNED_MEAN = 4000


@dataclass
class History:
    runs: pd.DataFrame  # every run that was going on at any time from FIRST to LAST
    acts: pd.DataFrame
    old_runs: pd.DataFrame  # stopped before FIRST, so no part of a complete register


def day(date):
    return (pd.Timestamp(date) - FIRST).days


def dates(days):
    """Days since FIRST as timestamps, to the minute; NaN becomes NaT."""
    minutes = np.round(np.asarray(days, dtype=float) * 1440)
    return (FIRST + pd.to_timedelta(minutes, unit="min")).as_unit("ns")


def simulate(
    rng,
    wells=400,
    shape=1.0,
    scale=435,
    uneven=0.0,
    field_life=None,
    seasons=0.0,
    change=None,
    drilled=None,
    campaign=None,
    parked=None,
    acts=False,
    tubing=0.1,
    short_stops=0.0,
):
    """Draw one history.

    uneven: deviation of a lognormal factor on each well's life.
    field_life: {field: factor on life}.
    seasons: amplitude of a yearly wave in the failure hazard, highest in July.
    change: (date, factor on the failure hazard of every unit from that date).
    drilled: (fields, share of their wells, first date, last date) for wells that are new.
    campaign: (share of wells, first date, last date) for one extra planned pull each.
    parked: shares of failures after which the well waits (6-18 months, for good).
    tubing: share of failure stops whose act blames the tubing.
    short_stops: power losses per well-year of running.
    """
    field = np.array(FIELDS)[np.arange(wells) % len(FIELDS)]
    name = np.array([f"{f[0]}-{i + 1:04d}" for i, f in enumerate(field)])
    life = scale * rng.lognormal(0, uneven, wells)
    life *= [(field_life or {}).get(f, 1) for f in field]

    # Staggered first starts, 8-12 years back, leave the ages in a steady state by FIRST.
    start = -rng.integers(8 * 365, 12 * 365, wells).astype(float)
    if drilled:
        fields, share, since, until = drilled
        new = np.isin(field, fields) & (rng.random(wells) < share)
        start[new] = rng.integers(day(since), day(until) + 1, new.sum())
    pull_day = np.full(wells, np.inf)
    if campaign:
        share, since, until = campaign
        chosen = rng.random(wells) < share
        pull_day[chosen] = rng.integers(day(since), day(until) + 1, chosen.sum())

    # Each pass gives one more run to every well that has not yet reached LAST.
    well, passes = np.arange(wells), []
    while len(well):
        n = len(well)
        fails = start + np.ceil(_failure_ages(rng, start, shape, life[well], seasons, change))
        pulled = start + np.ceil(rng.exponential(PLANNED_MEAN, n))
        pulled = np.where(pull_day[well] > start, np.minimum(pulled, pull_day[well]), pulled)
        stop, failed = np.minimum(fails, pulled), fails <= pulled
        passes.append((well, start, stop, failed))

        wait = np.where(failed, np.ceil(rng.gamma(4, 9.5 / 4, n)), 1 + rng.poisson(2, n))
        if parked:
            luck = rng.random(n)
            wait = np.where(failed & (luck < parked[0]), rng.integers(183, 549, n), wait)
            # A well lost before FIRST would only make the fleet smaller than was asked for.
            wait[failed & (luck > 1 - parked[1]) & (stop >= 0)] = np.inf
        again = stop + wait <= END
        well, start = well[again], (stop + wait)[again]

    well, start, stop, failed = map(np.concatenate, zip(*passes, strict=True))
    kind = np.where(stop > END, None, np.where(failed, "failure", "planned"))
    everything = pd.DataFrame(
        {
            "field": field[well],
            "well": name[well],
            "started_at": dates(start),
            "stopped_at": dates(np.where(stop > END, np.nan, stop)),
            # Object dtype, because the string dtype would turn None into NaN.
            "stop_kind": pd.Series(kind, dtype=object),
        }
    ).sort_values(["well", "started_at"])
    old = everything.stopped_at < FIRST
    runs = everything[~old].reset_index(drop=True)
    failures = runs[(runs.stop_kind == "failure") & acts]
    log = pd.concat([_failure_acts(rng, failures, tubing), _short_stops(rng, runs, short_stops)])
    log = log.astype(dict.fromkeys(["component", "mode", "cause"], "str"))
    log = log.sort_values(["occurred_at", "well"], ignore_index=True)
    return History(runs, log, everything[old].reset_index(drop=True))


def _failure_ages(rng, start, shape, scale, seasons, change):
    """Weibull ages under a hazard that also depends on the date, drawn by thinning."""
    since, factor = (day(change[0]), change[1]) if change else (0, 1)
    ceiling = (1 + seasons) * max(1, factor)
    hazard, age = np.zeros(len(start)), np.zeros(len(start))
    alive = np.arange(len(start))
    while len(alive):
        hazard[alive] += rng.exponential(1 / ceiling, len(alive))
        age[alive] = scale[alive] * hazard[alive] ** (1 / shape)
        when = start[alive] + age[alive]
        level = 1 + seasons * np.cos(2 * np.pi * (when - 196) / 365.25)
        level *= np.where(when >= since, factor, 1)
        alive = alive[rng.random(len(alive)) * ceiling > level]
    return age


def _failure_acts(rng, failures, tubing):
    shares = [*np.array([0.35, 0.3, 0.25, 0.1]) * (1 - tubing), tubing]
    parts = ["motor", "pump", "cable", "protector", "tubing"]
    component = rng.choice(parts, len(failures), p=shares)
    mode = np.select(
        [component == "tubing", component == "pump"],
        ["no_flow", rng.choice(["no_flow", "jam"], len(failures))],
        "insulation_drop",
    )
    return failures[["field", "well"]].assign(
        occurred_at=failures.stopped_at,
        restored_at=dates(np.full(len(failures), np.nan)),
        component=component,
        mode=mode,
        cause="unknown",
    )


def _short_stops(rng, runs, per_year):
    # Neither the start day nor the stop day is used, so each stop lies wholly inside its run.
    first = np.maximum((runs.started_at - FIRST).dt.days.to_numpy() + 1, 0)
    after = (runs.stopped_at - FIRST).dt.days.fillna(END + 1).to_numpy(dtype=int)
    counts = rng.poisson(np.maximum(after - first, 0) * per_year / 365.25)
    run = np.repeat(np.arange(len(runs)), counts)
    # At most one a day in a well, over by midnight, so two never overlap.
    run, when = np.unique([run, rng.integers(first[run], after[run])], axis=1)
    when = when + rng.uniform(0.5, 17, len(run)) / 24
    return runs.iloc[run][["field", "well"]].assign(
        occurred_at=dates(when),
        restored_at=dates(when + rng.uniform(1, 6, len(run)) / 24),
        component="power_supply",
        mode="power_loss",
        cause="unknown",
    )
