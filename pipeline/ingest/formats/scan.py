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
from pipeline.ingest.formats.binary_cells import (
    unread_xls_cells,
    unread_xlsb_cells,
    workbook_stream,
    xls_spanned_cells,
    xlsb_sheet_links,
)

_XML = etree.XMLParser(resolve_entities=False)
_CHUNK_BYTES = 8 * 2**20
_SAMPLE_BYTES, _LEAST_BYTES_OF_A_CELL = 2**17, 20
_SHARED_TEXTS = "xl/sharedstrings.xml"
_SHARED_TEXT = re.compile(rb' t="s"[^>]*>\s*<(?:\w+:)?v>(\d{1,9})<')
_SIGNS_OF_A_VALUE = (b"v>", b"is>", b"<f", b":f")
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
    stream = workbook_stream(content)
    # Calamine lays out all the sheets of this format at once.
    cells.require_few_cells(xls_spanned_cells(stream))
    scan.unread_cells.update(unread_xls_cells(stream))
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
    targets = _linked_parts(package, parts, "xl/_rels/workbook.xml.rels")
    scan = Scan(any(e.get("date1904") in ("1", "true") for e in book.iter("{*}workbookPr")))
    shared = package.read(parts[_SHARED_TEXTS]) if _SHARED_TEXTS in parts else b""
    lengths = [len(text) for text in re.split(rb"</(?:\w+:)?si>|<si/>", shared)]
    for position, sheet in enumerate(book.iter("{*}sheet")):
        link = next((to for key, to in sheet.items() if str(key).endswith("}id")), "")
        height = width = 0
        text_bytes = 0.0
        most_cells = package.getinfo(targets[str(link)]).file_size / _LEAST_BYTES_OF_A_CELL
        may_be_huge = max(lengths) * most_cells > cells.MAX_UNPACKED_BYTES
        for xml in _whole_rows(package, targets[str(link)]):
            height, width = _extent(xml, height, width)
            cells.require_within_cell_limit(height, width)
            text_bytes += _shared_text_bytes(xml, lengths) if may_be_huge else 0
            scan.unread_cells[position].update(_unread_cells(xml))
        cells.require_small_unpacked(text_bytes)
    return scan


def _linked_parts(package: ZipFile, parts: dict[str, str], links: str) -> dict[str, str]:
    """The package's name for the part behind each link."""
    paths = {
        link.get("Id", ""): "xl/" + link.get("Target", "").lower().lstrip("/").removeprefix("xl/")
        for link in etree.fromstring(package.read(parts[links]), _XML)
    }
    return {link: parts[path] for link, path in paths.items() if path in parts}


def _whole_rows(package: ZipFile, part: str) -> Iterator[bytes]:
    """Less those that hold no value, of which formatting can leave a million."""
    rest = b""
    with package.open(part) as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            xml = rest + chunk
            last_row = max(xml.rfind(b"<row "), xml.rfind(b"row>"), 0)
            rows, rest = xml[:last_row], xml[last_row:]
            if any(sign in rows for sign in _SIGNS_OF_A_VALUE):
                yield rows


def _shared_text_bytes(xml: bytes, lengths: list[int]) -> float:
    """Calamine copies a shared text into each cell that has it. Estimated from the first rows."""
    sample = xml[:_SAMPLE_BYTES]
    numbers = (int(number) for number in _SHARED_TEXT.findall(sample))
    return sum(lengths[at] for at in numbers if at < len(lengths)) * len(xml) / len(sample)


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
    book = package.read(parts["xl/workbook.bin"])
    targets = _linked_parts(package, parts, "xl/_rels/workbook.bin.rels")
    properties = _XLSB_1904.search(book)
    scan = Scan(properties is not None and bool(properties[1][0] & 1))
    for position, link in enumerate(xlsb_sheet_links(book)):
        content = package.read(targets[link]) if link in targets else b""
        if extent := _XLSB_EXTENT.search(content[:1000]):
            _, bottom, _, right = struct.unpack("<4I", extent[1])
            cells.require_within_cell_limit(bottom + 1, right + 1)
        scan.unread_cells[position].update(unread_xlsb_cells(content))
        if records := _XLSB_MERGES.search(content):
            scan.merges[position] = [
                Merge(top, left, bottom, right)
                for top, bottom, left, right in struct.iter_unpack("<3x4I", records[1])
            ]
    return scan


def _scan_ods(package: ZipFile, parts: dict[str, str]) -> Scan:
    manifest = parts.get("meta-inf/manifest.xml")
    scan = Scan()
    if manifest and b"encryption-data" in package.read(manifest):
        return scan
    position = row = width = spanned = earlier_sheets = 0
    wanted = (f"{_TABLE}table", f"{_TABLE}table-row")
    with package.open(parts["content.xml"]) as stream:
        for _, element in etree.iterparse(stream, tag=wanted, resolve_entities=False):
            if element.tag == wanted[0]:
                position, row, width = position + 1, 0, 0
                earlier_sheets, spanned = earlier_sheets + spanned, 0
                continue
            filled = _scan_ods_row(element, row, scan, position)
            row += int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if filled:
                width = max(width, filled)
                cells.require_within_cell_limit(row, width)
                cells.require_few_cells(earlier_sheets + (spanned := row * width))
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
