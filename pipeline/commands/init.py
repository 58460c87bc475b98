from typing import Annotated

import typer

from pipeline.commands import Language, WorkspaceArgument
from pipeline.common.files import write_text
from pipeline.common.workspace import create_workspace


def command(
    directory: WorkspaceArgument,
    lang: Annotated[
        Language, typer.Option(help="The language of the templates and reports.")
    ] = Language.en,
) -> None:
    """Make a workspace, with commented settings and blank Excel templates."""
    from pipeline.ingest.templates import write_templates
    from pipeline.settings.template import commented_settings

    workspace = create_workspace(directory)
    if not workspace.settings_file.exists():
        chosen = {} if lang == Language.en else {"language": lang.value}
        write_text(workspace.settings_file, commented_settings(chosen))
    templates = workspace.root / "templates"
    if not templates.exists():
        write_templates(templates, lang.value)
    typer.echo(
        f"The workspace is ready. Put registers and acts into {workspace.inbox} (blank ones are "
        f"in {templates}), then: runlife run {directory}",
        err=True,
    )
