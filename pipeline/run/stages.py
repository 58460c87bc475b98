"""Every step of a run, by stage. A step reads only from its own stage and from earlier ones."""

from dataclasses import replace
from typing import NamedTuple

from pipeline.analysis.coverage import evidence, provisional, register, streams
from pipeline.analysis.decisions import (
    damage,
    drift,
    measure_results,
    policy,
    spares,
    structure,
    trials,
)
from pipeline.analysis.forecast import backtest, forecasts, watch_list
from pipeline.analysis.hazard import findings
from pipeline.analysis.indices import (
    alerts,
    bounds,
    changes,
    comparisons,
    scorecards,
    snapshots,
    targets,
)
from pipeline.analysis.risk import fmea, measures
from pipeline.analysis.survival import causes, differences, fits, life_ratios, outlook, over_time
from pipeline.classify import tables as labels
from pipeline.common.messages import message
from pipeline.ingest import (
    feedback,
    inbox,
    issues,
    open_questions,
    parties,
    stated_values,
    teardowns,
)
from pipeline.warehouse.checks import checks_step, keys_and_ranges, sql_checks
from pipeline.warehouse.graph import Graph
from pipeline.warehouse.settings_table import settings_table
from pipeline.warehouse.steps import Step, sql_steps


class Stage(NamedTuple):
    """`name` is also its group of assets in Dagster, and `title` its line of progress."""

    name: str
    title: str
    steps: list[Step]
    # A fault in one of its steps leaves out that step's tables and what builds on them.
    is_optional: bool = False

    @property
    def published(self) -> list[str]:
        return [table for step in self.steps for table in step.published]


STAGES = [
    Stage(
        "staging",
        message("run.stage.staging"),
        [
            inbox.read_inbox,
            issues.issues,
            stated_values.stated_values,
            labels.mapped_values,
            open_questions.open_questions,
            feedback.accept_runs,
            *sql_steps("staging"),
        ],
    ),
    Stage(
        "labels",
        message("run.stage.labels"),
        [labels.taxonomy, labels.act_labels, labels.stop_labels],
    ),
    Stage(
        "core",
        message("run.stage.core"),
        [
            settings_table,
            register.observed_span,
            teardowns.teardown_texts,
            streams.stream_spans,
            *sql_steps("core"),
        ],
    ),
    Stage(
        "indices",
        message("run.stage.indices"),
        [
            evidence.record_coverage,
            provisional.provisional_months,
            streams.age_expectations,
            bounds.poisson_table,
            *sql_steps(
                "marts/coverage",
                "marts/quality",
                "marts/periods",
                "marts/indices",
                "marts/failures",
            ),
            *sql_steps("marts/comparisons", "marts/responsibility"),
            changes.index_changes,
            targets.target_results,
            parties.parties,
        ],
    ),
    Stage(
        "signals",
        message("run.stage.signals"),
        [
            *sql_steps("marts/signals", "marts/outliers", "marts/restatements"),
            scorecards.scorecards,
            comparisons.rate_homogeneity,
            alerts.season_factors,
            alerts.failure_alerts,
            snapshots.previous_publication,
        ],
        is_optional=True,
    ),
    Stage(
        "risk",
        message("run.stage.risk"),
        [fmea.fmea_tables, measures.measures, *sql_steps("marts/risk")],
        is_optional=True,
    ),
    Stage(
        "survival",
        message("run.stage.survival"),
        [
            fits.lifetime_fits,
            causes.competing_risks,
            differences.life_comparisons,
            life_ratios.life_regression,
            findings.hazard_findings,
            outlook.run_outlook,
            over_time.failures_over_time,
            *sql_steps("marts/survival"),
        ],
        is_optional=True,
    ),
    Stage(
        "forecast",
        message("run.stage.forecast"),
        [
            backtest.backtests,
            forecasts.forecast,
            watch_list.watch_list,
            *sql_steps("marts/forecast"),
        ],
        is_optional=True,
    ),
    Stage(
        "decisions",
        message("run.stage.decisions"),
        [
            spares.spares,
            policy.replacement_policy,
            structure.structure_model,
            damage.consumed_life,
            drift.parameter_drift,
            trials.field_trials,
            trials.design_life,
            measure_results.measure_results,
            *sql_steps("marts/decisions"),
        ],
        is_optional=True,
    ),
]


def _published(*, optional: bool) -> list[str]:
    return [table for each in STAGES if each.is_optional == optional for table in each.published]


def graph() -> Graph:
    return Graph(
        replace(step, optional_in=stage.name) if stage.is_optional else step
        for stage in STAGES
        for step in stage.steps
    )


CHECKS = [
    *sql_checks(),
    keys_and_ranges(*_published(optional=False)),
    keys_and_ranges(*_published(optional=True), omitting=True),
]
_CHECKING = checks_step(CHECKS, graph().steps_for(graph().maker))
STAGES.append(Stage("checks", message("run.stage.checks"), [_CHECKING]))
