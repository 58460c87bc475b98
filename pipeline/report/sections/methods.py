"""Methods and glossary: the formulas, the settings behind the figures, and the input files."""

from typing import Any

from pipeline.report.context import Edition, Row
from pipeline.report.wording import Words

_FILES = 10


def section(edition: Edition) -> Row:
    words, published = edition.words, edition.published
    files = published.rows("meta.source_files", "status <> 'refused', arrival desc")
    return {
        "glossary": [
            words(f"glossary.{name}").partition(": ")[::2] for name in words.names("glossary")
        ],
        "settings": [
            (words(f"setting.{key}"), _value(words, edition.used[key]))
            for key in words.names("setting")
        ],
        "files": sorted(files[:_FILES], key=lambda row: row["arrival"]),
        "file_count": len(files),
    }


def _value(words: Words, value: Any) -> str:
    if value is None or isinstance(value, str):
        return words(f"setting_value.{value or 'unset'}")
    return words.show(value, "exact")
