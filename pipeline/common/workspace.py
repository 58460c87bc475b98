"""The folder that holds one operator's inputs, settings and results."""

import json
from dataclasses import dataclass
from pathlib import Path

from pipeline.common.errors import RunlifeError, WrongCallError
from pipeline.common.files import write_text
from pipeline.common.shipped import DATA_DIR

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Workspace:
    root: Path

    @property
    def settings_file(self) -> Path:
        return self.root / "runlife.toml"

    @property
    def format_file(self) -> Path:
        return self.root / "workspace.json"

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def archive(self) -> Path:
        return self.root / "archive"

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    @property
    def snapshots(self) -> Path:
        return self.root / "snapshots"

    @property
    def warehouse(self) -> Path:
        return self.root / "warehouse.duckdb"

    @property
    def previous_warehouse(self) -> Path:
        return self.root / "warehouse.previous.duckdb"

    @property
    def kept_warehouses(self) -> Path:
        """Earlier warehouses that hold somebody's work. Never deleted by runlife."""
        return self.root / "kept"

    @property
    def dated_name_file(self) -> Path:
        """Names the newest publication while that is not `warehouse.duckdb` itself."""
        return self.state / "published-as.txt"

    @property
    def state(self) -> Path:
        """The lock, the last run's outcome, sent mail and Dagster's instance."""
        return self.root / ".runlife"

    @property
    def cache(self) -> Path:
        """Safe to delete at any time."""
        return self.state / "cache"

    def data_file(self, name: str) -> Path:
        """The workspace's own copy of a file of `data/`, else the shipped one."""
        own = self.root / "data" / name
        return own if own.is_file() else DATA_DIR / name


def open_workspace(root: Path) -> Workspace:
    """An existing workspace, in a format that this version can read. Writes nothing."""
    workspace = Workspace(root.expanduser().resolve())
    marks = (workspace.format_file, workspace.settings_file, workspace.inbox, workspace.archive)
    if not any(mark.exists() for mark in (*marks, workspace.warehouse)):
        raise WrongCallError(f"{root} is not a workspace. Make one with: runlife init {root}")
    _refuse_newer_format(workspace)
    return workspace


def create_workspace(root: Path) -> Workspace:
    """Make whichever of the workspace's folders are missing; keep all that is there."""
    workspace = Workspace(root.expanduser().resolve())
    _refuse_newer_format(workspace)
    for folder in (workspace.inbox, workspace.archive, workspace.reports):
        folder.mkdir(parents=True, exist_ok=True)
    if not workspace.format_file.exists():
        write_text(workspace.format_file, json.dumps({"format": FORMAT_VERSION}) + "\n")
    return workspace


def _refuse_newer_format(workspace: Workspace) -> None:
    if not workspace.format_file.exists():
        return
    try:
        version = int(json.loads(workspace.format_file.read_text("utf-8-sig"))["format"])
    except (ValueError, KeyError, TypeError) as error:
        raise RunlifeError(
            f'{workspace.format_file} is damaged: it should read {{"format": {FORMAT_VERSION}}}.'
        ) from error
    if version > FORMAT_VERSION:
        raise RunlifeError(
            f"{workspace.root} has workspace format {version}, and this runlife reads formats up "
            f"to {FORMAT_VERSION}. Upgrade runlife; nothing was changed."
        )
