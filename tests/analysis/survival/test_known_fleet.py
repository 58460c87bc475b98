"""The synthetic fleet has censoring, truncation and lives under 48 hours; its laws are known."""

from datetime import timedelta

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pipeline.demo import truth
from pipeline.demo.fleet import simulate_fleet
from tests.analysis.survival.support import MARTS, by, figures_out_of_range
from tests.support import make, rows, staged_fleet

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def fleet_build(**options):
    fleet = simulate_fleet(wells=700, years=4, seed=2, **options)
    settings = {"observation_start": fleet.start.date(), "rules": {"confidence": 0.999}}
    return staged_fleet(fleet, settings=settings, as_of=fleet.end.date() - timedelta(days=1))


@pytest.fixture(scope="module")
def build():
    return make(fleet_build(covariates=False), *MARTS)


def true_law(group):
    motor = truth.MOTORS[group]
    if motor.law == "lognormal":
        return stats.lognorm(motor.second, scale=np.exp(motor.first))
    return stats.weibull_min(motor.first, scale=motor.second)


def holds(row, column, value):
    stem, unit = (column[:-5], "_days") if column.endswith("_days") else (column, "")
    return row[f"{stem}_low{unit}"] <= value <= row[f"{stem}_high{unit}"]


def test_the_sample_has_every_difficulty_and_every_figure_is_in_range(build):
    company = by(build, "level", "lifetime_summary")["company"]
    assert min(company["n_truncated"], company["n_censored"]) > 500
    assert build.value("select count(*) from core.runs where exclusion = 'under_48h'") > 10
    assert figures_out_of_range(build) == []


@pytest.mark.parametrize("group", truth.MOTORS)
def test_each_motor_groups_law_is_recovered(build, group):
    motor, law = truth.MOTORS[group], true_law(group)
    fit = by(build, "key", "lifetime_fits", f"law = '{motor.law}'")[group]
    first, second = ("mu", "sigma") if motor.law == "lognormal" else ("shape", "scale")
    expected = {first: motor.first, second: motor.second, "r365": law.sf(365)}
    expected |= {"mean_days": law.mean(), "median_days": law.median(), "b10_days": law.ppf(0.1)}
    assert [column for column, value in expected.items() if not holds(fit, column, value)] == []
    summary = by(build, "key", "lifetime_summary")[group]
    assert holds(summary, "km_median_days", law.isf(law.sf(2) / 2))


def test_the_chosen_laws_and_verdicts_are_the_true_ones(build):
    groups = by(build, "key", "lifetime_summary", "level = 'motor_group'")
    assert groups["32 kW"]["best_law"] == "lognormal"
    assert groups["63 kW"]["best_law"] == "exponential"
    verdicts = [groups[key]["hazard_verdict"] for key in ("56 kW", "63 kW", "90 kW")]
    assert verdicts == ["early_failures", "random", "wear_out"]
    assert "no_law_fits" not in {group["fit_verdict"] for group in groups.values()}
    assert by(build, "key", "life_mixtures", "level = 'motor_group'") == {}


def test_every_running_unit_has_the_outlook_of_its_true_law(build):
    units = build.frame("from marts.run_outlook")
    assert len(units) == build.value("select count(*) from core.runs where outcome = 'running'")
    for group, own in units[units["age_days"].between(2, 600)].groupby("motor_group"):
        law, ages = true_law(group), own["age_days"].to_numpy()
        chances, medians = 1 - law.sf(ages + 90) / law.sf(ages), law.isf(law.sf(ages) / 2) - ages
        assert own["p_fail_90d"].to_numpy() == approx(chances, rel=0.2, abs=0.03)
        assert own["remaining_median_days"].to_numpy() == approx(medians, rel=0.25)


@pytest.mark.parametrize("table", ["life_table", "life_histogram"])
def test_bands_of_age_lose_no_failure(build, table):
    totals = rows(
        build,
        f"""select sum(failures) as banded, any_value(n_failures) as counted
            from marts.{table} join marts.lifetime_summary using (level, key)
            group by level, key""",
    )
    assert [row["banded"] for row in totals] == [row["counted"] for row in totals] != []


def test_causes_have_their_true_shares_and_add_up(build):
    parts = by(build, "cause", "competing_risks", "level = 'company' and axis = 'component'")
    assert {key: row["share"] for key, row in parts.items()} == approx(
        truth.COMPONENT_SHARES, abs=0.03
    )
    ages = build.frame(
        """select sum(incidence) as ended, any_value(survival) as survival,
               any_value(combined_survival) as combined
           from marts.cumulative_incidence where level = 'company' group by axis, age_days"""
    )
    assert (ages["ended"] + ages["survival"]).to_numpy() == approx(1)
    assert ages["combined"].to_numpy() == approx(ages["survival"].to_numpy(), abs=0.05)


def test_no_difference_or_trend_is_found_where_there_is_none(build):
    levels = by(build, "level", "life_comparisons")
    assert {level for level, row in levels.items() if row["verdict"] == "differ"} <= {
        "motor_group",
        "pump_type",
    }
    assert levels["field"]["members"] == len(truth.FIELDS)
    assert by(build, "level", "failure_trend")["company"]["verdict"] == "no_trend"
    assert build.value("select count(life_ratio) from marts.run_outlook") == 0


def test_trips_have_their_summer_and_failures_no_season(build):
    july = by(build, "event_kind", "seasonal_index", "level = 'company' and month = 7")
    assert (july["restart"]["verdict"], july["failure"]["verdict"]) == ("seasonal", "not_seasonal")
    assert july["restart"]["seasonal_index_low"] > 1


def test_the_regression_recovers_what_shortens_life():
    build = fleet_build()
    found = by(build, "factor", "life_ratios")
    true_ratios = {
        "temperature_c": truth.LIFE_RATIO_PER_10_C,
        "solids_mg_l": truth.LIFE_RATIO_PER_100_MG_L,
        "repair_state": truth.REPAIRED_LIFE_RATIO,
        "depth_m": 1,
        "manufacturer": 1,
    }
    assert [
        key for key, ratio in true_ratios.items() if not holds(found[key], "life_ratio", ratio)
    ] == []
    assert found["temperature_c"]["verdict"] == "shortens"
    assert by(build, "key", "life_contrasts")["Каменское"]["verdict"] == "shorter_life"
    make(build, "marts.run_outlook")
    riskier = "select avg(adjusted_p_fail_90d / p_fail_90d) from marts.run_outlook where field = ?"
    assert build.value(riskier, ["Каменское"]) > 1.1 > 1 > build.value(riskier, ["Берёзовое"])
