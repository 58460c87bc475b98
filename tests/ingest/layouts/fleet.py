"""One synthetic fleet, which the layouts beside this file write out in many ways."""

import random
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

LAST_DAY = date(2024, 12, 31)
FAILURES = ("insulation", "seized", "no_flow", "shaft_break", "winding")
PLANS = ("frac", "upsizing", "to_injection", "logging")


@dataclass(frozen=True)
class Run:
    field: int  # 0 or 1; a layout names the fields in its own language
    well: int  # unique in the whole fleet
    number: int  # the run's number in its well, from 1
    installed: date
    started: date
    stopped: date | None
    pulled: date | None
    outcome: str  # failed, pulled or running
    reason: str | None  # one of FAILURES or PLANS
    motor_kw: int
    maker: int  # 0, 1 or 2
    shop: int  # 1, 2 or 3


@dataclass(frozen=True)
class Stop:
    """A short unplanned stop, after which the same unit was restarted."""

    field: int
    well: int
    stopped: datetime
    restarted: datetime


def _simulate():
    rng, runs, stops = random.Random(7), [], []
    for well in range(101, 141):
        field, shop = well % 2, 1 + well % 3
        started, number = date(2020, 1, 13) + timedelta(rng.randrange(200)), 1
        while started < LAST_DAY - timedelta(20):
            stopped = started + timedelta(15 + int(rng.expovariate(1 / 480)))
            outcome = "failed" if rng.random() < 0.75 else "pulled"
            reason = rng.choice(FAILURES if outcome == "failed" else PLANS)
            pulled = stopped + timedelta(rng.randrange(2, 9))
            if stopped > LAST_DAY - timedelta(45):
                stopped, pulled, outcome, reason = None, None, "running", None
            installed = started - timedelta(1)
            unit = rng.choice((32, 45, 63)), rng.randrange(3), shop
            runs.append(
                Run(
                    field, well, number, installed, started, stopped, pulled, outcome, reason, *unit
                )
            )
            days = ((stopped or LAST_DAY) - started).days
            for day in sorted(rng.sample(range(5, days - 5, 3), days // 200)):
                moment = datetime.combine(started + timedelta(day), time(rng.randrange(1, 24), 30))
                stops.append(
                    Stop(field, well, moment, moment + timedelta(hours=rng.randrange(1, 20)))
                )
            if pulled is None:
                break
            started, number = pulled + timedelta(rng.randrange(3, 12)), number + 1
    return runs, stops


RUNS, STOPS = _simulate()
