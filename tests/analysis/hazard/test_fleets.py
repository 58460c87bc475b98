"""Fleets that break simple assumptions, a seed of each. The benchmark `fleet_hazard` takes many."""

from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.analysis.hazard import scoring
from tests.analysis.hazard.fleets import TABLE, VARIATIONS
from tests.analysis.hazard.scoring import mart
from tests.support import out_of_range

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
YEAR = "level = 'company' and horizon_months = 12"
LAST_YEAR = "level = 'company' and period_kind = 'year' and period_start = '2025-01-01'"
ALPHA = "level = 'company' and span = 'to_date' and year = 2025 and name = 'Alpha'"


@cache
def fleet(name):
    return (TABLE | VARIATIONS)[name](1)


@cache
def build(name):
    return scoring.built(fleet(name))


def row(name, table, where="true"):
    (only,) = mart(build(name), table, where)
    return only


def with_settings(name, **settings):
    return scoring.built(fleet(name), **settings)


def test_early_failures_with_wear_out_get_their_median_and_a_replacement_age():
    name = "two_populations"
    life = row(name, "lifetime_summary", "level = 'company'")
    assert life["life_basis"] == "mixture"
    assert life["median_days"] == approx(514, rel=0.07)
    assert life["b10_days"] == approx(20, rel=0.25)
    assert life["median_high_days"] < 1.15 * life["median_low_days"]
    saving, best = scoring.savings(build(name), fleet(name))
    assert saving > 0.95 * best
    assert row(name, "replacement_policy")["age_saving_share"] == approx(best, abs=0.03)


def test_uneven_wells_get_an_age_each_and_a_watch_list_near_the_best():
    name = "uneven_wear_out"
    saving, best = scoring.savings(build(name), fleet(name))
    policy = row(name, "replacement_policy")
    assert policy["policy"] == "pull_on_condition"
    assert saving > 0.85 * best
    assert policy["condition_saving_share"] == approx(saving, abs=0.03)
    listed, _, if_known = scoring.watch_list_areas(build(name), fleet(name))
    assert listed > if_known - 0.05
    first = row(name, "watch_list", "rank = 1")
    assert first["backtest_verdict"] == "better_than_chance"
    assert f"failures on record in its well: {first['well_failures']}" in first["explanation"]
    assert out_of_range(build(name), ["marts.watch_list", "marts.well_policy"]) == []


def test_makers_that_keep_their_wells_cannot_be_told_from_them():
    tied = build("makers_tied_to_wells")
    verdicts = [
        *mart(tied, "scorecards", "dimension = 'manufacturer'"),
        *mart(tied, "life_contrasts", "level = 'manufacturer'"),
        *mart(tied, "life_comparisons", "level = 'manufacturer'"),
        *mart(tied, "life_ratios", "factor = 'manufacturer'"),
    ]
    assert {each["verdict"] for each in verdicts} == {"inseparable"}
    assert not scoring.claims_a_trend(tied)


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        ("maker_in_harsh_wells", "within_chance"),
        ("worse_maker", "worse"),
        ("good_maker_in_harsh_field", "better"),
    ],
)
def test_a_maker_is_judged_apart_from_the_wells_that_it_went_to(name, verdict):
    card = row(name, "scorecards", ALPHA)
    assert (card["verdict"], card["mtbf_ratio_high"] < 0.75) == (verdict, True)
    contrast = row(name, "life_contrasts", "key = 'Alpha'")
    truth = fleet(name).truth["hazard_ratio"]["Alpha"]
    assert contrast["hazard_ratio"] == approx(truth, rel=0.15)
    assert not scoring.claims_a_difference(build(name), "repair_state")


def test_constant_hazards_pooled_over_unlike_fields_do_not_fall_with_age():
    life = row("good_maker_in_harsh_field", "lifetime_summary", "level = 'company'")
    assert (life["weibull_shape_high"] < 0.95, life["hazard_verdict"]) == (True, "random")
    assert row("good_maker_in_harsh_field", "life_contrasts", "key = 'North'")[
        "hazard_ratio"
    ] == approx(3, rel=0.15)


