"""The first step of a run: the inbox into the archive, and the archive into the `raw` tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pipeline.common.code_lists import CodeLists
from pipeline.common.errors import RunlifeError
from pipeline.common.messages import joined, message
from pipeline.common.workspace import Workspace
from pipeline.ingest.archive import Entry, take_inbox
from pipeline.ingest.cache import archived_sheets, fill_cache
from pipeline.ingest.names import name_key
from pipeline.ingest.raw_tables import TABLES, raw_tables
from pipeline.ingest.reader import Reader
from pipeline.ingest.sources import Source, read_sources
from pipeline.ingest.stop_reasons import StopReasons
from pipeline.ingest.vocabulary import Vocabulary
from pipeline.settings.reading import ReadingSettings
from pipeline.warehouse.steps import (
    CODE_LISTS,
    WARN,
    WORKSPACE,
    Result,
    Warn,
    derived,
    setting,
    step,
)


def _reader(
    code_lists: CodeLists = CODE_LISTS,
    own_columns: dict[str, str] = setting("columns"),
    own_reasons: dict[str, str] = setting("stop_reasons"),
    settings: ReadingSettings = setting("reading"),
) -> Reader:
    vocabulary = Vocabulary(code_lists, own_columns, settings.oil_density_t_m3)
    return Reader(vocabulary, StopReasons(code_lists, own_reasons), settings)


READER = derived(_reader)


@step(*TABLES)
def read_inbox(
    workspace: Workspace = WORKSPACE,
    reader: Reader = READER,
    own_reasons: dict[str, str] = setting("stop_reasons"),
    language: str = setting("language"),
    warn: Warn = WARN,
) -> Result:
    settings = reader.settings
    intake = take_inbox(workspace, settings.settle_seconds)
    waiting = [message("reading.still_copying", name=name) for name in intake.still_copying]
    if not intake.entries and not intake.refused:
        empty = message("reading.empty_inbox", inbox=workspace.inbox, root=workspace.root)
        raise RunlifeError(joined(waiting or [empty], "\n"))
    fill_cache(workspace, intake.entries, settings.encoding)
    sources, reader = read_sources(
        intake.entries, lambda entry: archived_sheets(workspace, entry, settings.encoding), reader
    )
    sources += [Source(Entry(0, name, ""), "refused", why) for name, why in intake.refused.items()]
    tables = raw_tables(sources, reader, workspace.code_lists, language)
    idle = idle_settings(reader, own_reasons, tables["raw.rows"])
    for warning in (*waiting, *_unread_sheets(sources), *idle):
        warn(warning)
    return tables


def idle_settings(reader: Reader, own_reasons: Mapping[str, str], rows: Any) -> Iterator[str]:
    """The entries of `[columns]` and `[stop_reasons]` that match nothing in the files."""
    for header in reader.vocabulary.unmatched_headers():
        yield message("reading.idle_column", header=header)
    names = ("stop_reason", "status", "cause", "description", "planned_text", "failure_flag_text")
    longest = 2 * max(map(len, own_reasons), default=0) + 10
    written = (text for name in names if own_reasons for text in rows[name].unique().to_pylist())
    met = {"", *(name_key(text) for text in written if text and len(text) <= longest)}
    for reason in own_reasons:
        if name_key(reason.strip()) not in met:
            yield message("reading.idle_reason", reason=reason)


def _unread_sheets(sources: Sequence[Source]) -> Iterator[str]:
    for source in sources:
        for sheet in source.sheets:
            if sheet.looks_like_records:
                place = {"file": source.entry.name, "sheet": sheet.name}
                yield message("reading.unread_sheet", reason=sheet.skip_reason, **place)
