"""The `runlife` command."""

import atexit
import gc
import importlib
import io
import os
import pkgutil
import sys
from typing import Annotated

import typer

from pipeline import __version__, commands
from pipeline.run.faults import exiting_on_error

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _found in pkgutil.iter_modules(commands.__path__):
    app.command(_found.name)(importlib.import_module(f"{commands.__name__}.{_found.name}").command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"runlife {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_show_version)
    ] = False,
) -> None:
    """Reliability of ESPs: from Excel and CSV records to a DuckDB warehouse and a PDF report.

    Start with `runlife demo`, or with `runlife init DIR` and `runlife run DIR`.
    """


def main() -> None:
    # A run's libraries hold millions of objects, which the default threshold scans over and over.
    gc.set_threshold(200_000, 20, 50)
    # Nor is it worth a second to collect them on the way out.
    atexit.register(gc.freeze)
    # Our matrices are small, so further threads would only spin on cores that other work needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Under cron or a Windows pipe the locale's encoding may have no Cyrillic.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        with exiting_on_error("en"):
            app(prog_name="runlife")
    except BrokenPipeError:
        # The reader, such as `head`, has had enough; the flush at exit must not complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
