from typing import Annotated

import typer

from pipeline.commands import WorkspaceArgument, current_workspace


def command(
    directory: WorkspaceArgument,
    index: Annotated[str, typer.Argument(help="Such as saifi, saidi, mtbf, availability or loss.")],
    year: Annotated[int, typer.Option(help="The calendar year.")],
    field: Annotated[str | None, typer.Option(help="One field instead of the company.")] = None,
) -> None:
    """Print an index's formula with its numbers, and the events behind it with their rows."""
    from pipeline.analysis.indices.explain import explanation, find_formula
    from pipeline.warehouse.database import open_published

    formula = find_formula(index)
    with open_published(current_workspace(directory)) as db:
        for line in explanation(db, formula, year, field):
            print(line)
