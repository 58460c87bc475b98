"""Checks, then the swap, then the reports."""

from collections.abc import Iterator

import dagster as dg

from pipeline.assets.tables import table_key
from pipeline.common.messages import translated
from pipeline.run import publish, stages
from pipeline.run.job import Run
from pipeline.warehouse import dictionary
from pipeline.warehouse.checks import RESULTS, Check, blocking_failure
from pipeline.warehouse.database import fetch_rows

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

    @dg.multi_asset_check(name="checks", specs=[*specs, gate])
    def show_checks(run: dg.ResourceParam[Run]) -> Iterator[dg.AssetCheckResult]:
        results = {row["check_name"]: row for row in fetch_rows(run.build.db, f"from {RESULTS}")}
        for spec in specs:
            result = results[spec.name]
            yield dg.AssetCheckResult(
                asset_key=spec.asset_key,
                check_name=spec.name,
                passed=not result["offenders"],
                severity=dg.AssetCheckSeverity("ERROR" if result["is_blocking"] else "WARN"),
                metadata={"offenders": result["offenders"], "report": result["report"]},
            )
        run.failure = run.failure or blocking_failure(run.build.db)
        yield dg.AssetCheckResult(
            asset_key=gate.asset_key, check_name=gate.name, passed=run.failure is None
        )

    return show_checks


def _described(check: Check) -> str:
    effect = "stops publication, through `fit_to_publish`" if check.blocking else "is a warning"
    return f"{check.description} An offender {effect}."


def _subject(check: Check) -> dg.AssetKey:
    return table_key(next(table for table in check.reads if table in dictionary.tables()))


@dg.asset(deps=[_CHECK_RESULTS], group_name="published")
def warehouse(run: dg.ResourceParam[Run]) -> None:
    """warehouse.duckdb: the checked build, swapped in at once."""
    with run.recording_failure():
        publish.publish(run)


@dg.asset(deps=[warehouse], group_name="published")
def reports(context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]) -> None:
    """The yearly report with its annex, or the monthly brief; mailed where mail is set up."""
    with run.recording_failure():
        publish.write_reports(run)
    context.add_output_metadata({"files": [path.name for path in run.reports]})
    for warning in run.build.warnings:
        context.log.warning(translated(warning, run.build.settings.language))
