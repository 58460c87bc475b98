"""The archive: every file ever taken from the inbox, unchanged, and the order they came in.

`archive/index.json` lists the entries. Each one's bytes are in `archive/<sha256><suffix>`, which
is written first, so a kill at any moment leaves no entry without its file.
"""

import hashlib
import json
import os
import re
import time
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from pathlib import Path, PurePosixPath

import duckdb

from pipeline.common.errors import RunlifeError, WrongCallError
from pipeline.common.files import read_json, replacing, sha256_of, write_json
from pipeline.common.messages import message, message_of
from pipeline.common.workspace import Workspace, record_format
from pipeline.ingest.cells import UnreadableFileError
from pipeline.ingest.formats import read_bytes
from pipeline.ingest.inbox_files import inbox_files
from pipeline.warehouse.database import open_published


@dataclass(frozen=True)
class Entry:
    # Files that one run found together share a delivery.
    delivery: int
    name: str
    sha256: str
    withdrawn: bool = False
    # Format 1 accepted it, so a question about it leaves its reading as it was.
    established: bool = False

    @property
    def stored_name(self) -> str:
        suffix = PurePosixPath(self.name).suffix.lower()
        return self.sha256 + (suffix if re.fullmatch(r"\.[a-z]{1,5}", suffix) else "")


@dataclass
class Intake:
    entries: list[Entry]
    # Files that could not be archived, with the reason.
    refused: dict[str, str] = field(default_factory=dict)
    still_copying: list[str] = field(default_factory=list)


def load_index(workspace: Workspace) -> list[Entry]:
    path = _index_file(workspace)
    if not path.exists():
        return []
    try:
        listed = json.loads(path.read_text("utf-8-sig"))
        entries = [Entry(**entry) for entry in listed]
    except (ValueError, TypeError) as error:
        raise RunlifeError(message("archive.damaged_index", path=path, cause=error)) from error
    if all("established" in entry for entry in listed):
        return entries
    refused = _refused_by_format_1(workspace)
    return [replace(entry, established=entry.sha256 not in refused) for entry in entries]


def _refused_by_format_1(workspace: Workspace) -> set[str]:
    """Without a warehouse to tell, every file counts as accepted."""
    query = "select content_hash from meta.source_files where reason is not null"
    with suppress(RunlifeError, duckdb.Error), open_published(workspace) as db:
        return {sha256 for (sha256,) in db.execute(query).fetchall()}
    return set()


def next_delivery(entries: list[Entry]) -> int:
    return max((entry.delivery for entry in entries), default=0) + 1


def take_inbox(workspace: Workspace, settle_seconds: float) -> Intake:
    """Archive whatever is new in the inbox as one delivery. The inbox is left as it is."""
    intake = scan_inbox(workspace, settle_seconds, partial(_keep, workspace))
    if intake.entries:
        _save_index(workspace, intake.entries)
    return intake


def scan_inbox(
    workspace: Workspace, settle_seconds: float, keep: Callable[[Entry, bytes], None]
) -> Intake:
    """The archive's entries and the inbox's new ones. `keep` is given each file's bytes."""
    known = load_index(workspace)
    intake = Intake(list(known))
    delivery = next_delivery(known)
    for path in inbox_files(workspace.inbox):
        name = _name_of(path.relative_to(workspace.inbox))
        try:
            before = _state(path)
            content = read_bytes(path)
            entry = Entry(delivery, name, hashlib.sha256(content).hexdigest())
            is_new = _is_new(entry, intake.entries)
            if is_new and not _stays_unchanged(path, before, settle_seconds):
                intake.still_copying.append(name)
                continue
        except UnreadableFileError as error:
            intake.refused[name] = message_of(error)
            continue
        except OSError as error:
            intake.refused[name] = message("archive.cannot_open", cause=error.strerror)
            continue
        if is_new:
            intake.entries.append(entry)
        keep(next(e for e in intake.entries[::-1] if e.sha256 == entry.sha256), content)
    return intake


