from datetime import date

from pipeline.commands import WorkspaceArgument, current_workspace
from pipeline.common.messages import translated
from pipeline.common.workspace import stated_language
from pipeline.run.faults import exiting_on_error


def command(directory: WorkspaceArgument) -> None:
    """Show the last run, how fresh the data is, and open problems."""
    from pipeline.run.status import status_lines

    language = stated_language(directory)
    with exiting_on_error(language):
        lines = status_lines(current_workspace(directory, quietly=True), date.today())
        print(*(translated(line, language) for line in lines), sep="\n")
