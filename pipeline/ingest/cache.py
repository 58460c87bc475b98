"""Parsed cells, kept by the hash of their file so that no file is parsed twice."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from pipeline.common.files import replacing
from pipeline.common.parallel import in_threads, workers
from pipeline.common.workspace import Workspace
from pipeline.ingest.archive import Entry, archived_bytes
from pipeline.ingest.cells import Merge, Sheet
from pipeline.ingest.formats import read_safely

_SCHEMA = pa.schema(
    {
        "about": pa.string(),
        "texts": pa.list_(pa.string()),
        "grid": pa.list_(pa.int32()),
        "line_widths": pa.list_(pa.int32()),
    }
)
# About three seconds of parsing, for workbooks.
_LEAST_BYTES_TO_SHARE = 6 * 2**20


def fill_cache(workspace: Workspace, entries: Sequence[Entry], encoding: str | None) -> None:
    """Parse a large delivery on several cores. Whatever fails here is met again when it is read."""
    for stale in workspace.cache.glob("cells/*"):
        if not stale.name.endswith(f"-{_reader_digest()}.parquet"):
            with suppress(OSError):
                stale.unlink()
    sizes = {
        entry: stored.stat().st_size
        for entry in entries
        if (stored := workspace.archive / entry.stored_name).is_file()
        and not (entry.withdrawn or _path(workspace, entry, encoding).exists())
    }
    if min(workers(), len(sizes)) > 1 and sum(sizes.values()) >= _LEAST_BYTES_TO_SHARE:
        largest_first = sorted(sizes, key=lambda entry: -sizes[entry])
        # Each thread waits for a process of its own.
        list(in_threads(partial(_parse, workspace, encoding), largest_first))


def _parse(workspace: Workspace, encoding: str | None, entry: Entry) -> None:
    with suppress(Exception):
        archived_sheets(workspace, entry, encoding)


def archived_sheets(workspace: Workspace, entry: Entry, encoding: str | None) -> list[Sheet]:
    # Checked on every run, or damage to the archive would show only once the cache is gone.
    content = archived_bytes(workspace, entry)
    if cached := cached_sheets(workspace, entry, encoding):
        return cached
    sheets = read_safely(content, encoding)
    with suppress(OSError):
        _save(_path(workspace, entry, encoding), sheets)
    return sheets


def cached_sheets(workspace: Workspace, entry: Entry, encoding: str | None) -> list[Sheet] | None:
    with suppress(OSError, ValueError, pa.ArrowException):
        return _load(_path(workspace, entry, encoding))
    return None


def _path(workspace: Workspace, entry: Entry, encoding: str | None) -> Path:
    name = f"{entry.sha256}-{encoding or 'auto'}-{_reader_digest()}.parquet"
    return workspace.cache / "cells" / name


@cache
def _reader_digest() -> str:
    """Changes with the code that parses, so that a mended reader reads each file anew."""
    here = Path(__file__)
    code = [here, here.with_name("cells.py"), *sorted(here.parent.glob("formats/*.py"))]
    libraries = " ".join(map(version, ("python-calamine", "lxml"))).encode()
    return hashlib.sha256(b"".join([libraries, *map(Path.read_bytes, code)])).hexdigest()[:12]


def _save(path: Path, sheets: list[Sheet]) -> None:
    batches = []
    for sheet in sheets:
        about = [sheet.name, len(sheet.grid), sheet.merges, sheet.hidden, sheet.counts_from_1904]
        lists = (sheet.texts, sheet.grid.ravel(), sheet.line_widths)
        cells = [pa.ListArray.from_arrays([0, len(each)], each) for each in lists]
        batches.append(pa.record_batch([pa.array([json.dumps(about)]), *cells], _SCHEMA))
    # A Parquet page carries a checksum, so a damaged cache is noticed and made again.
    with replacing(path) as draft, draft.open("wb") as file:
        table = pa.Table.from_batches(batches, _SCHEMA)
        pq.write_table(
            table, file, use_dictionary=False, write_statistics=False, write_page_checksum=True
        )


def _load(path: Path) -> list[Sheet]:
    with path.open("rb") as file:
        table = pq.ParquetFile(file, page_checksum_verification=True).read(use_threads=False)
    sheets = []
    for about, texts, grid, widths in zip(*table.columns, strict=True):
        name, height, merges, hidden, counts_from_1904 = json.loads(about.as_py())
        cells = np.asarray(grid.values).reshape(height, -1)
        merged = [Merge(*merge) for merge in merges]
        widths = np.asarray(widths.values)
        sheets.append(Sheet(name, texts.values, cells, merged, hidden, counts_from_1904, widths))
    return sheets
