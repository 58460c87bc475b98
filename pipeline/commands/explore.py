from typing import Annotated

import typer

from pipeline.commands import WorkspaceArgument
from pipeline.common.workspace import open_workspace


def command(
    directory: WorkspaceArgument,
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, metavar="N", help="Default: 8050, or any free one."),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Print the address, and open nothing.")
    ] = False,
) -> None:
    """Look through the fleet, its wells and its failures in a browser, on 127.0.0.1."""
    from pipeline.explore.server import serve
    from pipeline.settings import load_settings

    workspace = open_workspace(directory)
    load_settings(workspace.settings_file)  # A mistake shows here, and not on the first page.
    serve(workspace, port, opens_browser=not no_browser)
