import json
from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from pipeline.commands.fit.comparison import Comparison
from pipeline.commands.fit.plot import probability_plot
from pipeline.lifetimes import LAW_NAMES, LifeData
from tests.cli import runlife
from tests.support import shared_file, worked_example

# 100.5 + 2 × 150 + 300 days at risk, and three failures.
LIVES = "time,failed,entry,count\n100.5,1,0,1\n200,1,50,2\n300,0,,1\n"
MEAN_LIFE = 700.5 / 3


@pytest.fixture
def fit(tmp_path):
    """Runs the command on a path, or on a file of this content: exit status, output, messages."""

    def run(source, *options):
        if isinstance(source, str | bytes):
            content, source = source, tmp_path / "lives.csv"
            source.write_bytes(content.encode() if isinstance(content, str) else content)
        return astuple(runlife("fit", source, *options))

    return run


def by_law(result, group="all"):
    status, output, _ = result
    assert status == 0
    listed = json.loads(output, parse_constant=pytest.fail)
    return {record["law"]: record for record in listed if record["group"] == group}


@pytest.mark.parametrize(
    ("example", "options"),
    [("fit_generator_fans", []), ("fit_shock_absorbers", ["--time", "miles"])],
)
def test_worked_fits_from_their_files(fit, example, options):
    given, expected = worked_example(example)
    found = by_law(fit(shared_file(given["file"]), "--json", *options))
    for law, figures in expected.items():
        assert found[law]["params"] | {"loglik": found[law]["loglik"]} == approx(figures, rel=1e-4)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (LIVES, ""),
        (LIVES.encode("utf-16"), ""),
        (
            "Отчёт\n\nНаработка, сут;Отказ;entry;Количество\n100,5;да;0;1\n200;Да;50;2\n"
            "300;нет;;1\n".encode("cp1251"),
            "",
        ),
        (LIVES.replace(",1,", ",1.0,").replace(",0,,", ",FALSE,,"), ""),
        (
            "time,age,why,from,n\n9,100.5,cable,0,1\n9,200,Pump,50,2\n9,300,,0,1\n",
            "--time age --failed why --failed-value cable --failed-value pump "
            "--entry from --count n",
        ),
        ("time,censored\n100.5,0\n150,0\n150,0\n300,1\n", "--failed censored --failed-value 0"),
        ("count\n100.5\n200\n400\n", "--time count --all-failed"),
    ],
    ids=["plain", "utf-16", "russian", "words", "other headers", "inverted", "one column"],
)
def test_one_sample_in_many_forms(fit, content, options):
    found = by_law(fit(content, "--json", *options.split()))
    assert found["exponential"]["params"] == approx({"scale": MEAN_LIFE})


def test_a_workbook(fit, tmp_path):
    rows = {"time": [100.5, 150, 150, 300], "failed": [True, True, True, False]}
    pd.DataFrame(rows).to_excel(tmp_path / "lives.xlsx", index=False)
    assert by_law(fit(tmp_path / "lives.xlsx", "--json"))["exponential"]["mean"] == approx(
        MEAN_LIFE
    )


def test_a_hard_group_gets_statuses_and_a_warning_and_spoils_no_other(fit):
    rows = "A,10,1 A,25,1 A,31,1 A,47,1 A,52,1 A,80,0 B,10,0 ,5,0 ,9,1"
    result = fit("group,time,failed\n" + rows.replace(" ", "\n"), "--json")
    good, empty, thin = (by_law(result, group) for group in ("A", "B", "unknown"))
    assert tuple(good) == tuple(empty) == LAW_NAMES
    assert sum(record["is_best"] for record in good.values()) == 1
    assert {(each["status"], each["aicc"]) for each in empty.values()} == {("no_failures", None)}
    assert empty["weibull"].keys() == good["weibull"].keys()
    assert (thin["weibull"]["status"], thin["exponential"]["mean"]) == ("no_maximum", approx(14))
    assert "B: no law can be fitted" in result[2] and "unknown: fewer than 5" in result[2]


def test_the_table_marks_the_chosen_law_and_compares_groups(fit, tmp_path):
    lives = stats.weibull_min(3.5).ppf((np.arange(300) + 0.5) / 300)
    table = pd.DataFrame({"time": np.append(100 * lives, 200 * lives), "failed": 1})
    content = table.assign(group=np.repeat(["_$\\x$", "ПЭД"], 300)).to_csv(index=False)
    status, output, _ = fit(content, "--plot", tmp_path / "plot.png")
    assert status == 0
    assert "ПЭД: 300 runs, 300 failed" in output and output.count("* weibull") == 2
    assert "wear-out" in output and "Their lives differ." in output
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_a_sample_without_failures_still_prints_and_plots(fit, tmp_path):
    status, output, _ = fit("time,failed\n3000,0\n", "--plot", tmp_path / "plot.svg")
    assert status == 0
    assert f"at least {3000 / -np.log(0.05):.0f}" in output
    assert (tmp_path / "plot.svg").exists()


def test_the_plot_puts_exact_weibull_quantiles_on_their_line():
    lives = 100 * stats.weibull_min(2).ppf((np.arange(50) + 0.5) / 50)
    line, points = probability_plot([Comparison("all", LifeData(lives), 0.9)]).axes[0].lines
    for ages, heights in (line.get_data(), points.get_data()):
        assert heights == approx(2 * np.log(ages / 100), abs=0.02)


def test_a_row_of_totals_is_pointed_out(fit):
    assert "row 5: its time is the sum" in fit("time\n12\n30\n41\n83\n", "--all-failed")[2]


@pytest.mark.parametrize(
    ("content", "options", "status", "message"),
    [
        ("time,failed\n5,1\n-3,1\n", "", 1, "cell A3: time is -3"),
        ("time,failed\n5,1\n,1\n", "", 1, "cell A3: time has no value"),
        ("time,failed\n5,1\nsoon,1\n", "", 1, "cell A3: time is 'soon'"),
        ("time,failed\n5,2\n", "", 1, "cell B2: failed is '2'"),
        ("time,failed\n5,F\n", "", 1, "--failed-value"),
        ("time,failed\n5,\n", "", 1, "cell B2: failed is blank"),
        ("time,failed,from\n5,1,6\n", "--entry from", 1, "cell C2: from is 6"),
        ("time,failed\n", "", 1, "no rows"),
        ("time,faild\n5,1\n", "", 1, "no column failed"),
        (LIVES, "--group field", 1, "no column field"),
        (LIVES, "--failed-value yes", 2, "never 'yes'"),
        (LIVES, "--entry time", 2, "two purposes"),
        (LIVES, "--all-failed --failed failed", 2, "cannot go with"),
        (LIVES, "--plot plot.docx", 2, "must end in .png"),
        (LIVES, "--confidence 90", 2, "--confidence"),
        (LIVES, "--confidence nan", 2, "--confidence"),
    ],
)
def test_bad_input_is_refused_with_its_place_and_cause(fit, content, options, status, message):
    found, output, messages = fit(content, *options.split())
    assert (found, output) == (status, "")
    assert message in messages
