"""Running assets in this process, for the command line."""

from collections.abc import Sequence

import dagster as dg

from pipeline.assets.publication import publication_assets
from pipeline.assets.tables import published_tables, table_assets
from pipeline.run.job import Run
from pipeline.run.stages import all_steps


def all_assets() -> list[dg.AssetsDefinition]:
    steps = all_steps()
    tables = [table for step in steps for table in published_tables(step)]
    return [*table_assets(steps), *publication_assets(tables)]


def execute(assets: Sequence[dg.AssetsDefinition], run: Run) -> None:
    """A stage's failure is left in `run.failure`."""
    try:
        with dg.DagsterInstance.ephemeral(settings={"telemetry": {"enabled": False}}) as instance:
            dg.materialize(
                assets,
                instance=instance,
                resources={"run": run},
                run_config={"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}},
            )
    except dg.DagsterExecutionInterruptedError:
        raise KeyboardInterrupt from None
    except Exception:
        if run.failure is None:
            raise
    finally:
        run.ahead.stop()
