"""Dagster's entry point, for the workspace named in RUNLIFE_WORKSPACE. `runlife serve` sets it."""

import os
from pathlib import Path

import dagster as dg

from pipeline.assets.automation import (
    WorkspaceRun,
    inbox_sensor,
    lost_worker_sensor,
    monthly_schedule,
    upkeep_sensor,
)
from pipeline.assets.publication import publication_assets
from pipeline.assets.serve import WORKSPACE_VARIABLE
from pipeline.assets.tables import table_assets
from pipeline.common.workspace import Workspace
from pipeline.settings import load_settings


def definitions(workspace: Workspace) -> dg.Definitions:
    settings = load_settings(workspace.settings_file)
    job = dg.define_asset_job("runlife", description="From the inbox to warehouse and reports.")
    return dg.Definitions(
        assets=[*table_assets(), *publication_assets()],
        jobs=[job],
        schedules=[monthly_schedule(job.name, workspace, settings)],
        sensors=[
            inbox_sensor(job.name, workspace, settings.schedule),
            lost_worker_sensor(workspace),
            upkeep_sensor(workspace),
        ],
        resources={"run": WorkspaceRun(workspace=str(workspace.root))},
        # The steps share one private database, which only one process can hold.
        executor=dg.in_process_executor,
    )


defs = definitions(Workspace(Path(os.environ.get(WORKSPACE_VARIABLE, ".")).resolve()))
