"""Steps as Dagster assets, with a key for each published table."""

from collections.abc import Iterator, Sequence

import dagster as dg
import pyarrow as pa

from pipeline.run.job import Run
from pipeline.run.stages import LAYERS
from pipeline.warehouse import dictionary
from pipeline.warehouse.build import Step
from pipeline.warehouse.sql_files import sql_checks

# Of the steps that are ready, an earlier layer's goes first; a SQL file goes as soon as it can.
_PRIORITY = {step.name: -rank for rank, steps in enumerate(LAYERS.values()) for step in steps}


def table_key(table: str) -> dg.AssetKey:
    return dg.AssetKey(table.split("."))


def published_tables(step: Step) -> list[str]:
    return [table for table in step.makes if table in dictionary.tables()]


def table_assets(steps: Sequence[Step]) -> list[dg.AssetsDefinition]:
    """A step that publishes nothing is no asset: it runs within the first one that needs it."""
    makers = {table: step for step in steps for table in step.makes}
    reads = {step.name: step.reads for step in steps} | {"checks": _read_by_checks()}
    readers = {
        table: {name for name, tables in reads.items() if table in tables}
        for table in makers.keys() - dictionary.tables().keys()
    }
    return [_asset(step, makers, readers) for step in steps if published_tables(step)]


def _asset(
    step: Step, makers: dict[str, Step], readers: dict[str, set[str]]
) -> dg.AssetsDefinition:
    chain = _chain(step, makers)
    inputs = {
        published
        for link in chain
        for table in link.reads
        for published in (
            [table] if table in dictionary.tables() else published_tables(makers[table])
        )
    }

    @dg.multi_asset(
        name=step.name,
        specs=[_spec(table, sorted(inputs)) for table in published_tables(step)],
        op_tags={"dagster/priority": _PRIORITY.get(step.name, 0)},
    )
    def make_tables(run: dg.ResourceParam[Run]) -> Iterator[dg.MaterializeResult]:  # type: ignore[type-arg]
        with run.stage(step.name):
            for link in chain:
                if link.name not in run.steps_done:
                    _run_step(link, run, readers)
                    _start_ready_steps(run, makers)
        for table in published_tables(step):
            count = run.build.value(f"select count(*) from {table}")
            yield dg.MaterializeResult(
                asset_key=table_key(table), metadata={"dagster/row_count": count}
            )

    return make_tables


def _read_by_checks() -> tuple[str, ...]:
    return tuple(table for check in sql_checks() for table in check.reads)


def _run_step(step: Step, run: Run, readers: dict[str, set[str]]) -> None:
    """Private tables live in memory, so each is dropped after its last reader."""
    run.ahead.run(step)
    run.steps_done.add(step.name)
    # The step's rows are in the database by now, and Arrow would keep their memory for itself.
    pa.default_memory_pool().release_unused()
    for table in readers.keys() & step.reads:
        if readers[table] <= run.steps_done:
            run.build.db.execute(f"drop table {table}")


def _start_ready_steps(run: Run, makers: dict[str, Step]) -> None:
    """The last first, as the run's own thread comes to them from the other end."""
    for step in reversed(makers.values()):
        inputs = {makers[table].name for table in step.reads if table in makers}
        if step.runs_ahead and step.name not in run.steps_done and inputs <= run.steps_done:
            run.ahead.start(step)


def _chain(step: Step, makers: dict[str, Step]) -> list[Step]:
    """The private steps that lead up to this one, in order, and then itself."""
    before = (makers[table] for table in step.reads if table in makers)
    links = (link for each in before if not published_tables(each) for link in _chain(each, makers))
    return [*dict.fromkeys(links), step]


def _spec(table: str, inputs: list[str]) -> dg.AssetSpec:
    declared = dictionary.tables()[table]
    columns = [dg.TableColumn(each.name, each.sql_type, each.comment) for each in declared.columns]
    return dg.AssetSpec(
        table_key(table),
        deps=map(table_key, inputs),
        description=declared.comment,
        group_name=table.split(".")[0],
        metadata={"dagster/column_schema": dg.TableSchema(columns)},
    )
