"""Methods and glossary: the formulas, the settings behind the figures, and the input files."""

from typing import Any

from pipeline.report.context import ReportContext
from pipeline.report.wording import Words
from pipeline.warehouse.database import Row

_FILES = 10


def section(report: ReportContext) -> Row:
    words, published = report.words, report.published
    files = published.rows("meta.source_files", "status <> 'refused', arrival desc")
    return {
        "glossary": [
            words(f"glossary.{name}").partition(": ")[::2] for name in words.names("glossary")
        ],
        "settings": [
            (words(f"setting.{key}"), _value(words, report.used[key]))
            for key in words.names("setting")
        ],
        "files": sorted(files[:_FILES], key=lambda row: row["arrival"]),
        "file_count": len(files),
    }


def _value(words: Words, value: Any) -> str:
    if value is None or isinstance(value, str):
        return words(f"setting_value.{value or 'unset'}")
    return words.show(value, "exact")
