"""Putting a finished warehouse in the place of the published one.

DuckDB finds a file's write-ahead log by name, so a writer that outlived a swap would go on logging
beside the new file. A file is therefore never replaced under a writer. The publication waits in
`.runlife/publications/`, where runlife's commands read it, until the writer has gone.
"""

import shutil
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, suppress
from io import BufferedReader
from pathlib import Path

import duckdb
from filelock import FileLock

from pipeline.common.files import copy_permissions, flush, write_text
from pipeline.common.messages import joined, message
from pipeline.common.workspace import Workspace
from pipeline.warehouse import old_files
from pipeline.warehouse.carry_over import carry_over
from pipeline.warehouse.database import (
    latest_build,
    scratch_folder,
    waiting_file,
)
from pipeline.warehouse.logs import copy_with_logs, write_ahead_logs
from pipeline.warehouse.old_files import InUseError, held, was_worked_in

# Enough for a script that connects, writes and leaves.
SECONDS_TO_WAIT = 3.0


def swap_in(workspace: Workspace, built: Path) -> list[str]:
    """Publish `built`, and return warnings. Safe to kill at any point."""
    warnings: list[str] = []
    with _lock(workspace):
        stored = _store(workspace, built)
        try:
            deadline = time.monotonic() + SECONDS_TO_WAIT
            while not _try_to_replace(workspace, stored, warnings):
                if time.monotonic() >= deadline:
                    _leave_waiting(workspace, stored)
                    break
                time.sleep(0.1)
        except Exception:
            # The run is told as failed, so no later command may publish its build.
            shutil.rmtree(stored.parent, ignore_errors=True)
            raise
        return [*warnings, *_clear_up(workspace, stored)]


def finish_swap(workspace: Workspace) -> list[str]:
    """Put a waiting publication in place, if that can be done now. Returns warnings."""
    warnings: list[str] = []
    if waiting_file(workspace):
        # A user who may only read the workspace goes on reading the waiting file.
        with suppress(OSError, duckdb.Error), _lock(workspace):
            stored = waiting_file(workspace) and latest_build(workspace)
            if stored and _try_to_replace(workspace, stored, warnings):
                warnings += _clear_up(workspace, stored)
    return warnings


def waiting_warning(workspace: Workspace) -> Iterator[str]:
    if path := waiting_file(workspace):
        yield message("warehouse.waiting", name=workspace.warehouse.name, path=path)


def _lock(workspace: Workspace) -> AbstractContextManager[object]:
    """Apart from the run's, so that a command which finishes a swap never turns a run away."""
    return FileLock(workspace.state / "swap.lock")


def _store(workspace: Workspace, built: Path) -> Path:
    latest = latest_build(workspace)
    folder = workspace.publications / f"{int(latest.parent.name) + 1 if latest else 1:06}"
    folder.mkdir(parents=True, exist_ok=True)
    return _move(workspace, built, folder / "build.duckdb")


def _move(workspace: Workspace, source: Path, target: Path) -> Path:
    """Whole or not at all, even from another disk, and open to the same people as the warehouse."""
    draft = Path(shutil.move(source, target.with_suffix(".draft")))
    flush(draft)
    copy_permissions(workspace.warehouse, draft)
    return draft.replace(target)


def _try_to_replace(workspace: Workspace, stored: Path, warnings: list[str]) -> bool:
    try:
        _refuse_if_open_on_windows(workspace.warehouse)
        # One at a time, as a recovery that has been done stays done if the swap is then refused.
        for warning in _recover_logs(workspace):
            warnings.append(warning)
        warnings += _replace(workspace, stored)
    except InUseError:
        return False
    return True


def _refuse_if_open_on_windows(path: Path) -> None:
    """There even a reader forbids it. Renaming a file to itself shows that before any work."""
    try:
        path.rename(path)
    except PermissionError:
        raise InUseError from None
    except FileNotFoundError:
        pass


def _recover_logs(workspace: Workspace) -> Iterator[str]:
    if not workspace.warehouse.exists():
        # The log of a deleted file must not be replayed onto the new one.
        yield from old_files.set_logs_aside(workspace, workspace.warehouse)
        return
    if workspace.warehouse.is_symlink():
        yield from old_files.recover_beside_link(workspace)
    yield from old_files.recover(workspace, workspace.warehouse.resolve())
    if waiting := waiting_file(workspace):
        yield from old_files.recover(workspace, waiting)


