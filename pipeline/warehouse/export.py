"""The warehouse's tables as Parquet or CSV files."""

import io
from collections.abc import Callable
from pathlib import Path

import duckdb

from pipeline.common.errors import RunlifeError, first_line
from pipeline.common.files import replacing
from pipeline.common.spreadsheets import FORMULA_PATTERNS, write_csv
from pipeline.warehouse.database import Connection, identifier, literal

_TABLES = """
    select schema_name, name, is_view from (
        select database_name, schema_name, table_name as name, false as is_view from duckdb_tables()
        union all select database_name, schema_name, view_name, true from duckdb_views()
    )
    where database_name = current_database() and schema_name in ('core', 'marts')
    order by all
"""


def export_tables(
    db: Connection, folder: Path, file_format: str, warn: Callable[[str], None]
) -> list[Path]:
    files = []
    for schema, table, is_view in db.execute(_TABLES).fetchall():
        path = folder / f"{schema}.{table.replace('/', '_')}.{file_format}"
        try:
            with replacing(path) as draft:
                _write(db, f"{schema}.{identifier(table)}", draft, file_format)
            files.append(path)
        except duckdb.Error as error:
            if not is_view:
                raise RunlifeError(f"{path} could not be written: {error}") from error
            warn(f"The view {schema}.{table} is not exported: {first_line(error)}")
    return files


def _write(db: Connection, table: str, path: Path, file_format: str) -> None:
    if file_format != "csv":
        db.execute(f"copy (from {table}) to {literal(path)} (format {file_format})")
        return
    columns = db.execute(f"describe from {table}").fetchall()
    texts = [
        identifier(name)
        for name, kind, *_ in columns
        if kind.startswith(("VARCHAR", "ENUM")) and "[" not in kind
    ]
    defused = f"replace ({', '.join(map(_as_text, texts))})" if texts else ""
    quoted = f", force_quote ({', '.join(texts)})" if texts else ""
    query = f"select * {defused} from {table}"
    db.execute(f"copy ({query}) to {literal(path)} (format csv, header false{quoted})")
    write_csv(header := io.StringIO(), [name for name, *_ in columns], ())
    # Without the byte order mark, Excel reads the file in the system's code page.
    path.write_bytes(header.getvalue().encode("utf-8-sig") + path.read_bytes())


def _as_text(name: str) -> str:
    text = f"{name}::varchar"
    for pattern in FORMULA_PATTERNS:
        text = rf"regexp_replace({text}, {literal(pattern)}, '\1''\2', 'g')"
    return f"{text} as {name}"
