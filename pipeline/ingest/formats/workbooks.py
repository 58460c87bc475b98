"""xlsx, xlsm, xlsb, xls and ods, through calamine."""

import io
import struct
import zipfile
import zlib
from dataclasses import replace

from lxml import etree
from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetMetadata,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from pipeline.common.messages import message
from pipeline.ingest import cells
from pipeline.ingest.cells import Merge, Sheet, UnreadableFileError, sheet_from_rows
from pipeline.ingest.formats.scan import Scan, scan_package, scan_xls

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGE = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    etree.XMLSyntaxError,
    EOFError,
    LookupError,
    NotImplementedError,  # from zipfile, for a compression method that it lacks
    OSError,
    OverflowError,
    ValueError,
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def read_workbook(content: bytes) -> list[Sheet]:
    try:
        return _read(content)
    except PasswordError as error:
        raise UnreadableFileError(message("file.encrypted")) from error
    except BaseException as error:
        # A panic in calamine arrives as a class that cannot be imported and is no Exception.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise UnreadableFileError(message("file.damaged", cause=error)) from error


def _read(content: bytes) -> list[Sheet]:
    scan = _scan(content)
    sheets, total = [], 0
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        for position, about in enumerate(book.sheets_metadata):
            if about.typ == SheetTypeEnum.WorkSheet:
                sheets.append(_sheet(book, position, about, scan))
                total += sheets[-1].grid.size
                if total > cells.MAX_CELLS:
                    raise UnreadableFileError(message("file.too_many_cells", limit=cells.MAX_CELLS))
    return sheets


def _scan(content: bytes) -> Scan:
    if content.startswith(_COMPOUND):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise UnreadableFileError(message("file.encrypted"))
        return scan_xls(content)
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        if any(part.flag_bits & 1 for part in package.infolist()):
            raise UnreadableFileError(message("file.encrypted"))
        if (size := sum(part.file_size for part in package.infolist())) > cells.MAX_UNPACKED_BYTES:
            limit = cells.MAX_UNPACKED_BYTES / 2**20
            raise UnreadableFileError(
                message("file.too_large_unpacked", size=size / 2**20, limit=limit)
            )
        return scan_package(package)


def _sheet(book: CalamineWorkbook, position: int, about: SheetMetadata, scan: Scan) -> Sheet:
    source = book.get_sheet_by_index(position)
    if source.end:
        cells.require_within_cell_limit(source.end[0] + 1, source.end[1] + 1)
    rows = source.to_python(skip_empty_area=False)
    for (row, column), text in scan.unread_cells[position].items():
        cells.require_within_cell_limit(row + 1, column + 1)
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    merges = [Merge(*first, *last) for first, last in source.merged_cell_ranges or ()]
    return replace(
        sheet_from_rows(about.name, rows, merges or scan.merges[position]),
        hidden=about.visible != SheetVisibleEnum.Visible,
        counts_from_1904=scan.counts_from_1904,
    )
