"""The commented `runlife.toml`, made from the declarations of the settings."""

import json
import textwrap
from collections.abc import Iterator, Mapping
from datetime import date

from pydantic import BaseModel

from pipeline.settings import Settings

_TABLES = (Mapping, BaseModel)
_HEADING = """\
## runlife's settings, all optional. To set one, remove the # before it and before its [table].
## The values shown are the defaults, except where the note says "For example".
"""


def commented_settings(chosen: Mapping[str, object]) -> str:
    """Every setting commented out, except the `chosen` values, given by dotted key.

    Unused tables are commented out too, so that a script can append its own.
    """
    return "\n".join([_HEADING, *_section(Settings(), "", chosen)])


def toml_value(value: object) -> str:
    if isinstance(value, BaseModel):
        value = value.model_dump(exclude_none=True)
    if isinstance(value, Mapping):
        pairs = (f"{_key(key)} = {toml_value(inner)}" for key, inner in value.items())
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    if isinstance(value, date):
        return value.isoformat()
    return json.dumps(value, ensure_ascii=False, default=str).removesuffix(".0")


def _section(section: BaseModel, prefix: str, chosen: Mapping[str, object]) -> Iterator[str]:
    declarations = type(section).model_fields
    # In TOML, plain keys must come before any table.
    names = sorted(declarations, key=lambda name: isinstance(getattr(section, name), _TABLES))
    for name in names:
        key, value, declared = prefix + name, getattr(section, name), declarations[name]
        off = "" if any(f"{each}.".startswith(f"{key}.") for each in chosen) else "# "
        if isinstance(value, BaseModel):
            yield from (*_note(type(value).__doc__ or ""), f"{off}[{key}]", "")
            yield from _section(value, f"{key}.", chosen)
            continue
        value, note = chosen.get(key, value), declared.description or ""
        if off and not value and declared.examples:
            value, note = declared.examples[0], f"{note} For example:"
        yield from (*_note(note), *(off + line for line in _assignment(key, value)), "")


def _assignment(key: str, value: object) -> list[str]:
    if isinstance(value, Mapping):
        return [f"[{key}]", *(f"{_key(name)} = {toml_value(it)}" for name, it in value.items())]
    return [f"{key.rpartition('.')[2]} = {toml_value(value)}"]


def _note(text: str) -> list[str]:
    return [f"## {line}" for line in textwrap.wrap(" ".join(text.split()), 96)]


def _key(key: str) -> str:
    return key if key.isascii() and key.isidentifier() else json.dumps(key, ensure_ascii=False)
