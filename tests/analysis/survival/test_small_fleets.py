"""Fleets small enough to work by hand, and those too thin or odd to fit."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from tests.analysis.survival.support import by, figures_out_of_range, run
from tests.support import make, staged

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

# Day 1461 begins as the as-of date ends.
AS_OF, LAST_DAY = "2023-12-31", 1461
EVENLY = (np.arange(200) + 0.5) / 200


def fleet(runs, acts=(), **settings):
    return staged(runs, acts, as_of=AS_OF, settings={"observation_start": "2020-01-01"} | settings)


def failing(lives, prefix="", **columns):
    return [run(f"{prefix}{number}", days, **columns) for number, days in enumerate(lives)]


ODD_FLEETS = {
    "only running": [run(1), run(2, start_day=400)],
    "started on the last day": [run(1, start_day=LAST_DAY - 0.5)],
    "only lives of zero": failing([0, 0, 0]),
    "one failure": [run(1, 30), run(2)],
    "all at exactly 48 hours": failing([2] * 8),
    "all equal": [*failing([100] * 30), run("new", start_day=LAST_DAY - 10)],
    "all before the records": failing([10, 20, 30], start_day=-400),
    "all seen late": [*failing(range(3010, 3100, 10), start_day=-3000), run("new", start_day=1400)],
    "a gap between risk sets": failing(range(5, 12))
    + failing(range(910, 990, 10), "old", start_day=-900),
    "a unit far older than any failure": [*failing(range(30, 40)), run("old", start_day=-9000)],
}


@pytest.mark.parametrize("case", ODD_FLEETS)
def test_an_odd_fleet_builds_with_possible_figures(case):
    build = fleet(ODD_FLEETS[case])
    assert figures_out_of_range(build) == []
    assert len(by(build, "law", "lifetime_fits", "level = 'company'")) == 8
    running = build.value("select count(*) from core.runs where outcome = 'running'")
    assert len(by(build, "run_id", "run_outlook")) == running


def test_lives_of_zero_are_fitted_when_the_48_hour_rule_is_off():
    build = fleet([*failing([0, 0, 10, 30, 60, 200]), run("on")], rules={"min_run_hours": 0})
    assert figures_out_of_range(build) == []
    fits = by(build, "law", "lifetime_fits", "level = 'company'")
    assert fits["weibull"]["status"] == "zero_life"
    assert fits["exponential"]["scale"] == approx((300 + LAST_DAY) / 6)


def test_a_few_failures_give_the_plain_rate_on_the_time_truly_at_risk():
    build = fleet(
        [
            run("failed", 102),
            run("under 48 hours", 1),
            run("pulled", 52, stop_kind="planned"),
            run("tubing", 12),
            run("truncated", 130, start_day=-100),
            run("running", start_day=LAST_DAY - 22),
        ],
        [{"well": "tubing", "occurred_at": "2020-01-13", "component": "tubing"}],
    )
    at_risk = 100 + 50 + 10 + 30 + 20
    fit = by(build, "law", "lifetime_fits", "level = 'company'")["weibull"]
    assert (fit["status"], fit["shape"]) == ("too_few_failures", None)
    assert (fit["n_runs"], fit["n_failures"], fit["mtbf_days"]) == approx((5, 2, at_risk / 2))
    assert fit["mtbf_low_days"] == approx(2 * at_risk / stats.chi2.ppf(0.95, 6))
    unit = by(build, "well", "run_outlook")["running"]
    assert unit["status"] == "plain_rate"
    assert unit["p_fail_90d"] == approx(1 - np.exp(-90 * 2 / at_risk))


def test_a_thin_group_borrows_from_its_parent_and_says_so():
    build = fleet(
        [
            *failing([20, 50, 90, 160, 300, 420], "a", motor_group="32 kW", pump_type="usual"),
            run("b", 70, motor_group="32 kW", pump_type="rare"),
            run("c", motor_group="90 kW", pump_type="big"),
        ]
    )
    models = by(build, "key", "life_models")
    assert {key: (row["status"], row["basis_key"]) for key, row in models.items()} == {
        "all": ("own", "all"),
        "32 kW": ("own", "32 kW"),
        "usual": ("own", "usual"),
        "rare": ("borrowed", "32 kW"),
        "90 kW": ("borrowed", "all"),
        "big": ("borrowed", "all"),
    }
    unit = by(build, "well", "run_outlook")["c"]
    assert (unit["is_borrowed"], unit["basis_level"], unit["is_extrapolated"]) == (
        True,
        "company",
        True,
    )


def test_sudden_failures_and_wear_out_are_told_apart():
    rng = np.random.default_rng(0)
    sudden, worn = rng.exponential(900, 2000), 500 * rng.weibull(4, 2000)
    runs = failing(np.minimum(sudden, worn))
    acts = [
        {"well": each["well"], "occurred_at": each["stopped_at"], "onset": onset}
        for each, onset in zip(runs, np.where(sudden < worn, "sudden", "gradual"), strict=True)
    ]
    build = fleet(runs, acts)
    causes = by(build, "cause", "competing_risks", "level = 'company' and axis = 'onset'")
    assert (causes["sudden"]["law"], causes["sudden"]["scale"]) == (
        "exponential",
        approx(900, rel=0.12),
    )
    assert causes["gradual"]["weibull_shape"] == approx(4, rel=0.1)
    curve = build.frame("from marts.cumulative_incidence where axis = 'onset'")
    ages = curve["age_days"].to_numpy()
    truth = np.exp(-(ages - 2) / 900 - (ages / 500) ** 4)
    assert curve["combined_survival"].to_numpy() == approx(truth, abs=0.03)


def test_two_populations_get_a_mixture_and_no_single_law():
    early, wear = stats.weibull_min(1.5, scale=30), stats.weibull_min(4, scale=700)
    build = fleet(failing([*early.ppf(EVENLY[1::3]), *wear.ppf(EVENLY)]))
    assert by(build, "level", "lifetime_summary")["company"]["fit_verdict"] == "no_law_fits"
    mixture = by(build, "level", "life_mixtures")["company"]
    found = [mixture[key] for key in ("early_share", "early_scale_days", "wear_scale_days")]
    assert found == approx([0.25, 30, 700], rel=0.05)


def test_failures_per_well_and_growth_by_hand():
    starts = [0, 10, 30, 70, 150, 310]
    runs = [run(1, end - start, start) for start, end in pairwise(starts)]
    build = fleet([*runs, run(1, start_day=310), run(2)])
    curve = by(build, "observed_days", "mean_cumulative_failures", "level = 'company'")
    assert curve[LAST_DAY]["failures_per_well"] == approx(5 / 2)
    trend = by(build, "level", "failure_trend")["company"]
    assert trend["growth_beta"] == approx(5 / np.log(LAST_DAY / np.array(starts[1:])).sum())
    assert (trend["running_days"], trend["verdict"]) == (approx(2 * LAST_DAY), "improving")


def test_the_regression_reports_what_it_leaves_out():
    rng = np.random.default_rng(1)
    depth, heat, running = rng.normal(2000, 300, 400), rng.normal(80, 10, 400), np.arange(400) < 60
    lives = 150 * 0.7 ** ((heat - 80) / 10) * rng.weibull(2, 400) + 2
    runs = [
        run(n, start_day=LAST_DAY - lives[n] / 4) if running[n] else run(n, lives[n])
        for n in range(400)
    ]
    conditions = {
        "depth_m": depth,
        "depth_ft": depth / 0.3048,
        "temperature_c": np.where(rng.random(400) < 0.3, np.nan, heat),
        "casing_mm": np.full(400, 146),
        "gas_pct": np.where(np.arange(400) % 20, np.nan, rng.random(400)),
        "repair_bill": np.where(running, np.nan, rng.random(400)),
    }
    stated = [
        {"run_id": number, "condition": name, "value": value}
        for name, values in conditions.items()
        for number, value in enumerate(values, start=1)
        if not np.isnan(value)
    ]
    found = by(staged(runs, as_of=AS_OF, run_conditions=stated), "factor", "life_ratios")
    assert {name: found[name]["status"] for name in conditions} == {
        "depth_m": "ok",
        "depth_ft": "collinear",
        "temperature_c": "ok",
        "casing_mm": "constant",
        "gas_pct": "mostly_missing",
        "repair_bill": "follows_outcome",
    }
    assert found["depth_ft"]["collinear_with"] == "depth_m"
    assert found["temperature_c"]["life_ratio"] == approx(0.7, abs=0.05)
    assert found["temperature_c"]["n_missing"] == np.isnan(conditions["temperature_c"]).sum()


def test_the_order_of_the_register_changes_no_figure():
    lives = np.random.default_rng(2).gamma(2, 100, 80).round()
    runs = failing(lives[:40], field="A") + failing(lives[40:], field="B")
    first, second = (
        make(fleet(each, lifetimes={"detailed_members": 1}), "marts.lifetime_fits").frame(
            "from marts.lifetime_fits"
        )
        for each in (runs, runs[::-1])
    )
    pd.testing.assert_frame_equal(first, second)


def test_only_the_field_that_differs_is_singled_out():
    lives = stats.expon(scale=200).ppf(EVENLY[::2])
    scales = {"A": 1, "B": 1, "C": 1, "D": 1, "E": 1, "hot": 0.5}
    runs = [each for key, scale in scales.items() for each in failing(scale * lives + 2, field=key)]
    found = by(fleet([*runs, run(1, 5, field="tiny")]), "key", "life_contrasts", "level = 'field'")
    verdicts = dict.fromkeys("ABCDE", "within_chance") | {
        "hot": "shorter_life",
        "tiny": "too_little_data",
    }
    assert {key: row["verdict"] for key, row in found.items()} == verdicts
    assert found["hot"]["rate_ratio"] == approx(2)


def test_the_life_table_begins_at_48_hours_with_every_new_unit_at_risk():
    first = by(fleet(failing([10, 20, 100])), "from_days", "life_table", "level = 'company'")[2]
    assert (first["at_risk"], first["failures"], first["exposure_days"]) == (3, 2, 8 + 18 + 28)
