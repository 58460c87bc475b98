"""The tables of other tools. The exponential mean is the time at risk over the failures."""

from pathlib import Path

import pytest
from pytest import approx

from tests.commands.test_fit import by_law, fit  # noqa: F401
from tests.support import shared_file

# ruff: noqa: F811
CASES = Path(__file__).parents[1] / "cases"


def lines(text):
    return text.replace(" / ", "\n") + "\n"


def seen(result, group="all"):
    law = by_law(result, group)["exponential"]
    return law["n_runs"], law["n_failures"], approx(law["mean"] * law["n_failures"])


def test_a_header_of_two_rows(fit):
    path = CASES / "fit-two-row-header" / "lives.xlsx"
    result = fit(path, "--json", "--time", "МРП", "--all-failed")
    assert seen(result) == (6, 6, 61 + 150 + 240 + 330 + 480 + 700)
    assert "left out: 'Скважина', 'Ток Min', 'Ток Max'. To use one" in result[2]


def test_a_frequency_that_counts_units(fit):
    result = fit(CASES / "fit-count-ignored" / "lives.csv", "--json")
    assert seen(result)[:2] == (289, 9)
    assert by_law(result)["weibull"]["params"] == approx({"shape": 2.501, "scale": 7384}, rel=2e-4)
    assert "'Hours' as time, 'Status' as the outcome, 'Frequency' as count" in result[2]


def test_a_real_teardown_table(fit):
    path = shared_file("data/esp_teardown/teardown.xls")
    # 53 rows, of which two are the header.
    assert seen(fit(path, "--json", "--time", "МРП", "--all-failed"))[:2] == (51, 51)


@pytest.mark.parametrize(
    "content",
    [
        "Number in State,State F or S,State End Time,Subset ID / 1,F,10,a / 2,F,20,b / 4,S,50,",
        "Number in State,Last Inspected,State F or S,State End Time / 1,10,F,10 / 2,20,F,20 / "
        "4,0,S,50",
        "Time,Censor,Freq / 10,F,1 / 20,F,2 / 50,C,4",
        "Time,Censored,Frequency / 10,0,1 / 20,0,2 / 50,1,4",
        "x,c,n,tl / 10,0,1,-inf / 20,0,2,0 / 60,1,4,10",
        "T,E,weights / 10,1,1 / 20,1,2 / 50,0,4",
        "duration,event_observed,weights / 10,True,1 / 20,True,2 / 50,False,4",
        "time,status,count / 10,2,1 / 20,2,2 / 50,1,4",
        "start,stop,event,count / 0,10,1,1 / 5,25,1,2 / 0,50,0,4",
        "event time,category,number of events / 10,F,1 / 20,F,2 / 50,C,4",
        "time,status (1=failed 0=censored),count / 10,1,1 / 20,1,2 / 50,0,4",
        "time,failed,count / 10,T,1 / 20,T,2 / 50,F,4",
        "Duracion;Censurado;Cantidad / 10;no;1 / 20;no;2 / 50;Sí;4",
        "МРП;Статус;Кол-во / 10;Клин;1 / 20;Нет подачи;2 / 50;ГТМ;1 / 50;В работе;3",
        "well,time,failed,count / A,10,1,1 / B,20,1,2 / C,50,0,4 / Total,80,2,7 / Signed,,,",
        "well,time,failed,count / Chief 1,10,1,1 / Total,20,1,2 / Total,50,0,4 / Итого,,,7",
    ],
)
def test_one_sample_as_each_tool_writes_it(fit, content):
    assert seen(fit(lines(content), "--json")) == (7, 3, 10 + 2 * 20 + 4 * 50)


@pytest.mark.parametrize(
    ("column", "values"),
    [("Frequency", "50 48 0"), ("Частота (Гц)", "50 100 200"), ("n", "3 2 2"), ("c", "1 1 0")],
)
def test_a_column_that_is_something_else_is_named(fit, column, values):
    rows = [f"{time},1,{value}" for time, value in zip((10, 20, 60), values.split(), strict=True)]
    result = fit("\n".join([f"time,failed,{column}", *rows]), "--json")
    assert seen(result) == (3, 3, 90)
    assert f"left out: {column!r}" in result[2]


def test_subsets_are_groups(fit):
    content = "State F or S,Time to F or S,Subset ID / F,10,a / S,20,a / F,40,b / S,80,b"
    assert seen(fit(lines(content), "--json"), "b") == (2, 1, 120)


def test_totals_are_left_out_and_named(fit):
    content = "well,time / A,10 / B,20 / Итого за 2021,30 / C,60 / Average,30"
    result = fit(lines(content), "--json", "--all-failed")
    assert seen(result) == (3, 3, 90)
    assert "row 4: 'Итого за 2021' is left out" in result[2] and "row 6: 'Average'" in result[2]


@pytest.mark.parametrize(
    ("content", "asked", "options"),
    [
        ("Time,Censor / 10,0 / 20,1", "--failed-value", "--failed-value 0"),
        ("time,event (1 = censored) / 10,0 / 20,1", "--failed-value", "--failed-value 0"),
        ("Time,Status / 10,1 / 20,2", "--failed-value", "--failed-value 1"),
        ("time,status / 10,F / 20,T", "--failed-value", "--failed-value F"),
        ("time,status / 10,leak / 20,no leak", "--failed-value", "--failed-value leak"),
        ("time,failed,Frequency / 10,1,50 / 20,0,120", "--count", "--ignore Frequency"),
        ("time,failed,weights / 10,1,0.5 / 20,0,2", "--ignore", "--ignore weights"),
        ("start,stop,event / 5,15,1 / 7,27,0", "--entry", "--entry start"),
        ("ННО,МРП,Отказ / 5,10,1 / 7,20,0", "--time", "--time МРП"),
    ],
)
def test_what_the_file_leaves_open_is_asked_and_an_option_settles_it(fit, content, asked, options):
    status, output, messages = fit(lines(content))
    assert (status, output) == (1, "") and asked in messages
    assert seen(fit(lines(content), "--json", *options.split())) == (2, 1, 30)


def test_subheadings_are_asked_about_and_can_be_named(fit):
    content = lines("Наработка;;Отказ / план;факт; / 365;10;1 / 365;20;0")
    assert "both 'Наработка план' and 'Наработка факт'" in fit(content)[2]
    assert seen(fit(content, "--json", "--time", "Наработка факт")) == (2, 1, 30)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("x,c / 10,0 / 20,-1", ""),
        ("x,c / 10,0 / 20,2", "--failed-value 0"),
        ("x,c,tr / 10,0,inf / 20,0,30", ""),
        ("xl,xr,c / 10,20,2", ""),
        ("Last Inspected,State F or S,State End Time / 5,F,10", ""),
        ("Start,End,Frequency / 0,10,3 / 10,20,4", "--time End --all-failed"),
        ("start,stop / 0,10 / 10,20", "--all-failed"),
        ("time,status / 10,F / 20,L", "--failed-value F"),
        ("time,status / 10,Failed / 20,Left-censored", "--all-failed"),
    ],
)
def test_inexact_lives_are_refused(fit, content, options):
    status, output, messages = fit(lines(content), *options.split())
    assert (status, output) == (1, "") and "right-censored times only" in messages
