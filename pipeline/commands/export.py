from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from pipeline.commands import WorkspaceArgument, current_workspace, warn


class Format(StrEnum):
    parquet = "parquet"
    csv = "csv"


def command(
    directory: WorkspaceArgument,
    file_format: Annotated[
        Format, typer.Option("--format", help="The files' format.")
    ] = Format.parquet,
    to: Annotated[Path | None, typer.Option(help="The folder. Default: DIR/export.")] = None,
) -> None:
    """Write each table of `core` and `marts` to a file, for BI tools."""
    from pipeline.warehouse.database import open_published
    from pipeline.warehouse.export import export_tables

    workspace = current_workspace(directory)
    folder = to or workspace.root / "export"
    with open_published(workspace) as db:
        files = export_tables(db, folder, file_format.value, warn)
    typer.echo(f"Wrote {len(files)} files to {folder}", err=True)
