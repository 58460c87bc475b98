"""The clean register, saved in each format, reads as the clean register."""

import random
import re
from datetime import datetime
from itertools import product

import pytest

from pipeline.ingest import cells
from pipeline.ingest.cells import UnreadableFileError
from pipeline.ingest.formats import read_sheets
from tests.ingest.formats import writers
from tests.ingest.support import BODY, HEADER, REGISTER, TYPED_REGISTER, csv_text, typed, xlsx

WRITERS = (xlsx, writers.xls, writers.xlsb, writers.ods, writers.html, writers.excel_2003_xml)
SHEET = "xl/worksheets/sheet1.xml"


def edited(pattern, replacement, table=REGISTER):
    parts = writers.unzipped(xlsx(table))
    parts[SHEET], count = re.subn(pattern, replacement, parts[SHEET], count=1)
    assert count == 1
    return writers.zipped(parts)


@pytest.mark.parametrize("write", WRITERS)
def test_each_format_with_a_two_row_header_and_a_field_merged_down(write):
    upper = ["Месторождение", "Скважина", "Дата", None, *HEADER[4:]]
    lower = [None, None, "запуска", "остановки", None, None, None]
    body = [BODY[0], [None, *BODY[1][1:]], [None, *BODY[2][1:]], BODY[3]]
    merges = [(0, 2, 0, 3), (0, 0, 1, 0), (0, 1, 1, 1), (2, 0, 4, 0)]
    assert typed(write([upper, lower, *body], merges)) == TYPED_REGISTER


ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "cp866", "koi8-r")


@pytest.mark.parametrize(("encoding", "delimiter"), list(product(ENCODINGS, ",;\t")))
def test_encodings_and_delimiters(encoding, delimiter):
    assert typed(csv_text(REGISTER, delimiter).encode(encoding)) == TYPED_REGISTER


@pytest.mark.parametrize("encoding", ["cp1251", "cp866"])
def test_a_code_page_is_told_from_capitals_alone(encoding):
    content = "СКВАЖИНА;ДАТА ЗАПУСКА;МЕСТОРОЖДЕНИЕ\n1;01.02.2021;ЮЖНОЕ".encode(encoding)
    assert typed(content)[0]["field"] == "ЮЖНОЕ"


def test_western_accents_are_not_taken_for_cyrillic():
    content = 'Field,Well,Started,"Temperature, °C"\nCaño Limón,1,2021-02-01,90'.encode("cp1252")
    assert typed(content)[0]["field"] == "Caño Limón"


def test_the_setting_names_a_code_page_that_the_letters_leave_open():
    content = "Well,Started\n2ш,2021-02-01".encode("cp866")
    assert typed(content, encoding="cp866")[0]["well"] == "2ш"


@pytest.mark.parametrize(
    "text",
    [
        csv_text(REGISTER, line_end="\r\n"),
        csv_text(REGISTER, line_end="\r"),
        "sep=|\r\n" + csv_text(REGISTER, "|"),
        csv_text(REGISTER) + "\x1a",
        csv_text(REGISTER).replace("12,5", "１２,５").replace("Южное", "\u200bЮжное\xa0"),
        csv_text(REGISTER).replace("Южное;", ' "Южное" ; '),
        csv_text([[*row, None, None] for row in REGISTER]),
    ],
)
def test_habits_of_text_files(text):
    assert typed(text) == TYPED_REGISTER


def test_quotes_in_an_export_that_never_quotes_are_text():
    records = typed('well;started_at;manufacturer\n1;01.02.2021;"Борец" ООО\n')
    assert records[0]["manufacturer"] == '"Борец" ООО'


def test_a_dimension_tag_that_claims_one_cell():
    assert typed(edited(rb'<dimension ref="[^"]*"', b'<dimension ref="A1"')) == TYPED_REGISTER


def test_shared_strings_in_capitals():
    parts = writers.unzipped(xlsx(REGISTER))
    parts["xl/SharedStrings.xml"] = parts.pop("xl/sharedStrings.xml")
    assert typed(writers.zipped(parts)) == TYPED_REGISTER


def test_formats_down_to_the_last_row_are_no_cells():
    far = b'<row r="1048576"><c r="XFD1048576" s="1"/></row></sheetData>'
    assert typed(edited(rb"</sheetData>", far)) == TYPED_REGISTER


def test_the_1904_epoch_in_dates_and_in_bare_serials():
    assert typed(xlsx(REGISTER, date_1904=True)) == TYPED_REGISTER
    table = [["well", "started_at"], [1, 42_735]]
    for content in (xlsx(table, date_1904=True), writers.xls(table, from_1904=True)):
        assert typed(content)[0]["started_at"] == datetime(2021, 1, 1)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (b'<c r="D2"><f>C2+1</f><v/></c>', [("D2", "formula_without_value")]),
        (b'<c r="D2"><f t="shared" si="0"/></c>', [("D2", "formula_without_value")]),
        (b'<c r="D2" t="e"><f>X</f><v>#REF!</v></c>', [("D2", "unreadable_date")]),
        (b'<c r="D2"><f>C2+1</f><v>44212</v></c>', []),
        (b'<c r="D2" t="str"><f>""</f><v></v></c>', []),
        (b'<c r="D2" t="e"><f>X</f><v>#N/A</v></c>', []),
    ],
)
def test_a_stop_date_from_a_formula_never_turns_blank_unnoticed(office, cell, expected):
    office.deliver({"register.xlsx": edited(rb'<c r="D2".*?</c>', cell)})
    assert office.rejected("source_cell, reason_code") == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (xlsx([[]]), "empty"),
        (xlsx(REGISTER)[:2000], "damaged"),
        (writers.xls(REGISTER)[:1500], "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (writers.zipped({"word/document.xml": "<w/>"}), "not a workbook"),
        (b"%PDF-1.7 ...", "not a table"),
        (random.Random(1).randbytes(3000), "not a table"),
        (writers.html(REGISTER)[:-200], "cut short"),
        (b'well;started_at\n1;"01.02.2021\n2;01.03.2021\n', "row 2: a quotation mark"),
        ("Скважина;Пуск\n".encode() + "2ш;01.02.2021".encode("cp1251"), "line 2 is not UTF-8"),
        ("Field,Well\nCaño Limón,1\n".encode() + b"\xff", "line 3 is not UTF-8"),
        (b"well;started_at\n1;" + b"x" * 40_000, "cell B2 is over the limit"),
        (b"well;started_at\n1;" + b"x" * 400_000, "cell B2 is over the limit"),
        (b"," * 30_000 + b"\n" * 1000, "the limit is 20,000,000 cells"),
        (
            edited(rb"</sheetData>", b'<row r="999999"><c r="XFD999999"><v>1</v></c></row>\\g<0>'),
            "999,999 rows by 16,384 columns",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(content, cause):
    with pytest.raises(UnreadableFileError, match=cause):
        read_sheets(content)


def test_the_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(cells, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(UnreadableFileError, match="unpacks to"):
        read_sheets(xlsx(REGISTER))


@pytest.mark.parametrize("write", WRITERS)
def test_a_file_cut_anywhere_is_refused_or_whole(write):
    content = write(REGISTER)
    for length in random.Random(2).sample(range(len(content) // 4, len(content)), 12):
        try:
            records = typed(content[:length])
        except UnreadableFileError:
            continue
        assert records == TYPED_REGISTER