@pytest.mark.parametrize(
    ("name", "maker", "last_day", "ratio"),
    [
        ("bad_batch", None, None, 2**1.5),
        ("bad_batch_of_one_maker", "Alpha", None, 2.5**1.5),
        ("bad_batch_that_ended", None, date(2024, 12, 31), 2**1.5),
    ],
)
def test_a_bad_batch_is_named_and_the_forecast_follows_it(name, maker, last_day, ratio):
    change = row(name, "hazard_changes")
    named = [change[each] for each in ("kind", "manufacturer", "first_day", "last_day", "verdict")]
    assert named == ["cohort", maker, fleet(name).truth["bad_cohort_from"], last_day, "worse"]
    assert change["hazard_ratio"] == approx(ratio, rel=0.25)
    assert row(name, "failure_forecast", YEAR)["expected"] == approx(
        fleet(name).next_year, rel=0.12
    )


def test_young_units_prove_little_and_a_true_claim_is_accepted():
    young = row("young_trial", "field_trials")
    assert young["mtbf_days"] > 900
    assert young["decision"] != "accept"
    # Units of W(2.5) with a mean of 900 days would have failed this often.
    runs = fleet("young_trial").runs.query("manufacturer == 'Alpha'")
    ages = (runs["stopped_at"].fillna(pd.Timestamp("2026-01-01")) - runs["started_at"]).dt.days
    assert young["weighted_days"] / 900 == approx(((ages / 1014.4) ** 2.5).sum(), rel=0.25)
    assert row("true_trial", "field_trials")["decision"] == "accept"


def test_failures_called_planned_are_no_improvement():
    name = "relabelled_pulls"
    verdicts = {
        x["index_name"]: x["verdict"] for x in mart(build(name), "index_changes", LAST_YEAR)
    }
    assert (verdicts["mtbf_days"], verdicts["mtbp_days"]) == ("relabelled", "within_chance")
    assert "better" not in verdicts.values()
    assert not scoring.claims_a_trend(build(name))
    pulls = (fleet(name).runs["stopped_at"].dt.year == 2025).sum()
    assert row(name, "reliability_indices", LAST_YEAR)["pulls"] == pulls
    assert row(name, "failure_forecast", YEAR)["workovers"] == approx(pulls, rel=0.12)


def test_a_real_improvement_is_called_one():
    name = "recent_improvement"
    assert row(name, "failure_trend", "level = 'company'")["verdict"] == "improving"
    assert row(name, "hazard_changes")["verdict"] == "better"


@pytest.mark.parametrize("name", ["no_planned_pulls", "no_prices"])
def test_no_saving_comes_from_a_cost_that_is_not_known(name):
    policy = row(name, "replacement_policy")
    assert (policy["policy"], policy["cost_basis"]) == ("undecided", "default_ratio")
    unknown = ("replacement_age_days", "age_saving_share", "condition_yearly_saving")
    assert [policy[each] for each in unknown] == [None] * 3
    assert 1.1 < policy["break_even_cost_ratio"] < 1.7


def test_the_days_of_a_planned_swap_or_a_ratio_of_costs_may_be_stated():
    name = "no_planned_pulls"
    stated = with_settings(name, planning={"policy": {"planned_pull_days": 3}})
    saving, best = scoring.savings(stated, fleet(name))
    assert saving == approx(best, rel=0.02)
    by_ratio = with_settings("no_prices", planning={"policy": {"failure_cost_ratio": 3}})
    (policy,) = mart(by_ratio, "replacement_policy")
    assert (policy["policy"], policy["cost_basis"]) == ("replace_at_age", "stated_ratio")


def test_the_return_of_bad_wells_to_their_mean_is_no_effect():
    result = row("return_to_the_mean", "measure_results")
    assert result["verdict"] == "within_chance"
    assert result["expected_pulls"] / result["wells"] == approx(365 / 445, rel=0.2)


def test_a_measure_that_works_is_found_and_a_well_that_is_not_there_is_named():
    since, wells = date(2024, 1, 1), [f"W{number:04}" for number in range(1, 151)]
    law = VARIATIONS["thirty_wells"]
    treated = law(1, wells=400, shock=(1095, 1e5, 0.5), shocked=wells, planned_mean=np.inf)
    measure = {"name": "Inhibitor", "since": since, "wells": [*wells, 9999]}
    tried = scoring.built(treated, risk={"measures": [measure]})
    (result,) = mart(tried, "measure_results")
    assert (result["verdict"], result["wells"]) == ("better", 150)
    assert result["pull_ratio"] == approx(0.5, abs=0.12)
    assert "9999" in tried.warnings[-1]
    assert mart(tried, "measure_effects") == []


