"""Every step of a build: the Python ones of each layer, and one for each SQL file."""

from pipeline.assets import analysts, classify, core, indices, ingest, lifetimes, planning
from pipeline.warehouse.build import Step
from pipeline.warehouse.sql_files import sql_steps

# By the words that show a run's progress.
LAYERS = {
    "Reading the inbox": ingest.STEPS,
    "Classifying failures": classify.STEPS,
    "Building runs and events": core.STEPS,
    "Computing indices and risks": indices.STEPS,
    "Fitting lifetimes": [*lifetimes.STEPS, *analysts.STEPS],
    "Forecasting and planning": planning.STEPS,
}


def all_steps() -> list[Step]:
    return [*(step for steps in LAYERS.values() for step in steps), *sql_steps()]
