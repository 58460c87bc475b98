"""DuckDB files: making one that old clients can open, and reading one that others hold open."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

import duckdb

from pipeline.common.errors import RunlifeError
from pipeline.common.messages import message
from pipeline.common.shipped import SQL_DIR
from pipeline.common.workspace import Workspace

Connection = duckdb.DuckDBPyConnection
Row: TypeAlias = dict[str, Any]

FIELD_NAMES = "select list(field order by field) from core.observation"
PUBLISHED_SCHEMAS = ("meta", "staging", "core", "marts")
# Intermediate tables live in memory and are never published.
PRIVATE_SCHEMAS = ("raw", "work")
# How DuckDB reports a writer: in another process, on Windows, and in this process.
_SIGNS_OF_A_WRITER = ("Could not set lock", "already open", "already attached")


def literal(text: object) -> str:
    """For the few statements that take no parameters (ATTACH, COMMENT, COPY)."""
    return "'" + str(text).replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def fetch_rows(db: Connection, query: str, parameters: object = None) -> list[Row]:
    names = [column[0] for column in db.execute(query, parameters).description]
    return [dict(zip(names, values, strict=True)) for values in db.fetchall()]


def fetch_value(db: Connection, query: str, parameters: object = None) -> Any:
    """The first column of the first row."""
    return db.execute(query, parameters).fetchall()[0][0]


def create_database(path: Path | None) -> Connection:
    """An empty warehouse, in memory if there is no path."""
    db = _connect(path or ":memory:")
    for schema in PUBLISHED_SCHEMAS:
        db.execute(f"create schema {schema}")
    for catalog in PRIVATE_SCHEMAS:
        db.execute(f"attach ':memory:' as {catalog}")
    return db


def create_macros(db: Connection) -> None:
    """Survival and remaining life as SQL macros, for analysts."""
    db.execute((SQL_DIR / "macros.sql").read_text("utf-8"))


def write_ahead_log(path: Path) -> Path:
    return path.with_name(path.name + ".wal")


def published_file(workspace: Workspace) -> Path | None:
    """The newest publication. It has a dated name where the usual one could not be taken."""
    pointer = workspace.dated_name_file
    dated = [workspace.root / pointer.read_text("utf-8")] if pointer.exists() else []
    return next((path.resolve() for path in (*dated, workspace.warehouse) if path.is_file()), None)


@contextmanager
def open_published(workspace: Workspace) -> Iterator[Connection]:
    path = published_file(workspace)
    if path is None:
        raise RunlifeError(message("warehouse.missing", root=workspace.root))
    with open_read_only(path) as db:
        yield db


@contextmanager
def open_read_only(path: Path) -> Iterator[Connection]:
    with _connect(":memory:") as db, attached(db, path, "warehouse"):
        db.execute("use warehouse")
        yield db
        db.execute("use memory")


@contextmanager
def attached(db: Connection, path: Path, name: str) -> Iterator[None]:
    """Attach the file read-only, or a copy of it while an analyst holds it open for writing."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            readable = _copy(path, Path(folder)) if is_held_for_writing(path) else path
            db.execute(f"attach {literal(readable)} as {name} (read_only)")
        except (duckdb.Error, OSError) as error:
            raise RunlifeError(message("warehouse.cannot_open", path=path, cause=error)) from error
        yield
        db.execute(f"detach {name}")


def has_table(db: Connection, name: str) -> bool:
    """A warehouse that an earlier version published lacks the newer tables."""
    query = """select count(*) from duckdb_tables()
               where database_name = current_database() and schema_name || '.' || table_name = ?"""
    return bool(fetch_value(db, query, [name]))


def field_names(db: Connection) -> list[str]:
    return list(fetch_value(db, FIELD_NAMES))


def is_held_for_writing(path: Path) -> bool:
    with _connect(":memory:") as db:
        try:
            db.execute(f"attach {literal(path)} as probe (read_only)")
        except duckdb.Error as error:
            return any(sign in str(error) for sign in _SIGNS_OF_A_WRITER)
    return False


def _connect(path: Path | str) -> Connection:
    db = duckdb.connect(
        path,
        config={
            # The drivers inside analysts' tools are often 1.x, and cannot open a later format.
            "storage_compatibility_version": "v1.0.0",
            "autoinstall_known_extensions": "false",
        },
    )
    db.execute("set enable_progress_bar = false")
    return db


def _copy(path: Path, folder: Path) -> Path:
    copy = folder / path.name
    shutil.copyfile(path, copy)
    if write_ahead_log(path).exists():
        shutil.copyfile(write_ahead_log(path), write_ahead_log(copy))
    return copy