def _replace(workspace: Workspace, stored: Path) -> list[str]:
    target = workspace.warehouse
    warnings: list[str] = []
    with scratch_folder(workspace, "swap") as scratch, ExitStack() as locks:
        source = _file_worked_in(workspace)
        paths = [path for path in dict.fromkeys((source, target.resolve())) if path.exists()]
        files = [locks.enter_context(held(path)) for path in paths]
        if any(map(write_ahead_logs, (target, *paths))):
            raise InUseError  # A writer came and died after the recovery.
        new, left_behind = scratch / target.name, []
        if files:
            left_behind = carry_over(old_files.duplicate(files[0], new, may_link=False), stored)
        else:
            shutil.copyfile(stored, new)
        new = _move(workspace, new, stored.with_name("next.duckdb"))
        if left_behind:
            warnings.append(message("warehouse.not_carried", objects=joined(left_behind, ", ")))
        if target.is_symlink() and not target.resolve().match(old_files.DATED):
            warnings.append(message("warehouse.link_replaced", path=target.resolve()))
        if target.exists() and new.stat().st_gid != target.stat().st_gid:
            warnings.append(message("warehouse.group_not_kept", path=target))
        if files and (left_behind or was_worked_in(workspace, files[0])):
            warnings.append(message("warehouse.kept", path=old_files.keep(workspace, files[0])))
        elif files:
            warnings += _keep_as_previous(workspace, files[0])
        old_files.remember_as_published(workspace, new)
        for file in files:
            old_files.release_on_windows(file)
        try:
            new.replace(target)
        except PermissionError:
            old_files.forget_last_published(workspace)
            new.unlink()
            raise InUseError from None
        workspace.waiting_name_file.unlink(missing_ok=True)
    return warnings


def _file_worked_in(workspace: Workspace) -> Path:
    """The warehouse, unless analysts have written to the waiting file alone."""
    usual, waiting = workspace.warehouse.resolve(), waiting_file(workspace)
    if waiting is None or not usual.exists():
        return waiting or usual
    with held(usual) as first, held(waiting) as second:
        has_moved = was_worked_in(workspace, second) and not was_worked_in(workspace, first)
    return waiting if has_moved else usual


def _keep_as_previous(workspace: Workspace, file: BufferedReader) -> Iterator[str]:
    previous = workspace.previous_warehouse
    # Opening another name of the held file would drop its lock.
    if previous.exists() and not previous.samefile(file.name):
        yield from old_files.retire(workspace, previous)
    if not previous.exists():
        old_files.duplicate(file, previous)


def _leave_waiting(workspace: Workspace, stored: Path) -> None:
    """With the analysts' objects as they are now, where the old file can be read."""
    source = workspace.warehouse.resolve()
    with suppress(InUseError):
        source = _file_worked_in(workspace)
    with scratch_folder(workspace, "swap") as scratch:
        new = scratch / workspace.warehouse.name
        try:
            copy_with_logs(source, new)
            carry_over(new, stored)
        except (PermissionError, FileNotFoundError):
            shutil.copyfile(stored, new)
        # Work that came from the last waiting file still counts as work in this one.
        if source == workspace.warehouse.resolve():
            old_files.remember_as_published(workspace, new)
        waiting = _move(workspace, new, stored.with_name(new.name))
    write_text(workspace.waiting_name_file, waiting.relative_to(workspace.root).as_posix())


def _clear_up(workspace: Workspace, stored: Path) -> Iterator[str]:
    """Earlier builds, earlier waiting files, and format 1's dated ones."""
    in_use = (waiting_file(workspace), workspace.warehouse.resolve())
    others = workspace.publications.glob(f"*/{workspace.warehouse.name}")
    for path in (*others, *workspace.root.glob(old_files.DATED)):
        if path not in in_use:
            yield from old_files.retire(workspace, path)
    for folder in workspace.publications.iterdir():
        if folder != stored.parent and not (folder / workspace.warehouse.name).exists():
            shutil.rmtree(folder, ignore_errors=True)
