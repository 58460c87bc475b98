"""Checks, then the swap, then the reports."""

from collections.abc import Iterator

import dagster as dg

from pipeline.assets.selection import (
    WAREHOUSE,
    log_warnings,
    publishes_later,
    tables_of,
    told_in_words,
)
from pipeline.assets.tables import table_key
from pipeline.common.errors import RunlifeError
from pipeline.run import publish, stages
from pipeline.run.job import Run
from pipeline.warehouse import dictionary
from pipeline.warehouse.checks import RESULTS, Check, blocking_failure
from pipeline.warehouse.database import Row, fetch_rows
from pipeline.warehouse.swap import waiting_warning

_CHECK_RESULTS = table_key(RESULTS)


def publication_assets() -> list[dg.AssetsDefinition]:
    return [_shown_checks(stages.CHECKS), warehouse, reports]


def _shown_checks(checks: list[Check]) -> dg.AssetsDefinition:
    """Each result on the table that it concerns, and one gate before the warehouse."""
    specs = [
        dg.AssetCheckSpec(check.name, asset=_subject(check), description=_described(check))
        for check in checks
    ]
    # Only the gate is `blocking` to Dagster: on a table, it would hold up the tables it needs.
    gate = dg.AssetCheckSpec(
        "fit_to_publish",
        asset=_CHECK_RESULTS,
        description="No blocking check has found an offender.",
        blocking=True,
    )

    @dg.multi_asset_check(name="checks", specs=[*specs, gate], can_subset=True)
    def show_checks(
        context: dg.AssetCheckExecutionContext, run: dg.ResourceParam[Run]
    ) -> Iterator[dg.AssetCheckResult]:
        """Selected alone, they show the results of the published warehouse."""
        with told_in_words(context, run):
            if publishes_later(context):
                run.make(RESULTS)
            with tables_of(context, run) as db:
                results = {row["check_name"]: row for row in fetch_rows(db, f"from {RESULTS}")}
                failure = blocking_failure(db)
        run.failure = run.failure or failure
        shown = [_shown(spec, results.get(spec.name, {})) for spec in specs]
        shown.append(
            dg.AssetCheckResult(asset_key=gate.asset_key, check_name=gate.name, passed=not failure)
        )
        for spec, result in zip((*specs, gate), shown, strict=True):
            if spec.key in context.selected_asset_check_keys:
                yield result

    return show_checks


def _shown(spec: dg.AssetCheckSpec, result: Row) -> dg.AssetCheckResult:
    """A check that did not run has no count of offenders."""
    return dg.AssetCheckResult(
        asset_key=spec.asset_key,
        check_name=spec.name,
        passed=result.get("offenders") == 0,
        severity=dg.AssetCheckSeverity("ERROR" if result.get("is_blocking") else "WARN"),
        metadata={"offenders": result.get("offenders"), "report": result.get("report")},
    )


def _described(check: Check) -> str:
    effect = "stops publication, through `fit_to_publish`" if check.blocking else "is a warning"
    return (
        f"{check.description} An offender {'leaves its table out' if check.omitting else effect}."
    )


def _subject(check: Check) -> dg.AssetKey:
    return table_key(next(table for table in check.reads if table in dictionary.tables()))


@dg.asset(name=WAREHOUSE, deps=[_CHECK_RESULTS], group_name="published")
def warehouse(context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]) -> None:
    """warehouse.duckdb: the checked build, swapped in at once."""
    with told_in_words(context, run):
        publish.publish(run)
    log_warnings(context, run, waiting_warning(run.workspace))


@dg.asset(deps=[warehouse], group_name="published", op_tags={"dagster/priority": -1000})
def reports(context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]) -> None:
    """The yearly report with its annex, or the monthly brief; mailed where mail is set up."""
    with told_in_words(context, run):
        # With a table selected too, the reports must not come from the warehouse before it.
        if run.failure:
            raise RunlifeError(run.failure)
        publish.write_reports(run)
    context.add_output_metadata({"files": [path.name for path in run.reports]})
