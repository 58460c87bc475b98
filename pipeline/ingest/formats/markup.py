"""HTML tables and Excel 2003 XML, which many systems export under the name of .xls."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby, takewhile
from typing import Any, cast

from lxml import etree

from pipeline.common.messages import message
from pipeline.ingest.cells import (
    NO_STORED_VALUE,
    Merge,
    Sheet,
    UnreadableFileError,
    require_few_cells,
    require_within_cell_limit,
    sheet_from_cells,
)

_SPREADSHEET = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{_SPREADSHEET}}}"
_OPENING = re.compile(
    r"\s*<(?:[?!]|html|head|body|meta|table|div|style|(?:\w+:)?workbook|(?s:.{0,5000})<table\b)",
    re.I,
)
_BLOCKS = ("p", "div", "center", "h1", "h2", "h3", "h4", "h5", "h6")
_CAPTIONS = (*_BLOCKS, "b", "span")
_STRUCTURE = ("table", "caption", "tr", "td", "th", "br", "head", "title", "script", "style")
_TAG = re.compile(rb"<(/?)([A-Za-z][\w:-]*)[^<>]*>")
_NOT_SHOWN = re.compile(rb"<!--(?s:(?!<!--).)*?-->|<(script|style)\b(?s:(?!<\1).)*?</\1")
_ROWS = "tr | */tr"
# A cell outside those rows is not read, which matters only if it holds something.
_CELLS_ACCOUNTED_FOR = """count(descendant::*[self::td or self::th][
    parent::tr[parent::table or ../parent::table]
    or descendant::table or not(normalize-space())])"""
_LINE_BREAK = "\u2028"


def is_markup(text: str) -> bool:
    return _OPENING.match(text) is not None


def read_markup(text: str) -> list[Sheet]:
    # The text is decoded already, whatever encoding it declares.
    content = re.sub(r"^\s*<\?xml[^>]*>", "", text).encode()
    try:
        if re.search(r"<(?:\w+:)?Workbook\b", text[:5000]) and _SPREADSHEET in text[:5000]:
            require_few_cells(content.count(b"<Cell") + content.count(b":Cell") // 2)
            root = etree.fromstring(content, etree.XMLParser(resolve_entities=False))
            return _within_limit(map(_xml_sheet, root.iter(f"{_SS}Worksheet")))
        return _html_sheets(content)
    except (etree.XMLSyntaxError, ValueError, OverflowError) as error:
        raise UnreadableFileError(message("file.damaged_markup", cause=str(error))) from error


def _within_limit(sheets: Iterable[Sheet]) -> list[Sheet]:
    taken, total = [], 0
    for sheet in sheets:
        require_few_cells(total := total + sheet.grid.size)
        taken.append(sheet)
    return taken


def _xml_sheet(worksheet: Any) -> Sheet:
    cells: dict[tuple[int, int], object] = {}
    merges = []
    row = -1
    for line in worksheet.iter(f"{_SS}Row"):
        row, column = int(line.get(f"{_SS}Index", row + 2)) - 1, -1
        for cell in line.iterfind(f"{_SS}Cell"):
            column = int(cell.get(f"{_SS}Index", column + 2)) - 1
            if value := _xml_value(cell):
                cells[row, column] = value
            down, across = (int(cell.get(f"{_SS}Merge{way}", 0)) for way in ("Down", "Across"))
            if down or across:
                merges.append(Merge(row, column, row + down, column + across))
            column += across
        row += int(line.get(f"{_SS}Span", 0))
    sheet = sheet_from_cells(worksheet.get(f"{_SS}Name", ""), cells, merges)
    return replace(sheet, hidden="Hidden" in worksheet.findtext(".//{*}Visible", ""))


def _xml_value(cell: Any) -> str:
    data = cell.find(f"{_SS}Data")
    if data is None:
        return NO_STORED_VALUE if cell.get(f"{_SS}Formula") else ""
    text = "".join(data.itertext())
    if data.get(f"{_SS}Type") == "DateTime":
        # A time of day alone is stored on the day before the calendar begins.
        return text.removeprefix("1899-12-31T").removesuffix(".000").replace("T", " ")
    return text


def _html_sheets(content: bytes) -> list[Sheet]:
    shown = _NOT_SHOWN.sub(b"", content.lower())
    if b"<table" not in shown:
        raise UnreadableFileError(message("file.no_table_in_markup"))
    if shown.rfind(b"</table") < shown.rfind(b"<table"):
        raise UnreadableFileError(message("file.table_without_end"))
    require_few_cells(shown.count(b"<td") + shown.count(b"<th"))
    root = _whole_tree(content, len(re.findall(rb"<t[dh](?=[\s>/])", shown)))
    tables = list(root.iter("table"))
    for element in root.iter("br", "p", "div"):
        element.tail = _LINE_BREAK + (element.tail or "")
    # A printed report is cut into a table for each page, and only the first may have the header.
    parts = [list(pages) for _, pages in groupby(tables, _width)]
    names = [f"table {number}" for number in range(1, len(parts) + 1)] if parts[1:] else [""]
    return _within_limit(map(_html_sheet, names, parts))


def _whole_tree(content: bytes, written_cells: int) -> Any:
    """libxml2 gives up without an error where unclosed tags nest too deep, so cells are counted."""
    parser = etree.HTMLParser(encoding="utf-8", huge_tree=True)
    # Pages that were joined into one file would each become a tree of their own.
    content = re.sub(rb"</(?:html|body)\s*>", b"", content, flags=re.I)
    for is_last_try in (False, True):
        root = etree.fromstring(_flattened(content) if is_last_try else content, parser)
        found = 0 if root is None else int(cast(float, root.xpath(_CELLS_ACCOUNTED_FOR)))
        if root is not None and found >= written_cells:
            return root
    raise UnreadableFileError(message("file.cells_lost", found=found, written=written_cells))


def _flattened(content: bytes) -> bytes:
    """Without the tags that can nest. Blocks become paragraphs, which the next tag closes."""

    def plain(tag: re.Match[bytes]) -> bytes:
        name = tag[2].lower().decode()
        if name in _STRUCTURE:
            return tag[0]
        return b"<" + tag[1] + b"p>" if name in _BLOCKS else b""

    return _TAG.sub(plain, content)


def _width(table: Any) -> int:
    rows = (line.iterchildren("td", "th") for line in table.xpath(f"({_ROWS})[position() < 20]"))
    return max((sum(_span(cell, "colspan") + 1 for cell in row) for row in rows), default=0)


def _html_rows(tables: list[Any]) -> Iterator[list[Any]]:
    """The cells of each row. The text just above a table is a row too, as it is in Excel."""
    for table in tables:
        above = takewhile(lambda each: each.tag in _CAPTIONS, table.itersiblings(preceding=True))
        for caption in (*reversed(list(above)), *table.findall("caption")):
            if any(_lines(caption)):
                yield [caption]
        yield from (list(line.iterchildren("td", "th")) for line in table.xpath(_ROWS))


def _html_sheet(name: str, tables: list[Any]) -> Sheet:
    cells: dict[tuple[int, int], object] = {}
    merges = []
    taken_until: dict[int, int] = {}
    for row, line in enumerate(_html_rows(tables)):
        column = 0
        for cell in line:
            while taken_until.get(column, -1) >= row:
                column += 1
            cells[row, column] = "\n".join(_lines(cell))
            down, across = _span(cell, "rowspan"), _span(cell, "colspan")
            if down or across:
                require_within_cell_limit(row + down + 1, column + across + 1)
                merges.append(Merge(row, column, row + down, column + across))
                taken_until |= dict.fromkeys(range(column, column + across + 1), row + down)
            column += across + 1
    return sheet_from_cells(name, cells, merges)


def _span(cell: Any, attribute: str) -> int:
    span = cell.get(attribute, "").strip()
    return max(int(span) - 1, 0) if span.isdecimal() else 0


def _lines(cell: Any) -> Iterator[str]:
    # A table inside the cell is read as a sheet of its own.
    if cell.find(".//table") is None:
        for line in "".join(cell.itertext()).split(_LINE_BREAK):
            yield " ".join(line.split())
