"""Copying what analysts made in the published warehouse into the new one."""

import tempfile
from pathlib import Path

import duckdb

from pipeline.common.errors import RunlifeError
from pipeline.common.messages import message
from pipeline.warehouse.database import Connection, attached, identifier, literal

_OBJECTS = """
    with objects as (
        select database_name, 'table' as kind, schema_name, table_name as name from duckdb_tables()
        union select database_name, 'view', schema_name, view_name from duckdb_views()
            where not internal
        union select database_name, 'macro', schema_name, function_name from duckdb_functions()
            where not internal
        union select database_name, 'sequence', schema_name, sequence_name from duckdb_sequences()
        union select database_name, 'type', schema_name, type_name from duckdb_types()
            where not internal
        union select database_name, 'index', schema_name, index_name from duckdb_indexes()
    )
    select kind, schema_name, name from objects where database_name = 'published'
    except
    select kind, schema_name, name from objects where database_name = current_database()
    order by all
"""


def carry_over(db: Connection, published: Path) -> list[str]:
    """Recreate in `db` each object that only `published` has; return those left behind."""
    try:
        with attached(db, published, "published"):
            theirs = db.execute(_OBJECTS).fetchall()
            if not theirs:
                return []
            for statement in _definitions(db):
                _attempt(db, statement)
            tables = [(schema, name) for kind, schema, name in theirs if kind == "table"]
            unfilled = _fill(db, tables)
            missing = [(schema, name) for _, schema, name in db.execute(_OBJECTS).fetchall()]
    except (RunlifeError, duckdb.Error):
        return [message("warehouse.unreadable_objects", name=published.name)]
    return [".".join(names) for names in sorted({*missing, *unfilled})]


def _definitions(db: Connection) -> list[str]:
    """Every CREATE statement of the published file, in an order that works."""
    (home,) = db.execute("select current_database()").fetchall()[0]
    db.execute("attach ':memory:' as outline")
    try:
        db.execute("copy from database published to outline (schema)")
        with tempfile.TemporaryDirectory() as folder:
            db.execute(f"use outline; export database {literal(folder)}")
            script = Path(folder, "schema.sql").read_text("utf-8")
    finally:
        db.execute(f"use {identifier(home)}; detach outline")
    return [statement.query for statement in db.extract_statements(script)]


def _fill(db: Connection, tables: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Copy the rows. A table with a foreign key may have to wait for another."""

    def copied(schema: str, name: str) -> bool:
        table = f"{identifier(schema)}.{identifier(name)}"
        return _attempt(db, f"insert into {table} from published.{table}")

    while True:
        left = [table for table in tables if not copied(*table)]
        if left == tables:
            break
        tables = left
    # An empty copy would look like a loss of rows.
    for schema, name in left:
        _attempt(db, f"drop table {identifier(schema)}.{identifier(name)}")
    return left


def _attempt(db: Connection, statement: str) -> bool:
    """Our own objects exist already, and an analyst's may no longer be valid."""
    try:
        db.execute(statement)
    except duckdb.Error:
        return False
    return True
