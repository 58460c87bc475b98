"""The dependency graph of steps. Runs, Dagster, historical reports and tests all follow it."""

from collections.abc import Collection, Iterable

from pipeline.warehouse.build import Build
from pipeline.warehouse.steps import Step


class Graph:
    def __init__(self, steps: Iterable[Step]) -> None:
        self.steps = list(steps)
        self.maker: dict[str, Step] = {}
        for step in self.steps:
            for table in step.makes:
                if self.maker.setdefault(table, step) is not step:
                    raise ValueError(f"{self.maker[table].name} and {step.name} both make {table}")

    def steps_for(self, tables: Iterable[str], given: Collection[str] = ()) -> list[Step]:
        """The steps that make these tables from the given ones, each after its inputs."""
        ordered: dict[str, Step] = {}

        def visit(table: str, readers: tuple[str, ...]) -> None:
            if table in given:
                return
            if table not in self.maker:
                raise ValueError(f"no step makes {' ← '.join([table, *readers])}")
            if table in readers:
                raise ValueError(f"a cycle of steps: {' ← '.join([table, *readers])}")
            step = self.maker[table]
            if step.name not in ordered:
                for needed in step.reads:
                    visit(needed, (table, *readers))
                ordered[step.name] = step

        for table in tables:
            visit(table, ())
        return list(ordered.values())

    def published_inputs(self, step: Step) -> set[str]:
        """The published tables that a step reads, directly or by way of private ones."""
        inputs = set()
        for table in step.reads:
            maker = self.maker[table]
            if table in maker.published:
                inputs.add(table)
            else:
                inputs.update(maker.published or self.published_inputs(maker))
        return inputs

    def make(self, build: Build, *tables: str) -> None:
        """Run the steps that these tables still need, one by one, keeping every table."""
        for step in self.steps_for(tables, build.made):
            step.store(build, step.compute(build))
