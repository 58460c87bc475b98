"""Figures at the very edge of their ranges stay inside them, with no margin for rounding."""

import numpy as np
import pytest

from pipeline.analysis.decisions.damage import staged_damage
from pipeline.lifetimes import LifeData, Weibull, kaplan_meier
from pipeline.settings.planning import DamageSettings
from pipeline.warehouse import dictionary
from tests.analysis.forecast.fleets import Design, simulate_runs, staged_runs
from tests.analysis.forecast.support import only_row
from tests.analysis.indices.awkward_fleet import awkward_fleet
from tests.support import make, rows, staged

PRICES = {"oil_margin_per_tonne": 12_000, "workover_cost": 1_400_000}


def out_of_range(build, table, *further_faults):
    ranges = {"amount": "{} < 0", "share": "{} not between 0 and 1"}
    columns = dictionary.tables()[table].columns
    faults = [ranges[each.kind].format(each.name) for each in columns if each.kind in ranges]
    make(build, table)
    return [
        each for each in (*faults, *further_faults) if rows(build, f"from {table} where {each}")
    ]


@pytest.mark.parametrize("seed", range(4))
def test_nothing_is_saved_where_a_failure_costs_no_more_than_a_planned_pull(seed):
    design = Design(400, laws={"A": (2.5, 500)}, days_between_planned_pulls=1e9)
    runs = simulate_runs(design, seed).drop(columns="repair_cost")
    planning = {"policy": {"failure_cost_ratio": 1}}
    build = staged_runs(runs, design, settings=PRICES | {"planning": planning})
    policy = only_row(build, "replacement_policy")
    assert policy["cost_ratio"] == pytest.approx(1)
    assert 0 <= policy["age_saving_share"] <= policy["condition_saving_share"] < 1e-6


@pytest.mark.parametrize("seed", range(3))
def test_indices_risks_and_structure_stay_in_range(seed):
    fleet = awkward_fleet(seed)
    build = staged(fleet.runs, fleet.acts, as_of=fleet.as_of, settings=fleet.settings)
    assert not out_of_range(build, "marts.reliability_indices")
    assert not out_of_range(build, "marts.risk_ranking")
    assert not out_of_range(build, "marts.structure_elements", "life_gain_days < 0")
    unbounded = "reliability not between reliability_lower_bound and reliability_upper_bound"
    assert not out_of_range(build, "marts.structure_summary", unbounded)


def test_a_year_in_which_no_unit_runs_has_no_useful_hours():
    """Each well is down, or waits after a planned pull, from before the year until it ends."""
    runs = [
        {"well": str(well), "started_at": started, "stopped_at": stopped, "stop_kind": kind}
        for well in range(30)
        for kind in ["planned" if well % 3 else "failure"]
        for started, stopped in [
            ("2020-01-01", f"2022-12-20 10:{well:02}:{well + 7:02}"),
            ("2024-01-01", None),
        ]
    ]
    build = staged(runs, as_of="2024-01-31")
    assert not out_of_range(build, "marts.reliability_indices")
    useful = "select useful_hours from marts.reliability_indices where year(period_start) = 2023"
    months = rows(build, f"{useful} and level = 'company' and period_kind != 'rolling_12m'")
    assert {row["useful_hours"] for row in months} == {0}


def test_stages_whose_shares_add_up_to_nearly_one_do_no_more_than_all_the_damage():
    settings = DamageSettings(stage_damage_shares=[0.3333333336] * 3)
    assert staged_damage(np.array([2.0]), settings)[0].tolist() == [1]


def test_a_restricted_mean_lies_within_its_bounds_and_a_variance_above_zero():
    for horizon in np.linspace(0.1, 9, 50):
        mean = kaplan_meier(LifeData([horizon, 10, 11])).restricted_mean(horizon)
        assert mean.low <= mean.estimate <= mean.high
    assert all(Weibull(shape, 1e4).moments().variance >= 0 for shape in np.geomspace(1e6, 1e12, 50))
