"""One module per command, named after it. Heavy imports stay inside `command`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from pipeline.common.messages import message, translated
from pipeline.common.workspace import Workspace, open_workspace, stated_language

WorkspaceArgument = Annotated[Path, typer.Argument(metavar="DIR", help="The workspace.")]


class Language(StrEnum):
    en = "en"
    ru = "ru"


def current_workspace(directory: Path, *, quietly: bool = False) -> Workspace:
    """For a command that reads the warehouse: one that was waiting is first put in place."""
    workspace = open_workspace(directory)
    if workspace.waiting_name_file.exists():
        from pipeline.run.last_run import add_warnings
        from pipeline.warehouse.swap import finish_swap, waiting_warning

        warnings = finish_swap(workspace)
        add_warnings(workspace, warnings)
        for warning in () if quietly else (*warnings, *waiting_warning(workspace)):
            warn(warning, stated_language(directory))
    return workspace


def warn(text: str, language: str = "en") -> None:
    typer.echo(translated(message("run.warning", text=text), language), err=True)
