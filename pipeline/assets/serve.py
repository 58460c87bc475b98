"""Dagster's UI and daemon, with their instance inside the workspace."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import sysconfig
import time
from contextlib import suppress
from pathlib import Path

import dagster as dg
from filelock import FileLock, Timeout

from pipeline.common.errors import RunlifeError
from pipeline.common.files import write_text
from pipeline.common.workspace import Workspace

WORKSPACE_VARIABLE = "RUNLIFE_WORKSPACE"
HOST = "127.0.0.1"
_INSTANCE = """\
# Written by `runlife serve` each time it starts.
telemetry:
  enabled: false
concurrency:
  runs:
    max_concurrent_runs: 1
nux:
  enabled: false
"""
_SECONDS_TO_STOP = 20


def serve(workspace: Workspace, port: int) -> None:
    """Block until interrupted, or until the UI or the daemon dies."""
    home = workspace.state / "dagster"
    if "?" in str(home):
        raise RunlifeError(
            f"Dagster cannot keep its history under a path with a `?`. Rename {workspace.root}."
        )
    write_text(home / "dagster.yaml", _INSTANCE)
    try:
        with FileLock(home / "serve.lock", timeout=0):
            _refuse_busy_port(port)
            fail_abandoned_runs(home)
            print(f"Dagster is starting at http://{HOST}:{port}. Ctrl-C stops it.", file=sys.stderr)
            environment = {"DAGSTER_HOME": str(home), WORKSPACE_VARIABLE: str(workspace.root)}
            _supervise(_commands(workspace, port), os.environ | environment)
    except Timeout:
        raise RunlifeError(f"{workspace.root} is being served already.") from None


def fail_abandoned_runs(home: Path) -> None:
    """A run cut off with its machine stays in progress to Dagster, and would hold up all others."""
    statuses = [dg.DagsterRunStatus(name) for name in ("STARTING", "STARTED", "CANCELING")]
    with dg.DagsterInstance.from_config(str(home)) as instance:
        for run in instance.get_runs(dg.RunsFilter(statuses=statuses)):
            instance.report_run_failed(run, "The run was cut off when its server stopped.")


def _commands(workspace: Workspace, port: int) -> dict[str, list[str]]:
    # The working directory is part of a schedule's identity, so it must not be the caller's.
    code = ["--module-name", "pipeline.definitions", "--working-directory", str(workspace.state)]
    return {
        "UI": [_program("dagster-webserver"), "--host", HOST, "--port", str(port), *code],
        "daemon": [_program("dagster-daemon"), "run", *code],
    }


def _program(name: str) -> str:
    """This environment's own copy, which need not be on the PATH."""
    return shutil.which(name, path=sysconfig.get_path("scripts")) or name


def _refuse_busy_port(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        raise RunlifeError(f"Port {port} is not free ({error}). Choose one with --port.") from error


def _supervise(commands: dict[str, list[str]], environment: dict[str, str]) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    children = {name: subprocess.Popen(call, env=environment) for name, call in commands.items()}
    try:
        with suppress(KeyboardInterrupt):
            while not (ended := [name for name in children if children[name].poll() is not None]):
                time.sleep(0.5)
            raise RunlifeError(f"Dagster's {ended[0]} stopped; its log is above.")
    finally:
        for child in children.values():
            child.terminate()
        for child in children.values():
            try:
                child.wait(_SECONDS_TO_STOP)
            except subprocess.TimeoutExpired:
                child.kill()
