"""Fits to forecasts and decisions."""

from pipeline.analysis.decisions import damage, drift, policy, spares, structure, trials
from pipeline.analysis.forecast import backtest, watch_list
from pipeline.analysis.forecast import tables as forecast
from pipeline.warehouse.build import Step

_HISTORY = ("work.run_history", "meta.build")
_EVIDENCE = ("core.runs", "core.events", "staging.run_conditions")

STEPS = [
    Step(
        "forecast",
        makes=("marts.failure_forecast", "marts.monthly_forecast"),
        reads=_HISTORY,
        compute=forecast.forecast_tables,
        runs_ahead=True,
    ),
    Step(
        "watch_list",
        makes=("marts.watch_list",),
        reads=(*_HISTORY, *_EVIDENCE),
        compute=watch_list.watch_list_table,
        runs_ahead=True,
    ),
    Step(
        "backtests",
        makes=("marts.forecast_backtest", "marts.watch_list_backtest"),
        reads=(*_HISTORY, *_EVIDENCE),
        compute=backtest.backtest_tables,
        runs_ahead=True,
    ),
    Step(
        "spares",
        makes=("marts.spares",),
        reads=(*_HISTORY, "marts.monthly_forecast", "marts.run_outlook", "work.group_laws"),
        compute=spares.spares_table,
    ),
    Step(
        "replacement_policy",
        makes=("marts.replacement_policy", "marts.policy_curve"),
        reads=(*_HISTORY, "marts.watch_list", "marts.lifetime_summary", "work.group_laws"),
        compute=policy.policy_tables,
    ),
    Step(
        "structure_model",
        makes=structure.TABLES,
        reads=("core.taxonomy", "core.events", "core.event_losses", "marts.competing_risks"),
        compute=structure.structure_tables,
    ),
    Step(
        "consumed_life",
        makes=("marts.consumed_life",),
        reads=(
            "work.duty_spans",
            "work.group_laws",
            "core.runs",
            "marts.life_ratios",
            "marts.life_regression",
        ),
        compute=damage.consumed_life_table,
    ),
    Step(
        "parameter_drift",
        makes=("marts.parameter_drift",),
        reads=("work.running_readings",),
        compute=drift.drift_table,
    ),
    Step(
        "field_trials",
        makes=("marts.field_trials",),
        reads=("work.run_operating_days",),
        compute=trials.trial_table,
    ),
    Step(
        "design_life",
        makes=("marts.design_life",),
        reads=("work.run_operating_days",),
        compute=trials.design_table,
    ),
]
