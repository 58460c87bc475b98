"""DuckDB files: making one that old clients can open, and reading one that others hold open."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias

import duckdb

from pipeline.common.errors import RunlifeError
from pipeline.common.messages import message
from pipeline.common.shipped import SQL_DIR
from pipeline.common.workspace import Workspace
from pipeline.warehouse import dictionary
from pipeline.warehouse.logs import copy_with_logs, write_ahead_logs

Connection = duckdb.DuckDBPyConnection
Row: TypeAlias = dict[str, Any]

# DuckDB stores it with an index, and 1.x then opens the file under no other name.
CATALOG = "warehouse"
FIELD_NAMES = "select list(field order by field) from core.observation"
PUBLISHED_SCHEMAS = ("meta", "staging", "core", "marts")
# Intermediate tables live in memory and are never published.
PRIVATE_SCHEMAS = ("raw", "work")
# How DuckDB reports a lock: of another process, on Windows, and of this process.
_SIGNS_OF_A_LOCK = (
    "Could not set lock",
    "already open",
    "already attached",
    "different configuration",
    "being used by",
)
_SIGNS_OF_A_FULL_DISK = ("Could not write", "fsync", "No space", "too large", "quota")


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
    db = connect(path or ":memory:")
    for schema in PUBLISHED_SCHEMAS:
        db.execute(f"create schema {schema}")
    for catalog in PRIVATE_SCHEMAS:
        db.execute(f"attach ':memory:' as {catalog}")
    return db


def create_macros(db: Connection) -> None:
    """Survival and remaining life as SQL macros, for analysts."""
    db.execute((SQL_DIR / "macros.sql").read_text("utf-8"))


def create_cut_macros(db: Connection) -> None:
    # A WHEN for each column lets DuckDB read only the one that is asked for.
    names = [column.name for column in dictionary.tables()["core.runs"].columns]
    values = {name: f"_run.{identifier(name)}::text" for name in names}
    # Their numbers repeat from one field to the next.
    values |= {name: f"_run.field || '/' || _run.{name}" for name in ("pad", "well")}
    cases = " ".join(f"when {literal(name)} then {value}" for name, value in values.items())
    text = (SQL_DIR / "cut_macros.sql").read_text("utf-8")
    db.execute(text.format(names=", ".join(map(literal, names)), cases=cases))


@contextmanager
def scratch_folder(workspace: Workspace, name: str) -> Iterator[Path]:
    """An empty folder in which DuckDB can write. The caller's lock keeps the name to itself."""
    folder = workspace.state / name
    shutil.rmtree(folder, ignore_errors=True)
    # DuckDB puts `.wal` before the first `?` of a path, which names a folder that is not there.
    if "?" in str(folder):
        folder = Path(tempfile.mkdtemp())
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def waiting_file(workspace: Workspace) -> Path | None:
    """The newest publication, while it waits for `warehouse.duckdb` to be free."""
    with suppress(FileNotFoundError):
        path = workspace.root / workspace.waiting_name_file.read_text("utf-8")
        return path if path.is_file() else None
    return None


def published_file(workspace: Workspace) -> Path | None:
    usual = workspace.warehouse.resolve() if workspace.warehouse.is_file() else None
    return waiting_file(workspace) or usual


def latest_build(workspace: Workspace) -> Path | None:
    """The newest publication as it was built, with nothing of the analysts' in it."""
    return max(workspace.publications.glob("*/build.duckdb"), default=None)


@contextmanager
def open_published(workspace: Workspace) -> Iterator[Connection]:
    path = published_file(workspace)
    if path is None:
        raise RunlifeError(message("warehouse.missing", root=workspace.root))
    with open_read_only(path, spare=latest_build(workspace)) as db:
        yield db


@contextmanager
def open_read_only(path: Path, spare: Path | None = None) -> Iterator[Connection]:
    """Under a writer, or with a log that needs mending, a copy is opened.

    Windows allows no copy under a writer, and there the spare is opened.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, connect() as db:
        try:
            _attach_read_only(db, path, Path(folder, path.name), spare)
        except (duckdb.Error, OSError) as error:
            raise RunlifeError(message("warehouse.cannot_open", path=path, cause=error)) from error
        db.execute(f"use {CATALOG}")
        yield db


def _attach_read_only(db: Connection, path: Path, copy: Path, spare: Path | None) -> None:
    attach = f"attach {{}} as {CATALOG} (read_only)"
    try:
        db.execute(attach.format(literal(path)))
        return
    except duckdb.Error as error:
        if not (is_lock_conflict(error) or write_ahead_logs(path)):
            raise
    try:
        copy_with_logs(path, copy)
        # A log whose tables use macros is replayed only in the default catalog.
        with connect(copy) as recovered:
            recovered.execute("checkpoint")
    except PermissionError:
        if spare is None:
            raise
        copy = spare
    db.execute(attach.format(literal(copy)))


def has_table(db: Connection, name: str) -> bool:
    """A warehouse that an earlier version published lacks the newer tables."""
    query = """select count(*) from duckdb_tables()
               where database_name = current_database() and schema_name || '.' || table_name = ?"""
    return bool(fetch_value(db, query, [name]))


def field_names(db: Connection) -> list[str]:
    return list(fetch_value(db, FIELD_NAMES))


def member_names(db: Connection, level: str) -> list[str]:
    query = "select distinct key from marts.reliability_indices where level = ? order by key"
    return [key for (key,) in db.execute(query, [level]).fetchall() if key != "unknown"]


def is_held_for_writing(path: Path) -> bool:
    with connect() as db:
        try:
            db.execute(f"attach {literal(path)} as probe (read_only)")
        except duckdb.Error as error:
            return is_lock_conflict(error)
    return False


def is_lock_conflict(error: duckdb.Error) -> bool:
    return any(sign in str(error) for sign in _SIGNS_OF_A_LOCK)


def is_disk_fault(error: Exception) -> bool:
    faults = OSError | duckdb.IOException | duckdb.TransactionException | duckdb.FatalException
    return isinstance(error, faults)


def is_damage(error: duckdb.Error) -> bool:
    """The fault lies in what a file holds, so trying again later would not help."""
    passing = (*_SIGNS_OF_A_LOCK, *_SIGNS_OF_A_FULL_DISK, "Out of Memory", "nterrupt")
    return not any(sign in str(error) for sign in passing)


def connect(path: Path | str = ":memory:") -> Connection:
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
