"""A language's sentences, from `report_templates/wording/`, with figures set into them.

A placeholder reads `{name}` or `{name:style}`, with a style of `formats.py` or `money`.
Forms of a noun may follow, to agree with the number: `{n:int failure|failures}`, or in Russian
one|few|many and, if it is not the second, the form after a fraction. With `~` for the space, as
in `{n:int~has|have}`, the word is printed without the number. In Russian, `{mtbf}` is what the
company calls that figure, and `{mtbf:gender~вырос|выросла}` agrees with it.
"""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import chain
from pathlib import Path
from typing import Any

from pipeline.common.errors import RunlifeError
from pipeline.common.files import read_edited_text
from pipeline.common.messages import message, message_of
from pipeline.common.names import nearest
from pipeline.report import formats
from pipeline.report.formats import MISSING, NO_BREAK
from pipeline.warehouse.steps import Warn

_PLACEHOLDER = re.compile(r"\{(\w+)(?::([^ ~}]+)(?:([ ~])([^}]*))?)?\}")
# A workspace may name currencies and well conditions of its own.
_OPEN_GROUPS = ("currency.", "factor.")
_MASCULINE = ("МРП",)
_MAGNITUDES = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"), (1e4, "thousand"))
_DOUBLED_STOP = re.compile(r"(?<=\w)\.\.$")
_MAGNITUDE_NAME = re.compile(r"\D+$")
_UNPRINTABLE = re.compile(r"[\s\x00-\x1f\x7f-\x9f\u200b-\u200f\u202a-\u202e\ufffe\uffff]+")


