"""DuckDB's write-ahead logs, as clients of different versions leave them."""

import shutil
from contextlib import suppress
from pathlib import Path

from pipeline.common.files import copy_permissions, replacing

# The last two exist only while DuckDB 2 checkpoints or recovers.
_SUFFIXES = (".wal", ".wal.checkpoint", ".wal.recovery")
_TRIES_TO_COPY = 5
# After the header, each entry has 8 bytes of length, 8 of checksum, and then its kind.
_HEADER = bytes.fromhex("6400 62 6500 02 ffff")
_MARKER, _END_OF_COMMIT = bytes.fromhex("6400 63"), bytes.fromhex("6400 64")


def write_ahead_logs(path: Path) -> list[Path]:
    logs = (path.with_name(path.name + suffix) for suffix in _SUFFIXES)
    return [log for log in logs if log.exists()]


def log_of_copy(log: Path, path: Path, copy: Path) -> Path:
    return copy.with_name(copy.name + log.name.removeprefix(path.name))


def copy_with_logs(path: Path, copy: Path) -> None:
    """A writer's checkpoint meanwhile would tear the copy, so it is then made again."""
    for _ in range(_TRIES_TO_COPY):
        before = path.stat().st_mtime_ns
        for log in write_ahead_logs(copy):
            log.unlink()
        shutil.copyfile(path, copy)
        with suppress(FileNotFoundError):
            for log in write_ahead_logs(path):
                shutil.copyfile(log, log_of_copy(log, path, copy))
            if path.stat().st_mtime_ns == before:
                break
    drop_stale_markers(copy)


def drop_stale_markers(path: Path) -> None:
    """DuckDB 1 logs on after the marker of a checkpoint that was killed, and 2 refuses that log.

    Such a marker holds no data. The caller must keep writers out.
    """
    for log in write_ahead_logs(path)[:1]:
        content = log.read_bytes()
        entries, at = [], len(_HEADER)
        while content.startswith(_HEADER) and at < len(content):
            end = at + 16 + int.from_bytes(content[at : at + 8], "little")
            entries.append(content[at:end])
            at = end
        kinds = [entry[16:19] for entry in entries]
        last = max((n for n, kind in enumerate(kinds) if kind != _END_OF_COMMIT), default=0)
        if _MARKER in kinds[:last]:
            kept = (each for n, each in enumerate(entries) if n >= last or kinds[n] != _MARKER)
            with replacing(log) as draft:
                draft.write_bytes(b"".join([_HEADER, *kept]))
                copy_permissions(log, draft)
