"""Small random fleets that are all edge: what real registers hold, only far more often."""

import random
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

FIRST, LAST = datetime(2022, 6, 1), datetime(2025, 6, 1)
MARGIN, WORKOVER_COST = 100, 5000
MODES = ["insulation_drop", "seized", "parted", "power_loss", "unknown"]


@dataclass(frozen=True)
class AwkwardFleet:
    runs: list[dict]
    acts: list[dict]
    observed_from: dict[str, date]
    as_of: date

    @property
    def settings(self):
        return {
            "field_observation_start": self.observed_from,
            "oil_margin_per_tonne": MARGIN,
            "workover_cost": WORKOVER_COST,
            # Acts fall on random days here, and none is meant as a teardown.
            "rules": {"teardown_days": 0},
            "coverage": {"detect": False},
        }


def awkward_fleet(seed, wells=14):
    rng = random.Random(seed)
    runs, acts = [], []
    for number in range(wells):
        well = {"field": "AB"[number % 2], "well": str(number // 2)}
        history = list(_runs(rng, well | {"pad": rng.choice(["1", "2", None])}))
        runs += history
        acts += [well | act for act in _acts(rng, history)]
    starts = {"A": date(2023, 1, 1), "B": date(2023, 1, 1) + timedelta(rng.choice([0, 45, 400]))}
    as_of = rng.choice([date(2024, 2, 29), date(2024, 12, 31), date(2025, 3, 17)])
    return AwkwardFleet(runs, acts, starts, as_of)


def _later(rng, moment, days):
    """Half of all moments are bare dates."""
    later = moment + timedelta(minutes=round(days * 1440))
    bare = datetime.combine(later.date(), time())
    return bare if bare >= moment and rng.random() < 0.5 else later


def _runs(rng, well):
    started = _later(rng, FIRST, rng.choice([0, rng.uniform(0, 700)]))
    while started < LAST:
        stopped = _later(rng, started, rng.choice([0, 1, 2, 30, 180, *[rng.uniform(3, 300)] * 4]))
        yield well | {
            "started_at": started,
            "stopped_at": stopped,
            "stop_kind": rng.choice(["failure"] * 3 + ["planned"]),
            "motor_group": rng.choice(["32 kW", "45 kW", "unknown"]),
            "pump_type": rng.choice(["P1", "P2"]),
            "manufacturer": rng.choice(["M1", "M2", None]),
            "oil_rate_tpd": rng.choice([0, 2.5, 40]),
        }
        if rng.random() < 0.08:
            return
        started = _later(rng, stopped, rng.choice([0, 0.002, 4, 11, 40, 130]))


def _acts(rng, history):
    near_stops = [
        _later(rng, run["stopped_at"] - timedelta(4), rng.choice([4, 4, rng.uniform(0, 9)]))
        for run in history
        for _ in range(rng.choice([0, 1, 1, 2]))
    ]
    anywhere = [_later(rng, FIRST, rng.uniform(0, 1100)) for _ in range(12)]
    new_year = [datetime(2023, 12, 31, 20)] * rng.choice([0, 1])
    overlapping = [_later(rng, moment, rng.choice([0, 0.1])) for moment in anywhere[:4]]
    for occurred in near_stops + anywhere + new_year + overlapping:
        days = rng.choice([None, 0, 3 / 1440, 5 / 1440, 6 / 1440, 0.3, 2, 20])
        yield {
            "occurred_at": occurred,
            "restored_at": None if days is None else _later(rng, occurred, days),
            "component": rng.choice(["cable", "pump", "tubing", "surface"]),
            "mode": rng.choice(MODES),
            "cause": rng.choice(["scale", "wear", "unknown"]),
            "planned": rng.random() < 0.05,
            "repair_cost": rng.choice([None, None, 700.5]),
        }
