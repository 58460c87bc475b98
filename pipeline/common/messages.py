"""What runlife says to its users, from the catalogue in `data/messages/`, in either language."""

import tomllib
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any

from pipeline.common.shipped import DATA_DIR

LANGUAGES = ("en", "ru")


class Message(str):
    """English text that can be put into another language later, once that is known.

    Formatting it into a longer string loses that; pass it to `message` or `joined` instead.
    """

    templates: Mapping[str, str]
    values: Mapping[str, object]


@cache
def catalogue() -> dict[str, dict[str, str]]:
    """Each message's template, by its dotted key and then by language."""
    paths = sorted((DATA_DIR / "messages").glob("*.toml"))
    return {
        key: templates
        for path in paths
        for key, templates in _entries(tomllib.loads(path.read_text("utf-8")), "")
    }


def message(key: str, /, **values: object) -> Message:
    return _message(catalogue()[key], values)


def joined(parts: Iterable[object], separator: str = " ") -> Message:
    values = {f"part{at}": part for at, part in enumerate(parts)}
    template = separator.join(f"{{{name}}}" for name in values)
    return _message(dict.fromkeys(LANGUAGES, template), values)


def message_of(error: BaseException) -> str:
    """As `str`, but a `Message` stays one."""
    first = error.args[0] if len(error.args) == 1 else None
    return first if isinstance(first, Message) else str(error)


def translated(text: str, language: str) -> str:
    """Text that is no `Message` is returned as it is."""
    if not isinstance(text, Message):
        return text
    return _filled(text.templates[language], text.values, language)


def _message(templates: Mapping[str, str], values: Mapping[str, object]) -> Message:
    text = Message(_filled(templates["en"], values, "en"))
    text.templates, text.values = templates, values
    return text


def _filled(template: str, values: Mapping[str, object], language: str) -> str:
    return template.format_map({name: _shown(value, language) for name, value in values.items()})


def _shown(value: object, language: str) -> object:
    if isinstance(value, str):
        return translated(value, language)
    if language != "ru":
        return value
    if isinstance(value, float):
        return _CommaDecimal(value)
    return _SpacedCount(value) if type(value) is int else value


class _SpacedCount(int):
    """Russian parts thousands with a space, as its comma marks decimals."""

    def __format__(self, spec: str) -> str:
        return format(int(self), spec).replace(",", " ")


class _CommaDecimal(float):
    def __format__(self, spec: str) -> str:
        return format(float(self), spec).replace(",", " ").replace(".", ",")


def _entries(table: dict[str, Any], prefix: str) -> Iterator[tuple[str, dict[str, str]]]:
    for name, entry in table.items():
        if all(isinstance(each, str) for each in entry.values()):
            yield prefix + name, entry
        else:
            yield from _entries(entry, f"{prefix}{name}.")