def archived_bytes(workspace: Workspace, entry: Entry) -> bytes:
    path = workspace.archive / entry.stored_name
    content = path.read_bytes() if path.is_file() else None
    if content is None or hashlib.sha256(content).hexdigest() != entry.sha256:
        raise RunlifeError(message("archive.changed", path=path, name=entry.name))
    return content


def set_withdrawn(workspace: Workspace, file: str, *, withdrawn: bool) -> tuple[Entry, list[Entry]]:
    """Returns the entry that was changed, and the versions of its name that now count."""
    entries = load_index(workspace)
    pending = [entry for entry in _named(workspace, entries, file) if entry.withdrawn != withdrawn]
    if not pending:
        raise RunlifeError(f"{file} is {'already' if withdrawn else 'not'} withdrawn.")
    chosen = pending[-1]
    entries = [replace(e, withdrawn=withdrawn) if e.sha256 == chosen.sha256 else e for e in entries]
    _save_index(workspace, entries)
    return chosen, [entry for entry in entries if entry.name == chosen.name and not entry.withdrawn]


def name_in_inbox(workspace: Workspace, path: Path) -> str:
    whole = path.expanduser().resolve()
    is_inside = whole.is_relative_to(workspace.inbox)
    return _name_of(whole.relative_to(workspace.inbox) if is_inside else path)


def _named(workspace: Workspace, entries: list[Entry], file: str) -> list[Entry]:
    """By its path in the inbox, its bare name, the start of its hash, or its bytes."""
    path = Path(file).expanduser().resolve()
    name = name_in_inbox(workspace, Path(file))
    found = [entry for entry in entries if entry.name == name]
    found = found or [entry for entry in entries if entry.name.endswith(f"/{name}")]
    if len(names := sorted({entry.name for entry in found})) > 1:
        raise WrongCallError(f"Several files are called {file}. Name one: {', '.join(names)}")
    if not found and len(file) >= 8:
        found = [entry for entry in entries if entry.sha256.startswith(file.lower())]
    for copy in (path, workspace.inbox / file):
        if not found and copy.is_file():
            sha256 = sha256_of(copy)
            found = [entry for entry in entries if entry.sha256 == sha256]
    if not found:
        raise WrongCallError(
            f"The archive has no file {file}. One that no run has read can just be deleted from "
            "the inbox; meta.source_files lists the others."
        )
    return found


def _index_file(workspace: Workspace) -> Path:
    return workspace.archive / "index.json"


def _save_index(workspace: Workspace, entries: list[Entry]) -> None:
    listed = [asdict(entry) for entry in entries]
    if listed != read_json(_index_file(workspace), None):
        # The format comes first: an older runlife must not meet an index that it cannot read.
        record_format(workspace)
        write_json(_index_file(workspace), listed)


def _name_of(relative: Path) -> str:
    name = os.fsencode(relative.as_posix())
    try:
        return unicodedata.normalize("NFC", name.decode())
    except UnicodeDecodeError:
        # As unpacked from a zip archive that was made on Russian Windows.
        return name.decode("cp866")


def _is_new(entry: Entry, entries: list[Entry]) -> bool:
    """Known content is new only if it replaces a later version of the same file."""
    same = [known for known in entries if known.sha256 == entry.sha256]
    versions = [known.sha256 for known in entries if known.name == entry.name]
    is_back = entry.sha256 in versions and versions[-1] != entry.sha256
    return not same or (is_back and not same[0].withdrawn)


def _state(path: Path) -> tuple[int, int]:
    stat = path.stat()
    return stat.st_size, stat.st_mtime_ns


def _stays_unchanged(path: Path, before: tuple[int, int], settle_seconds: float) -> bool:
    age = time.time() - before[1] / 1e9
    # A time far ahead comes from another machine's clock, and says nothing.
    if -settle_seconds < age < settle_seconds:
        time.sleep(min(settle_seconds - age, settle_seconds))
    return _state(path) == before


def _keep(workspace: Workspace, entry: Entry, content: bytes) -> None:
    path = workspace.archive / entry.stored_name
    if not path.is_file() or path.read_bytes() != content:
        with replacing(path) as draft:
            draft.write_bytes(content)