class Words:
    def __init__(
        self,
        language: str,
        folders: Sequence[Path],
        currency: str | None = None,
        taxonomy: Mapping[tuple[str, str], str] | None = None,
        common: Mapping[str, Any] | None = None,
        *,
        warn: Warn,
    ) -> None:
        """A workspace's wording, in the first folder, replaces the shipped one key by key.

        Every sentence may use the values in `common`.
        """
        self.language = language
        self._taxonomy, self._common, self._warn = taxonomy or {}, common or {}, warn
        *own, shipped = (sorted((each / "wording" / language).glob("*.toml")) for each in folders)
        self._shipped = {key: text for path in shipped for key, text in _read(path).items()}
        self._texts = dict(self._shipped)
        self._own_files: dict[str, Path] = {}
        for path in chain(*own):
            self._load_own(path)
        self.currency: str = self._texts.get(f"currency.{currency}", plain(currency or "", 12))
        self._common = {**self._common, "in_currency": self.currency and f", {self.currency}"}

    def __call__(self, key: str, /, *rows: Mapping[str, Any], **values: Any) -> str:
        """The sentence, filled from `values` and from the columns of `rows`."""
        given = {
            name: value for row in (self._common, *rows, values) for name, value in row.items()
        }
        try:
            text = _PLACEHOLDER.sub(lambda match: self._fill(match, given), self._texts[key])
        except (LookupError, ValueError, TypeError, ArithmeticError, AttributeError) as error:
            if key not in self._own_files:
                raise RunlifeError(
                    f"The wording `{key}` cannot be filled in: {error!r}."
                ) from error
            cause = message("report.missing_key", key=error) if type(error) is KeyError else error
            path = self._own_files.pop(key)
            self._warn(message("report.own_sentence_not_used", path=path, key=key, cause=cause))
            other = self._shipped.get(key.rpartition(".")[0] + ".other", MISSING)
            self._texts[key] = self._shipped.get(key, other)
            return self(key, given)
        # A dash never starts a line, and an abbreviation's full stop also ends the sentence.
        return _DOUBLED_STOP.sub(".", text.replace(" — ", f"{NO_BREAK}— "))

    def replace(self, keys: Sequence[str], by: str) -> None:
        self._texts |= dict.fromkeys(keys, self._texts[by])

    def has(self, key: str) -> bool:
        return key in self._texts

    def names(self, group: str) -> list[str]:
        """The keys under this one, in the order of the wording file."""
        return [key.removeprefix(f"{group}.") for key in self._texts if key.startswith(f"{group}.")]

    def show(self, value: Any, style: str = "int") -> str:
        if isinstance(value, date) or formats.is_date_style(style):
            return formats.day(value, style, self.language)
        if style.removeprefix("+") in ("money", "short"):
            return self._short(value, style)
        return formats.number(value, style, self.language)

    def span(self, low: float, high: float, style: str = "int") -> str:
        """An interval in brackets; a magnitude that both ends share is written once."""
        first, last = self.show(low, style), self.show(high, style)
        if (magnitude := _MAGNITUDE_NAME.search(last)) and first.endswith(magnitude[0]):
            first = first.removesuffix(magnitude[0])
        return f"({first}–{last})"

    def term(self, group: str, code: object) -> str:
        """The name of a code. A code that has none is never printed as it stands."""
        own = self._taxonomy.get((group, str(code)))
        keys = (f"{group}.{code}", f"{group}.other")
        name = own or next((self(key) for key in keys if self.has(key)), MISSING)
        return name[:1].upper() + name[1:]

    def member(self, level: str, key: str | None, limit: int = 36) -> str:
        """A field, motor group or the like: the user's name for it, unless it is a code."""
        if key is None:
            return MISSING
        if level in ("company", "repair_state", "component"):
            return self.term(level, key)
        if key == "unknown":
            return self("unstated." + level if self.has("unstated." + level) else "unstated.other")
        if level == "shop" and key.isdecimal():
            return self("shop.numbered", number=key[:limit])
        if level == "motor_group" and (power := re.fullmatch(r"(\d+) kW", key)):
            return self("unit.kw", power=power[1])
        # Long names often differ only in how they end.
        name, tail = plain(key, len(key)), limit // 3
        return name if len(name) <= limit else f"{name[: limit - tail - 1]}…{name[-tail:]}"

    def well(self, field: str, well: str) -> str:
        """With its field, as numbers repeat from one field to the next."""
        name = plain(well, 16)
        return name if field == "unknown" else f"{name} ({self.member('field', field, 24)})"

    def _short(self, value: float | None, style: str) -> str:
        """1.23 m; as `money`, with the currency."""
        if value is None:
            return MISSING
        digits = "+sig" if style.startswith("+") else "sig"
        text = self.show(value, digits if abs(value) >= 100 else digits.replace("sig", "int"))
        for least, name in _MAGNITUDES:
            if abs(formats.rounded(value, "sig3")) >= least:
                scaled = value / (1e3 if name == "thousand" else least)
                text = self(f"unit.{name}", amount=self.show(scaled, digits + "3"))
                break
        if style.endswith("money") and self.currency:
            return self("unit.money", amount=text, currency=self.currency)
        return text

    def _fill(self, match: re.Match[str], given: Mapping[str, Any]) -> str:
        name, style, separator, forms = match.groups()
        value = given[name]
        if style is None:
            return MISSING if value is None else str(value)
        if style == "lower":
            return lowered(value)
        if forms is None:
            return self.show(value, style)
        choices = forms.split("|")
        if style == "gender":
            return choices[value not in _MASCULINE]
        index = formats.plural_index(value or 0, style, self.language)
        word = choices[index] if index < len(choices) else choices[:2][-1]
        return word if separator == "~" else self.show(value, style) + NO_BREAK + word

    def _load_own(self, path: Path) -> None:
        try:
            texts = _read(path)
        except (tomllib.TOMLDecodeError, RunlifeError) as error:
            self._warn(message("report.own_wording_not_used", path=path, cause=message_of(error)))
            return
        for key, text in texts.items():
            if key not in self._shipped and not key.startswith(_OPEN_GROUPS):
                near = nearest(key, self._shipped)
                self._warn(message("report.no_such_sentence", path=path, key=key, nearest=near))
            elif not isinstance(text, str):
                cause = message("report.not_a_text")
                self._warn(message("report.own_sentence_not_used", path=path, key=key, cause=cause))
            else:
                self._texts[key], self._own_files[key] = text, path


def plain(text: str, limit: int) -> str:
    """A user's text on one line, cut to a length that the page has room for."""
    text = _UNPRINTABLE.sub(" ", text).strip()
    return text if len(text) <= limit else text[: limit - 1].rstrip() + "…"


def lowered(name: str) -> str:
    """A name inside a sentence. An abbreviation keeps its capitals."""
    return name if name[1:2].isupper() else name[:1].lower() + name[1:]


def _read(path: Path) -> dict[str, Any]:
    return dict(_flattened(tomllib.loads(read_edited_text(path))))


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
