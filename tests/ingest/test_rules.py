"""Rows that are rejected or adjusted, and the account of them."""

from datetime import date, timedelta

import openpyxl
import pytest

from pipeline.common.errors import RunlifeError
from tests.support import make, offenders

RUNS = "field;well;installed_at;started_at;stopped_at;pulled_at;stop_reason;run_days;pump_type\n"


def test_each_faulty_run_is_rejected_with_its_reason(office):
    cases = {
        "F;1;;01.01.2021": None,
        "F;;;01.01.2021": "missing_well",
        "F;2024-04-08;;01.01.2021": "missing_well",
        "F;2;;;01.02.2021": "missing_date",
        "F;3;;01.01.2021;;;R=0": "missing_date",
        "F;4;01.01.2021;31.02.2021": "unreadable_date",
        "F;5;;01.01.2021;см. акт;05.02.2021": "unreadable_date",
        "F;6;;01.01.1921": "implausible_date",
        "F;7;;01.01.2021;01.02.2051": "implausible_date",
        "F;8;;01.03.2021;01.02.2021": "stop_before_start",
        "F;9;;01.01.2021;;;;;ШГН-44": "not_esp",
        "F;10;;01.01.2021;;;;;УЭЦН с пакером": None,
        "F;11;;01.01.2021;01.06.2021": "overlapping_run",
        "F;11;;01.02.2021;01.03.2021": None,
        "F;12;;01.01.2021;;;;;ЭЦН;5-80": "misaligned_row",
    }
    office.deliver(register=RUNS + "\n".join(cases))
    expected = [(row, issue) for row, issue in enumerate(cases.values(), 2) if issue]
    assert office.rejected() == expected
    counted = "issue, cases, out_of", "marts.data_quality", "where issue like '%date'"
    assert office.select(*counted) == [
        ("implausible_date", 2, 15),
        ("missing_date", 2, 15),
        ("unreadable_date", 2, 15),
    ]
    assert offenders(office.build, "every_row_is_accounted_for") == []
    assert "11 of 14 rows are rejected" in offenders(office.build, "most_rows_are_usable")[0]


def test_each_adjustment_is_noted(office):
    cases = {
        "F;1;01.01.2021": ("2021-01-01", None, "start_from_installation"),
        "F;2;;01.01.2021;;05.02.2021": ("2021-01-01", "2021-02-05", "stop_from_pull"),
        "F;3;;01.01.2021;;;R=0;10": ("2021-01-01", "2021-01-11", "stop_from_run_days"),
        "F;4;;01.01.2021": ("2021-01-01", "2021-02-01", "stop_from_next_start"),
        "F;4;;01.02.2021;03.03.2021": ("2021-02-01", "2021-03-01", "overlap_trimmed"),
        "F;4;;01.03.2021;31.12.9999": ("2021-03-01", None, None),
        "F;5;;01.01.2021;05.02.2021;01.02.2021": ("2021-01-01", "2021-02-05", "pull_before_stop"),
        "F;6;;01.01.2021;;;;много": ("2021-01-01", None, "unreadable_cell"),
        "F;7;;01.01.2021 14:00;01.01.2021": ("2021-01-01 14:00", "2021-01-01 14:00", None),
        "F;8;;01.01.2021;01.01.2021": ("2021-01-01", "2021-01-01", None),
        "F;8;;01.01.2021": ("2021-01-01", None, None),
    }
    office.deliver(register=RUNS + "\n".join(cases))
    assert office.runs("started_at, stopped_at") == [case[:2] for case in cases.values()]
    assert office.notes() == [
        (row, case[2]) for row, case in enumerate(cases.values(), 2) if case[2]
    ]
    assert offenders(office.build, "runs_do_not_overlap") == []


def test_acts_find_their_wells(office):
    office.deliver(
        register=RUNS
        + """Южное;105;;01.01.2021
        Северное;105;;01.01.2021
        ЮЖНОЕ месторождение;007;;01.01.2021
        ;8;;01.01.2021
        Южное;9;;01.01.2021;;;R=0""",
        acts="""field;well;occurred_at;restored_at
        южное;0105;01.02.2021
        ;105;02.02.2021
        ;7.0;03.02.2021;01.02.2021
        Северное;7;04.02.2021
        Южное;8;05.02.2021
        Южное;9;06.02.2021
        Южное;105;07.02.2001""",
    )
    assert office.acts("field, well, restored_at") == [
        ("unknown", "8", None),
        ("Южное", "105", None),
        ("Южное", "7", None),
    ]
    assert office.rejected()[:4] == [
        (3, "ambiguous_well"),
        (5, "unknown_well"),
        (7, "unknown_well"),
        (8, "implausible_date"),
    ]
    assert office.notes() == [(4, "restoration_before_failure")]
    assert offenders(office.build, "every_row_is_accounted_for") == []


