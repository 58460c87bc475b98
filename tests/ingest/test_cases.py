"""The made-up tables of `tests/cases`, each against the right value that comes with it."""

import shutil
from datetime import date
from pathlib import Path

import pytest

from pipeline.common.errors import RunlifeError
from tests.support import from_inbox, offenders

CASES = Path(__file__).parents[1] / "cases"
OF_2024 = "where level = 'company' and period_kind = 'year' and year(period_start) = 2024"


@pytest.fixture
def case(office):
    def deliver(name, settings=None, **more):
        if (CASES / name / "runlife.toml").exists():
            office.root.mkdir(exist_ok=True)
            shutil.copy(CASES / name / "runlife.toml", office.root)
        if settings is not None:
            office.configure(settings)
        files = (path for path in (CASES / name).iterdir() if path.suffix in (".csv", ".xlsx"))
        return office.deliver({path.name: path.read_bytes() for path in files}, **more)

    return deliver


def outcomes(office):
    return office.select("outcome, round(run_days)", "core.runs", "order by run_id")


def counts(office):
    return dict(office.select("outcome, count(*)", "core.runs", "group by 1"))


def kinds(office):
    return dict(office.select("source_file, kinds", "meta.source_files"))


def in_2024(office, columns="failures, round(mtbf_days)"):
    return office.select(columns, "marts.reliability_indices", OF_2024)[0]


def test_a_log_of_stops_leaves_the_runs_alone(case):
    office = case("stop-log")
    runs = office.runs()
    assert in_2024(office) == (1, 780)
    office.deliver({"stops.csv": (CASES / "stop-log/later/stops.csv").read_bytes()})
    assert (office.runs(), len(runs)) == (runs, 7)
    assert office.select("role", "core.incidents") == [("restart",)] * 4
    assert office.rejected() == office.questions() == []


def test_the_mtbf_beside_a_log_of_stops(case):
    office = case("stop-log").deliver(stops=(CASES / "stop-log/later/stops.csv").read_bytes())
    # To the end of 26 August: 239 days each for A1, A3 and A4, and 176 + 39 for A2, less the stops.
    hours_down = 7 + 74.5 + 82 + 73
    assert in_2024(office, "failures, operating_days") == (
        1,
        pytest.approx(3 * 239 + 176 + 39 - hours_down / 24),
    )


def test_a_log_of_jobs(case):
    office = case("job-log", register="uwi,started_at\n100/01-11-050-22W3/00,2022-01-01")
    assert kinds(office)["jobs.xlsx"] == "jobs"
    assert office.runs("started_at, stopped_at") == [("2022-01-01", None)]
    assert office.select("started_at", "staging.jobs") == [("2022-08-28",), ("2023-11-29",)]
    assert offenders(office.build, "most_rows_are_usable") == []
    assert offenders(office.build, "every_row_is_accounted_for") == []


def test_daily_and_monthly_operating_time(case):
    register = "well,started_at\n100/01-11-050-22W3/00,2024-01-01\nZz_1,2024-01-01"
    office = case("operating-time", register=register)
    assert kinds(office) == {"register.csv": "register"} | dict.fromkeys(
        ("daily.xlsx", "monthly.xlsx"), "operating_time"
    )
    stated = "count(*), sum(operating_hours)", "staging.operating_time", "group by well order by 1"
    # February has only 696 hours.
    assert office.select(*stated) == [(8, 7 * 720 + 696), (10, 240)]
    assert (len(office.runs()), office.acts(), office.questions()) == (2, [], [])
    assert offenders(office.build, "every_row_is_accounted_for") == []


def test_a_table_with_no_dates_is_pointed_to_fit(case):
    with pytest.raises(RunlifeError, match=r"units.csv was refused.*runlife fit"):
        case("no-dates").runs()


@pytest.mark.parametrize("settings", ["", '[columns]\n"Тип ГНО" = "pump_type"'])
def test_a_header_of_two_levels(case, settings):
    office = case("two-level-header", settings)
    assert office.runs("pump_type") == [("ЭЦН5-80-1800",)] * 2 + [("ЭЦН5А-250-2000",)]
    assert office.rejected("reason_code") == [("not_esp",)] * 2
    assert office.select("name, value", "core.run_attributes", "where run_id = 2") == [
        ("Насос (50Гц) / Собственник оборудования", "Бета")
    ]
    assert office.build.warnings == []


def test_a_corrected_failure_date(case):
    failed = [
        days for outcome, days in outcomes(case("unknown-failure-date")) if outcome == "failed"
    ]
    assert failed == [217, 399, 572]


@pytest.mark.parametrize("settings", [None, ""])
def test_a_spanish_pull_date(case, settings):
    assert outcomes(case("unknown-pull-date", settings))[:2] == [("failed", 217), ("pulled", 66)]


@pytest.mark.parametrize(
    ("name", "settings", "expected"),
    [
        ("blank-failure-date", None, {"failed": 2, "pulled": 2, "running": 1}),
        (
            "blank-failure-date",
            'stop_reasons."" = "planned"',
            {"failed": 2, "pulled": 2, "running": 1},
        ),
        ("status-column", None, {"failed": 1, "pulled": 2, "running": 2}),
        ("failure-flag", None, {"failed": 2, "pulled": 1}),
        ("run-number", None, {"failed": 8, "running": 3}),
        ("zero-date", None, {"failed": 5, "running": 3}),
    ],
)
def test_outcomes(case, name, settings, expected):
    office = case(name, settings)
    assert counts(office) == expected
    assert (
        office.questions()
        == office.rejected()
        == office.select("*", "staging.run_conditions")
        == []
    )


