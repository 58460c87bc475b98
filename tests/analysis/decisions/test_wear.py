"""Consumed life, and drift to a limit."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from pipeline.analysis.decisions.damage import equivalent_days, nonlinear_damage
from pipeline.settings.planning import DamageSettings
from tests.analysis.forecast.support import mart, only_row
from tests.support import staged, worked_example

USUAL = {"usual_temperature_c": 90, "usual_load_pct": 80}


def day(number):
    return pd.Timestamp("2000-01-01") + pd.Timedelta(days=number)


def worn_unit(conditions, days, acts=(), median=1000, sigma=0.5, per_degree=None, **damage):
    """One unit of this age, in a group with a lognormal life."""
    build = staged(
        [{"started_at": day(0)}],
        acts,
        as_of=day(days - 1).date(),
        settings={"observation_start": day(0).date(), "planning": {"damage": damage}},
        well_conditions=[
            {"field": "F", "well": "1", "measured_at": day(at), "temperature_c": c, "load_pct": pct}
            for at, c, pct in conditions
        ],
    )
    law = {"motor_group": "unknown", "law": "lognormal", "mu": math.log(median), "sigma": sigma}
    build.store("work.group_laws", [law])
    build.store("marts.life_regression", [{"is_supported": per_degree is not None}])
    ratio = {"factor": "temperature_c", "verdict": "shortens", "step": 1, "life_ratio": per_degree}
    build.store("marts.life_ratios", [ratio])
    return only_row(build, "consumed_life")


def test_linear_damage_example():
    given, expected = worked_example("linear_damage")
    lives, median = given["median_life_cycles"], 10_000
    starts = np.cumsum([0, *given["cycles"]])
    loads = [(at, None, 80 * median / life) for at, life in zip(starts[:-1], lives, strict=True)]
    unit = worn_unit(loads, starts[-1], median=median, sigma=math.hypot(*given["sigmas"]), **USUAL)
    assert unit["damage_linear"] == approx(expected["damage"])
    assert unit["share_surviving"] == approx(expected["reliability"])


def test_run_idle_starts_example():
    given, expected = worked_example("run_idle_starts")
    rate = expected["run_rate_per_h"]
    settings = DamageSettings(
        idle_wear_ratio=given["idle_rate_ratio"], restart_hours=given["rate_per_cycle"] / rate
    )
    running, idle = given["run_h"] / 24, (given["calendar_h"] - given["run_h"]) / 24
    days = equivalent_days(running, idle, expected["cycles"], settings)
    assert math.exp(-rate * 24 * days) == approx(expected["reliability"])


def test_ten_degrees_halve_life_and_unmeasured_time_is_usual():
    unit = worn_unit([(50, 100, 80), (150, 110, None), (900, 300, 80)], 200, **USUAL)
    assert unit["equivalent_days"] == approx(50 + 100 * 2 + 50 * 4)
    assert unit["measured_share"] == approx(0.75)
    assert unit["remaining_days"] == approx((1000 - 450) / 4)
    # Run-in took 0.1 of life for 0.2 of the damage; steady work takes 0.7 for 0.4.
    assert (unit["stage"], unit["damage_staged"]) == ("steady", approx(0.2 + 0.4 * 0.35 / 0.7))
    assert unit["temperature_basis"] == "halving_rule"


def test_a_supported_regression_replaces_the_halving_rule():
    unit = worn_unit([(0, 100, 80)], 100, per_degree=0.98, **USUAL)
    assert unit["equivalent_days"] == approx(100 / 0.98**10)
    assert unit["temperature_basis"] == "regression"


def test_usual_conditions_default_to_those_that_held_longest():
    unit = worn_unit([(0, 70, 50), (80, 80, 75)], 100)
    assert unit["equivalent_days"] == approx(80 + 20 * 2 * 1.5)


def test_a_stop_saves_its_days_and_costs_a_restart():
    acts = [{"occurred_at": day(10), "restored_at": day(30)}]
    unit = worn_unit([(0, 90, 80), (90, 20, 0)], 100, acts, restart_hours=48, **USUAL)
    assert unit["restarts"] == 1
    assert unit["equivalent_days"] == approx(70 + 30 * 0.005 + 2)


def test_nonlinear_damage_follows_the_recurrence():
    damage = nonlinear_damage([0, 0, 1], np.array([0.3, 0.2, 0.5]), np.array([2.0, 3, 2]))
    assert damage == approx([((0.3**2) ** (1 / 3) + 0.2) ** 3, 0.25])


def test_hard_work_first_does_more_nonlinear_damage_than_hard_work_last():
    first, last = (
        worn_unit([(0, before, 80), (100, after, 80)], 200, **USUAL)
        for before, after in ((110, 90), (90, 110))
    )
    assert first["damage_linear"] == approx(last["damage_linear"])
    assert first["damage_nonlinear"] > last["damage_nonlinear"]


def measured(values, parameter="insulation_mohm", **planning):
    """Readings every 10 days of a unit that started on day 0 and is 100 days old."""
    readings = [
        {"field": "F", "well": "1", "parameter": parameter, "measured_at": day(at), "value": value}
        for at, value in [(-5, 0), *zip(range(0, 100, 10), values, strict=False), (100, 0)]
    ]
    runs = [{"started_at": day(0)}]
    return staged(runs, as_of=day(99).date(), readings=readings, settings={"planning": planning})


def test_drift_matches_scipys_line_and_ignores_other_units_and_later_days():
    days = np.arange(0, 100, 10)
    values = 190 - days + np.random.default_rng(0).normal(0, 4, 10)
    line = stats.linregress(days, values)
    row = only_row(measured(values), "parameter_drift")
    assert (row["status"], row["readings"]) == ("drifting", 10)
    assert (row["drift_per_day"], row["drift_sd_per_day"]) == approx((line.slope, line.stderr))
    assert row["days_to_limit"] == approx((1 - line.intercept) / line.slope - 100)
    ahead = stats.norm(line.intercept + line.slope * 190, line.stderr * (190 - days.mean()))
    assert row["p_beyond_90d"] == approx(ahead.cdf(1))


@pytest.mark.parametrize(
    ("parameter", "values", "status", "days"),
    [
        ("insulation_mohm", [50, 40, 0.5], "beyond_limit", 0),
        ("insulation_mohm", [50, 40], "too_few_readings", None),
        ("insulation_mohm", [50, 50, 50], "stable", None),
        ("insulation_mohm", [50, 60, 70], "stable", None),
        ("vibration_mm_s", [1, 1.5, 2], "drifting", approx(80)),
        ("pressure", [3, 2, 1], "no_limit", None),
    ],
)
def test_drift_verdicts(parameter, values, status, days):
    row = only_row(measured(values, parameter), "parameter_drift")
    assert (row["status"], row["days_to_limit"]) == (status, days)


def test_a_limit_for_a_misspelt_parameter_is_warned_of():
    build = measured([5, 4, 3], lower_limits={"insulation": 2})
    assert list(mart(build, "parameter_drift")["status"]) == ["no_limit"]
    (warning,) = build.warnings
    assert "planning.lower_limits.insulation`" in warning
    assert "'insulation_mohm'" in warning
