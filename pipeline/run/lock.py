"""One run at a time in a workspace."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from filelock import FileLock, Timeout

from pipeline.common.errors import RunlifeError
from pipeline.common.messages import message
from pipeline.common.workspace import Workspace

# `status` takes the lock for a moment, which must not turn a run away.
_SECONDS_OF_A_LOOK = 0.2


@contextmanager
def locked(workspace: Workspace, wait_seconds: float = 0) -> Iterator[None]:
    """The system frees the lock when its process dies, so a killed run leaves none behind."""
    workspace.state.mkdir(parents=True, exist_ok=True)
    lock = FileLock(workspace.state / "run.lock")
    try:
        lock.acquire(timeout=max(wait_seconds, _SECONDS_OF_A_LOOK))
    except Timeout:
        raise RunlifeError(message("run.locked", root=workspace.root)) from None
    try:
        yield
    finally:
        lock.release()


def is_locked(workspace: Workspace) -> bool:
    """Also where this user may not take the lock, and so cannot tell."""
    with suppress(RunlifeError, OSError), locked(workspace):
        return False
    return True