def test_a_date_years_past_a_full_record_is_a_slip_unless_the_setting_allows_it(office):
    days = [date(2021, 1, 1) + timedelta(n) for n in range(150)] + [date(2025, 1, 1)]
    office.deliver(a="well;started_at\n" + "\n".join(f"{n};{day}" for n, day in enumerate(days)))
    assert office.rejected() == [(152, "implausible_date")]
    assert office.configure("[reading]\nlatest_date = 2026-01-01").deliver().rejected() == []


def test_motor_groups_and_conditions(office):
    rows = [f"{n};01.01.2021;{n + 1}.01.2021;ПЭД {n * 10}-117;;{n};{n % 3}" for n in range(1, 13)]
    rows += ["13;01.01.2021;;неизвестный;;;", "14;01.01.2021;;ПЭД 45-117;28;;"]
    header = "well;started_at;stopped_at;motor_type;motor_power_kw;age;Газ\n"
    office.deliver(a=header + "\n".join(rows))
    groups = dict(office.runs("well, motor_group"))
    assert [groups[well] for well in ("3", "10", "11", "13", "14")] == [
        "32 kW", "90 kW", "125 kW", "unknown", "22 kW",
    ]  # fmt: skip
    assert office.select("distinct condition", "staging.run_conditions") == [("Газ",)]


def test_the_checks_notice_a_lost_row_and_an_overlap(office):
    office.deliver(a=RUNS + "F;1;;01.01.2021;01.02.2021\nF;1;;01.03.2021\nF;2;;01.01.2021")
    make(office.build, "staging.runs", "meta.source_files").db.execute(
        """delete from staging.runs where well = '2';
        update staging.runs set stopped_at = null;
        update meta.source_files set rows_read = 9"""
    )
    assert len(offenders(office.build, "every_row_is_accounted_for")) == 2
    assert len(offenders(office.build, "runs_do_not_overlap")) == 1


def test_rejected_rows_are_mended_through_their_workbook(office):
    office.deliver(
        register="well;started_at;stopped_at;Наработка, ч;Газ\n1;01.01.2021\n"
        "2;31.02.2021;01.04.2021;48;7\n3;32.01.2021",
        acts="well;occurred_at;description;planned\n;01.02.2021;=1+1 <b>;да",
    ).runs()
    path = office.root / "reports" / "rejected-rows.xlsx"
    book = openpyxl.load_workbook(path)
    register, acts = book["register"], book["acts"]
    assert (register["D2"].value, acts["E2"].value, acts["E2"].data_type) == (
        "31.02.2021",
        "=1+1 <b>",
        "s",
    )
    register["D2"], acts["C2"] = "28.02.2021", 1
    book.save(path)

    office.deliver({"mended.xlsx": path.read_bytes()})
    assert office.runs("well, started_at, stated_run_days")[1] == ("2", "2021-02-28", 2)
    assert office.select("condition, value", "staging.run_conditions") == [("Газ", 7)]
    assert office.acts("well, description, planned") == [("1", "=1+1 <b>", True)]
    assert office.rejected("source_file, value") == [("mended.xlsx", "32.01.2021")]


def test_a_workbook_dropped_back_unmended_loads_nothing_new(office):
    faulty = ("F;1;;01.01.2021;01.06.2021", "F;2;;1.1.21;;;;;ШГН", "F;3;;1.1.21;;;;;ЭЦН;5", "F;4")
    runs = office.deliver(a=RUNS + "\n".join(("F;1;;01.02.2021;01.03.2021", *faulty))).runs()
    office.deliver({"back.xlsx": (office.root / "reports" / "rejected-rows.xlsx").read_bytes()})
    assert office.runs() == runs
    assert office.rejected("source_file") == [("back.xlsx",)] * len(faulty)


def test_a_faulty_row_is_rejected_once_until_an_export_mends_it(office):
    export = "well;started_at;stopped_at\n1;01.01.2021;{}\n2;{};01.04.2021\n"
    office.deliver(a=export.format("", "31.02.2021"), b=export.format("1.5.21", "31.02.2021"))
    assert office.rejected("source_file") == [("b.csv",)]
    office.deliver(c=export.format("1.5.21", "28.02.2021")).runs()
    assert office.rejected() == []
    assert not (office.root / "reports" / "rejected-rows.xlsx").exists()


def test_with_no_usable_run_the_message_gives_the_causes(office):
    office.deliver(a="well;started_at\n1;вчера", b="x;y\n1;2")
    with pytest.raises(RunlifeError, match=r"(?s)No runs.*b.csv was refused.*a.csv row 2"):
        office.runs()
    assert (office.root / "reports" / "rejected-rows.xlsx").exists()
