"""What calamine leaves out of a workbook, and its size before any memory is spent on it.

Calamine gives a blank for an error and for a formula that has no stored value, knows no merged
cells in ods and xlsb, and lays a sheet out in full however few of its cells are filled.
"""

import re
import struct
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from zipfile import ZipFile

from lxml import etree

from pipeline.common.messages import message
from pipeline.ingest import cells
from pipeline.ingest.cells import NO_STORED_VALUE, Merge, UnreadableFileError
from pipeline.ingest.formats.binary_cells import unread_xls_cells, unread_xlsb_cells

_XML = etree.XMLParser(resolve_entities=False)
_CHUNK_BYTES = 8 * 2**20
_WIDEST_SHEET = 16_384
_ROW_NUMBER = re.compile(rb'row [^>]*?\br="(\d+)"')
_FILLED_CELL = re.compile(rb'c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</)')
_FORMULA_OR_ERROR = re.compile(
    rb'c ([^>]*?\br="([A-Z]+)(\d+)"[^>]*)(?<!/)>\s*'
    rb"(<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</[^>]*>))?\s*(<(?:\w+:)?(?:v|is)\b[^>]*>)?([^<]*)"
)
# The record DATEMODE set to 1, and the record that always follows it.
_XLS_1904 = b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00"
_XLSB_MERGES = re.compile(rb"\xb1\x01\x04.{4}((?:\xb0\x01\x10.{16})+)\xb2\x01\x00", re.DOTALL)
_XLSB_EXTENT = re.compile(rb"\x94\x01\x10(.{16})", re.DOTALL)
_XLSB_1904 = re.compile(rb"\x99\x01.(.)", re.DOTALL)
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"


@dataclass
class Scan:
    """Sheets are given by their position in the workbook."""

    counts_from_1904: bool = False
    merges: dict[int, list[Merge]] = field(default_factory=lambda: defaultdict(list))
    unread_cells: dict[int, dict[tuple[int, int], str]] = field(
        default_factory=lambda: defaultdict(dict)
    )


def scan_xls(content: bytes) -> Scan:
    scan = Scan(counts_from_1904=_XLS_1904 in content)
    scan.unread_cells.update(unread_xls_cells(content))
    return scan


def scan_package(package: ZipFile) -> Scan:
    parts = {name.lower().replace("\\", "/"): name for name in package.namelist()}
    if "xl/workbook.xml" in parts:
        return _scan_xlsx(package, parts)
    if "xl/workbook.bin" in parts:
        return _scan_xlsb(package, parts)
    if "content.xml" in parts:
        return _scan_ods(package, parts)
    raise UnreadableFileError(message("file.not_a_workbook"))


def _scan_xlsx(package: ZipFile, parts: dict[str, str]) -> Scan:
    book = etree.fromstring(package.read(parts["xl/workbook.xml"]), _XML)
    links = etree.fromstring(package.read(parts["xl/_rels/workbook.xml.rels"]), _XML)
    targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
    scan = Scan(any(e.get("date1904") in ("1", "true") for e in book.iter("{*}workbookPr")))
    for position, sheet in enumerate(book.iter("{*}sheet")):
        link = next((to for key, to in sheet.items() if str(key).endswith("}id")), None)
        part = "xl/" + targets[link].removeprefix("/").removeprefix("xl/")
        height = width = 0
        for xml in _whole_rows(package, parts[part]):
            height, width = _extent(xml, height, width)
            cells.require_within_cell_limit(height, width)
            scan.unread_cells[position].update(_unread_cells(xml))
    return scan


def _whole_rows(package: ZipFile, part: str) -> Iterator[bytes]:
    rest = b""
    with package.open(part) as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            rows, _, rest = (rest + chunk).rpartition(b"row>")
            yield rows


