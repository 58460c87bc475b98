from pathlib import Path
from typing import Annotated

import typer

from pipeline.commands import Language


def command(
    directory: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="A new folder, or an earlier demo.")
    ] = Path("demo"),
    wells: Annotated[int, typer.Option(min=1, help="The size of the fleet.")] = 500,
    years: Annotated[int, typer.Option(min=1, max=20, help="The years of records.")] = 5,
    seed: Annotated[int, typer.Option(min=0, help="Another seed gives another fleet.")] = 1,
    lang: Annotated[
        Language, typer.Option(help="The language of the records and the report.")
    ] = Language.en,
) -> None:
    """Make a workspace with a synthetic fleet, and run everything on it."""
    typer.echo(f"Writing a synthetic fleet of {wells} wells to {directory}", err=True)

    from pipeline.demo.truth import LAST_DAY
    from pipeline.demo.workspace import create_demo
    from pipeline.run.job import Request, settings_for_run
    from pipeline.run.terminal import run_job

    workspace = create_demo(directory, wells, years, seed, lang.value)
    raise typer.Exit(run_job(workspace, settings_for_run(workspace), Request(LAST_DAY)))
