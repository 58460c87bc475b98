"""Steps as Dagster assets, with a key for each published table and a group for each stage."""

from collections.abc import Iterator

import dagster as dg

from pipeline.assets.selection import (
    WAREHOUSE,
    log_warnings,
    publishes_later,
    tables_of,
    told_in_words,
)
from pipeline.run import stages
from pipeline.run.job import Run
from pipeline.run.publish import publish
from pipeline.warehouse import dictionary
from pipeline.warehouse.database import fetch_value
from pipeline.warehouse.omissions import omission_warnings
from pipeline.warehouse.steps import Step


def table_key(table: str) -> dg.AssetKey:
    return dg.AssetKey(table.split("."))


def table_assets() -> list[dg.AssetsDefinition]:
    """A step that publishes nothing is no asset: it runs within the first one that needs it."""
    graph = stages.graph()
    return [
        _asset(step, sorted(graph.published_inputs(step)), stage.name, priority=-rank)
        for rank, stage in enumerate(stages.STAGES)
        for step in stage.steps
        if step.published
    ]


def _asset(step: Step, inputs: list[str], group: str, priority: int) -> dg.AssetsDefinition:
    @dg.multi_asset(
        name=step.name,
        specs=[_spec(table, inputs, group) for table in step.published],
        op_tags={"dagster/priority": priority},
        can_subset=True,
    )
    def make_tables(
        context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]
    ) -> Iterator[dg.MaterializeResult]:  # type: ignore[type-arg]
        with told_in_words(context, run):
            if publishes_later(context):
                run.make(*step.makes)
            elif run.published is None:
                # A table renewed alone would disagree with the rest.
                context.log.info("Tables are published together, so all of them are built.")
                publish(run)
                context.log_event(dg.AssetMaterialization(WAREHOUSE))
        selected = [
            each for each in step.published if table_key(each) in context.selected_asset_keys
        ]
        with tables_of(context, run) as db:
            counts = {table: fetch_value(db, f"select count(*) from {table}") for table in selected}
        omitted = {table: run.build.omitted[table] for table in run.build.omitted.keys() & selected}
        log_warnings(context, run, omission_warnings(omitted))
        for table, count in counts.items():
            yield dg.MaterializeResult(
                asset_key=table_key(table), metadata={"dagster/row_count": count}
            )

    return make_tables


def _spec(table: str, inputs: list[str], group: str) -> dg.AssetSpec:
    declared = dictionary.tables()[table]
    columns = [dg.TableColumn(each.name, each.sql_type, each.comment) for each in declared.columns]
    return dg.AssetSpec(
        table_key(table),
        deps=map(table_key, inputs),
        description=declared.comment,
        group_name=group,
        metadata={"dagster/column_schema": dg.TableSchema(columns)},
    )