def _extent(xml: bytes, height: int, width: int) -> tuple[int, int]:
    """A bound from the last row's number while that is within the limit, else the true extent."""
    last = _ROW_NUMBER.match(xml, max(xml.rfind(b"<row "), xml.rfind(b":row ")) + 1)
    if last and int(last[1]) * _WIDEST_SHEET <= cells.MAX_CELLS and not height:
        return 0, 0
    if last and not re.search(rb' r="[A-Z]{2}', xml):
        rows = max(height, int(last[1]))
        if rows * max(width, 26) <= cells.MAX_CELLS:
            return rows, width
    filled = _FILLED_CELL.findall(xml)
    columns = (_column_number(letters) + 1 for letters in {letters for letters, _ in filled})
    return max([height, *(int(row) for _, row in filled)]), max([width, *columns])


def _unread_cells(xml: bytes) -> Iterator[tuple[tuple[int, int], str]]:
    # One letter is found many times faster than a tag, and most rows have no f or e at all.
    rows = xml.partition(b"<sheetData")[2] or xml
    signs = (b"<f", b":f>") * (b"f" in rows) + (b' t="e"',) * (b"e" in rows)
    if not any(sign in rows for sign in signs):
        return
    for attributes, letters, row, formula, value_tag, value in _FORMULA_OR_ERROR.findall(xml):
        if b't="e"' in attributes:
            yield (int(row) - 1, _column_number(letters)), value.decode()
        # A formula that gave empty text has stored its result.
        elif formula and not value.strip() and not (value_tag and b'str"' in attributes.lower()):
            yield (int(row) - 1, _column_number(letters)), NO_STORED_VALUE


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _scan_xlsb(package: ZipFile, parts: dict[str, str]) -> Scan:
    properties = _XLSB_1904.search(package.read(parts["xl/workbook.bin"]))
    scan = Scan(properties is not None and bool(properties[1][0] & 1))
    for part, name in parts.items():
        number = re.fullmatch(r"xl/worksheets/sheet(\d+)\.bin", part)
        content = package.read(name) if number else b""
        if extent := _XLSB_EXTENT.search(content[:1000]):
            _, bottom, _, right = struct.unpack("<4I", extent[1])
            cells.require_within_cell_limit(bottom + 1, right + 1)
        if number:
            scan.unread_cells[int(number[1]) - 1].update(unread_xlsb_cells(content))
        if number and (records := _XLSB_MERGES.search(content)):
            scan.merges[int(number[1]) - 1] = [
                Merge(top, left, bottom, right)
                for top, bottom, left, right in struct.iter_unpack("<3x4I", records[1])
            ]
    return scan


def _scan_ods(package: ZipFile, parts: dict[str, str]) -> Scan:
    manifest = parts.get("meta-inf/manifest.xml")
    scan = Scan()
    if manifest and b"encryption-data" in package.read(manifest):
        return scan
    position = row = width = 0
    wanted = (f"{_TABLE}table", f"{_TABLE}table-row")
    with package.open(parts["content.xml"]) as stream:
        for _, element in etree.iterparse(stream, tag=wanted, resolve_entities=False):
            if element.tag == wanted[0]:
                position, row, width = position + 1, 0, 0
                continue
            filled = _scan_ods_row(element, row, scan, position)
            row += int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if filled:
                width = max(width, filled)
                cells.require_within_cell_limit(row, width)
            element.clear()
    return scan


def _scan_ods_row(line: Any, row: int, scan: Scan, position: int) -> int:
    """Returns the width of the row's filled part."""
    column = width = 0
    for cell in line:
        down = int(cell.get(f"{_TABLE}number-rows-spanned", 1)) - 1
        across = int(cell.get(f"{_TABLE}number-columns-spanned", 1)) - 1
        if down or across:
            scan.merges[position].append(Merge(row, column, row + down, column + across))
        if cell.get(f"{_TABLE}formula"):
            shown = "".join(cell.itertext())
            if shown.startswith(("#", "Err:")) or not (len(cell) or cell.get(_VALUE_TYPE)):
                scan.unread_cells[position][row, column] = shown or NO_STORED_VALUE
        column += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if len(cell) or cell.get(_VALUE_TYPE):
            width = column
    return width
