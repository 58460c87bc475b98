import sys
from typing import TYPE_CHECKING, Annotated

import typer

from pipeline.commands import WorkspaceArgument
from pipeline.common.errors import WrongCallError
from pipeline.common.spreadsheets import write_csv
from pipeline.common.workspace import open_workspace

if TYPE_CHECKING:
    from pipeline.warehouse.database import Connection

_ROWS_ON_SCREEN = 200


def command(
    directory: WorkspaceArgument,
    query: Annotated[str, typer.Argument(help="The SQL, or - to read it from standard input.")],
) -> None:
    """Query the warehouse, read-only. Prints a table, or CSV when piped."""
    import duckdb

    from pipeline.warehouse.database import open_published

    with open_published(open_workspace(directory)) as db:
        try:
            _print(db, sys.stdin.read() if query == "-" else query)
        except duckdb.Error as error:
            raise WrongCallError(str(error)) from error


def _print(db: "Connection", query: str) -> None:
    if not db.extract_statements(query):
        raise WrongCallError("The query is empty.")
    if not sys.stdout.isatty():
        header = [column[0] for column in db.execute(query).description]
        write_csv(sys.stdout, header, iter(db.fetchone, None))
    elif (result := db.sql(query)) is not None:
        result.show(max_rows=_ROWS_ON_SCREEN, null_value="")
