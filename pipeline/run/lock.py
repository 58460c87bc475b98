"""One run at a time in a workspace."""

from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from pipeline.common.errors import RunlifeError
from pipeline.common.messages import message
from pipeline.common.workspace import Workspace


@contextmanager
def locked(workspace: Workspace, wait_seconds: float = 0) -> Iterator[None]:
    """The system frees the lock when its process dies, so a killed run leaves none behind."""
    workspace.state.mkdir(parents=True, exist_ok=True)
    lock = FileLock(workspace.state / "run.lock")
    try:
        lock.acquire(timeout=wait_seconds)
    except Timeout:
        raise RunlifeError(message("run.locked", root=workspace.root)) from None
    try:
        yield
    finally:
        lock.release()
