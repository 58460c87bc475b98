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
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path, PurePosixPath

from pipeline.common.errors import RunlifeError, WrongCallError
from pipeline.common.files import replacing, sha256_of, write_json
from pipeline.common.workspace import Workspace
from pipeline.ingest.cells import UnreadableFileError
from pipeline.ingest.formats import read_bytes

_NOT_INPUT = re.compile(
    r"(\.|~\$).*|thumbs\.db|desktop\.ini|__macosx|.*\.(tmp|part|partial|filepart|crdownload)", re.I
)


@dataclass(frozen=True)
class Entry:
    # Files that one run found together share a delivery.
    delivery: int
    name: str
    sha256: str
    withdrawn: bool = False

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
        return [Entry(**entry) for entry in json.loads(path.read_text("utf-8-sig"))]
    except (ValueError, TypeError) as error:
        raise RunlifeError(f"{path} is damaged ({error}). Restore it from a backup.") from error


def next_delivery(entries: list[Entry]) -> int:
    return max((entry.delivery for entry in entries), default=0) + 1


def take_inbox(workspace: Workspace, settle_seconds: float) -> Intake:
    """Archive whatever is new in the inbox as one delivery. The inbox is left as it is."""
    known = load_index(workspace)
    intake = Intake(list(known))
    delivery = next_delivery(known)
    for path in _inbox_files(workspace.inbox):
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
            intake.refused[name] = str(error)
            continue
        except OSError as error:
            intake.refused[name] = f"it cannot be opened: {error.strerror}."
            continue
        if is_new:
            intake.entries.append(entry)
        _keep(workspace, next(e for e in intake.entries[::-1] if e.sha256 == entry.sha256), content)
    if intake.entries != known:
        _save_index(workspace, intake.entries)
    return intake


def archived_bytes(workspace: Workspace, entry: Entry) -> bytes:
    path = workspace.archive / entry.stored_name
    content = path.read_bytes() if path.is_file() else None
    if content is None or hashlib.sha256(content).hexdigest() != entry.sha256:
        raise RunlifeError(
            f"{path}, the archive's copy of {entry.name}, is missing or was changed. Restore it "
            "from a backup, put the file into the inbox again, or withdraw it: runlife forget."
        )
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
    write_json(_index_file(workspace), [asdict(entry) for entry in entries])


def _inbox_files(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()) if folder.is_dir() else ():
        if _NOT_INPUT.fullmatch(path.name):
            continue
        if path.is_file():
            yield path
        # A link back to a folder above would never end.
        elif path.is_dir() and not folder.resolve().is_relative_to(path.resolve()):
            yield from _inbox_files(path)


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
