"""Faults that the user can mend. The command line prints them without a traceback."""


class RunlifeError(Exception):
    """The message names the file, the place and the cause."""

    exit_status = 1


class WrongCallError(RunlifeError):
    """The command's arguments are at fault."""

    exit_status = 2
