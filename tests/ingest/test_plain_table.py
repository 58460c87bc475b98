import numpy as np
import pytest

from pipeline.common.errors import RunlifeError
from pipeline.ingest.plain_table import read_plain_table
from tests.ingest.support import xlsx

LIVES = {"time": ["наработка"], "failed": [], "group": []}


def table(tmp_path, content, columns=LIVES, required=("time",)):
    path = tmp_path / "table.dat"
    path.write_bytes(content.encode("cp1251") if isinstance(content, str) else content)
    return read_plain_table(path, columns, required)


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
    np.testing.assert_array_equal(lives.numbers("time"), [1200.5, np.nan])
    assert (lives.texts("failed"), lives.has("group")) == (["1", "0"], False)
    assert lives.place(1).endswith("row 5")


def test_one_column_keeps_its_blank_rows_and_its_commas(tmp_path):
    texts = table(tmp_path, 'description\nклин, R=0\n\n"a; b"\n""\n', {"description": []}, ())
    assert texts.texts("description") == ["клин, R=0", "", "a; b", ""]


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
        table(tmp_path, content).numbers("time")


def test_a_row_of_units_is_no_life_and_other_sheets_are_named(tmp_path):
    rows = [["time", "failed"], ["сут", "да/нет"], [120, 1]]
    lives = table(tmp_path, xlsx(sheets={"2021": rows, "2022": rows}))
    assert (lives.numbers("time").tolist(), lives.other_sheets) == ([120], ["2022"])
