"""Checks, then the swap, then the reports."""

from collections.abc import Iterator

import dagster as dg

from pipeline.assets.tables import table_key
from pipeline.run import publish
from pipeline.run.job import Run
from pipeline.warehouse import dictionary
from pipeline.warehouse.checks import all_checks
from pipeline.warehouse.sql_files import Check

_CHECK_RESULTS = table_key("meta.check_results")


def publication_assets(tables: list[str]) -> list[dg.AssetsDefinition]:
    """`tables` are all that the steps publish."""
    checks = all_checks(tables)

    @dg.asset(key=_CHECK_RESULTS, deps=map(table_key, tables), group_name="meta")
    def check_results(run: dg.ResourceParam[Run]) -> None:
        """One check on this build, with its offenders."""
        with run.stage("checks"):
            publish.check_build(run, checks)

    return [check_results, _shown_checks(checks), warehouse, reports]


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
        for spec, result in zip(specs, run.checks, strict=True):
            yield dg.AssetCheckResult(
                asset_key=spec.asset_key,
                check_name=spec.name,
                passed=not result.offenders,
                severity=dg.AssetCheckSeverity("ERROR" if result.check.blocking else "WARN"),
                metadata={"offenders": result.offenders, "examples": result.examples},
            )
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
    with run.stage("warehouse"):
        publish.publish(run)


@dg.asset(deps=[warehouse], group_name="published")
def reports(context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]) -> None:
    """The yearly report with its annex, or the monthly brief; mailed where mail is set up."""
    with run.stage("reports"):
        publish.write_reports(run)
    context.add_output_metadata({"files": [path.name for path in run.reports]})
    for warning in run.build.warnings:
        context.log.warning(warning)
