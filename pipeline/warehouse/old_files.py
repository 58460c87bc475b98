"""Warehouse files that are about to be replaced: their locks, their logs, and the kept copies."""

import hashlib
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from io import BufferedReader
from pathlib import Path

import duckdb

from pipeline.common.files import read_json, replacing, sha256_of, write_json
from pipeline.common.messages import message
from pipeline.common.workspace import Workspace
from pipeline.warehouse.database import (
    connect,
    is_damage,
    is_held_for_writing,
    is_lock_conflict,
)
from pipeline.warehouse.logs import drop_stale_markers, log_of_copy, write_ahead_logs

DATED = "warehouse-????????-??????*.duckdb"
_DIGESTS_REMEMBERED = 24


class InUseError(Exception):
    """Another program has the file open, in a way that forbids replacing it."""


@contextmanager
def held(path: Path) -> Iterator[BufferedReader]:
    """The file under a reader's lock, so that no writer can open it.

    POSIX drops the lock when the process closes any handle of the file. So use only this one.
    """
    if is_held_for_writing(path):
        raise InUseError
    try:
        file = path.open("rb")
    except PermissionError:
        raise InUseError from None
    with file:
        # On Windows the open handle is itself the lock.
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
            except (BlockingIOError, PermissionError):
                raise InUseError from None
        yield file


def remember_as_published(workspace: Workspace, path: Path) -> None:
    digests = [sha256_of(path), *read_json(_digests_file(workspace), [])]
    write_json(_digests_file(workspace), digests[:_DIGESTS_REMEMBERED])


def forget_last_published(workspace: Workspace) -> None:
    write_json(_digests_file(workspace), read_json(_digests_file(workspace), [])[1:])


def was_worked_in(workspace: Workspace, file: BufferedReader) -> bool:
    file.seek(0)
    digest = hashlib.file_digest(file, "sha256").hexdigest()
    is_as_published = digest in read_json(_digests_file(workspace), [])
    return not is_as_published or bool(write_ahead_logs(Path(file.name)))


def recover(workspace: Workspace, path: Path) -> Iterator[str]:
    """Write into the file what a client that died has left in its log. Yields warnings."""
    if not write_ahead_logs(path):
        return
    if not os.access(path, os.W_OK):
        raise InUseError
    with held(path):
        drop_stale_markers(path)
    try:
        # DuckDB does not find a log in a folder whose path has a `?`.
        if "?" not in str(path):
            with connect(path) as db:
                db.execute("checkpoint")
                # It passes over one that holds no commit, which would then hold up every swap.
                yield from set_logs_aside(workspace, path)
            return
    except duckdb.Error as error:
        if is_lock_conflict(error):
            raise InUseError from None
        if not is_damage(error):
            raise
    with held(path) as file:
        kept = duplicate(file, dated_name(workspace), may_link=False)
        for log in write_ahead_logs(path):
            log.replace(log_of_copy(log, path, kept))
    yield message("warehouse.log_not_replayed", path=kept)


def set_logs_aside(workspace: Workspace, path: Path) -> Iterator[str]:
    for log in write_ahead_logs(path):
        with suppress(PermissionError):
            if log.stat().st_size:
                stray = log.replace(dated_name(workspace, ".stray.wal"))
                yield message("warehouse.stray_log", path=stray)
            log.unlink(missing_ok=True)


def recover_beside_link(workspace: Workspace) -> Iterator[str]:
    """Format 1 made `warehouse.duckdb` a link to a dated file while an older one had a writer.

    That writer logs beside the link, and so does a 1.x client of the dated file.
    """
    link, target = workspace.warehouse, workspace.warehouse.resolve()
    if any(map(is_held_for_writing, workspace.kept_warehouses.glob(DATED))):
        raise InUseError
    yield from recover(workspace, target)
    for log in write_ahead_logs(link)[:1]:
        with held(target) as file:
            # Nothing tells whose log it is, so both stay as they were found too.
            kept = duplicate(file, dated_name(workspace), may_link=False)
            shutil.copyfile(log, kept.with_suffix(".stray.wal"))
            log.replace(target.with_name(f"{target.name}.wal"))
        yield message("warehouse.log_beside_link", path=kept)


def keep(workspace: Workspace, file: BufferedReader) -> Path:
    """A run that was killed may have kept it already."""
    earlier = (each for each in workspace.kept_warehouses.glob(DATED) if each.samefile(file.name))
    return next(earlier, None) or duplicate(file, dated_name(workspace))


def retire(workspace: Workspace, path: Path) -> Iterator[str]:
    """Delete a file that is no longer needed, unless it is in use. Work in it goes to `kept/`."""
    with suppress(InUseError, PermissionError, FileNotFoundError):
        yield from recover(workspace, path)
        with held(path) as file:
            is_live = workspace.warehouse.exists() and path.samefile(workspace.warehouse)
            if not is_live and was_worked_in(workspace, file):
                yield message("warehouse.kept_other", name=path, path=keep(workspace, file))
            release_on_windows(file)
            path.unlink()


def release_on_windows(file: BufferedReader) -> None:
    """It neither replaces nor deletes an open file, ours included, and so needs no lock."""
    if sys.platform == "win32":
        file.close()


def dated_name(workspace: Workspace, suffix: str = ".duckdb") -> Path:
    folder, stem = workspace.kept_warehouses, f"warehouse-{datetime.now():%Y%m%d-%H%M%S}"
    folder.mkdir(exist_ok=True)
    while (folder / f"{stem}{suffix}").exists():
        stem += "x"
    return folder / f"{stem}{suffix}"


def duplicate(file: BufferedReader, target: Path, *, may_link: bool = True) -> Path:
    """A hard link where possible, as it is instant and takes no room."""
    if may_link:
        with suppress(OSError):
            os.link(file.name, target)
            return target
    with replacing(target) as draft:
        with draft.open("wb") as copy:
            file.seek(0)
            shutil.copyfileobj(file, copy)
        with suppress(OSError):
            shutil.copymode(file.name, draft)
    return target


def _digests_file(workspace: Workspace) -> Path:
    return workspace.state / "published-digests.json"
