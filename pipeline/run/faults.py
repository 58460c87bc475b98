"""How a fault reaches the terminal: in words and without a traceback."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from pipeline.common.errors import RunlifeError, own_fault
from pipeline.common.messages import message, message_of, translated


@contextmanager
def exiting_on_error(language: str) -> Iterator[None]:
    """`PYTHONDEVMODE=1` shows the traceback instead."""
    try:
        yield
    except Exception as error:
        if isinstance(error, BrokenPipeError) or sys.flags.dev_mode:
            raise
        print(translated(message("run.error", cause=_cause(error)), language), file=sys.stderr)
        sys.exit(error.exit_status if isinstance(error, RunlifeError) else 1)


def _cause(error: Exception) -> str:
    if isinstance(error, RunlifeError):
        return message_of(error)
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror or error}"
    return own_fault(error)
