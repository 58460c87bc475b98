"""Every step of a build: the Python ones of each layer, and one for each SQL file."""

from pipeline.assets import classify, core, indices, ingest, lifetimes, planning
from pipeline.build import Step
from pipeline.sql_files import sql_steps


def all_steps() -> list[Step]:
    layers = (ingest, classify, core, indices, lifetimes, planning)
    return [*(step for layer in layers for step in layer.STEPS), *sql_steps()]
