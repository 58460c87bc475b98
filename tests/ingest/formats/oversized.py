"""Synthetic files that are small on disk, and huge or slow once parsed."""

import io

import xlwt

from tests.ingest.formats import writers
from tests.ingest.support import xlsx

SHEET = "xl/worksheets/sheet1.xml"
TABLE = [["well", "started_at"], ["1", "2024-01-05"], ["2", "2024-02-05"]]
CSV = b"well;started_at\n1;2024-01-05\n2;2024-02-05\n"
LONG = "x" * 32_767


def _with_rows(table, rows):
    parts = writers.unzipped(xlsx(table))
    parts[SHEET] = parts[SHEET].replace(b"</sheetData>", "".join(rows).encode() + b"</sheetData>")
    return writers.zipped(parts)


def _saved(book):
    book.save(out := io.BytesIO())
    return out.getvalue()


def one_text_in_many_xlsx_cells():
    row = '<row r="{0}"><c r="A{0}" t="s"><v>0</v></c></row>'
    return _with_rows([[LONG]], map(row.format, range(2, 150_000)))


def one_text_in_many_xls_cells():
    sheet = (book := xlwt.Workbook()).add_sheet("1")
    for number in range(150_000):
        sheet.write(*divmod(number, 10), LONG)
    return _saved(book)


def stray_cells_on_twelve_xls_sheets(value="x"):
    book = xlwt.Workbook()
    for number in range(12):
        sheet = book.add_sheet(str(number))
        sheet.write(0, 0, "well")
        sheet.write(65_535, 255, value)
    return _saved(book)


def stray_cells_on_three_xml_sheets():
    sheet = writers.excel_2003_xml([["well"], ["x"]]).replace(
        b'</Row><Row><Cell ss:Index="1"', b'</Row><Row ss:Index="65536"><Cell ss:Index="256"'
    )
    body = sheet[sheet.index(b"<Worksheet") : sheet.index(b"</Workbook>")]
    return sheet.replace(body, body * 3)


def stray_cells_on_two_ods_sheets():
    parts = writers.unzipped(writers.ods([["well"]]))
    far = b'<table:table-cell/><table:table-cell table:number-columns-repeated="14"/>'
    xml = parts["content.xml"].replace(
        b'<table:table-cell table:number-columns-repeated="1024"/></table:table-row>',
        b"</table:table-row><table:table-row>"
        + far
        + b'<table:table-cell office:value-type="float" office:value="1"/></table:table-row>',
    )
    body = xml[xml.index(b"<table:table ") : xml.index(b"</office:spreadsheet>")]
    return writers.zipped(parts | {"content.xml": xml.replace(body, body * 2)})


def too_many_html_cells():
    return b"<table>" + (b"<tr>" + b"<td>" * 100) * 210_000 + b"</table>"


def empty_lines_within_csv():
    return CSV + b"\n" * 60_000_000 + b"3;2024-03-05\n"


def empty_lines_after_csv():
    return CSV + b"\r\n" * 30_000_000


def formatted_empty_rows(count=1_000_000):
    row = '<row r="{0}" s="1" customFormat="1"><c r="A{0}" s="1"/><c r="B{0}" s="1"/></row>'
    return _with_rows(TABLE, map(row.format, range(4, count)))


def bare_formatted_rows(count=1_000_000):
    return _with_rows(TABLE, map('<row r="{}" ht="15" customHeight="1"/>'.format, range(4, count)))


REFUSED = {
    one_text_in_many_xlsx_cells: "the limit is 1,000 MB",
    stray_cells_on_twelve_xls_sheets: "limit of 20,000,000 cells",
    stray_cells_on_three_xml_sheets: "limit of 20,000,000 cells",
    stray_cells_on_two_ods_sheets: "limit of 20,000,000 cells",
    too_many_html_cells: "limit of 20,000,000 cells",
    empty_lines_within_csv: "limit of 20,000,000 cells",
}
READ = (empty_lines_after_csv, formatted_empty_rows, bare_formatted_rows)
