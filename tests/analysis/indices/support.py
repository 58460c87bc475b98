"""Stating a few runs and acts briefly, and reading one row back."""

from datetime import datetime, timedelta

from tests.support import make, rows, staged

PRICES = {"oil_margin_per_tonne": 100, "workover_cost": 5000}


def run(started, stopped=None, **columns):
    return {"started_at": started, "stopped_at": stopped, **columns}


def act(occurred, restored=None, **columns):
    return {"occurred_at": occurred, "restored_at": restored, **columns}


def running_wells(count, **columns):
    return [run("2015-01-01", well=str(number), **columns) for number in range(count)]


def trip(day, hours=1, **columns):
    """A stop with a restart, at noon so many days into 2023."""
    occurred = datetime(2023, 1, 1, 12) + timedelta(days=day)
    return act(occurred, occurred + timedelta(hours=hours), **columns)


def build_of(runs, acts=(), *, since="2023-01-01", as_of="2023-12-31", root=None, **settings):
    settings = {"observation_start": since, **settings}
    return staged(runs, acts, as_of=as_of, settings=settings, root=root)


def table(build, name, /, **equal):
    found = rows(make(build, name), f"from {name}")
    return [row for row in found if all(str(row[key]) == str(equal[key]) for key in equal)]


def only(build, name, /, **equal):
    (row,) = table(build, name, **equal)
    return row


def indices_of(build, start="2023-01-01", kind="year", key="all", **equal):
    return only(
        build, "marts.reliability_indices", period_kind=kind, period_start=start, key=key, **equal
    )


def pick(row, *columns):
    return tuple(row[column] for column in columns)
