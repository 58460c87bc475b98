"""Named fleets whose truth is known: each is a function from a seed to a Fleet."""

from datetime import date
from functools import partial
from math import gamma

import numpy as np
import pandas as pd

from tests.analysis.hazard import simulation as sim

PRICES = {"workover_cost": 1.4e6, "oil_margin_per_tonne": 24000}
MAKERS = ["Alpha", "Beta", "Gamma"]  # Alpha is the one that a fleet singles out
TWO_LIVES = [(0.35, 0.8, 60), (0.65, 4, 700)]
APRIL = date(2025, 4, 1)
SHAPES = {"103": 0.8, "117": 1.5, "130": 3.0}


def day(when):
    return (np.datetime64(when) - sim.ORIGIN).astype(int)


def simulate(seed, law, truth=(), settings=PRICES, **options):
    model, rng = sim.Model(law, **options), np.random.default_rng(seed)
    wells = sim.draw_wells(rng, model)
    history = sim.draw_runs(rng, model, wells)
    runs = sim.take(history, history["start"] <= sim.END)
    runs["run_id"] = np.arange(len(runs["well"])) + 1
    table = sim.register(model, runs).drop(columns=[] if settings else ["oil_rate_tpd"])
    attributes = table.melt("run_id", list(table.filter(["formation"])), var_name="name")
    live = sim.take(runs, runs["stop"] > sim.END)
    running = pd.DataFrame({"run_id": live["run_id"], "well": live["well"]}).assign(
        chance=sim.chance(model, live),
        failed=live["failed"] & (live["stop"] <= sim.END + 90),
        best_chance=sim.best_chance(model, runs),
    )
    stop, listed = history["stop"], np.isin(history["well"], runs["well"])
    counted = history["failed"] & listed & (stop - history["start"] >= 2)
    return sim.Fleet(
        runs=table.drop(columns="formation", errors="ignore"),
        attributes=attributes.astype({"value": str}),
        settings=dict(settings),
        next_year=int((counted & (stop > sim.END) & (stop <= sim.HORIZON)).sum()),
        running=running,
        survival=partial(sim.new_unit_survival, model, wells),
        failure_wait_days=model.failure_wait,
        planned_wait_days=model.planned_wait,
        truth={"equal": ["field"], "has_trend": False} | dict(truth),
    )


def fleet(law, **options):
    return partial(simulate, law=law, **options)


def weibull(shape, scale, stretch=lambda units: 1.0):
    return lambda units: [(1.0, shape, scale * stretch(units))]


def alike(lives, **options):
    """Every unit has the same law."""
    return fleet(lambda units: lives, **options)


def makers(share):
    return lambda u: dict(zip(MAKERS, [share(u), *[(1 - share(u)) / 2] * 2], strict=True))


def one_maker(shape, scale, ratio, labels, stretch=lambda u: 1.0, equal=("field",), **options):
    """Alpha's hazard is `ratio` times that of the other makers."""
    life = ratio ** (-1 / shape)
    law = weibull(shape, scale, lambda u: stretch(u) * life ** (u["manufacturer"] == "Alpha"))
    equal = [*equal, "manufacturer"] if ratio == 1 else list(equal)
    truth = {"equal": equal, "hazard_ratio": {"Alpha": ratio}}
    return fleet(law, truth=truth, unit_labels=labels, **options)


def in_harsh_wells(ratio):
    """A harsh well is one whose hidden factor is below the median."""
    labels = {
        "manufacturer": makers(lambda u: np.where(u["factor"] < 1, 0.65, 0.15)),
        "repairs_before": lambda u: {1: (p := np.where(u["factor"] < 1, 0.4, 0.2)), 0: 1 - p},
    }
    return one_maker(1.5, 600, ratio, labels, equal=["field", "repair_state"], uneven=0.7)


def cohort(life, since, until=date.max, maker=None):
    """Units started between two dates, of one maker or of all, last `life` times as long."""

    def stretch(u):
        inside = (u["start"] >= day(since)) & (u["start"] < day(until))
        return life ** (inside & (u["manufacturer"] == maker) if maker else inside)

    truth = {"has_trend": True} | ({"bad_cohort_from": since} if life < 1 else {})
    return fleet(weibull(1.5, 520, stretch), truth=truth, unit_labels=AT_RANDOM if maker else {})


