"""Runs to fitted laws."""

from dataclasses import replace

from pipeline.analysis.survival import (
    causes,
    differences,
    member_tables,
    outlook,
    over_time,
    ratio_tables,
)
from pipeline.warehouse.build import Step

_LIVES = ("core.runs", "core.life_data")

_STEPS = [
    Step("lifetime_fits", member_tables.TABLES, _LIVES, member_tables.member_tables),
    Step(
        "competing_risks",
        ("marts.competing_risks", "marts.cumulative_incidence"),
        _LIVES,
        causes.cause_tables,
    ),
    Step(
        "life_comparisons",
        ("marts.life_comparisons", "marts.life_contrasts"),
        _LIVES,
        differences.difference_tables,
    ),
    Step(
        "life_regression",
        ("marts.life_regression", "marts.life_ratios", "work.run_life_ratios"),
        (*_LIVES, "staging.run_conditions"),
        ratio_tables.ratio_tables,
    ),
    Step(
        "run_outlook",
        ("marts.run_outlook",),
        (*_LIVES, "work.run_life_ratios"),
        outlook.outlook_table,
    ),
    Step(
        "failures_over_time",
        ("marts.mean_cumulative_failures", "marts.failure_trend", "marts.seasonal_index"),
        ("core.runs", "core.events", "core.observation", "meta.build"),
        over_time.time_tables,
    ),
]
STEPS = [replace(step, runs_ahead=True) for step in _STEPS]
