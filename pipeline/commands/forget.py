from typing import Annotated

import typer

from pipeline.commands import WorkspaceArgument
from pipeline.common.workspace import open_workspace


def command(
    directory: WorkspaceArgument,
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="Its path in the inbox, or the start of its hash.")
    ],
    undo: Annotated[bool, typer.Option("--undo", help="Take a withdrawn file back.")] = False,
) -> None:
    """Withdraw a wrong file. It stays in the archive, and no later run uses it."""
    from pipeline.ingest.archive import set_withdrawn
    from pipeline.run.lock import locked

    workspace = open_workspace(directory)
    with locked(workspace):
        entry, in_use = set_withdrawn(workspace, file, withdrawn=not undo)
    lines = [f"{entry.name} ({entry.sha256[:12]}) is {'in use again' if undo else 'withdrawn'}."]
    if in_use and not undo:
        hashes = ", ".join(version.sha256[:12] for version in in_use)
        lines.append(f"Other versions of it still count: {hashes}. Repeat to withdraw the next.")
    typer.echo("\n".join([*lines, f"To update the warehouse: runlife run {directory}"]), err=True)
