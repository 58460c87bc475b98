"""With little to go on, each mart is within its ranges, or empty and says why."""

import pytest

from tests.analysis.forecast.fleets import PRICES, Design, simulate_runs, staged_runs
from tests.analysis.forecast.support import MARTS, mart, only_row, out_of_range
from tests.support import staged

NOT_ASKED = {
    "field_trials": "no_trials",
    "design_life": "no_designs",
    "measure_results": "no_measures",
}
NO_POLICY = {"policy_curve": "too_few_failures", "well_policy": "no_saving"}
NOT_MEASURED = {"consumed_life": "no_conditions", "parameter_drift": "no_readings"}
BACKTESTS = ("forecast_backtest", "backtest_summary", "watch_list_backtest")
STRUCTURE = ("structure_summary", "structure_curve", "structure_elements", "structure_cut_sets")
OUTLOOK = ("failure_forecast", "monthly_forecast", "spares", "watch_list")


def why_empty(build):
    assert out_of_range(build) == []
    status = mart(build, "planning_status")
    assert {f"marts.{name}" for name in status["mart"]} == set(MARTS) - {"marts.planning_status"}
    empty = status[status["n_rows"] == 0]
    assert empty["explanation"].notna().all()
    return dict(zip(empty["mart"], empty["status"], strict=True))


def run(well, started_at, stopped_at=None):
    return {"well": well, "started_at": started_at, "stopped_at": stopped_at}


def test_no_failures():
    build = staged([run(well, "2020-01-01") for well in "123"], as_of="2024-06-30")
    assert why_empty(build) == (
        dict.fromkeys(OUTLOOK + STRUCTURE + BACKTESTS, "no_failures")
        | NO_POLICY
        | NOT_ASKED
        | NOT_MEASURED
    )
    assert only_row(build, "replacement_policy")["reason"] == "too_few_failures"


def test_one_failure_and_no_acts_prices_or_oil_rates():
    runs = [run("1", "2024-01-01", "2024-03-01"), run("1", "2024-03-09"), run("2", "2024-01-01")]
    build = staged(runs, as_of="2024-12-31", settings={"observation_start": "2024-01-01"})
    assert why_empty(build) == (
        dict.fromkeys(BACKTESTS, "short_history") | NO_POLICY | NOT_ASKED | NOT_MEASURED
    )
    year = only_row(build, "failure_forecast", "level = 'company' and horizon_months = 12")
    assert year["expected"] == pytest.approx(1, abs=0.15)
    assert (year["low"], year["lost_oil_t"], year["cost"]) == (0, None, None)
    assert (year["high"] >= 3, year["model_status"]) == (True, "plain_rate")
    assert set(mart(build, "watch_list")["ranked_by"]) == {"chance"}
    assert set(mart(build, "spares")["cost_basis"]) == {"default_ratio"}


def test_a_register_of_stopped_runs_alone_gives_no_forecast():
    design = Design(wells=20)
    runs = simulate_runs(design, 1)
    build = staged_runs(runs[runs["stop_day"] < 0], design, settings=PRICES)
    planned = (*OUTLOOK, *BACKTESTS, *NOT_MEASURED, "replacement_policy", *NO_POLICY)
    assert why_empty(build) == dict.fromkeys(planned, "no_running_units") | NOT_ASKED


def test_three_wells():
    design = Design(wells=3)
    build = staged_runs(simulate_runs(design, 1), design, settings=PRICES)
    assert why_empty(build).keys() <= {*NOT_ASKED, *NOT_MEASURED, *NO_POLICY}
    year = only_row(build, "failure_forecast", "level = 'company' and horizon_months = 12")
    assert year["low"] <= year["n_failures"] / design.years <= year["high"] < 15
