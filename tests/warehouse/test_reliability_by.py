"""The macro that cuts the fleet by any column, against the marts and against counts by hand."""

import duckdb
import pytest

from pipeline.demo.fleet import simulate_fleet
from pipeline.warehouse.database import create_cut_macros
from tests.cli import query
from tests.support import make, rows, staged
from tests.warehouse.analyst import ask_once

COLUMNS = "operating_days, failures, mtbf_days, mtbf_low_days, mtbf_high_days"
RUNS = [
    {"field": "N", "well": "1", "started_at": "2025-01-01", "stopped_at": "2025-03-01 23:30"},
    {"field": "N", "well": "1", "started_at": "2025-03-11"},
    {"field": "S", "well": "1", "started_at": "2024-01-01"},
]


def built(runs=RUNS, acts=(), **more):
    more = {"settings": {"observation_start": "2025-01-01"}} | more
    build = staged(runs, acts, as_of="2025-12-31", **more)
    create_cut_macros(
        make(build, "core.operating_spans", "core.run_attributes", "marts.poisson_bounds").db
    )
    return build


def cut(build, *arguments):
    found = rows(build, "from reliability_by(?, ?, ?)", arguments)
    return {
        row["value"]: (row["runs"], round(row["operating_days"], 2), row["failures"])
        for row in found
    }


@pytest.mark.parametrize("level", ["company", "shop", "field", "pad", "well", "pump_type"])
@pytest.mark.parametrize("year", [2021, 2025])
def test_a_calendar_year_equals_the_marts(demo, level, year):
    macro = f"select value, {COLUMNS} from reliability_by(?, '{year}-01-01', '{year}-12-31')"
    mart = f"""select key, {COLUMNS} from marts.reliability_indices where level = ?
               and period_kind = 'year' and year(period_start) = {year} and operating_days > 0
               order by key"""
    assert query(demo, macro, [level]) == [pytest.approx(row) for row in query(demo, mart, [level])]


def test_it_works_alike_in_duckdb_1(demo):
    call = "reliability_by('Production shop', '2025-03-08', current_date)"
    sql = f"select value, {COLUMNS} from {call}"
    old = ask_once(demo / "warehouse.duckdb", sql, read_only=True, version=1)
    assert len(old) == 3
    assert old == [pytest.approx(row) for row in query(demo, sql)]


def test_both_days_count_and_nothing_before_the_records_does():
    build = built()
    assert cut(build, "field", "2025-03-01", "2025-03-01") == {"N": (1, 0.98, 1), "S": (1, 1, 0)}
    assert cut(build, "field", "2025-03-02", "2025-03-12") == {"N": (1, 2, 0), "S": (1, 11, 0)}
    assert cut(build, "field", "2020-01-01", "2030-01-01")["S"] == (1, 365, 0)


def test_wells_of_one_number_in_two_fields_stay_apart():
    assert list(cut(built(), "well", "2025-01-01", "2025-12-31")) == ["N/1", "S/1"]


def test_own_columns_of_text_and_of_numbers_and_runs_without_them():
    build = built(
        run_attributes=[{"run_id": 3, "name": "Пласт", "value": "БВ8"}],
        run_conditions=[{"run_id": 3, "condition": "Stages", "value": 300}],
    )
    for name, value in (("Пласт", "БВ8"), ("Stages", "300")):
        assert cut(build, name, "2025-04-01", "2025-04-30") == {value: (1, 30, 0), None: (1, 30, 0)}


def test_stops_and_stated_operating_time_are_taken_off():
    stop = {
        "field": "N",
        "well": "1",
        "occurred_at": "2025-04-10 06:00",
        "restored_at": "2025-04-10 18:00",
    }
    april = {"began_at": "2025-04-01", "ended_at": "2025-05-01", "operating_hours": 240}
    build = built(acts=[stop], operating_time=[april | {"field": "S", "well": "1"}])
    assert cut(build, "field", "2025-04-01", "2025-04-15") == {"N": (1, 14.5, 0), "S": (1, 5, 0)}


def test_stopped_runs_alone_give_no_mtbf():
    runs = (
        simulate_fleet(35, 3).runs.query("outcome == 'failed'").groupby(["field", "well"]).tail(1)
    )
    build = built(runs[["field", "well", "started_at", "stopped_at"]], settings={})
    (row,) = rows(build, "from reliability_by('company', '2020-01-01', '2025-12-31')")
    assert row["failures"] > 20
    assert (row["mtbf_days"], row["mtbf_low_days"]) == (None, None)


@pytest.mark.parametrize("year", [2025, 1925])
@pytest.mark.parametrize("asked", ["*", "count(*)"])
def test_an_unknown_attribute_is_an_error_that_lists_the_known(year, asked):
    build = built(run_attributes=[{"run_id": 3, "name": "Пласт", "value": "БВ8"}])
    with pytest.raises(duckdb.Error, match=r'no attribute "maker".* manufacturer,.* Пласт'):
        rows(build, f"select {asked} from reliability_by('maker', '{year}-01-01', '{year}-12-31')")


def test_days_in_the_wrong_order_are_an_error():
    with pytest.raises(duckdb.Error, match="must not be after the last"):
        cut(built(), "field", "2025-02-01", "2025-01-01")
