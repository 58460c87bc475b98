"""The records of xls and xlsb: their sheets, and the errors and formulas that read as blanks."""

import math
import re
import struct
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from pipeline.ingest.cells import MAX_CELLS, NO_STORED_VALUE

_Cell: TypeAlias = tuple[tuple[int, int], str]

_ERRORS = {
    0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!",
    0x1D: "#NAME?", 0x24: "#NUM!", 0x2A: "#N/A",
}  # fmt: skip
_FORMULA, _END, _SHEET, _FLAG_OR_ERROR = 0x06, 0x0A, 0x85, 0x205
_ERROR_RESULT, _EMPTY_RESULT = 2, 3
_EMPTY_TEXT_TOKEN = b"\x17\x00"
_DIMENSIONS, _SEVERAL_NUMBERS = 0x200, 0xBD
# Also a shared text, a number, a text and a short number.
_VALUES = (_FORMULA, _FLAG_OR_ERROR, _SEVERAL_NUMBERS, 0xFD, 0x203, 0x204, 0x27E)
_XLSB_ROW, _XLSB_ERRORS, _XLSB_SHEET = 0, (3, 11), 156
# Walking the records is slow, so it is done only where these bytes occur.
_XLS_SIGNS = re.compile(rb"\x05\x02\x08\x00.{7}\x01|\x06\x00.{8}[\x02\x03].{5}\xff\xff", re.DOTALL)
_XLSB_SIGNS = re.compile(
    rb"(?:\x03\x09|\x0b(?:[\x13-\x7f]|[\x80-\xff].))..\x00{2}.{4}[\x00\x07\x0f\x17\x1d\x24\x2a]",
    re.DOTALL,
)
_HEADER_SECTORS = 109
_SMALL_STREAM_BYTES, _SMALL_SECTOR_BYTES = 4096, 64


def unread_xls_cells(stream: bytes) -> dict[int, dict[tuple[int, int], str]]:
    """By the sheet's position in the workbook."""
    starts = _sheet_starts(stream) if _XLS_SIGNS.search(stream) else []
    return {position: dict(_xls_cells(stream, start)) for position, start in enumerate(starts)}


def xls_spanned_cells(stream: bytes) -> int:
    """Of all the sheets; exact where that is over the limit."""
    starts = _sheet_starts(stream)
    stated = (
        next((body for kind, body in _records(stream, start) if kind == _DIMENSIONS), b"")
        for start in starts
    )
    total = sum(math.prod(struct.unpack_from("<4xI2xH", each)) for each in stated if len(each) > 11)
    # The stated size also takes in cells that have a format and no value.
    return total if total <= MAX_CELLS else sum(_true_span(stream, start) for start in starts)


def _true_span(stream: bytes, start: int) -> int:
    height = width = 0
    for kind, body in _records(stream, start):
        if kind in _VALUES:
            row, column = struct.unpack_from("<2H", body)
            last = int.from_bytes(body[-2:], "little") if kind == _SEVERAL_NUMBERS else column
            height, width = max(height, row + 1), max(width, last + 1)
    return height * width


def _sheet_starts(stream: bytes) -> list[int]:
    records = _records(stream, 0)
    return [int.from_bytes(body[:4], "little") for kind, body in records if kind == _SHEET]


def xlsb_sheet_links(book: bytes) -> Iterator[str]:
    """In the workbook's order of sheets, which the numbers in their parts' names need not be."""
    for kind, at in _xlsb_records(book):
        if kind == _XLSB_SHEET:
            (length,) = struct.unpack_from("<i", book, at + 8)
            if length >= 0:
                yield book[at + 12 : at + 12 + 2 * length].decode("utf-16-le")


def unread_xlsb_cells(sheet: bytes) -> Iterator[_Cell]:
    row = 0
    for kind, at in _xlsb_records(sheet) if _XLSB_SIGNS.search(sheet) else ():
        if kind == _XLSB_ROW:
            (row,) = struct.unpack_from("<I", sheet, at)
        elif kind in _XLSB_ERRORS:
            column, code = struct.unpack_from("<I4xB", sheet, at)
            yield (row, column), _ERRORS.get(code, "#VALUE!")


def _xlsb_records(part: bytes) -> Iterator[tuple[int, int]]:
    """Each one's kind, and where its body begins."""
    at = 0
    while at < len(part):
        kind, at = _variable_number(part, at)
        size, at = _variable_number(part, at)
        yield kind, at
        at += size


def _xls_cells(stream: bytes, start: int) -> Iterator[_Cell]:
    empty, was_calculated = [], False
    for kind, body in _records(stream, start):
        if kind == _FLAG_OR_ERROR and body[7]:
            yield struct.unpack_from("<2H", body), _ERRORS.get(body[6], "#VALUE!")
        elif kind == _FORMULA:
            result = body[6] if body[12:14] == b"\xff\xff" else None
            if result == _ERROR_RESULT:
                yield struct.unpack_from("<2H", body), _ERRORS.get(body[8], "#VALUE!")
            if result == _EMPTY_RESULT and _EMPTY_TEXT_TOKEN not in body[22:]:
                empty.append(struct.unpack_from("<2H", body))
            else:
                was_calculated = True
    # A program that cannot calculate stores empty text as the result of every formula.
    if not was_calculated:
        yield from ((cell, NO_STORED_VALUE) for cell in empty)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<2H", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _variable_number(content: bytes, at: int) -> tuple[int, int]:
    """Seven bits to a byte. Returns the number and the position after it."""
    number = 0
    for length, byte in enumerate(content[at : at + 4], start=1):
        number |= (byte & 0x7F) << 7 * (length - 1)
        if byte < 0x80:
            return number, at + length
    raise ValueError("a record has no end")


def workbook_stream(content: bytes) -> bytes:
    """An xls file is a small file system, in which the workbook is a chain of sectors."""
    shift, directory, small_table, more = struct.unpack_from("<30xH16xI8xI4xI", content)
    size = 1 << min(shift, 12)
    sectors = memoryview(content)[size:]
    count = len(sectors) // size + 1
    listed = content[76 : 76 + 4 * _HEADER_SECTORS]
    while more < count and len(listed) < 4 * count:
        sector = bytes(sectors[more * size : (more + 1) * size])
        listed, more = listed + sector[:-4], int.from_bytes(sector[-4:], "little")
    parts = [at for at in np.frombuffer(listed, "<u4").tolist() if at < count][: count // 64 + 2]
    table = b"".join(sectors[at * size : (at + 1) * size] for at in parts)
    entries = _chain(sectors, size, table, directory)
    for at in range(0, len(entries) - 127, 128):
        if entries[at : at + 18].lower() == "workbook\0".encode("utf-16-le"):
            first, length = struct.unpack_from("<2I", entries, at + 116)
            if length >= _SMALL_STREAM_BYTES:
                return _chain(sectors, size, table, first)
            small = _chain(sectors, size, table, struct.unpack_from("<I", entries, 116)[0])
            links = _chain(sectors, size, table, small_table)
            return _chain(memoryview(small), _SMALL_SECTOR_BYTES, links, first)
    return b""


def _chain(sectors: memoryview, size: int, table: bytes, at: int) -> bytes:
    following = np.frombuffer(table, "<u4", len(table) // 4).tolist()
    parts: dict[int, memoryview] = {}
    while at < len(following) and at not in parts:
        parts[at] = sectors[at * size : (at + 1) * size]
        at = following[at]
    return b"".join(parts.values())
