import sys
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from pipeline.commands import WorkspaceArgument, current_workspace
from pipeline.common.errors import RunlifeError, WrongCallError
from pipeline.common.spreadsheets import write_csv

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

    with open_published(current_workspace(directory)) as db:
        try:
            _print(db, _standard_input() if query == "-" else query)
        except duckdb.Error as error:
            raise WrongCallError(str(error)) from error


def _standard_input() -> str:
    """In the encoding that its bytes show, which need not be the locale's."""
    content = sys.stdin.buffer.read()
    if b"\0" not in content:
        with suppress(UnicodeDecodeError):
            return content.decode("utf-8-sig")

    from pipeline.ingest.formats.encodings import decode

    try:
        return decode(content, None)
    except RunlifeError as error:
        raise WrongCallError("The query's encoding is not known. Save it as UTF-8.") from error


def _print(db: "Connection", query: str) -> None:
    if not db.extract_statements(query):
        raise WrongCallError("The query is empty.")
    if not sys.stdout.isatty():
        header = [column[0] for column in db.execute(query).description]
        write_csv(sys.stdout, header, iter(db.fetchone, None))
    elif (result := db.sql(query)) is not None:
        result.show(max_rows=_ROWS_ON_SCREEN, null_value="")
