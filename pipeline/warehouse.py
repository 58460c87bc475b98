"""DuckDB files: making one that old clients can open, and reading one that others hold open."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import duckdb

from pipeline.errors import RunlifeError
from pipeline.workspace import Workspace

Connection = duckdb.DuckDBPyConnection

PUBLISHED_SCHEMAS = ("meta", "staging", "core", "marts")
# Intermediate tables live in memory and are never published.
PRIVATE_SCHEMAS = ("raw", "work")
_OFFLINE = {"autoinstall_known_extensions": "false"}


def literal(text: object) -> str:
    """For the few statements that take no parameters (ATTACH, COMMENT, COPY)."""
    return "'" + str(text).replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def create_database(path: Path | None) -> Connection:
    """An empty warehouse, in memory if there is no path."""
    # The drivers inside analysts' tools are often 1.x, and cannot open a later format.
    db = duckdb.connect(
        path or ":memory:", config={"storage_compatibility_version": "v1.0.0", **_OFFLINE}
    )
    db.execute("set enable_progress_bar = false")
    for schema in PUBLISHED_SCHEMAS:
        db.execute(f"create schema {schema}")
    for catalog in PRIVATE_SCHEMAS:
        db.execute(f"attach ':memory:' as {catalog}")
    return db


def write_ahead_log(path: Path) -> Path:
    return path.with_name(path.name + ".wal")


def published_file(workspace: Workspace) -> Path | None:
    """The newest publication. It has a dated name where the system refused the usual one."""
    dated = sorted(workspace.root.glob("warehouse-????????-??????.duckdb"))
    return next((path for path in (*reversed(dated), workspace.warehouse) if path.exists()), None)


@contextmanager
def open_published(workspace: Workspace) -> Iterator[Connection]:
    path = published_file(workspace)
    if path is None:
        raise RunlifeError(f"There is no warehouse yet. Make it with: runlife run {workspace.root}")
    with open_read_only(path) as db:
        yield db


@contextmanager
def open_read_only(path: Path) -> Iterator[Connection]:
    """Read the file, or a copy of it while an analyst holds it open for writing."""
    with ExitStack() as stack:
        db = duckdb.connect(config={**_OFFLINE})
        try:
            try:
                db.execute(f"attach {literal(path)} as warehouse (read_only)")
            except duckdb.Error:
                copy = _copy(path, Path(stack.enter_context(tempfile.TemporaryDirectory())))
                db.execute(f"attach {literal(copy)} as warehouse (read_only)")
        except (duckdb.Error, OSError) as error:
            db.close()
            raise RunlifeError(
                f"{path} cannot be opened: {error}\nClose the program that holds it, or rebuild "
                "it with `runlife run`."
            ) from error
        stack.callback(db.close)
        db.execute("use warehouse; set enable_progress_bar = false")
        yield db


def _copy(path: Path, folder: Path) -> Path:
    copy = folder / path.name
    shutil.copyfile(path, copy)
    if write_ahead_log(path).exists():
        shutil.copyfile(write_ahead_log(path), write_ahead_log(copy))
    return copy
