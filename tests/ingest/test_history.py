"""What later rows do to earlier ones. Each well of a test is a case of its own."""

from collections import defaultdict

from tests.support import offenders

RUNS = "well;started_at;stopped_at;stop_reason;motor_serial;run_days\n"
ACTS = "act_no;well;occurred_at;restored_at;description\n"
WELLS = RUNS + "".join(f"{well};01.01.2020\n" for well in range(1, 10))


def by_well(rows):
    wells = defaultdict(list)
    for well, *rest in rows:
        wells[well].append(tuple(rest))
    return wells


def test_a_later_delivery_corrects_runs(office):
    office.deliver(
        b=RUNS
        + """1;10.01.2021;;;;20
        2;10.01.2021;01.03.2021;R=0
        3;10.01.2021;01.03.2021;R=0
        4;10.01.2021;01.06.2021
        5;10.01.2021
        6;10.01.2021;;;A
        7;10.01.2021;01.02.2021
        7;05.02.2021;01.03.2021
        8;10.01.2021
        9;10.01.2021"""
    )
    office.deliver(
        a=RUNS
        + """1;10.01.2021;01.03.2021;ГТМ
        2;10.01.2021
        3;10.01.2021;05.03.2021;прочее
        4;01.05.2021;01.06.2021
        5;08.01.2021
        6;20.01.2021;;;B
        7;10.01.2021;01.04.2021
        8;10.01.2021;10.01.2021
        9;01.05.2021"""
    )
    assert by_well(office.runs("well, started_at, stopped_at, stop_kind, stated_run_days")) == {
        "1": [("2021-01-10", "2021-03-01", "planned", None)],
        "2": [("2021-01-10", "2021-03-01", "failure", None)],
        "3": [("2021-01-10", "2021-03-05", None, None)],
        "4": [("2021-05-01", "2021-06-01", None, None)],
        "5": [("2021-01-08", None, None, None)],
        "6": [("2021-01-10", "2021-01-20", None, None), ("2021-01-20", None, None, None)],
        "7": [("2021-01-10", "2021-04-01", None, None)],
        "8": [("2021-01-10", "2021-01-10", None, None)],
        "9": [("2021-05-01", None, None, None)],
    }
    assert office.rejected("source_file, source_row, reason_code") == [
        ("b.csv", 9, "overlapping_run")
    ]
    changed = "well, column_name, old_value, new_value, old_source_file, source_file"
    assert office.select(
        changed, "meta.corrections", "where well in ('2', '3', '5') order by all"
    ) == [
        ("3", "stop_reason", "R=0", "прочее", "b.csv", "a.csv"),
        ("3", "stopped_at", "2021-03-01 00:00:00", "2021-03-05 00:00:00", "b.csv", "a.csv"),
        ("5", "started_at", "2021-01-10 00:00:00", "2021-01-08 00:00:00", "b.csv", "a.csv"),
    ]
    assert offenders(office.build, "every_row_is_accounted_for") == []


def test_a_list_of_new_starts_ends_the_runs_before_them(office):
    office.deliver(january=RUNS + "1;10.01.2021", june=RUNS + "1;10.06.2021")
    assert office.runs() == [("1", "2021-01-10", "2021-06-10"), ("1", "2021-06-10", None)]


def test_files_that_arrive_together_are_ordered_by_their_dates(office):
    office.deliver(
        a=RUNS + "1;01.01.2021;05.02.2021\n2;01.03.2021",
        z=RUNS + "1;01.01.2021;01.02.2021\n3;01.01.2201",
    )
    assert office.runs()[0] == ("1", "2021-01-01", "2021-02-05")
    assert office.select("source_file", "meta.source_files") == [("z.csv",), ("a.csv",)]


