"""Running a whole graph economically: slow steps start early, and private tables are dropped."""

from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from copy import copy

import pyarrow as pa

from pipeline.warehouse import dictionary
from pipeline.warehouse.build import Build
from pipeline.warehouse.graph import Graph
from pipeline.warehouse.omissions import cause_to_omit, inherited_cause, omit
from pipeline.warehouse.steps import Result, Step


class Scheduler:
    """The second thread only computes. Every table is stored by the caller's, in a fixed order."""

    def __init__(self, graph: Graph, build: Build) -> None:
        self._graph, self._build = graph, build
        self._pending = {step.name: step for step in graph.steps}
        self._thread = ThreadPoolExecutor(1)
        self._started: dict[str, Future[Result]] = {}

    def make(self, tables: Iterable[str]) -> None:
        for step in self._graph.steps_for(tables, self._build.made):
            self._run(step)
            del self._pending[step.name]
            self._free_memory(step)
            self._start_ready_steps()

    def close(self) -> None:
        """To be called before the database is closed."""
        self._thread.shutdown(cancel_futures=True)
        self._build.shared.clear()

    def _run(self, step: Step) -> None:
        cause = inherited_cause(self._build, step)
        if cause is None:
            try:
                step.store(self._build, self._result(step))
            except Exception as error:
                if (cause := cause_to_omit(self._build, step, error)) is None:
                    raise
        if cause is not None:
            omit(self._build, step, cause)

    def _result(self, step: Step) -> Result:
        """A step that is still waiting for the second thread is computed here instead."""
        future = self._started.pop(step.name, None)
        return step.compute(self._build) if future is None or future.cancel() else future.result()

    def _free_memory(self, finished: Step) -> None:
        # Arrow would keep the memory of the rows that were just stored.
        pa.default_memory_pool().release_unused()
        still_read = {table for step in self._pending.values() for table in step.reads}
        for table in set(finished.reads) - still_read - dictionary.tables().keys():
            self._build.db.execute(f"drop table if exists {table}")

    def _start_ready_steps(self) -> None:
        """The last step first, so that the two threads work from opposite ends."""
        for step in reversed(self._pending.values()):
            is_ready = step.in_background and self._build.made.issuperset(step.reads)
            if (
                is_ready
                and step.name not in self._started
                and not inherited_cause(self._build, step)
            ):
                self._start(step)

    def _start(self, step: Step) -> None:
        reader = copy(self._build)
        reader.db = self._build.db.cursor()
        self._started[step.name] = future = self._thread.submit(step.compute, reader)
        future.add_done_callback(lambda _: reader.db.close())
