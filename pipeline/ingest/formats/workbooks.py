"""xlsx, xlsm, xlsb, xls and ods, through calamine."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

from lxml import etree
from python_calamine import (
    CalamineError,
    CalamineSheet,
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

_Rows: TypeAlias = list[list[Any]]

_FORMAT_OF_HUGE_NUMBER = re.compile(
    rb' s="\d+"(?=[^>/]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>-?(?:\d{10}|9{9}|[\d.]+[eE]\+?\d))'
)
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
        if not (isinstance(error, _DAMAGE) or _is_panic(error)):
            raise
        raise UnreadableFileError(message("file.damaged", cause=str(error))) from error


def _read(content: bytes) -> list[Sheet]:
    scan = _scan(content)
    try:
        return _sheets(content, scan, lambda source: source.to_python(skip_empty_area=False))
    except BaseException as error:
        if not _is_too_long_a_time(error):
            raise
    return _sheets(_without_formats_on_huge_numbers(content), scan, _rows_one_by_one)


def _is_panic(error: BaseException) -> bool:
    """Calamine's arrives as a class that cannot be imported and is no Exception."""
    return type(error).__name__ == "PanicException"


def _is_too_long_a_time(error: BaseException) -> bool:
    """A number of a billion or more, under a format such as [h]:mm."""
    return isinstance(error, OverflowError) or (_is_panic(error) and "TimeDelta" in str(error))


def _sheets(content: bytes, scan: Scan, rows_of: Callable[[CalamineSheet], _Rows]) -> list[Sheet]:
    sheets, total = [], 0
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        for position, about in enumerate(book.sheets_metadata):
            if about.typ == SheetTypeEnum.WorkSheet:
                source = book.get_sheet_by_index(position)
                height, width = (last + 1 for last in source.end or (-1, -1))
                cells.require_within_cell_limit(height, width)
                cells.require_few_cells(total := total + height * width)
                sheets.append(_sheet(source, rows_of(source), position, about, scan))
    return sheets


def _without_formats_on_huge_numbers(content: bytes) -> bytes:
    """Changes an xlsx workbook alone."""
    if not content.startswith(_ZIP):
        return content
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(out, "w") as new:
        for name in old.namelist():
            new.writestr(name, _FORMAT_OF_HUGE_NUMBER.sub(b"", old.read(name)))
    return out.getvalue()


def _rows_one_by_one(source: CalamineSheet) -> _Rows:
    """A row that cannot be converted becomes a row of errors, which is rejected by its number."""
    rows: _Rows = []
    lines, (_, left), (bottom, right) = (
        source.iter_rows(),
        source.start or (0, 0),
        source.end or (-1, 0),
    )
    while len(rows) <= bottom:
        try:
            row = next(lines)
            rows.append([""] * (right + 1 - len(row)) + row)
        except BaseException as error:
            if not _is_too_long_a_time(error):
                raise
            rows.append([""] * left + ["#NUM!"] * (right + 1 - left))
    return rows


def _scan(content: bytes) -> Scan:
    if content.startswith(_COMPOUND):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise UnreadableFileError(message("file.encrypted"))
        return scan_xls(content)
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        if any(part.flag_bits & 1 for part in package.infolist()):
            raise UnreadableFileError(message("file.encrypted"))
        cells.require_small_unpacked(size := sum(part.file_size for part in package.infolist()))
        cells.limit_effort(size)
        return scan_package(package)


def _sheet(
    source: CalamineSheet, rows: _Rows, position: int, about: SheetMetadata, scan: Scan
) -> Sheet:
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