def test_a_later_delivery_corrects_acts_and_keeps_their_keys(office):
    office.deliver(
        register=WELLS,
        first=ACTS
        + """7;1;01.02.2021;02.02.2021;draft
        7;2;01.02.2021;;this year
        ;3;01.02.2021 10:00;;draft
        б/н;4;01.02.2021;;trip
        б/н;4;01.02.2021;;cable
        ;5;01.02.2021;;wear
        ;8;01.02.2021;;trip
        1;6;01.02.2021;;february
        1;6;01.03.2021;;march
        ;7;01.02.2021;;trip
        ;7;01.02.2021;;cable""",
    )
    keys = office.acts("well, act_key")
    office.deliver(
        second=ACTS
        + """007;1;03.02.2021;;final
        7;2;01.02.2022;;next year
        ;3;01.02.2021 10:00;;final
        ;4;01.02.2021;;cable
        9;5;01.02.2021;;wear
        10;8;01.02.2021;;wear
        1;6;01.03.2021;;march, final
        ;7;01.02.2021;;trip
        ;7;01.02.2021;;cable, final"""
    )
    assert by_well(office.acts()) == {
        "1": [("2021-02-03", "final")],
        "2": [("2021-02-01", "this year"), ("2022-02-01", "next year")],
        "3": [("2021-02-01 10:00", "final")],
        "4": [("2021-02-01", "cable"), ("2021-02-01", "trip")],
        "5": [("2021-02-01", "wear")],
        "8": [("2021-02-01", "wear"), ("2021-02-01", "trip")],
        "6": [("2021-02-01", "february"), ("2021-03-01", "march, final")],
        "7": [("2021-02-01", "cable, final"), ("2021-02-01", "trip")],
    }
    assert [key for key in office.acts("well, act_key") if key in keys] == keys
    assert len({key for _, key in keys}) == len(keys)


def test_a_blank_never_erases_a_restoration(office):
    office.deliver(register=WELLS, a=ACTS + "1;1;01.02.2021;02.02.2021 08:30;x")
    office.deliver(a=ACTS + "1;1;01.02.2021;;y")
    assert office.acts("restored_at, restored_has_time, occurred_has_time, description") == [
        ("2021-02-02 08:30", True, False, "y")
    ]


def test_a_combined_table_gives_each_stop_one_act(office):
    header = "well;started_at;stopped_at;Причина отказа;Заключение\n"
    office.deliver(a=header + "1;01.01.2021;01.02.2021;;клин\n1;05.02.2021;;;в норме\n")
    office.deliver(b=header + "1;01.01.2021;02.02.2021;соли;\n2;01.01.2021;01.03.2021;ГТМ;")
    assert office.acts("own_run_id, occurred_at, cause_text, description, planned") == [
        (1, "2021-02-02", "соли", "клин", False),
        (3, "2021-03-01", "ГТМ", None, True),
    ]


def test_the_latest_review_of_an_act_stands(office):
    header = "well;occurred_at;review_component;review_mode;act_key\n"
    office.deliver(register=WELLS, one=header + "1;;pump;seized;a\n1;;cable;;b\n1;;motor;;c")
    office.deliver(two=header + "1;;motor;;a\n1;;;;b", three=header + "1;;;;a")
    assert office.select("act_key, component, mode", "staging.review_decisions") == [
        ("a", "motor", None),
        ("b", "cable", None),
        ("c", "motor", None),
    ]
    assert offenders(office.build, "every_row_is_accounted_for") == []


def test_conditions_and_readings_wide_or_long(office):
    office.deliver(
        register=WELLS,
        wide="Скв.;Дата;Температура ПЭД;Вибрация\n1;01.02.2021;90;4\n1;02.02.2021;;\n77;1.2.21;1;1",
    )
    office.deliver(
        long="well;date;parameter;value\n1;01.02.2021;Вибрация;5\n1;01.02.2021;Изоляция, кОм;500"
        "\n1;01.02.2021;Ток;31"
    )
    assert office.select("well, temperature_c", "staging.well_conditions") == [("1", 90)]
    assert office.select("parameter, value", "staging.readings") == [
        ("insulation_mohm", 0.5),
        ("vibration_mm_s", 5),
        ("Ток", 31),
    ]
    assert office.rejected() == [(3, "missing_value"), (4, "unknown_well")]
    assert offenders(office.build, "every_row_is_accounted_for") == []