def test_the_final_cause(case):
    found = case("final-cause").select("outcome, cause", "core.runs", "order by run_id")
    assert found == [("failed", "scale"), ("pulled", None)]


def test_two_stops_of_one_run(case):
    office = case("one-run-two-stops")
    late = "where well in ('A3', 'A4') order by well"
    assert office.select("outcome, run_days", "core.runs", late) == [("failed", 1374)] * 2
    restarts = office.select(
        "occurred_at", "core.incidents", "where role = 'restart' order by well"
    )
    assert restarts == [("2020-10-20",), ("2020-10-21",)]
    assert offenders(office.build, "every_row_is_accounted_for") == []


def test_starts_from_lengths(case):
    assert case("no-start-date").runs("started_at") == [
        ("2022-01-14",),
        ("2022-09-15",),
        ("2022-02-17",),
    ]


@pytest.mark.parametrize(("name", "hours"), [("time-columns", [7, 2]), ("time-am-pm", [2, 3, 1])])
def test_times_in_their_own_columns(case, name, hours):
    lengths = "epoch(restored_at - occurred_at) / 3600", "staging.acts", "order by occurred_at"
    assert case(name).select(*lengths) == [(each,) for each in hours]


def test_sensor_gaps(case):
    office = case("sensor-gaps")
    found = office.select("temperature_c, load_pct", "staging.well_conditions")
    assert found == [(95, 70), (None, 71), (None, 72), (97, 70)]
    assert office.notes() == [(row, "sensor_gap") for row in (3, 3, 4, 5)]
    assert office.rejected() == offenders(office.build, "every_row_is_accounted_for") == []


def test_lists_of_wells_and_cycles(case):
    office = case("idle-wells")
    assert kinds(office)["wells-2026-01-01.csv"] == "wells"
    idle = office.select("outcome, run_days", "core.runs", "where well = '104'")
    assert idle == [("pulled", 0)]
    assert office.select("role", "core.incidents") == [("planned_stop",)] * 4
    vanished = office.select("outcome, stopped_at", "core.runs", "where well = '103'")
    assert vanished == [("pulled", "2025-01-01")]
    assert office.select("max(idle_wells)", "marts.record_coverage") == [(2,)]


def test_a_list_of_failed_units_gives_no_mtbf(case):
    office = case("failures-only")
    status = office.select("status", "marts.record_coverage", "where stream = 'register'")
    assert status == [("stopped_only",)]
    for table in ("marts.reliability_indices", "marts.lifetime_summary"):
        assert office.select("count(mtbf_days)", table) == [(0,)]
    assert office.select("count(life_ratio)", "marts.life_ratios") == [(0,)]
    assert "failed and pulled units alone" in offenders(office.build, "records_are_complete")[0]


def test_a_log_of_stops_that_begins_late_is_no_rise_in_saifi(case):
    where = """where level = 'company' and period_kind = 'rolling_12m' and index_name = 'saifi'
               and period_start = '2025-02-01'"""
    office = case("late-stop-log")
    office.build = from_inbox(office.root, "2026-01-31")
    assert office.select("verdict", "marts.index_changes", where) == [("not_comparable",)]


def test_two_spellings_of_a_field(case):
    office = case("field-spelling")
    assert office.questions() == [("Ю-Таежное", 1, False)]
    office.deliver(register=(CASES / "field-spelling/later/register.csv").read_bytes())
    assert office.select("year(stopped_at)", "core.runs", "where is_counted") == [(2024,), (2025,)]
    assert office.questions() == []


def test_shorthand_reasons(case):
    office = case("shorthand-reasons")
    assert sorted(office.questions("subject")) == [("ВНР",), ("ГФ",), ("Сл/тех",)]
    planned = office.select("well::integer", "core.runs", "where outcome = 'pulled' order by 1")
    assert [well for (well,) in planned] == [206, 207, *range(214, 224)]


def test_own_columns(case):
    office = case("own-columns")
    assert office.runs("manufacturer, repair_shop") == [("Борец", "ЭПУ-Сервис")]
    assert office.select("condition, value", "staging.run_conditions") == [("water_cut_pct", 80)]
    assert dict(office.select("name, value", "core.run_attributes")) == {
        "ЦДНГ": "ЦДНГ-1",
        "Пласт": "БВ8",
        "Реж. работы": "АПВ",
    }
    assert office.acts("description") == [("Откл. э/э",)]


def test_a_run_number_is_no_length(case):
    assert min(days for outcome, days in outcomes(case("run-number")) if outcome == "failed") == 234


def test_the_mtbf_with_empty_dates(case):
    office = case("zero-date")
    office.build.requested_as_of = date(2024, 12, 31)
    assert in_2024(office) == (1, 1091)


def test_a_row_of_data_is_no_header(case):
    office = case("data-row-as-header")
    assert office.questions("subject, rows, keeps_file_out") == [("", 3, True), ("Opened", 3, True)]
    ((text, options), _) = office.questions("question, options")
    assert "row 1" in text
    assert options.split("\n")[:2] == ["Ticket", "Asset"]
