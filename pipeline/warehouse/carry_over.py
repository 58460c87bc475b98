"""Keeping analysts' objects: runlife's own tables are renewed in a copy of the analysts' file.

Their objects are not made again, so they stay as they are, in any order of dependency. Only an
index on one of our tables has to be, and a table that uses one of our macros.
"""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import duckdb

from pipeline.common.errors import first_line
from pipeline.common.messages import message
from pipeline.warehouse.database import (
    CATALOG,
    Connection,
    connect,
    fetch_value,
    identifier,
    is_damage,
    literal,
)

_OLD, _NEW = CATALOG, "runlife_new_build"
_OBJECTS = """
    select kind, schema_name, name from (
        select database_name, 'table' as kind, schema_name, table_name as name from duckdb_tables()
        union select database_name, 'view', schema_name, view_name from duckdb_views()
            where not internal
        union select database_name, if(function_type = 'macro', 'macro', 'macro table'),
            schema_name, function_name from duckdb_functions() where not internal
        union select database_name, 'sequence', schema_name, sequence_name from duckdb_sequences()
        union select database_name, 'type', schema_name, type_name from duckdb_types()
            where not internal
        union select database_name, 'index', schema_name, index_name from duckdb_indexes()
        union select database_name, 'schema', schema_name, '' from duckdb_schemas()
    ) where database_name = ? order by all"""
_UNDESCRIBED = """
    select distinct lower(schema_name), lower(table_name) from duckdb_columns()
    where database_name = ? and comment is null"""
_NEW_COLUMNS = f"""
    select schema_name, table_name, column_name, data_type, column_index from duckdb_columns()
    where database_name in ('{_OLD}', '{_NEW}')
    group by all having bool_and(database_name = '{_NEW}')"""
# The tables that keep an object from being dropped: by a foreign key, or by using it as a macro.
_DEPENDENTS = f"""
    select schema_name, table_name from duckdb_constraints()
    where database_name = '{_OLD}' and schema_name = $1
        and referenced_table = $2 and table_name <> $2
    union
    select tables.schema_name, table_name from duckdb_dependencies()
    join duckdb_tables() as tables on table_oid = refobjid
    join duckdb_functions() as macros on function_oid = objid
    where macros.database_name = '{_OLD}' and macros.schema_name = $1 and function_name = $2"""
_DEFINITION = f"""
    select any_value(sql), any_value(tables.comment),
        list((column_name, is_generated, columns.comment))
    from duckdb_tables() as tables
    join duckdb_columns() as columns using (database_name, schema_name, table_name)
    where database_name = '{_OLD}' and schema_name = ? and table_name = ?"""
_INDEXES = """
    select schema_name, index_name, sql, comment from duckdb_indexes() where database_name = ?"""


class _Object(NamedTuple):
    kind: str
    schema: str
    name: str

    @property
    def full_name(self) -> str:
        return f"{_OLD}.{identifier(self.schema)}.{identifier(self.name)}"

    @property
    def key(self) -> tuple[str, str, str]:
        """Objects with the same key cannot stand in one file."""
        kind = {"view": "table", "macro table": "macro"}.get(self.kind, self.kind)
        return kind, self.schema.lower(), self.name.lower()


def carry_over(copy: Path, built: Path) -> list[str]:
    """Turn a copy of the old warehouse into the new one; return the objects that had to go."""
    left_behind: list[str] = []
    try:
        # Not attached: a table's macros are looked for in the default catalog alone.
        with connect(copy) as db:
            db.execute(f"attach {literal(built)} as {_NEW} (read_only)")
            old, new = _objects(db, _OLD), _objects(db, _NEW)
            clashing = _clashing(db, old, new)
            if not set(old) <= set(new):
                left_behind = _renew(db, old, new)
                _restore_storage_version(db, copy)
                return sorted({*clashing, *left_behind})
            left_behind = clashing
    except duckdb.Error as error:
        if not is_damage(error):
            raise
        left_behind = [
            message("warehouse.unreadable_objects", name=copy.name, cause=first_line(error))
        ]
    shutil.copyfile(built, copy)
    return left_behind


def _objects(db: Connection, catalog: str) -> list[_Object]:
    return [_Object(*row) for row in db.execute(_OBJECTS, [catalog]).fetchall()]


