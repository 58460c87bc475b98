from datetime import date

from pipeline.commands import WorkspaceArgument
from pipeline.common.workspace import open_workspace


def command(directory: WorkspaceArgument) -> None:
    """Show the last run, how fresh the data is, and open problems."""
    from pipeline.run.status import status_lines

    print(*status_lines(open_workspace(directory), date.today()), sep="\n")
