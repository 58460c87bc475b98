"""Any input file as sheets of cells. The format is told from the content, never the name."""

from pathlib import Path

from pipeline.common.isolation import ProcessDiedError, isolated
from pipeline.common.messages import message
from pipeline.ingest import cells
from pipeline.ingest.cells import Sheet, UnreadableFileError
from pipeline.ingest.formats.delimited import read_delimited
from pipeline.ingest.formats.encodings import decode
from pipeline.ingest.formats.markup import is_markup, read_markup
from pipeline.ingest.formats.workbooks import is_workbook, read_workbook

# Text has no packing, so a small file cannot need much.
_HARMLESS_TEXT_BYTES = 4 * 2**20


def read_bytes(path: Path) -> bytes:
    if (size := path.stat().st_size) > cells.MAX_FILE_BYTES:
        raise UnreadableFileError(
            message("file.too_large", size=size / 2**20, limit=cells.MAX_FILE_BYTES / 2**20)
        )
    return path.read_bytes()


def read_safely(content: bytes, encoding: str | None = None) -> list[Sheet]:
    """As `read_sheets`, but no file can take this process down."""
    if not is_workbook(content) and len(content) <= _HARMLESS_TEXT_BYTES:
        return read_sheets(content, encoding)
    try:
        return isolated(read_sheets, content, encoding)
    except ProcessDiedError:
        raise UnreadableFileError(message("file.too_demanding")) from None


def read_sheets(content: bytes, encoding: str | None = None) -> list[Sheet]:
    """The sheets that have anything in them."""
    cells.limit_effort(len(content))
    if is_workbook(content):
        sheets = read_workbook(content)
    else:
        text = decode(content, encoding)
        sheets = read_markup(text) if is_markup(text) else [read_delimited(text)]
    if filled := [sheet for sheet in sheets if sheet.grid.any()]:
        return filled
    raise UnreadableFileError(message("file.empty"))