def _clashing(db: Connection, old: list[_Object], new: list[_Object]) -> list[str]:
    """Analysts' tables with a name that runlife takes. Ours have a comment on every column."""
    theirs, ours = (set(db.execute(_UNDESCRIBED, [each]).fetchall()) for each in (_OLD, _NEW))
    taken = {each.key for each in new}
    return [
        f"{each.schema}.{each.name}"
        for each in old
        if each.key in taken and (each not in new or each.key[1:] in theirs - ours)
    ]


def _renew(db: Connection, old: list[_Object], new: list[_Object]) -> list[str]:
    indexes = db.execute(_INDEXES, [_OLD]).fetchall()
    are_columns_new = bool(db.execute(_NEW_COLUMNS).fetchall())
    taken = {each.key for each in new if each.kind != "schema"}
    scripts = [script for each in old if each.key in taken for script in _drop(db, each)]
    # The first checkpoint frees the old blocks, or the file would grow by a warehouse each run.
    db.execute(f"checkpoint {_OLD}; copy from database {_NEW} to {_OLD}")
    for script in reversed(scripts):
        _attempt(db, script)
    for schema, name, sql, comment in set(indexes) - set(db.execute(_INDEXES, [_OLD]).fetchall()):
        index = _Object("index", schema, name)
        _attempt(db, f"{sql}; {_commenting('index', index.full_name, comment)}")
    for view in (each for each in old if each.kind == "view" and are_columns_new):
        # This renews the view's stored columns, without which 1.x refuses a `select *`.
        with suppress(duckdb.Error):
            db.execute(f"describe from {view.full_name}")
    db.execute(f"checkpoint {_OLD}")
    present = {each.key for each in _objects(db, _OLD)}
    return [f"{each.schema}.{each.name}" for each in old if each.key not in present]


def _drop(db: Connection, each: _Object) -> Iterator[str]:
    """The tables that depend on it have to go first. Yields the SQL that makes each again."""
    statement = f"drop {each.kind} if exists {each.full_name}"
    # Looking for dependents is slow, and there are almost never any.
    with suppress(duckdb.CatalogException, duckdb.DependencyException):
        db.execute(statement)
        return
    while dependents := db.execute(_DEPENDENTS, [each.schema, each.name]).fetchall():
        table = _Object("table", *dependents[0])
        script = _saved(db, table)
        yield from _drop(db, table)
        yield script
    db.execute(statement)


def _saved(db: Connection, table: _Object) -> str:
    [(sql, comment, columns)] = db.execute(_DEFINITION, [table.schema, table.name]).fetchall()
    stored = ", ".join(identifier(name) for name, is_generated, _ in columns if not is_generated)
    rows = identifier(f"saved {table.full_name}")
    db.execute(f"create temp table {rows} as select {stored} from {table.full_name}")
    comments = (
        _commenting("column", f"{table.full_name}.{identifier(name)}", text)
        for name, _, text in columns
    )
    filling = f"insert into {table.full_name} by name from {rows}"
    return "; ".join([sql, filling, _commenting("table", table.full_name, comment), *comments])


def _commenting(kind: str, name: str, comment: str | None) -> str:
    return f"comment on {kind} {name} is {literal(comment)}" if comment else ""


def _attempt(db: Connection, script: str) -> None:
    """All or nothing. The new tables may break a unique index, and have no keys to refer to."""
    db.begin()
    try:
        db.execute(script)
    except duckdb.Error as error:
        db.rollback()
        if not is_damage(error):
            raise
    else:
        db.commit()


def _restore_storage_version(db: Connection, copy: Path) -> None:
    """A client can upgrade the file, which locks the others out. Undone if all of it converts."""
    version = "select tags['storage_version'] from duckdb_databases() where database_name = ?"
    if fetch_value(db, version, [_OLD]) == fetch_value(db, version, [_NEW]):
        return
    converted = copy.with_name("converted.duckdb")
    try:
        db.execute(f"attach ':memory:'; use memory; detach {_OLD}")
        db.execute(f"attach {literal(copy)} as upgraded (read_only)")
        db.execute(f"attach {literal(converted)} as {CATALOG}")
        db.execute(f"copy from database upgraded to {CATALOG}; checkpoint {CATALOG}")
    except duckdb.Error:
        return
    db.close()
    converted.replace(copy)
