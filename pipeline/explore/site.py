"""What the pages are made from: the newest publication, and the workspace's words and colours."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from threading import Lock

import duckdb
from jinja2 import Environment, PackageLoader, StrictUndefined

from pipeline.common.workspace import Workspace
from pipeline.explore.queries import query
from pipeline.report.charts.canvas import palette
from pipeline.report.context import ReportContext, Tables, open_context, template_folders
from pipeline.report.wording import Words
from pipeline.settings import Settings, load_settings
from pipeline.warehouse.database import (
    CATALOG,
    Connection,
    connect,
    fetch_value,
    has_table,
    latest_build,
    literal,
)

_TEMPLATES = Environment(
    loader=PackageLoader("pipeline.explore"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


@dataclass
class Site:
    """One publication under one state of the settings. It has no `db` if there is none to show."""

    workspace: Workspace
    settings: Settings
    db: Connection | None

    @cached_property
    def _context(self) -> ReportContext | None:
        if self.db is None:
            return None
        with self._cursor() as db:
            year = fetch_value(db, "select year(as_of) from meta.build")
            return open_context(
                template_folders(self.workspace), self.settings, db, db, year, None, _unsaid
            )

    @cached_property
    def words(self) -> Words:
        if self._context:
            return self._context.words
        return Words(self.settings.language, template_folders(self.workspace), warn=_unsaid)

    @cached_property
    def attributes(self) -> list[str]:
        with self._cursor() as db:
            return list(
                fetch_value(db, "select list(name order by name) from run_attribute_names()")
            )

    @cached_property
    def options(self) -> dict[str, list[str]]:
        """The values of each column that has few enough to choose from."""
        with self._cursor() as db:
            return {row["name"]: row["options"] for row in query("options", {}).rows(db)}

    @contextmanager
    def report(self) -> Iterator[ReportContext]:
        """With a cursor of its own, as requests run side by side."""
        assert self._context
        with self._cursor() as db:
            yield replace(self._context, published=Tables(db), outlook=Tables(db))

    def render(self, template: str, **values: object) -> str:
        shared = {"t": self.words, "settings": self.settings, "has_data": self.db is not None}
        colours = palette(self.settings.report.colour)
        return _TEMPLATES.get_template(template).render(shared | values, colours=colours)

    def _cursor(self) -> Connection:
        assert self.db
        return self.db.cursor().execute(f"use {CATALOG}")


class Sites:
    """Gives the current site, and opens another once a run has published or the settings change.

    It reads runlife's own copy of the publication. A reader of `warehouse.duckdb` would keep an
    analyst from opening that for writing, and on Windows a run from replacing it.
    """

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._lock = workspace, Lock()
        self._state: object = None
        self._site: Site | None = None

    def current(self) -> Site:
        workspace = self._workspace
        with self._lock:
            build = latest_build(workspace)
            state = build, _changed_at(build), _changed_at(workspace.settings_file)
            if self._site is None or state != self._state:
                settings = load_settings(workspace.settings_file)
                # Requests under way keep the old site, whose file closes when the last one ends.
                self._site, self._state = Site(workspace, settings, _opened(build)), state
            return self._site


def _changed_at(path: Path | None) -> int | None:
    with suppress(FileNotFoundError):
        return path.stat().st_mtime_ns if path else None
    return None


def _opened(build: Path | None) -> Connection | None:
    """None also for a publication of an earlier version, which lacks the macros."""
    if build is None:
        return None
    db = connect()
    try:
        db.execute(f"attach {literal(build)} as {CATALOG} (read_only); use {CATALOG}")
    except duckdb.Error:
        # A run may have just replaced it. The next request looks again.
        if build.exists():
            raise
        return None
    db.execute("set temp_directory = ''; set enable_external_access = false")
    return db if has_table(db, "core.operating_spans") else None


def _unsaid(warning: str) -> None:
    """The reports name any slip in the workspace's own wording."""
