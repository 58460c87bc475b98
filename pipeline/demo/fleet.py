"""Simulating wells, their runs and their stops."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

from pipeline.demo import truth
from pipeline.demo.stories import pick_story, trip_story

Record = dict[str, Any]
# Wells are older than the records, so the first runs are left-truncated.
_HISTORY_DAYS = 1500
_SHARE_DRILLED_LATER = 0.12
_MOMENTARY_SHARE = 0.12


@dataclass(frozen=True)
class Fleet:
    """What truly happened from `start` to just before `end`, in the columns of the inputs."""

    runs: pd.DataFrame
    acts: pd.DataFrame
    start: datetime
    end: datetime


def simulate_fleet(
    wells: int = 500,
    years: int = 5,
    seed: int = 1,
    *,
    last_year: int = 2025,
    life_scale: float = 1.0,
    covariates: bool = True,
    bad_batch: bool = False,
    language: str | None = None,
) -> Fleet:
    """`life_scale` multiplies every life; without `covariates`, a class follows its law exactly.

    `language` is that of the acts' texts.
    """
    rng = np.random.default_rng(seed)
    batch_rng = np.random.default_rng([seed, truth.BATCH_STREAM]) if bad_batch else None
    start, end = datetime(last_year - years + 1, 1, 1), datetime(last_year + 1, 1, 1)
    runs: list[Record] = []
    acts: list[Record] = []
    for pad in _pads(wells, rng):
        pad_trips = list(_trips(truth.PAD_TRIPS_PER_YEAR, start, end, rng))
        for well in pad:
            history = list(_runs(well, start, end, rng, life_scale, covariates, batch_rng))
            own_trips = _trips(truth.WELL_TRIPS_PER_YEAR, start, end, rng)
            runs += history
            acts += _failure_acts(history, rng, language)
            acts += _trip_acts(history, pad_trips, rng, language, whole_pad=True)
            acts += _trip_acts(history, list(own_trips), rng, language, whole_pad=False)
    register = pd.DataFrame(runs).drop(columns=["ends_in", "restarted_at"])
    register["stopped_at"] = pd.to_datetime(register["stopped_at"])
    return Fleet(register, _numbered(acts, end), start, end)


def _pads(wells: int, rng: np.random.Generator) -> Iterator[list[Record]]:
    edges = np.round(np.cumsum([0, *(field[0] for field in truth.FIELDS.values())]) * wells)
    classes = list(truth.MOTORS)
    shares = [motor.share for motor in truth.MOTORS.values()]
    for (name, (_, temperature, solids)), size in zip(
        truth.FIELDS.items(), np.diff(edges).astype(int), strict=True
    ):
        for first in range(0, size, truth.WELLS_PER_PAD):
            yield [
                {
                    "field": name,
                    "pad": str(first // truth.WELLS_PER_PAD + 1),
                    # Numbers repeat from field to field, as they do in life.
                    "well": str(101 + number),
                    "motor_group": classes[rng.choice(len(classes), p=shares)],
                    "depth_m": round(rng.normal(1900, 280), -1),
                    "temperature_c": round(rng.normal(temperature, 8)),
                    "solids_mg_l": round(solids * rng.lognormal(-0.08, 0.4)),
                }
                for number in range(first, min(first + truth.WELLS_PER_PAD, size))
            ]


def _runs(
    well: Record,
    start: datetime,
    end: datetime,
    rng: np.random.Generator,
    life_scale: float,
    covariates: bool,
    batch_rng: np.random.Generator | None,
) -> Iterator[Record]:
    motor = truth.MOTORS[well["motor_group"]]
    oil_rate = motor.oil_rate_tpd * rng.lognormal(0, 0.4)
    drilled_later = rng.random() < _SHARE_DRILLED_LATER
    offset = rng.uniform(0, (end - start).days - 1) if drilled_later else -_HISTORY_DAYS
    started = _after(start, offset)
    while started < end:
        repairs = 0 if rng.random() < 0.45 else int(rng.integers(1, 4))
        ratio = life_scale * (_life_ratio(well, repairs) if covariates else 1)
        lives = {
            "esp": _life(motor, rng) * ratio,
            "tubing": rng.exponential(life_scale / truth.TUBING_FAILURES_PER_DAY),
            "planned": rng.exponential(life_scale / truth.PLANNED_PULLS_PER_DAY),
        }
        maker = None
        if batch_rng:
            # Here the maker bears on the life, so it is drawn first.
            maker = _any(truth.MANUFACTURERS, batch_rng)
            if maker == truth.BAD_MAKER and started >= truth.BAD_BATCH_SINCE:
                # A defect that the teardown misses passes for an ordinary failure.
                is_recognised = batch_rng.random() < truth.SHARE_OF_DEFECTS_RECOGNISED
                life = batch_rng.exponential(life_scale / truth.DEFECT_FAILURES_PER_DAY)
                lives["defect" if is_recognised else "hidden_defect"] = life
        ends_in = min(lives, key=lives.__getitem__)
        stopped = _after(started, max(lives[ends_in], 0.05))
        wait = 0.3 if ends_in == "planned" else truth.MEDIAN_WAIT_FOR_RIG_DAYS
        pulled = _after(stopped, wait * rng.lognormal(0, 0.7))
        restarted = _after(pulled, truth.MEDIAN_WORK_DAYS * rng.lognormal(0, 0.3))
        if stopped >= start:
            yield well | {
                "started_at": started,
                "stopped_at": stopped if stopped < end else None,
                "pulled_at": pulled if pulled < end else None,
                "outcome": _outcome(ends_in) if stopped < end else "running",
                "ends_in": ends_in,
                "restarted_at": restarted,
                "motor_power_kw": motor.kilowatts,
                "motor_type": f"{_any(('ПЭД', 'ПЭДН', 'ПЭДНТ'), rng)} {motor.kilowatts}-117",
                "motor_serial": str(rng.integers(10**6, 10**7)),
                "pump_type": _any(motor.pumps, rng),
                "manufacturer": maker or _any(truth.MANUFACTURERS, rng),
                "repairs_before": repairs,
                "repair_shop": _any(truth.REPAIR_SHOPS, rng) if repairs else None,
                "oil_rate_tpd": round(oil_rate * rng.lognormal(0, 0.1), 1),
            }
        started = restarted


def _outcome(ends_in: str) -> str:
    return "pulled" if ends_in == "planned" else "failed"


def _life(motor: truth.MotorClass, rng: np.random.Generator) -> float:
    if motor.law == "lognormal":
        return rng.lognormal(motor.first, motor.second)
    return motor.second * rng.weibull(motor.first)


def _life_ratio(well: Record, repairs: int) -> float:
    warmer = (well["temperature_c"] - truth.USUAL_TEMPERATURE_C) / 10
    dirtier = (well["solids_mg_l"] - truth.USUAL_SOLIDS_MG_L) / 100
    return float(
        truth.LIFE_RATIO_PER_10_C**warmer
        * truth.LIFE_RATIO_PER_100_MG_L**dirtier
        * (truth.REPAIRED_LIFE_RATIO if repairs else 1)
    )


def _failure_acts(
    history: list[Record], rng: np.random.Generator, language: str | None
) -> Iterator[Record]:
    components, shares = zip(*truth.COMPONENT_SHARES.items(), strict=True)
    for run in history:
        if run["outcome"] != "failed":
            continue
        component, cause = "tubing", None
        if run["ends_in"] == "defect":
            component, cause = "motor", "manufacturing_defect"
        elif run["ends_in"] != "tubing":
            component = components[rng.choice(len(shares), p=shares)]
        age_days = (run["stopped_at"] - run["started_at"]).days
        story = pick_story(component, age_days, rng, language, cause)
        run["mode"] = story["mode"]
        yield story | {
            "field": run["field"],
            "well": run["well"],
            "occurred_at": run["stopped_at"],
            "restored_at": run["restarted_at"],
            "repair_cost": round(1.4e6 * rng.lognormal(0, 0.25), -3),
        }


def _trips(
    per_year: float, start: datetime, end: datetime, rng: np.random.Generator
) -> Iterator[tuple[datetime, datetime]]:
    """Thunderstorms make July the worst month: a Poisson process, thinned by the season."""
    days = (end - start).days
    for offset in np.sort(rng.uniform(0, days, rng.poisson(2 * per_year * days / 365.25))):
        moment = _after(start, offset)
        if 2 * rng.random() < 1 + 0.6 * math.cos(2 * math.pi * (moment.month - 7) / 12):
            momentary = rng.random() < _MOMENTARY_SHARE
            minutes = rng.integers(1, 5) if momentary else 10 + rng.lognormal(5, 0.9)
            yield moment, _after(moment, minutes / 1440)


def _trip_acts(
    history: list[Record],
    trips: list[tuple[datetime, datetime]],
    rng: np.random.Generator,
    language: str | None,
    *,
    whole_pad: bool,
) -> Iterator[Record]:
    for occurred, restored in trips:
        for run in history:
            if run["started_at"] < occurred and restored < (run["stopped_at"] or datetime.max):
                yield trip_story(whole_pad, rng, language) | {
                    "field": run["field"],
                    "well": run["well"],
                    "occurred_at": occurred,
                    "restored_at": restored,
                    "repair_cost": None,
                }


def _numbered(acts: list[Record], end: datetime) -> pd.DataFrame:
    columns = ["field", "well", "occurred_at", "restored_at", "description", "component", "mode"]
    frame = pd.DataFrame(acts, columns=[*columns, "cause", "repair_cost"])
    frame = frame.astype({"occurred_at": "datetime64[us]", "restored_at": "datetime64[us]"})
    frame = frame[frame["occurred_at"] < end]
    frame = frame.sort_values(["occurred_at", "field", "well"], ignore_index=True)
    frame["restored_at"] = frame["restored_at"].where(frame["restored_at"] < end)
    frame["act_no"] = (frame.groupby(frame["occurred_at"].dt.year).cumcount() + 1).astype(str)
    return frame


def _after(moment: datetime, days: float) -> datetime:
    return moment + timedelta(minutes=round(days * 1440))


def _any(options: tuple[str, ...], rng: np.random.Generator) -> str:
    return options[rng.integers(len(options))]
