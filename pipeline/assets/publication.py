"""Checks, then the swap, then the reports."""

from collections.abc import Iterator

import dagster as dg

from pipeline.assets.tables import table_key
from pipeline.checks import all_checks, run_check
from pipeline.operations import publish
from pipeline.operations.run import Run

_CHECK_RESULTS = table_key("meta.check_results")


def publication_assets(tables: list[str]) -> list[dg.AssetsDefinition]:
    """`tables` are all that the steps make."""

    @dg.asset(key=_CHECK_RESULTS, deps=map(table_key, tables), group_name="meta")
    def check_results(run: dg.ResourceParam[Run]) -> None:
        """One check on this build, with its offenders."""
        with run.stage("check_results"):
            publish.store_check_results(run)

    return [_checks(tables), check_results, warehouse, reports]


def _checks(tables: list[str]) -> dg.AssetsDefinition:
    checks = all_checks(tables)
    # Dagster's `blocking` makes later assets wait for a check; its severity makes it stop them.
    specs = [
        dg.AssetCheckSpec(
            check.name,
            asset=table_key(check.reads[0]),
            additional_deps=map(table_key, check.reads[1:]),
            description=check.description,
            blocking=True,
        )
        for check in checks
    ]

    @dg.multi_asset_check(name="checks", specs=specs)
    def run_checks(run: dg.ResourceParam[Run]) -> Iterator[dg.AssetCheckResult]:
        with run.stage("checks"):
            run.checks = [run_check(run.build.db, check) for check in checks]
            for spec, result in zip(specs, run.checks, strict=True):
                severity = dg.AssetCheckSeverity("ERROR" if result.check.blocking else "WARN")
                yield dg.AssetCheckResult(
                    asset_key=spec.asset_key,
                    check_name=spec.name,
                    passed=not result.offenders,
                    severity=severity,
                    metadata={"offenders": result.offenders, "examples": result.examples},
                )
            publish.refuse_bad_build(run)

    return run_checks


@dg.asset(deps=[_CHECK_RESULTS], group_name="published")
def warehouse(run: dg.ResourceParam[Run]) -> None:
    """warehouse.duckdb: the checked build, swapped in at once."""
    with run.stage("warehouse"):
        publish.refuse_bad_build(run)
        publish.publish(run)


@dg.asset(deps=[warehouse], group_name="published")
def reports(context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]) -> None:
    """The yearly report with its annex, or the monthly brief; mailed where mail is set up."""
    with run.stage("reports"):
        publish.write_reports(run)
    context.add_output_metadata({"files": [path.name for path in run.reports]})
    for warning in run.build.warnings:
        context.log.warning(warning)
