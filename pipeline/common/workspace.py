"""The folder that holds one operator's inputs, settings and results."""

import json
import re
import tomllib
from pathlib import Path

from pipeline.common.code_lists import CodeLists
from pipeline.common.errors import RunlifeError, WrongCallError
from pipeline.common.files import read_edited_text, write_text
from pipeline.common.messages import LANGUAGES, message

FORMAT_VERSION = 2
_LANGUAGE_LINE = re.compile(r"""^[ \t]*language[ \t]*=[ \t]*["']?(\w+)""", re.MULTILINE)


class Workspace:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.settings_file = root / "runlife.toml"
        self.format_file = root / "workspace.json"
        self.code_lists = CodeLists(root / "data")
        self.inbox = root / "inbox"
        self.archive = root / "archive"
        self.reports = root / "reports"
        self.snapshots = root / "snapshots"
        self.warehouse = root / "warehouse.duckdb"
        self.previous_warehouse = root / "warehouse.previous.duckdb"
        # Earlier warehouses that hold somebody's work. Never deleted by runlife.
        self.kept_warehouses = root / "kept"
        # The lock, the last run's outcome, sent mail and Dagster's instance.
        self.state = root / ".runlife"
        # The newest build, and the publication that waits while `warehouse.duckdb` is in use.
        self.publications = self.state / "publications"
        # Names that waiting file. Format 1 named a dated file in the root here.
        self.waiting_name_file = self.state / "published-as.txt"
        self.last_error_file = self.state / "last-error.txt"
        # Safe to delete at any time.
        self.cache = self.state / "cache"


def open_workspace(root: Path) -> Workspace:
    """An existing workspace, in a format that this version can read. Writes nothing."""
    workspace = Workspace(root.expanduser().resolve())
    marks = (workspace.format_file, workspace.settings_file, workspace.inbox, workspace.archive)
    if not any(mark.exists() for mark in (*marks, workspace.warehouse)):
        raise WrongCallError(message("workspace.missing", root=root))
    _refuse_newer_format(workspace)
    return workspace


def create_workspace(root: Path) -> Workspace:
    """Make whichever of the workspace's folders are missing; keep all that is there."""
    workspace = Workspace(root.expanduser().resolve())
    _refuse_newer_format(workspace)
    for folder in (workspace.inbox, workspace.archive, workspace.reports):
        folder.mkdir(parents=True, exist_ok=True)
    if not workspace.format_file.exists():
        record_format(workspace)
    return workspace


def record_format(workspace: Workspace) -> None:
    write_text(workspace.format_file, json.dumps({"format": FORMAT_VERSION}) + "\n")


def stated_language(root: Path) -> str:
    """The workspace's `language`, as far as it can be told even from broken settings."""
    try:
        text = read_edited_text(Workspace(root.expanduser()).settings_file)
        language = tomllib.loads(text).get("language")
    except OSError:
        language = None
    except tomllib.TOMLDecodeError:
        language = next(iter(_LANGUAGE_LINE.findall(text)), None)
    return str(language) if language in LANGUAGES else "en"


def _refuse_newer_format(workspace: Workspace) -> None:
    if not workspace.format_file.exists():
        return
    try:
        version = int(json.loads(workspace.format_file.read_text("utf-8-sig"))["format"])
    except (ValueError, KeyError, TypeError) as error:
        raise RunlifeError(
            message("workspace.damaged_format", path=workspace.format_file, version=FORMAT_VERSION)
        ) from error
    if version > FORMAT_VERSION:
        raise RunlifeError(
            message(
                "workspace.newer_format", root=workspace.root, version=version, known=FORMAT_VERSION
            )
        )
