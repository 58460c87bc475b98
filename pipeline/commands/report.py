from functools import partial
from typing import Annotated

import typer

from pipeline.commands import Language, WorkspaceArgument, current_workspace, warn


def command(
    directory: WorkspaceArgument,
    year: Annotated[int, typer.Option(min=1, max=9998, metavar="Y", help="The year.")],
    month: Annotated[
        int | None, typer.Option(min=1, max=12, metavar="M", help="Render this month's brief.")
    ] = None,
    lang: Annotated[Language | None, typer.Option(help="Default: the setting.")] = None,
    field: Annotated[str | None, typer.Option(help="Report on this field alone.")] = None,
    shop: Annotated[str | None, typer.Option(help="Report on this production shop alone.")] = None,
) -> None:
    """Render a yearly report or a monthly brief from the warehouse."""
    workspace = current_workspace(directory)

    from pipeline.common.names import require_name
    from pipeline.run.historical_reports import write_report
    from pipeline.run.lock import locked
    from pipeline.settings import load_settings
    from pipeline.warehouse.database import field_names, member_names, open_published
    from pipeline.warehouse.omissions import omission_warnings, read_omitted
    from pipeline.warehouse.settings_table import settings_changed_since

    settings = load_settings(workspace.settings_file)
    if lang:
        settings = settings.model_copy(update={"language": lang.value})
    with locked(workspace), open_published(workspace) as db:
        if changed := settings_changed_since(db, settings):
            typer.echo(
                f"Warning: the warehouse was built with other settings ({', '.join(changed)}). "
                "`runlife run` applies the new ones to all figures.",
                err=True,
            )
        field = require_name("field", field, field_names(db)) if field else None
        shop = require_name("shop", shop, member_names(db, "shop")) if shop else None
        tell = partial(warn, language=settings.language)
        for warning in omission_warnings(read_omitted(db)):
            tell(warning)
        files, _ = write_report(workspace, settings, db, year, month, field, shop=shop, warn=tell)
    # Scripts take a brief's output for one path.
    for number, path in enumerate(files):
        typer.echo(path, err=bool(month and number))
