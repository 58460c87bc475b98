"""Slow Python steps computed on a second thread, while the steps before them run."""

from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from copy import copy

from pipeline.warehouse.build import Build, Rows, Step


class Ahead:
    """Only the computing moves: every table is still stored by the run's own thread, in order."""

    def __init__(self, build: Build) -> None:
        self._build = build
        self._thread = ThreadPoolExecutor(1)
        self._started: dict[str, Future[Mapping[str, Rows | str]]] = {}

    def start(self, step: Step) -> None:
        if step.name not in self._started:
            reader = copy(self._build)
            reader.db = self._build.db.cursor()
            self._started[step.name] = future = self._thread.submit(step.compute, reader)
            future.add_done_callback(lambda _: reader.db.close())

    def run(self, step: Step) -> None:
        """A step that is still waiting for the second thread is done here instead."""
        future = self._started.pop(step.name, None)
        if future is None or future.cancel():
            step.run(self._build)
        else:
            step.store(self._build, future.result())

    def stop(self) -> None:
        """To be called before the database is closed."""
        self._thread.shutdown(cancel_futures=True)
