"""Putting a finished warehouse in the place of the published one, under open connections.

DuckDB finds a file's write-ahead log by name. A writer that outlives the swap goes on logging to
`warehouse.duckdb.wal`, and a new reader would replay that log onto the new file. So while such a
writer lives, the new file has a dated name, hence its own log, and `warehouse.duckdb` links to it.
"""

import os
import shutil
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from pipeline.common.files import flush, read_json, replacing, sha256_of, write_json, write_text
from pipeline.common.messages import joined, message
from pipeline.common.workspace import Workspace
from pipeline.warehouse.database import is_held_for_writing, published_file, write_ahead_log

_DATED = "warehouse-????????-??????*.duckdb"
_DIGESTS_REMEMBERED = 24


def swap_in(workspace: Workspace, built: Path, *, keep_old: bool = False) -> tuple[Path, list[str]]:
    """Publish `built`; return the path to open, and warnings. Safe to kill at any point."""
    flush(built)
    digests_file = workspace.state / "published-digests.json"
    digests: list[str] = read_json(digests_file, [])
    write_json(digests_file, [sha256_of(built), *digests][:_DIGESTS_REMEMBERED])

    old_files = [
        path
        for path in (workspace.warehouse, *sorted(workspace.root.glob(_DATED)))
        if path.is_file() and not path.is_symlink()
    ]
    has_writer = any(map(is_held_for_writing, (*old_files, *_kept_files(workspace))))
    current = published_file(workspace)
    warnings: list[str] = []
    saved: list[Path] = []
    for old in old_files:
        # Windows lets nobody read a file that is open for writing; it then stays where it is.
        with suppress(PermissionError):
            if keep_old or _was_worked_in(old, digests):
                warnings.append(_keep(workspace, old))
            elif old == current:
                _duplicate(old, workspace.previous_warehouse)
            saved.append(old)
    _keep_stray_log(workspace)

    published = _put_in_place(workspace, built, has_writer)
    if published != workspace.warehouse:
        warnings.append(
            message("warehouse.dated_name", name=workspace.warehouse.name, path=published)
        )
    for old in set(saved) - {workspace.warehouse}:
        with suppress(PermissionError):
            old.unlink()
    return published, warnings


def _put_in_place(workspace: Workspace, built: Path, has_writer: bool) -> Path:
    if not has_writer:
        with suppress(PermissionError):
            built.replace(workspace.warehouse)
            workspace.dated_name_file.unlink(missing_ok=True)
            return workspace.warehouse
    dated = built.replace(_dated_name(workspace.root))
    write_text(workspace.dated_name_file, dated.name)
    link = built.with_name("link")
    try:
        link.symlink_to(dated.name)
        link.replace(workspace.warehouse)
    except OSError:
        return dated
    workspace.dated_name_file.unlink()
    return workspace.warehouse


def _was_worked_in(path: Path, published_digests: list[str]) -> bool:
    return (
        write_ahead_log(path).exists()
        or is_held_for_writing(path)
        or sha256_of(path) not in published_digests
    )


def _keep(workspace: Workspace, old: Path) -> str:
    earlier = (path for path in _kept_files(workspace) if path.samefile(old))
    kept = next(earlier, None) or _duplicate(old, _dated_name(workspace.kept_warehouses))
    if write_ahead_log(old).exists():
        write_ahead_log(old).replace(write_ahead_log(kept))
    warning = message("warehouse.kept", path=kept)
    if is_held_for_writing(old):
        return joined([warning, message("warehouse.kept_and_open")])
    return warning


def _keep_stray_log(workspace: Workspace) -> None:
    """A log whose file was deleted, or replaced earlier, must not be replayed onto the new one."""
    log = write_ahead_log(workspace.warehouse)
    if log.exists():
        with suppress(PermissionError):
            log.replace(_dated_name(workspace.kept_warehouses, ".stray.wal"))


def _kept_files(workspace: Workspace) -> list[Path]:
    return sorted(workspace.kept_warehouses.glob(_DATED))


def _dated_name(folder: Path, suffix: str = ".duckdb") -> Path:
    folder.mkdir(exist_ok=True)
    stem = f"warehouse-{datetime.now():%Y%m%d-%H%M%S}"
    while (folder / f"{stem}{suffix}").exists():
        stem += "x"
    return folder / f"{stem}{suffix}"


def _duplicate(source: Path, target: Path) -> Path:
    """A hard link where possible: it is instant, and receives what an open writer still adds."""
    with replacing(target) as draft:
        try:
            os.link(source, draft)
        except OSError:
            shutil.copyfile(source, draft)
    return target