def test_a_watch_list_that_cannot_beat_chance_says_so():
    constant = VARIATIONS["thirty_wells"](1, wells=300, law=lambda units: [(1.0, 1.0, 500)])
    verdicts = {each["backtest_verdict"] for each in mart(scoring.built(constant), "watch_list")}
    assert verdicts == {"no_better_than_chance"}


def test_an_attribute_that_matters_is_used_and_those_written_after_the_stop_are_not():
    runs, given = fleet("formation_matters").runs, fleet("formation_matters").attributes
    lives, failed = (
        (runs["stopped_at"] - runs["started_at"]).dt.days,
        runs["stop_kind"] == "failure",
    )
    written_after = {
        "party": pd.Series("maker", runs.index).mask(runs.index % 2 == 0, "operator").where(failed),
        "scrapped": failed.map({True: "yes", False: "no"}),
        "band": pd.cut(lives.fillna(200), [0, 180, 365, 1e5]).astype(str),
    }
    added = runs[["run_id"]].assign(**written_after).melt("run_id", var_name="name").dropna()
    tried = scoring.built(replace(fleet("formation_matters"), attributes=pd.concat([given, added])))
    statuses = {each["factor"]: each["status"] for each in mart(tried, "life_ratios")}
    assert [statuses[name] for name in written_after] == ["follows_outcome"] * 3
    assert statuses["formation"] == "ok"
    listed = mart(tried, "watch_list")
    in_words = {x["run_id"] for x in listed if "formation: Jurassic" in (x["explanation"] or "")}
    jurassic = set(given.loc[given["value"] == "Jurassic", "run_id"])
    assert in_words == jurassic & {each["run_id"] for each in listed}


def test_a_young_fleet_that_only_ages_has_no_trend():
    ageing = VARIATIONS["thirty_wells"](
        1, wells=400, law=lambda units: [(1.0, 3.0, 1100)], drilled=(0, 400)
    )
    (trend,) = mart(scoring.built(ageing), "failure_trend", "level = 'company'")
    assert (trend["p_value"] < 0.001, trend["verdict"]) == (True, "explained_by_age")


def test_the_past_is_backtested_though_no_unit_runs_at_the_end():
    runs = fleet("thirty_wells").runs
    closed = runs.assign(
        stop_kind=runs["stop_kind"].fillna("planned"),
        stopped_at=runs["stopped_at"].fillna(pd.Timestamp("2025-12-31")),
    )
    ended = scoring.built(replace(fleet("thirty_wells"), runs=closed))
    assert mart(ended, "failure_forecast") == []
    assert len(mart(ended, "forecast_backtest", "level = 'company'")) == 3


def test_fields_that_each_have_their_own_maker_cannot_be_told_from_it():
    unlike = fleet("good_maker_in_harsh_field")
    runs = unlike.runs.assign(manufacturer="Maker of " + unlike.runs["field"])
    tried = scoring.built(replace(unlike, runs=runs))
    found = mart(tried, "life_contrasts", "level in ('field', 'manufacturer')")
    assert {each["verdict"] for each in found} == {"inseparable"}
    assert max(each["rate_ratio"] for each in found) > 2


@pytest.mark.parametrize(("of_running", "of_stopped"), [(1, 0), (0, 1), (0.4, 0.95)])
def test_columns_that_only_some_lists_have_do_not_move_the_forecast(of_running, of_stopped):
    steady = fleet("return_to_the_mean")
    runs, rng = steady.runs, np.random.default_rng(0)
    named = rng.random(len(runs)) < np.where(runs["stop_kind"].isna(), of_running, of_stopped)
    columns = {
        "manufacturer": rng.choice(["A", "B"], len(runs)),
        "motor_group": rng.choice(["45", "90"], len(runs)),
        "oil_rate_tpd": rng.uniform(5, 50, len(runs)),
    }
    runs = runs.assign(**{name: pd.Series(each).where(named) for name, each in columns.items()})
    tried = scoring.built(replace(steady, runs=runs))
    (year,) = mart(tried, "failure_forecast", YEAR)
    on_record = (runs["stop_kind"] == "failure").sum() / 5
    assert year["expected"] == approx(on_record, rel=0.05)
    assert not scoring.claims_a_difference(tried, "manufacturer")


def test_a_field_is_not_singled_out_in_a_year_for_the_few_pads_that_it_has():
    builds = (scoring.built(VARIATIONS["shared_pads"](seed)) for seed in range(2000, 2006))
    assert sum(scoring.claims_of_last_year(each)[1] for each in builds) <= 1
