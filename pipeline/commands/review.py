from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from pipeline.commands import WorkspaceArgument, current_workspace


def command(
    directory: WorkspaceArgument,
    everything: Annotated[
        bool, typer.Option("--all", help="List every act, with the decisions made so far.")
    ] = False,
) -> None:
    """Write a workbook of doubtful labels, like texts in one row, for an engineer to correct."""
    from pipeline.classify.review import write_workbook
    from pipeline.classify.review_groups import rows_to_review
    from pipeline.settings import load_settings
    from pipeline.warehouse.database import open_published

    workspace = current_workspace(directory)
    settings = load_settings(workspace.settings_file)
    with open_published(workspace) as db:
        below = settings.classification.review_below
        acts = rows_to_review(db, workspace.code_lists, below, everything)
        if not acts:
            typer.echo("No act needs a review; --all lists every act.", err=True)
            return
        path = _unused_path(workspace.reports)
        write_workbook(path, db, acts, settings.language)
    print(path)
    typer.echo(
        f"Acts to review: {sum(row['like_acts'] for row in acts):,}, in {len(acts):,} rows. "
        "Choose labels in the review_ columns, "
        f"save the workbook into {workspace.inbox} and run again.",
        err=True,
    )


def _unused_path(folder: Path) -> Path:
    """An earlier workbook may hold decisions that have not reached the inbox yet."""
    paths = (folder / f"review-{number}.xlsx" for number in count(1))
    return next(path for path in paths if not path.exists())
