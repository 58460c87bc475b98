"""What a run of Dagster's does when only some assets are selected."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import dagster as dg

from pipeline.common.messages import translated
from pipeline.run.job import Run
from pipeline.warehouse.database import Connection, open_published

WAREHOUSE = "warehouse"
Context = dg.AssetExecutionContext | dg.AssetCheckExecutionContext


def publishes_later(context: Context) -> bool:
    """A re-execution names its steps; any other selection is a job of its own."""
    return WAREHOUSE in (context.run.step_keys_to_execute or context.job_def.graph.node_names())


@contextmanager
def tables_of(context: Context, run: Run) -> Iterator[Connection]:
    """The private build while there is one, and otherwise the published warehouse."""
    if publishes_later(context):
        yield run.build.db
    else:
        with open_published(run.workspace) as db:
            yield db


@contextmanager
def told_in_words(context: Context, run: Run) -> Iterator[None]:
    """Warnings go to the run's log, and a failure shows there as it does in `status`."""
    told = len(run.warnings)
    try:
        with run.recording_failure():
            yield
    except Exception as error:
        raise dg.Failure(translated(run.failure or "", run.settings.language)) from error
    finally:
        log_warnings(context, run, run.warnings[told:])


def log_warnings(context: Context, run: Run, warnings: Iterable[str]) -> None:
    for warning in warnings:
        context.log.warning(translated(warning, run.settings.language))
