from typing import Annotated

import typer

from pipeline.commands import WorkspaceArgument
from pipeline.common.workspace import open_workspace


def command(
    directory: WorkspaceArgument,
    port: Annotated[int, typer.Option(min=1, max=65535, help="The UI's port.")] = 3000,
) -> None:
    """Start Dagster's UI and daemon on 127.0.0.1, with the monthly schedule on."""
    from pipeline.assets.serve import serve
    from pipeline.settings import load_settings

    workspace = open_workspace(directory)
    load_settings(workspace.settings_file)  # A mistake shows here, and not deep in Dagster's log.
    serve(workspace, port)
