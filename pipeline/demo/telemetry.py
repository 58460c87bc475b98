"""Synthetic monthly measurements of the units that are still running."""

import numpy as np
import pandas as pd

from pipeline.demo.fleet import Fleet

_MOTOR_HEATING_C = 15
_DAYS_BETWEEN = 30
_MOST_MEASUREMENTS = 12
_SHARE_LOSING_INSULATION = 0.15


def well_conditions(fleet: Fleet, rng: np.random.Generator) -> pd.DataFrame:
    visits = _visits(fleet)
    load = rng.normal(78, 7, len(visits))
    heating = _MOTOR_HEATING_C * load / 78 + rng.normal(0, 2, len(visits))
    return visits.assign(
        temperature_c=(visits["temperature_c"] + heating).round(), load_pct=load.round()
    )


def insulation_readings(fleet: Fleet, rng: np.random.Generator) -> pd.DataFrame:
    """Most units lose a little insulation over a year; a few lose nearly all of it."""
    visits = _visits(fleet)
    units = len(fleet.runs)
    first = rng.uniform(150, 400, units)
    failing = rng.random(units) < _SHARE_LOSING_INSULATION
    yearly_loss = np.where(failing, rng.uniform(0.7, 1.0, units), rng.uniform(0, 0.2, units))
    years = visits.groupby(level=0).cumcount().to_numpy() * _DAYS_BETWEEN / 365
    mean = first[visits.index] * (1 - yearly_loss[visits.index] * years)
    return visits.assign(insulation_mohm=(mean * rng.lognormal(0, 0.03, len(visits))).round(1))


def _visits(fleet: Fleet) -> pd.DataFrame:
    """A row per measurement, indexed by the run's position in the fleet."""
    running = fleet.runs[fleet.runs["outcome"] == "running"]
    days_back = pd.to_timedelta(np.arange(_MOST_MEASUREMENTS)[::-1] * _DAYS_BETWEEN + 1, "D")
    visits = running.loc[running.index.repeat(len(days_back))]
    visits["measured_at"] = np.tile(pd.Timestamp(fleet.end) - days_back, len(running))
    return visits[visits["measured_at"] > visits["started_at"]]
