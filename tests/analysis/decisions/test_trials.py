"""Field trials, new designs, and the messages for wrong settings."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pipeline.analysis.decisions.trials import time_to_demonstrate, wald_test
from pipeline.common.errors import RunlifeError
from pipeline.settings import load_settings
from pipeline.settings.planning import Trial
from tests.analysis.forecast.support import mart, only_row
from tests.support import staged, worked_example

# The claim is 600 days, so the rejectable MTBF is 400.
CLAIM = Trial(manufacturer="A", claimed_mtbf_days=600)


@pytest.mark.parametrize("name", ["mtbf_lower_bound_no_failures", "mtbf_lower_bound"])
def test_time_to_demonstrate_inverts_the_lower_bound_examples(name):
    given, expected = worked_example(name)
    hours = time_to_demonstrate(expected["mtbf_lower_h"], given["failures"], given["confidence"])
    assert hours == approx(given["total_hours"])


def test_walds_ratio_is_that_of_the_poisson_likelihoods():
    bad, good = stats.poisson.logpmf(7, [3000 / 400, 3000 / 600])
    assert wald_test(CLAIM, 7, 3000)["log_likelihood_ratio"] == approx(bad - good)


def test_the_time_still_needed_is_just_enough_to_accept():
    needed = wald_test(CLAIM, 7, 3000)["days_to_accept"]
    decisions = [wald_test(CLAIM, 7, 3000 + needed + more)["decision"] for more in (-1, 1)]
    assert decisions == ["continue", "accept"]


@pytest.mark.parametrize(("true_mtbf", "wrong"), [(600, "reject"), (400, "accept")])
def test_trials_run_to_a_decision_keep_both_risks_of_a_tenth(true_mtbf, wrong):
    rng = np.random.default_rng(1)

    def decided():
        failures, days = 0, 0
        while (decision := wald_test(CLAIM, failures, days)["decision"]) == "continue":
            failures, days = failures + rng.poisson(100 / true_mtbf), days + 100
        return decision

    assert 0.05 < np.mean([decided() == wrong for _ in range(600)]) < 0.12


def fleet(**planning):
    runs = {
        "well": ["1", "1", "2"],
        "manufacturer": ["Alfa", "Alfa", "Beta"],
        "started_at": ["2023-01-01", "2023-12-01", "2023-01-01"],
        "stopped_at": ["2023-04-11", None, None],
    }
    trip = {"well": "2", "occurred_at": "2023-06-01", "restored_at": "2023-06-06"}
    settings = {"observation_start": "2023-01-01", "planning": planning}
    return staged(runs, [trip], as_of="2023-12-31", settings=settings)


def test_a_trial_takes_its_own_runs_and_their_operating_time():
    trials = [
        {"manufacturer": "alfa", "claimed_mtbf_days": 600},
        {"manufacturer": "Alfa", "claimed_mtbf_days": 600, "since": "2023-12-01"},
        {"manufacturer": "Beta", "claimed_mtbf_days": 50},
        {"manufacturer": "Alfa", "claimed_mtbf_days": 9000, "rejectable_mtbf_days": 200},
        {"manufacturer": "Betta", "claimed_mtbf_days": 600},
    ]
    build = fleet(trials=trials)
    assert mart(build, "field_trials")[
        ["failures", "operating_days", "decision"]
    ].values.tolist() == [
        [1, 131, "continue"],
        [0, 31, "continue"],
        [0, 360, "accept"],
        [1, 131, "reject"],
        [0, 0, "no_runs"],
    ]
    assert build.warnings == [
        "`planning.trials.5.manufacturer`: no run has 'Betta'. The nearest is 'Beta'."
    ]


def test_a_design_is_judged_against_its_prototype_or_the_companys_mtbf():
    design = {"name": "N", "technical_level": 0.8, "prototype_level": 0.6}
    build = fleet(designs=[design | {"prototype_life_days": 1000}, design])
    ratio = math.exp(0.8 - 0.32 - 0.6 + 0.18)
    assert list(mart(build, "design_life")["expected_life_days"]) == approx(
        [1000 * ratio, (131 + 360) * ratio]
    )
    assert only_row(build, "design_life", "design_number = 2")["life_ratio"] == approx(ratio)


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        ("[planning.spares]\nservice_level = 95", "`planning.spares.service_level` = 95"),
        ("[planning]\nlead_time_days = 9", "nearest is `planning.spares.lead_time_days`"),
        ("[planning.damage]\nstage_life_shares = [0.5, 0.5]", "stage_life_shares.*three shares"),
        ("[planning.upper_limits]\ninsulation_mohm = 0", "below upper_limits.insulation_mohm"),
        ("[[planning.trials]]\nclaimed_mtbf_days = 5", "`planning.trials.1`: name a manufacturer"),
        ("[[planning.trials]]\npump_type = 'A'", "`planning.trials.1.claimed_mtbf_days`"),
        (
            "[[planning.trials]]\npump_type = 'A'\nclaimed_mtbf_days = 5\nrejectable_mtbf_days = 6",
            "`planning.trials.1`: rejectable_mtbf_days must be less",
        ),
        (
            "[[planning.designs]]\nname = 'N'\ntechnical_level = 80\nprototype_level = 0.5",
            "`planning.designs.1.technical_level` = 80",
        ),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, toml, message):
    (tmp_path / "runlife.toml").write_text(toml)
    with pytest.raises(RunlifeError, match=message):
        load_settings(tmp_path / "runlife.toml")
