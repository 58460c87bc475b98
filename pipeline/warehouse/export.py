"""The warehouse's tables as Parquet or CSV files."""

from pathlib import Path

import duckdb

from pipeline.common.errors import RunlifeError
from pipeline.common.files import replacing
from pipeline.common.spreadsheets import FORMULA_STARTS
from pipeline.warehouse.database import Connection, identifier, literal

_TABLES = """
    select schema_name, table_name, list(column_name order by column_index),
        coalesce(list(column_name) filter (data_type = 'VARCHAR'), [])
    from duckdb_columns()
    where database_name = current_database() and schema_name in ('core', 'marts')
    group by all
    order by 1, 2
"""
_FORMULA_STARTS = ", ".join(map(literal, FORMULA_STARTS))


def export_tables(db: Connection, folder: Path, file_format: str) -> list[Path]:
    files = []
    for schema, table, columns, texts in db.execute(_TABLES).fetchall():
        defused = texts if file_format == "csv" else ()
        selected = ", ".join(_as_text(c) if c in defused else identifier(c) for c in columns)
        query = f"select {selected} from {schema}.{identifier(table)}"
        path = folder / f"{schema}.{table.replace('/', '_')}.{file_format}"
        with replacing(path) as draft:
            try:
                db.execute(f"copy ({query}) to {literal(draft)} (format {file_format})")
            except duckdb.Error as error:
                raise RunlifeError(f"{path} could not be written: {error}") from error
        files.append(path)
    return files


def _as_text(column: str) -> str:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    name = identifier(column)
    return f"if({name}[1] in ({_FORMULA_STARTS}), '''' || {name}, {name}) as {name}"
