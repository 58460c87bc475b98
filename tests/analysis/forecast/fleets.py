"""Synthetic fleets whose future is known. They share no code with the forecast."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd

from tests.support import staged

AS_OF = date(2024, 12, 31)
END = pd.Timestamp("2025-01-01")
PRICES = {"oil_margin_per_tonne": 100, "workover_cost": 5000}
_COMPONENTS = {"cable": 0.5, "motor": 0.3, "pump": 0.2}


@dataclass(frozen=True)
class Design:
    """Days count from `END`. Each fleet goes on for a year after it."""

    wells: int = 300
    years: int = 5
    # Each motor group's Weibull shape and scale.
    laws: dict = field(default_factory=lambda: {"A": (0.8, 350), "B": (1, 500), "C": (2, 450)})
    # Wells first start evenly between these days.
    drilled: tuple = (-4000, -3500)
    # The hazard of every running unit is multiplied by this each year.
    yearly_hazard_ratio: float = 1
    # The deviation of the log hazard between wells, which the records do not explain.
    well_scatter: float = 0
    southern_hazard_ratio: float = 1.3
    days_between_planned_pulls: float = 2000
    days_between_tubing_failures: float = 4000
    median_wait_days: float = 7
    retired_share: float = 0


def simulate_runs(design, seed):
    """Every run that is on record or lies in the year ahead, with how it truly ends."""
    rng = np.random.default_rng(seed)
    groups = rng.choice(list(design.laws), design.wells)
    wells = pd.DataFrame(
        {
            "field": rng.choice(["North", "South"], design.wells, p=[0.6, 0.4]),
            "well": np.arange(design.wells).astype(str),
            "motor_group": groups,
            "pump_type": groups + rng.choice(["-1", "-2"], design.wells),
            "oil_rate_tpd": rng.lognormal(2.5, 0.5, design.wells).round(1),
            "drilled_day": rng.uniform(*design.drilled, design.wells),
        }
    )
    shape, scale = np.transpose([design.laws[group] for group in groups])
    factor = np.where(wells["field"] == "South", design.southern_hazard_ratio, 1)
    factor = factor * rng.lognormal(0, design.well_scatter, design.wells)
    well, start, rounds = np.arange(design.wells), wells["drilled_day"].to_numpy(), []
    while len(well):
        lives = {
            "esp": _lives(design, shape[well], scale[well], factor[well], start, rng),
            "tubing": rng.exponential(design.days_between_tubing_failures, len(well)),
            "planned": rng.exponential(design.days_between_planned_pulls, len(well)),
        }
        ends_in = np.array(list(lives))[np.argmin(list(lives.values()), axis=0)]
        stop = start + np.min(list(lives.values()), axis=0)
        wait = design.median_wait_days * rng.lognormal(0, 0.6, len(well))
        wait[rng.random(len(well)) < design.retired_share] = np.inf
        rounds.append((well, start, stop, stop + wait, ends_in))
        goes_on = stop + wait < 365
        well, start = well[goes_on], (stop + wait)[goes_on]
    well, start, stop, back, ends_in = map(np.concatenate, zip(*rounds, strict=True))
    parts = rng.choice(list(_COMPONENTS), len(well), p=list(_COMPONENTS.values()))
    runs = wells.iloc[well].assign(
        start_day=start,
        stop_day=stop,
        back_day=back,
        ends_in=ends_in,
        component=np.where(ends_in == "esp", parts, ends_in),
        repair_cost=rng.lognormal(8.5, 0.3, len(well)).round(),
        is_counted=(ends_in == "esp") & (stop - start >= 2),
    )
    return runs[runs["stop_day"] >= first_day(design)].reset_index(drop=True)


def first_day(design):
    return (END - pd.DateOffset(years=design.years) - END).days


def moments(days):
    return END + pd.to_timedelta(days.clip(upper=36500), "D").dt.round("s")


def staged_runs(runs, design, *, as_of=AS_OF, settings=None, trips=None, **options):
    """A build that sees the runs, and any acts on stops with a restart, up to the as-of date."""
    register = runs.assign(
        started_at=moments(runs["start_day"]),
        stopped_at=moments(runs["stop_day"]),
        stop_kind=np.where(runs["ends_in"] == "planned", "planned", "failure"),
    )
    acts = register[register["ends_in"] != "planned"].rename(columns={"stopped_at": "occurred_at"})
    acts = pd.concat([acts, trips], ignore_index=True)
    start = {"observation_start": (END + pd.Timedelta(days=first_day(design))).date()}
    return staged(register, acts, as_of=as_of, settings=start | (settings or {}), **options)


def next_year(runs):
    """What the wells that had started by `END` go through in the 365 days after it."""
    runs = runs[runs["drilled_day"] < 0]
    ahead = runs["stop_day"].between(0, 365, "left")
    failures = runs[runs["ends_in"] != "planned"]
    down_until = np.minimum(failures["back_day"], failures["stop_day"] + 90)
    down_days = down_until.clip(0, 365) - failures["stop_day"].clip(0, 365)
    lost_oil = (down_days * failures["oil_rate_tpd"]).sum()
    repairs = failures.loc[ahead, "repair_cost"].sum()
    return {
        "expected": (ahead & runs["is_counted"]).sum(),
        "workovers": ahead.sum(),
        "downtime_hours": 24 * down_days.sum(),
        "lost_oil_t": lost_oil,
        "cost": repairs + lost_oil * PRICES["oil_margin_per_tonne"],
    }


def _lives(design, shape, scale, factor, start, rng):
    """By thinning: a failure under the highest hazard is kept with the chance of the day's own."""

    def level(day):
        return design.yearly_hazard_ratio ** (np.clip(day, first_day(design), 365) / 365)

    highest = max(level(-np.inf), level(np.inf))
    hazard, undecided = np.zeros(len(start)), np.ones(len(start), bool)
    while undecided.any():
        hazard += undecided * rng.standard_exponential(len(start)) / (factor * highest)
        life = scale * hazard ** (1 / shape)
        undecided &= rng.random(len(start)) * highest > level(start + life)
    return life
