"""Ways in which an office spoils complete records, for synthetic fleets.

Each public function returns a fault: spoil(case, history, rng), which replaces the case's
recorded frames and never edits one in place. `fields` says where the fault applies.
"""

import numpy as np
import pandas as pd

from tests.analysis.coverage.history import FIELDS, FIRST, LAST


def _known(runs, arrived, date):
    """The register on `date` (one date, or one per row), given when each stop arrived."""
    waiting = ~(arrived <= date)
    # A well's paperwork comes in order: a missing stop holds back everything after it.
    held = waiting.groupby(runs.well).cumsum() > waiting
    known = runs.copy()
    known.loc[waiting, "stopped_at"] = pd.NaT
    known.loc[waiting, "stop_kind"] = None
    return known[~held & (runs.started_at <= date)].reset_index(drop=True)


def late(delay, fields=FIELDS, deliveries=0):
    """Stops arrive delay(rng, n) days late, and until then the unit shows as running.

    With `deliveries`, the register is kept as it stood at that many month ends. Put this fault
    last, so that the deliveries show the other faults too.
    """

    def spoil(case, history, rng):
        runs = case.runs
        days = np.round(delay(rng, len(runs))) * runs.field.isin(fields).to_numpy()
        arrived = runs.stopped_at + pd.to_timedelta(days, unit="D")
        case.runs = _known(runs, arrived, LAST)
        month_ends = pd.date_range(end=LAST, periods=deliveries, freq="ME")
        case.deliveries = [(date, _known(runs, arrived, date)) for date in month_ends]
        # An act travels with its stop; the log of short stops comes from telemetry, on time.
        stops = pd.MultiIndex.from_frame(case.runs[["well", "stopped_at"]])
        sent = pd.MultiIndex.from_frame(case.acts[["well", "occurred_at"]]).isin(stops)
        case.acts = case.acts[sent | case.acts.restored_at.notna()]

    return spoil


def silent(last_day, fields):
    """Nothing is sent after `last_day`, so the units of that day seem to run on."""

    def spoil(case, history, rng):
        runs, acts, date = case.runs, case.acts, pd.Timestamp(last_day)
        until = runs.field.isin(fields).map({True: date, False: LAST})
        case.runs = _known(runs, runs.stopped_at, until)
        case.acts = acts[~(acts.field.isin(fields) & (acts.occurred_at.dt.normalize() > date))]

    return spoil


def stopped_only(blanks=0, fields=FIELDS):
    """A list of pulled units, into which `blanks` running ones have found their way."""

    def spoil(case, history, rng):
        runs = case.runs
        running = runs.index[runs.field.isin(fields) & runs.stopped_at.isna()]
        case.runs = runs.drop(rng.permutation(running)[blanks:])

    return spoil


def strays(count, since, until):
    """A few true runs that stopped between two dates long before the register begins."""

    def spoil(case, history, rng):
        old = history.old_runs[history.old_runs.stopped_at.between(since, until)]
        runs = pd.concat([case.runs, old.sample(count, random_state=rng)])
        case.runs = runs.sort_values(["well", "started_at"], ignore_index=True)

    return spoil


def joins(date, fields):
    """The register opens on `date` with the units then running, and their true starts."""

    def spoil(case, history, rng):
        runs, acts = case.runs, case.acts
        case.runs = runs[~(runs.field.isin(fields) & (runs.stopped_at < date))]
        case.acts = acts[~(acts.field.isin(fields) & (acts.occurred_at < date))]

    return spoil


def started_since(date, fields=FIELDS):
    """A row is made only when a unit is installed, so those running on `date` never get one."""

    def spoil(case, history, rng):
        runs = case.runs
        case.runs = runs[~(runs.field.isin(fields) & (runs.started_at < date))]

    return spoil


def lost_rows(since, until, fields=FIELDS):
    """The runs that stopped between two dates are gone, as when monthly files are lost."""

    def spoil(case, history, rng):
        runs = case.runs
        case.runs = runs[~(runs.field.isin(fields) & runs.stopped_at.between(since, until))]

    return spoil


def unrecorded(since, until, fields=FIELDS):
    """Nobody enters the workovers between two dates, so a run swallows those after it."""

    def spoil(case, history, rng):
        runs = case.runs
        missed = runs.field.isin(fields) & runs.stopped_at.between(since, until)
        chain = (~missed.groupby(runs.well).shift(fill_value=False)).cumsum()
        merged = runs.assign(started_at=runs.started_at.groupby(chain).transform("first"))
        case.runs = merged[~chain.duplicated(keep="last")]

    return spoil


def log_kept(stream, since=FIRST, until=LAST, fields=FIELDS):
    """The stream, 'acts' or 'short_stops', exists only between two dates and in `fields`."""

    def spoil(case, history, rng):
        acts = case.acts
        ours = {"acts": acts.restored_at.isna(), "short_stops": acts.restored_at.notna()}[stream]
        kept = acts.field.isin(fields) & acts.occurred_at.dt.normalize().between(since, until)
        case.acts = acts[~ours | kept]

    return spoil
