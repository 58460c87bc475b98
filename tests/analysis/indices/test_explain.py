"""`runlife explain`."""

import re

import pytest

from pipeline.analysis.indices.explain import FORMULAS, explanation, find_formula
from pipeline.commands.explain import command
from pipeline.common.errors import WrongCallError
from pipeline.common.workspace import create_workspace
from pipeline.warehouse.database import literal
from tests.analysis.indices.support import PRICES, act, build_of, indices_of, run
from tests.support import make


@pytest.fixture(scope="module")
def build():
    runs = [
        run("2015-01-01", "2023-03-01", oil_rate_tpd=10, source_sheet="Фонд"),
        run("2023-03-03", "2023-08-01", oil_rate_tpd=10, stop_kind="planned"),
        run("2023-08-04", oil_rate_tpd=10),
        run("2015-01-01", field="Южное", well="5\nб", oil_rate_tpd=24),
    ]
    acts = [
        act("2023-03-01", component="cable"),
        act("2023-12-31 20:00", "2024-01-01 06:00", field="Южное", well="5\nб"),
    ]
    return make(build_of(runs, acts, as_of="2024-06-30", **PRICES), "marts.reliability_indices")


def explained(build, name, year=2023, field=None):
    return [
        " ".join(line.split()) for line in explanation(build.db, find_formula(name), year, field)
    ]


def test_saidi_shows_its_numbers_and_each_events_row(build):
    lines = explained(build, "SAIDI")
    assert lines[2:5] == ["saidi_hours = downtime_hours ÷ wells_served", "= 52 ÷ 2", "= 26"]
    assert lines[-2].endswith("48.00 20.00 recorded register.csv Фонд 2")
    assert lines[-1].endswith("4.00 4.00 recorded acts.csv - 3")


def test_the_command_reads_the_published_warehouse(build, tmp_path, capsys):
    workspace = create_workspace(tmp_path)
    build.db.execute(f"attach {literal(workspace.warehouse)} as published")
    build.db.execute("copy from database memory to published; detach published")
    command(tmp_path, "saifi", 2023, "F")
    assert capsys.readouterr().out.startswith("saifi, F, 2023 (as of 2024-06-30)\n")


def test_a_failure_leads_to_its_act_as_well(build):
    assert explained(build, "mtbf_days")[-1].endswith("cable register.csv Фонд 2 acts.csv - 2")
    assert explained(build, "saifi")[-2].endswith("register.csv Фонд 2 acts.csv - 2")


def test_a_ratio_within_a_formula_is_worked_out_once(build):
    worked = [line.split()[0] for line in explained(build, "operational_readiness")[2:14:3]]
    assert worked == ["operational_readiness", "availability", "mtbf_days", "mttr_hours"]


def test_a_null_comes_with_its_reason(build):
    lines = explained(build, "mtbf", 2024, "южное")
    assert {"= not known", "There is no counted failure.", "Failed runs: none."} <= set(lines)
    assert "The year is partial: the records cover 182 days of it." in lines


@pytest.mark.parametrize("name", sorted(FORMULAS.keys() - {"failures", "lost_oil"}))
def test_the_printed_arithmetic_gives_the_published_figure(build, name):
    arithmetic = explained(build, name)[3].translate(str.maketrans("÷×−=", "/*- "))
    assert re.fullmatch(r"[-+*/(). \dexp]+", arithmetic)
    published = indices_of(build)[FORMULAS[name].column]
    assert build.value(f"select ({arithmetic})::double") == pytest.approx(published, rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("sadi",), "no index 'sadi'. Choose from: saifi, maifi, saidi"),
        (("saifi", 2019), "The records cover 2023 to 2024"),
        (("saifi", 2023, "X"), "no field 'X'. Choose from: F, Южное"),
    ],
)
def test_a_wrong_name_lists_the_right_ones(build, arguments, message):
    with pytest.raises(WrongCallError, match=message):
        explained(build, *arguments)