def trial(since, mean_life):
    """From `since` Alpha supplies a third of the units, and claims 900 days for them."""
    life = mean_life / (500 * gamma(1.4))
    labels = {"manufacturer": makers(lambda u: (u["start"] >= day(since)) / 3)}
    claim = {"manufacturer": "Alpha", "claimed_mtbf_days": 900, "since": since}
    truth = {"mean_life_on_trial": mean_life, "hazard_ratio": {"Alpha": life**-2.5}}
    truth |= {"equal": ["field", "manufacturer"]} if life == 1 else {"has_trend": True}
    law = weibull(2.5, 500, lambda u: life ** (u["manufacturer"] == "Alpha"))
    settings = PRICES | {"planning": {"trials": [claim]}}
    return fleet(law, truth=truth, settings=settings, unit_labels=labels)


def measure(seed, ratio):
    """The same seed twice: to find the wells that failed most in 2024, then to treat them."""
    law, since = weibull(1.2, 520), date(2025, 1, 1)
    runs = simulate(seed, law).runs
    failures = runs.well[(runs.stop_kind == "failure") & (runs.stopped_at.dt.year == 2024)]
    wells = sorted(well for well, count in failures.value_counts().items() if count >= 3)
    entry = {"name": "Treatment", "cut_events_pct": 30, "since": since, "wells": wells}
    settings, shock = PRICES | {"risk": {"measures": [entry]}}, (day(since), 1e5, ratio)
    return simulate(seed, law, {"measure_ratio": ratio}, settings, shock=shock, shocked=wells)


AT_RANDOM = {"manufacturer": makers(lambda u: 1 / 3)}
TREND = {"has_trend": True}
STEADY = [(1.0, 1.2, 520)]
TABLE = {
    "two_populations": alike(TWO_LIVES, failure_wait=30),
    "uneven_wear_out": fleet(weibull(2.5, 550), uneven=0.7, wells=1200, failure_wait=30),
    "makers_tied_to_wells": fleet(
        weibull(1.8, 600),
        truth={"equal": ["field", "manufacturer"]},
        uneven=0.8,
        well_labels={"manufacturer": MAKERS},
    ),
    "maker_in_harsh_wells": in_harsh_wells(1.0),
    "good_maker_in_harsh_field": one_maker(
        shape=1.0,
        scale=700,
        ratio=1 / 1.25,
        labels={"manufacturer": makers(lambda u: np.where(u["field"] == "North", 0.7, 0.1))},
        stretch=lambda u: np.where(u["field"] == "North", 1 / 3, 1.0),
        equal=[],
    ),
    "bad_batch": cohort(0.5, APRIL),
    "young_trial": trial(date(2025, 3, 1), 500 * gamma(1.4)),
    "relabelled_pulls": alike([(1.0, 1.5, 520)], relabelled_from=day("2025-01-01")),
    "no_planned_pulls": alike([(1.0, 2.5, 500)], failure_wait=30, planned_mean=np.inf),
    "no_prices": alike([(1.0, 3, 500)], settings={}, failure_wait=3),
    "return_to_the_mean": partial(measure, ratio=1.0),
}
VARIATIONS = {
    "steady_900": alike(STEADY, wells=900),
    "worse_maker": in_harsh_wells(1.3),
    "worse_maker_at_random": one_maker(1.5, 600, 1.3, AT_RANDOM, uneven=0.7),
    "real_measure": partial(measure, ratio=0.6),
    "true_trial": trial(date(2023, 1, 1), 900),
    "recent_improvement": cohort(1.5, date(2024, 7, 1)),
    "bad_batch_of_one_maker": cohort(0.4, date(2025, 1, 1), maker="Alpha"),
    "bad_batch_that_ended": cohort(0.5, date(2024, 4, 1), until=date(2025, 1, 1)),
    "yearly_worsening": fleet(
        weibull(1.5, 620, lambda u: 0.92 ** (u["start"].clip(0, sim.HORIZON) / 365)), truth=TREND
    ),
    "calendar_shock": fleet(
        weibull(1.5, 520), truth=TREND, shock=(day("2025-03-01"), day("2025-07-01"), 2.0)
    ),
    "shared_pads": fleet(weibull(1.5, 520), uneven=0.5, pad_size=10),
    "formation_matters": fleet(
        weibull(1.5, 650, lambda u: np.where(u["formation"] == "Jurassic", 0.5, 1.0)),
        well_labels={"formation": ["Jurassic", "Cretaceous", "Devonian"]},
    ),
    "motor_groups": fleet(
        lambda u: [(1.0, sum(k * (u["motor_group"] == g) for g, k in SHAPES.items()), 520)],
        well_labels={"motor_group": list(SHAPES)},
    ),
    "growing_fleet": alike([(1.0, 1.5, 520)], wells=600, drilled=(-1825, sim.HORIZON)),
    "young_fleet": fleet(weibull(1.8, 600), uneven=0.5, drilled=(0, 730)),
    "thirty_wells": alike(STEADY, wells=30),
    "eight_wells": alike(STEADY, wells=8),
}
