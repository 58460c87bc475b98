"""Writing a file whole or not at all, and reading one that a person has edited."""

import codecs
import hashlib
import json
import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft path that becomes `path` once the block ends without an error."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.draft")
    try:
        yield draft
        flush(draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def remove_if_abandoned(draft: Path) -> None:
    """Delete a draft whose process has died. Another command may be at work on it."""
    with suppress(OSError, ValueError, OverflowError):
        if not _is_being_written(draft):
            draft.unlink()


def _is_being_written(draft: Path) -> bool:
    # On Windows, `os.kill` would end the process.
    if sys.platform == "win32":
        return time.time() - draft.stat().st_mtime < 3600
    try:
        os.kill(int(draft.suffixes[-2][1:]), 0)
    except (ProcessLookupError, IndexError):
        return False
    return True


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")


def write_json(path: Path, value: object) -> None:
    write_text(path, json.dumps(value, ensure_ascii=False, indent=1, default=str) + "\n")


def read_json(path: Path, default: Any) -> Any:
    """For notes that a run can do without: a missing or damaged one gives the default."""
    try:
        return json.loads(path.read_text("utf-8"))
    except (FileNotFoundError, ValueError):
        return default


def read_edited_text(path: Path) -> str:
    """In whichever encoding Notepad or Excel saved it."""
    content = path.read_bytes()
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1251", errors="replace")


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def flush(path: Path) -> None:
    """Put the contents on disk, so that a power cut after a rename leaves no empty file."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def copy_permissions(old: Path, new: Path) -> None:
    """Mode, access list, group and owner, as far as this user may set them."""
    with suppress(OSError):
        status = old.stat()
        if sys.platform != "win32":
            with suppress(PermissionError):
                os.chown(new, -1, status.st_gid)
                os.chown(new, status.st_uid, -1)
        shutil.copystat(old, new)
        os.utime(new)
