"""One module per command, named after it. Heavy imports stay inside `command`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

WorkspaceArgument = Annotated[Path, typer.Argument(metavar="DIR", help="The workspace.")]


class Language(StrEnum):
    en = "en"
    ru = "ru"
