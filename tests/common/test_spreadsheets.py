import io
from datetime import date

import openpyxl
import pytest

from pipeline.common.code_lists import read_code_list
from pipeline.common.errors import RunlifeError
from pipeline.common.spreadsheets import add_table, new_workbook, write_csv


def test_text_stays_text_in_a_workbook(tmp_path):
    texts = ["=1+1", "{=SUM(A1)}", "0105", "<b>", "mailto:x", "<r>A & B</r>"]
    with new_workbook(tmp_path / "book.xlsx") as book:
        add_table(book, "T", ["a", "b", "c"], [(text, 1.5, date(2024, 2, 29)) for text in texts])
    sheet = openpyxl.load_workbook(tmp_path / "book.xlsx")["T"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(t, "s") for t in texts]
    assert (sheet["B2"].value, sheet["C2"].value.date()) == (1.5, date(2024, 2, 29))


def test_csv_defuses_formulas_but_not_negative_numbers():
    out = io.StringIO()
    write_csv(out, ["a", "b"], [("=cmd", -1.5), ("-x", None)])
    assert out.getvalue() == "a,b\n'=cmd,-1.5\n'-x,\n"


def test_an_edited_table_is_read_as_russian_excel_saves_it(tmp_path):
    path = tmp_path / "t.csv"
    path.write_bytes(
        "# note, with commas\r\nCode;Score\r\n\r\nклин;7,5\r\nx;много\r\n".encode("cp1251")
    )
    good, bad = read_code_list(path, ["code", "score"])
    assert (good["code"], good.figure("score")) == ("клин", 7.5)
    with pytest.raises(RunlifeError, match="line 5: score is 'много'"):
        bad.figure("score")
