"""Each step as a Dagster asset, with a key for each table that it makes."""

from collections.abc import Iterator

import dagster as dg

from pipeline import dictionary
from pipeline.build import Step
from pipeline.operations.run import Run


def table_key(table: str) -> dg.AssetKey:
    return dg.AssetKey(table.split("."))


def step_asset(step: Step) -> dg.AssetsDefinition:
    @dg.multi_asset(name=step.name, specs=[_spec(table, step) for table in step.makes])
    def make_tables(run: dg.ResourceParam[Run]) -> Iterator[dg.MaterializeResult]:  # type: ignore[type-arg]
        with run.stage(step.name):
            step.run(run.build)
        for table in step.makes:
            count = run.build.value(f"select count(*) from {table}")
            yield dg.MaterializeResult(
                asset_key=table_key(table), metadata={"dagster/row_count": count}
            )

    return make_tables


def _spec(table: str, step: Step) -> dg.AssetSpec:
    declared = dictionary.tables().get(table)
    columns = [
        dg.TableColumn(column.name, column.sql_type, column.comment)
        for column in (declared.columns if declared else ())
    ]
    return dg.AssetSpec(
        table_key(table),
        deps=map(table_key, step.reads),
        description=declared.comment if declared else "An intermediate table; never published.",
        group_name=table.split(".")[0],
        metadata={"dagster/column_schema": dg.TableSchema(columns)} if columns else None,
    )
