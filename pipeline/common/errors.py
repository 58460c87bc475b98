"""Faults that the user can mend, and words for the others. None is shown with a traceback."""

import traceback
from contextlib import suppress
from pathlib import Path

from pipeline.common.messages import message


class RunlifeError(Exception):
    """The message names the file, the place and the cause."""

    exit_status = 1


class WrongCallError(RunlifeError):
    """The command's arguments are at fault."""

    exit_status = 2


def own_fault(error: Exception, details: Path | None = None) -> str:
    """The traceback goes to the file `details`."""
    fault = message("run.own_fault", kind=type(error).__name__, cause=first_line(error))
    if details:
        with suppress(OSError):
            details.write_text("".join(traceback.format_exception(error)), "utf-8")
            return message("run.see_details", fault=fault, path=details)
    return fault


def first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0]
