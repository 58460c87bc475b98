"""Filling the page templates. A workspace's own file takes the place of the shipped one."""

import traceback
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import BaseLoader, Environment, StrictUndefined, TemplateNotFound
from jinja2.loaders import split_template_path
from jinja2.sandbox import SandboxedEnvironment

from pipeline.common.files import read_edited_text
from pipeline.common.messages import message, message_of
from pipeline.report.excerpts import left_out
from pipeline.report.formats import MISSING
from pipeline.report.wording import Words, lowered, plain
from pipeline.warehouse.steps import Warn


class _Loader(BaseLoader):
    """Like Jinja's own, but reads whatever encoding Notepad saved, and remembers what it read."""

    def __init__(self, folders: Sequence[Path], passed_over: Collection[Path]) -> None:
        self.folders, self.passed_over = folders, passed_over
        self.read: list[Path] = []

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, None]:
        for folder in self.folders:
            path = folder.joinpath(*split_template_path(template))
            if path.is_file() and path not in self.passed_over:
                self.read.append(path)
                return read_edited_text(path), str(path), None
        raise TemplateNotFound(template, f"there is no template {template}")


@dataclass(frozen=True)
class _Fault:
    error: Exception
    # The templates and lines on the way to the error, and the workspace's files that were read.
    places: list[tuple[Path, int | None]]
    own: list[Path]

    @property
    def identity(self) -> object:
        return repr(self.error), self.places[-1:]


class _Environment(SandboxedEnvironment):
    def getattr(self, obj: Any, attribute: str) -> Any:
        # Rows have columns such as `items` and `values`, which a dict's methods would hide.
        if isinstance(obj, dict) and attribute in obj:
            return obj[attribute]
        return super().getattr(obj, attribute)


def fill(
    template: str, folders: Sequence[Path], words: Words, values: Mapping[str, Any], warn: Warn
) -> str:
    """A template of the workspace's that fails is named, and the shipped one is used."""
    attempt = partial(_attempt, template, folders, words, values)
    passed_over: list[Path] = []
    outcome = attempt(passed_over)
    while isinstance(fault := outcome, _Fault):
        lines = dict(fault.places)
        # The fault may show far from its cause, as where a `parts.html` lacks a macro. It lies in
        # the file without which it goes away. A file with no shipped one fails in its includer.
        for path in reversed(fault.own):
            outcome = attempt([*passed_over, path])
            if isinstance(outcome, str) or outcome.identity != fault.identity:
                break
        else:
            raise fault.error
        passed_over.append(path)
        place = message("report.at_line", path=path, line=lines[path]) if path in lines else path
        warn(message("report.own_template_not_used", path=place, cause=message_of(fault.error)))
    return fault


def _attempt(
    template: str,
    folders: Sequence[Path],
    words: Words,
    values: Mapping[str, Any],
    passed_over: Collection[Path],
) -> str | _Fault:
    loader = _Loader(folders, passed_over)
    environment = _Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: MISSING if value is None else value,
    )
    environment.globals.update(values, t=words, term=words.term, member=words.member)
    environment.globals.update(span=words.span, left_out=partial(left_out, words))
    environment.filters.update(shown=words.show, cut=plain, lowered=lowered)
    try:
        return environment.get_template(template).render()
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        places = [
            (Path(at.filename), at.lineno) for at in frames if Path(at.filename) in loader.read
        ]
        return _Fault(error, places, [p for p in loader.read if p.is_relative_to(folders[0])])
