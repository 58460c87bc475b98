import sys
from itertools import chain
from typing import TYPE_CHECKING, Annotated

import typer

from pipeline.commands import WorkspaceArgument
from pipeline.errors import WrongCallError
from pipeline.spreadsheets import write_csv
from pipeline.workspace import open_workspace

if TYPE_CHECKING:
    from duckdb import DuckDBPyRelation

_ROWS_ON_SCREEN = 200


def command(
    directory: WorkspaceArgument,
    query: Annotated[str, typer.Argument(help="The SQL, or - to read it from standard input.")],
) -> None:
    """Query the warehouse, read-only. Prints a table, or CSV when piped."""
    import duckdb

    from pipeline.warehouse import open_published

    with open_published(open_workspace(directory)) as db:
        try:
            result = db.sql(sys.stdin.read() if query == "-" else query)
            if result is not None:
                _print(result)
        except duckdb.Error as error:
            raise WrongCallError(str(error)) from error


def _print(result: "DuckDBPyRelation") -> None:
    if sys.stdout.isatty():
        result.show(max_rows=_ROWS_ON_SCREEN, null_value="")
        return
    first = result.fetchmany(10_000)  # A query that fails must leave no header behind.
    rest = (row for rows in iter(lambda: result.fetchmany(10_000), []) for row in rows)
    write_csv(sys.stdout, result.columns, chain(first, rest))
