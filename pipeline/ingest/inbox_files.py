"""Which files of the inbox count. A run, `status` and the sensor all see the same ones."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from pipeline.common.workspace import Workspace

_NOT_INPUT = re.compile(
    r"(\.|~\$).*|thumbs\.db|desktop\.ini|__macosx|.*\.(tmp|part|partial|filepart|crdownload)", re.I
)


def inbox_files(folder: Path, above: frozenset[Path] = frozenset()) -> Iterator[Path]:
    """Links are followed, except back to a folder above, which would never end."""
    above |= {folder.resolve(), *folder.resolve().parents}
    for path in sorted(folder.iterdir()) if folder.is_dir() else ():
        if _NOT_INPUT.fullmatch(path.name):
            continue
        if path.is_file():
            yield path
        elif path.is_dir() and path.resolve() not in above:
            yield from inbox_files(path, above)


def inbox_state(workspace: Workspace) -> str:
    """Changes whenever a file in the inbox does, without reading any."""
    listing = []
    for path in inbox_files(workspace.inbox):
        with suppress(FileNotFoundError):
            stat = path.stat()
            listing.append((str(path.relative_to(workspace.inbox)), stat.st_size, stat.st_mtime_ns))
    return hashlib.sha256(ascii(listing).encode()).hexdigest()
