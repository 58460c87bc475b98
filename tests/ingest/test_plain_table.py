from functools import partial

import numpy as np
import pytest

from pipeline.common.errors import RunlifeError
from pipeline.ingest.plain_table import find, read_plain_table
from tests.ingest.support import xlsx

TIME = {"time": partial(find, ["time", "наработка"])}
TEXTS = {"description": partial(find, ["description"])}


def table(tmp_path, content, required=TIME):
    path = tmp_path / "table.dat"
    path.write_bytes(content.encode("cp1251") if isinstance(content, str) else content)
    return read_plain_table(path, required, of_texts=required is TEXTS)


@pytest.mark.parametrize(
    "content",
    [
        "Отчёт\nНАРАБОТКА, сут;Failed\n1 200,5;1\n;\nNA;0\n",
        xlsx([["Отчёт"], ["Time", "failed"], [1200.5, 1], [], [None, 0]]),
    ],
    ids=["csv", "xlsx"],
)
def test_columns_are_found_under_a_title(tmp_path, content):
    lives = table(tmp_path, content)
    np.testing.assert_array_equal(lives.numbers(0), [1200.5, np.nan])
    assert lives.texts(1) == ["1", "0"]
    assert lives.place(1).endswith("row 5")


def test_one_column_keeps_its_blank_rows_and_its_commas(tmp_path):
    texts = table(tmp_path, 'description\nклин, R=0\n\n"a; b"\n""\n', TEXTS)
    assert texts.texts(0) == ["клин, R=0", "", "a; b", ""]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("time,failed\n1,1\nten,0", r"table\.dat, cell A3: time is 'ten'"),
        ("tme,failed\n1,1", "no column time. The nearest headers: tme"),
        ("time,failed\n1,1\n2,5,0", "row 3 has more cells"),
        ('time,failed\n"1,200",1', "cell A2 holds '1,200'"),
    ],
)
def test_errors_name_the_place_and_the_cause(tmp_path, content, message):
    with pytest.raises(RunlifeError, match=message):
        table(tmp_path, content).numbers(0)


def test_a_row_of_units_is_no_life_and_other_sheets_are_named(tmp_path):
    rows = [["time", "failed"], ["сут", "да/нет"], [120, 1]]
    lives = table(tmp_path, xlsx(sheets={"2021": rows, "2022": rows}))
    assert (lives.numbers(0).tolist(), lives.other_sheets) == ([120], ["2022"])


@pytest.mark.parametrize(
    "content",
    [
        "time;Ток;\n;Min;Max\n120,5;10;20\n30;11;21\n",
        "time;well\n(hours);\n1;2\n120,5;A1\n30;A2\n",
        "time,failed,well\n-,-,\n120.5,1,A\n30,0,B\n",
        "Наработка\nНаработка;Скважина\n120,5;A1\n30;A2\n",
        "Наработка, сут\n120,5\n30\n\n",
        xlsx([["time,failed"], ["120.5,1"], ["30,0"]]),
    ],
    ids=["two rows", "units and numbers", "ruled", "title", "one column", "lines in cells"],
)
def test_the_header_ends_where_the_records_begin(tmp_path, content):
    assert table(tmp_path, content).numbers(0).tolist() == [120.5, 30]


@pytest.mark.parametrize("first", ["1;2", "н/д;да", "много;да", ";да"])
def test_a_first_life_is_never_taken_for_the_header(tmp_path, first):
    assert len(table(tmp_path, f"Наработка;Отказ\n{first}\n120;1\n30;2\n")) == 3


@pytest.mark.parametrize(
    "first", ["клин;м;Западная", "Дата отказа;Скважина;Куст", "Итого;;", ";;А"]
)
def test_a_first_text_is_never_taken_for_the_header(tmp_path, first):
    texts = table(tmp_path, f"description;Глубина;Скважина\n{first}\nслом;900;12\n", TEXTS)
    assert texts.texts(0) == [first.split(";")[0], "слом"]
