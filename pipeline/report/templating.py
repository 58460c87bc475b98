"""Filling the page templates. A workspace's own file takes the place of the shipped one."""

import traceback
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from jinja2 import BaseLoader, Environment, StrictUndefined, TemplateNotFound, TemplateSyntaxError
from jinja2.loaders import split_template_path
from jinja2.sandbox import SandboxedEnvironment

from pipeline.common.errors import RunlifeError
from pipeline.common.files import read_edited_text
from pipeline.report.formats import MISSING
from pipeline.report.wording import Words, lowered, plain


class _Loader(BaseLoader):
    """Like Jinja's own, but reads whatever encoding Notepad saved, and remembers what it read."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self.folders = folders
        self.read: list[Path] = []

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, None]:
        for folder in self.folders:
            if (path := folder.joinpath(*split_template_path(template))).is_file():
                self.read.append(path)
                return read_edited_text(path), str(path), None
        raise TemplateNotFound(template, f"there is no template {template}")


class _Environment(SandboxedEnvironment):
    def getattr(self, obj: Any, attribute: str) -> Any:
        # Rows have columns such as `items` and `values`, which a dict's methods would hide.
        if isinstance(obj, dict) and attribute in obj:
            return obj[attribute]
        return super().getattr(obj, attribute)


def fill(template: str, folders: Sequence[Path], words: Words, values: Mapping[str, Any]) -> str:
    loader = _Loader(folders)
    environment = _Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: MISSING if value is None else value,
    )
    environment.globals.update(
        values, t=words, term=words.term, member=words.member, span=words.span
    )
    environment.filters.update(shown=words.show, cut=plain, lowered=lowered)
    try:
        return environment.get_template(template).render()
    except TemplateSyntaxError as error:
        raise RunlifeError(f"{error.filename}, line {error.lineno}: {error.message}") from error
    except RunlifeError:
        raise
    except Exception as error:
        own = [path for path in loader.read if path.is_relative_to(folders[0])]
        if not own:
            raise
        raise RunlifeError(f"{_place(error, own)}: {error}") from error


def _place(error: Exception, own: Sequence[Path]) -> str:
    """The last line of the workspace's templates on the way to the error."""
    frames = traceback.extract_tb(error.__traceback__)
    places = [f"{at.filename}, line {at.lineno}" for at in frames if Path(at.filename) in own]
    return places[-1] if places else ", ".join(map(str, own))
