"""Keeping analysts' objects: runlife's own tables are renewed in a copy of the analysts' file.

Their objects are never read or made again, so they stay as they are, whatever they depend on.
"""

import shutil
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import duckdb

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
_REFERRING = """
    select distinct table_name from duckdb_constraints()
    where database_name = ? and schema_name = ? and referenced_table = ? and table_name <> $3"""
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
        with connect() as db:
            db.execute(f"attach {literal(copy)} as {_OLD}")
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
        left_behind = [message("warehouse.unreadable_objects", name=copy.name)]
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
    for each in old:
        if each.key in taken:
            _drop(db, each)
    # The first checkpoint frees the old blocks, or the file would grow by a warehouse each run.
    db.execute(f"checkpoint {_OLD}; copy from database {_NEW} to {_OLD}")
    remaining = db.execute(_INDEXES, [_OLD]).fetchall()
    for index in set(indexes) - set(remaining):
        _restore_index(db, *index)
    for view in (each for each in old if each.kind == "view" and are_columns_new):
        # This renews the view's stored columns, without which 1.x refuses a `select *`.
        with suppress(duckdb.Error):
            db.execute(f"describe from {view.full_name}")
    db.execute(f"checkpoint {_OLD}")
    present = {each.key for each in _objects(db, _OLD)}
    return [f"{each.schema}.{each.name}" for each in old if each.key not in present]


def _drop(db: Connection, each: _Object) -> None:
    """A table whose foreign key leads to this one has to go first."""
    if each.kind == "table":
        for (name,) in db.execute(_REFERRING, [_OLD, each.schema, each.name]).fetchall():
            _drop(db, each._replace(name=name))
    db.execute(f"drop {each.kind} if exists {each.full_name}")


def _restore_index(db: Connection, schema: str, name: str, sql: str, comment: str | None) -> None:
    """One on a table of ours. The new rows may break a unique index."""
    db.execute(f"use {_OLD}.{identifier(schema)}")
    try:
        db.execute(sql)
        if comment:
            db.execute(f"comment on index {identifier(name)} is {literal(comment)}")
    except duckdb.Error as error:
        if not is_damage(error):
            raise
    db.execute("use memory")


def _restore_storage_version(db: Connection, copy: Path) -> None:
    """A client can upgrade the file, which locks the others out. Undone if all of it converts."""
    version = "select tags['storage_version'] from duckdb_databases() where database_name = ?"
    if fetch_value(db, version, [_OLD]) == fetch_value(db, version, [_NEW]):
        return
    converted = copy.with_name("converted.duckdb")
    try:
        db.execute(f"detach {_OLD}; attach {literal(copy)} as upgraded (read_only)")
        db.execute(f"attach {literal(converted)} as {CATALOG}")
        db.execute(f"copy from database upgraded to {CATALOG}; checkpoint {CATALOG}")
    except duckdb.Error:
        return
    db.close()
    converted.replace(copy)
