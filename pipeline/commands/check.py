from pathlib import Path
from typing import Annotated

import typer

from pipeline.common.workspace import Workspace, open_workspace


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A register, acts or other input.")],
    workspace: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Use this workspace's settings and wells. Default: the one that holds the file, "
            "else the current folder if it is one.",
        ),
    ] = None,
) -> None:
    """Show how a file would be read and what would be rejected. Changes nothing."""
    from pipeline.ingest.dry_run import check_file
    from pipeline.settings import load_settings

    marked = (
        folder
        for folder in (*file.resolve().parents, Path.cwd())
        if Workspace(folder).settings_file.is_file() or Workspace(folder).format_file.is_file()
    )
    root = workspace or next(marked, None)
    # A file is no folder, so a workspace rooted there has no settings and no archive.
    chosen = open_workspace(root) if root else Workspace(file)
    print(*check_file(file, chosen, load_settings(chosen.settings_file)), sep="\n")
