"""Tables saved in the rarer formats. `merges` are (top, left, bottom, right)."""

import io
import struct
import zipfile
from datetime import datetime, timedelta
from html import escape

import xlwt
from odf import opendocument, table, text

from tests.ingest.support import as_texts


def xls(rows, merges=(), *, from_1904=False):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    sheet = book.add_sheet("Лист1", cell_overwrite_ok=True)
    for top, left, bottom, right in merges:
        sheet.merge(top, bottom, left, right)
    dated = xlwt.easyxf(num_format_str="DD.MM.YYYY hh:mm")
    for row, column, value in _filled(rows):
        sheet.write(row, column, value, *([dated] if isinstance(value, datetime) else []))
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def ods(rows, merges=()):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Лист1")
    for cells in _with_spans(rows, merges):
        line = table.TableRow()
        for value, span in cells:
            line.addElement(_ods_cell(value, span) if span else table.CoveredTableCell())
        sheet.addElement(line)
    # As LibreOffice ends a sheet that has formats.
    rest = table.TableRow(numberrowsrepeated=1_048_000)
    rest.addElement(table.TableCell(numbercolumnsrepeated=1024))
    sheet.addElement(rest)
    book.spreadsheet.addElement(sheet)
    out = io.BytesIO()
    book.write(out)
    return out.getvalue()


def html(rows, merges=()):
    lines = (
        "".join(
            f"<TD rowspan={span[0]} colspan={span[1]}>&nbsp;{_html_text(value)}\n</TD>"
            for value, span in cells
            if span
        )
        for cells in _with_spans(as_texts(rows), merges)
    )
    body = "".join(f"<TR>{line}</TR>" for line in lines)
    page = f'<html><meta charset="windows-1251"><body><TABLE>{body}</TABLE></body></html>'
    return page.encode("cp1251")


def excel_2003_xml(rows, merges=()):
    lines = (
        "".join(
            f'<Cell ss:Index="{at}" ss:MergeDown="{span[0] - 1}" ss:MergeAcross="{span[1] - 1}">'
            f"{_xml_data(value)}</Cell>"
            for at, (value, span) in enumerate(cells, start=1)
            if span and value is not None
        )
        for cells in _with_spans(rows, merges)
    )
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'<?xml version="1.0" encoding="UTF-8"?><Workbook xmlns="{space}" xmlns:ss="{space}">'
        f'<Worksheet ss:Name="Лист1"><Table>{"".join(f"<Row>{line}</Row>" for line in lines)}'
        "</Table></Worksheet></Workbook>"
    ).encode()


def xlsb(rows, merges=(), *, chart_first=False):
    """The fewest records of [MS-XLSB] that make a workbook. Dates are serials with no format."""
    sheet = _record(129) + _record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    sheet += _record(145)
    for row, cells in enumerate(rows):
        sheet += _record(0, struct.pack("<I13x", row))
        for _, column, value in _filled([cells]):
            if isinstance(value, datetime):
                value = (value - datetime(1899, 12, 30)) / timedelta(days=1)
            cell = struct.pack("<I4x", column)
            is_text = isinstance(value, str)
            sheet += _record(6, cell + _wide(value)) if is_text else _record(5, cell + _real(value))
    sheet += _record(146) + _record(177, struct.pack("<I", len(merges)))
    for top, left, bottom, right in merges:
        sheet += _record(176, struct.pack("<4I", top, bottom, left, right))
    listed = _record(156, struct.pack("<2I", 0, 1) + _wide("rId1") + _wide("Лист1"))
    if chart_first:
        listed = _record(156, struct.pack("<2I", 0, 2) + _wide("rId2") + _wide("График")) + listed
    book = _record(131) + _record(153, bytes(12)) + _record(143) + listed + _record(144)
    links = '<Relationships><Relationship Id="{}" Type="{}" Target="{}"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    chart = f'<Relationship Id="rId2" Type="{kinds}chartsheet" Target="chartsheets/sheet1.bin"/>'
    return zipped(
        {
            "_rels/.rels": links.format("rId1", kinds + "officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": book + _record(157, bytes(26)) + _record(132),
            "xl/_rels/workbook.bin.rels": links.format(
                "rId1", kinds + "worksheet", "worksheets/sheet1.bin"
            ).replace("<Relationship ", chart + "<Relationship "),
            "xl/chartsheets/sheet1.bin": _record(129) + _record(130),
            "xl/worksheets/sheet1.bin": sheet + _record(178) + _record(130),
        }
    )


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as package:
        for name, content in parts.items():
            package.writestr(name, content)
    return out.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        return {name: package.read(name) for name in package.namelist()}


def _filled(rows):
    for row, cells in enumerate(rows):
        yield from ((row, column, v) for column, v in enumerate(cells) if v is not None)


def _with_spans(rows, merges):
    """Each cell with its height and width, or with None where a merge covers it."""
    spans = {}
    for top, left, bottom, right in merges:
        spans |= {(r, c): None for r in range(top, bottom + 1) for c in range(left, right + 1)}
        spans[top, left] = (bottom - top + 1, right - left + 1)
    return [
        [(value, spans.get((row, column), (1, 1))) for column, value in enumerate(cells)]
        for row, cells in enumerate(rows)
    ]


def _ods_cell(value, span):
    spans = {"numberrowsspanned": span[0], "numbercolumnsspanned": span[1]}
    if isinstance(value, datetime):
        return table.TableCell(valuetype="date", datevalue=value.isoformat(), **spans)
    if not isinstance(value, str):
        return table.TableCell(**({} if value is None else {"valuetype": "float", "value": value}))
    cell = table.TableCell(valuetype="string", **spans)
    for line in value.split("\n"):
        cell.addElement(text.P(text=line))
    return cell


def _html_text(value):
    return escape(str(value or "")).replace("\n", "<br>")


def _xml_data(value):
    if isinstance(value, datetime):
        return f'<Data ss:Type="DateTime">{value.isoformat()}.000</Data>'
    kind = "String" if isinstance(value, str) else "Number"
    return f'<Data ss:Type="{kind}">{escape(str(value))}</Data>'


def _record(kind, data=b""):
    def seven_bits(number):
        return bytes([number] if number < 128 else [number % 128 + 128, number // 128])

    return seven_bits(kind) + seven_bits(len(data)) + data


def _wide(string):
    return struct.pack("<I", len(string)) + string.encode("utf-16-le")


def _real(number):
    return struct.pack("<d", number)
