"""Tables that are no register, each used for what it is; and outcomes without a reason."""

from datetime import date, timedelta

import pytest

from tests.ingest.support import typed, xlsx
from tests.support import offenders

RUNS = "well,started_at,stopped_at,stop_reason\n"
LOG = "Well,Date,Event,Reason\n"
HISTORY = "well, started_at, stopped_at, outcome", "core.runs", "order by run_id"
OF_MONTHS = "marts.reliability_indices", "where level = 'company' and period_kind = 'month'"


def test_a_log_of_states_goes_on_from_file_to_file(office):
    office.deliver(
        first=LOG + "1,2021-01-10 08:00,Start,\n1,2021-03-01 10:00,Stop,power dip\n"
        "1,2021-03-01 14:00,Start,\n2,2021-02-01,Start,"
    )
    office.deliver(
        second=LOG + "1,2021-06-01,Stop,R=0\n1,2021-06-09,Start,\n"
        "2,2021-07-01,Stop,frac\n2,2021-02-01,Start,"
    )
    assert office.select(*HISTORY) == [
        ("1", "2021-01-10 08:00", "2021-06-01", "failed"),
        ("1", "2021-06-09", None, "running"),
        ("2", "2021-02-01", "2021-07-01", "pulled"),
    ]
    assert office.acts("occurred_at, restored_at") == [("2021-03-01 10:00", "2021-03-01 14:00")]
    assert office.questions() == offenders(office.build, "every_row_is_accounted_for") == []


def test_where_pulls_are_logged_a_long_stop_without_one_is_a_restart(office):
    events = "01-09,Install|01-10,Start|03-01,Stop|03-09,Start|06-01,Failed|06-04,Pull|06-09,Start"
    office.deliver(log=LOG + "\n".join(f"1,2021-{each}," for each in events.split("|")))
    assert office.runs("started_at, stopped_at, pulled_at, stop_kind") == [
        ("2021-01-10", "2021-06-01", "2021-06-04", "failure"),
        ("2021-06-09", None, None, None),
    ]
    assert office.acts("occurred_at, restored_at") == [("2021-03-01", "2021-03-09")]


def test_a_log_of_states_as_spans(office):
    spans = ("01-10,2021-05-01,Running", "05-01,2021-05-09,Failed", "05-09,2021-08-01,Running",
             "08-01,2021-08-05,Frac", "08-05,,Running")  # fmt: skip
    office.deliver(log="Well,From,To,State\n" + "\n".join(f"1,2021-{each}" for each in spans))
    assert office.select("stopped_at, outcome", *HISTORY[1:]) == [
        ("2021-05-01", "failed"),
        ("2021-08-01", "pulled"),
        (None, "running"),
    ]


@pytest.mark.parametrize("date", ["Дата отказа", "Дата"])
def test_the_state_of_an_act_makes_no_log_of_states(office, date):
    acts = f"Скв.,{date},Описание,Статус\n1,01.03.2021,клин,в работе\n1,01.05.2021,R=0,в работе"
    office.deliver(a=RUNS + "1,2021-01-10,,", b=acts)
    assert (len(office.runs()), len(office.acts())) == (1, 2)


def test_a_list_of_wells_ends_an_idle_run_on_its_last_known_day(office):
    listed = "Фонд на {}\nСкважина,Состояние\n1,в работе\n2,{}\n3,в накоплении"
    office.deliver(
        register=RUNS + "1,2021-01-10,,\n2,2021-01-10,,\n3,2021-01-10,,",
        may=listed.format("01.05.2021", "в работе"),
        july=listed.format("1 июля 2021 г.", "в бездействии"),
    )
    assert office.runs("stopped_at, stop_kind") == [
        (None, None),
        ("2021-05-01", "planned"),
        (None, None),
    ]
    assert office.questions() == offenders(office.build, "every_row_is_accounted_for") == []
    assert office.deliver(august=listed.format("01.08.2021", "в работе")).runs("stopped_at")[1] == (
        None,
    )


def test_a_list_that_gives_ages_gives_starts(office):
    office.deliver(
        {"фонд 2021-05-01.csv": "Скв.,Состояние,Наработка\n1,в работе,30\n2,в работе,400"}
    )
    assert office.runs() == [("1", "2021-04-01", None), ("2", "2020-03-27", None)]


def test_acts_with_lengths_are_runs_only_where_no_register_has_them(office):
    office.deliver(acts="Скв.,Дата отказа,Наработка,Заключение\n1,01.05.2021,30,клин")
    assert office.runs() == [("1", "2021-04-01", "2021-05-01")]
    office.deliver(register=RUNS + "1,2021-03-29,2021-05-01,R=0")
    assert (office.runs(), len(office.acts())) == ([("1", "2021-03-29", "2021-05-01")], 1)


@pytest.mark.parametrize(
    "stated",
    [
        "Скважина,Месяц,Отработано часов\n1,02.2021,336\n1,03.2021,744",
        "Pozo,Año,Mes,Días trabajados\n1,2021,febrero,14\n1,2021,marzo,31",
        "Well,Date,Hours down\n"
        + "\n".join(f"1,2021-02-{day:02},{24 * (day % 2)}" for day in range(1, 29))
        + "\n1,2021-03-05,0",
    ],
    ids=["hours", "days", "daily downtime"],
)
def test_stated_time_replaces_that_from_dates(office, stated):
    office.configure("observation_start = 2021-01-01").deliver(
        register=RUNS + "1,2021-01-01,2021-05-01,R=0",
        stops="Well,Failure date,Restored\n1,2021-03-05,2021-03-06\n1,2021-04-05,2021-04-07",
        stated=stated,
    )
    # March's stop is within the stated time; April has only its dates.
    days = office.select("operating_days", OF_MONTHS[0], f"{OF_MONTHS[1]} order by period_start")
    assert days[:4] == [(31,), (14,), (31,), (28,)]


def test_a_job_gives_its_cost_to_the_failure_before_it(office):
    office.deliver(
        register=RUNS + "1,2021-01-10,2021-05-01,R=0\n1,2021-05-09,,",
        jobs="Скв.,Начало,Окончание,Вид ремонта,Стоимость\n"
        "1,03.05.2021,08.05.2021,смена ЭЦН,700\n1,03.09.2020,08.09.2020,ГРП,9000",
    )
    assert office.select("repair_cost", "work.event_times") == [(700,)]
    assert len(office.runs()) == 2


def test_a_stop_with_a_length(office):
    office.deliver(
        a=RUNS + "1,2021-01-10,,", b='Скв.,Дата остановки,"Простой, ч"\n1,01.03.2021 10:00,2.5'
    )
    assert office.acts("restored_at") == [("2021-03-01 12:30",)]


def test_a_table_of_no_known_kind_spoils_no_other(office):
    tests = [["Well", "Date", "Choke"], [1, "01.03.2021", 12]]
    runs = [["Well", "Started"], [1, "10.01.2021"]]
    office.deliver({"a.xlsx": xlsx(sheets={"Both": [*tests, [], *runs], "Tests": tests})})
    assert (len(office.runs()), office.questions(), office.rejected()) == (1, [], [])
    assert ["no column started_at" in warning for warning in office.build.warnings] == [True] * 2
    assert offenders(office.build, "every_row_is_accounted_for") == []


def test_the_order_in_which_columns_decide_an_outcome(office):
    office.deliver(
        a="""Well,Started,Failed,Pulled,Reason,Status,Failure flag
        1,2021-01-10,2021-05-01,2021-05-05,frac,Failed,1
        2,2021-01-10,2021-05-01,2021-05-05,other,Pulled,1
        3,2021-01-10,2021-05-01,2021-05-05,other,,0
        4,2021-01-10,,2021-05-05,other,,
        5,2021-01-10,2021-05-01,2021-05-05,other,,
        6,2021-01-10,,2021-05-05,R=0,Pulled,0
        7,2021-01-10,,2021-05-05,,Failed,0"""
    )
    assert office.runs("stop_kind") == [("planned",)] * 4 + [("failure",)] * 3


def test_the_state_of_the_well_today_is_no_outcome_of_its_past_runs(office):
    office.deliver(
        a="""Well,Started,Stopped,Well status
        1,2021-01-10,2021-05-01,Active
        1,2021-05-10,,Active
        2,2021-01-10,2021-06-01,Shut in
        2,2021-06-10,2021-09-01,Shut in"""
    )
    assert office.runs("stopped_at, stop_kind") == [
        ("2021-05-01", None), (None, None), ("2021-06-01", None), ("2021-09-01", None),
    ]  # fmt: skip


def test_a_length_in_hours_under_a_bare_header(office):
    rows = (f"{well},2021-01-01,2021-04-11,R=0,2400" for well in range(3))
    office.deliver(a="\n".join(["Well,Started,Stopped,Reason,Runtime", *rows]))
    assert office.runs("stated_run_days") == [(100,)] * 3


@pytest.mark.parametrize(
    "empty",
    [
        "0",
        "00.01.1900",
        "1900-01-00",
        "30.12.1899",
        "1/1/1753",
        "1970-01-01",
        "01.01.2100",
        "00:00:00",
    ],
)
def test_placeholders_for_an_empty_date(empty):
    assert "stopped_at" not in typed(f"Well;Started;Stopped\n1;14.02.2021;{empty}")[0]


def test_a_section_keeps_its_serial_number_and_its_dates():
    header = [
        ["Скв.", "Пуск", "Подъем", "Кабель", None, "Гарантия", None],
        [None, None, None, "Зав. №", "Изготовитель", "Начало", "Окончание"],
    ]
    row = [1, "14.02.2021", None, 77, "Кабельщик", "14.02.2021", "14.02.2022"]
    assert list(typed(xlsx([*header, row]))[0]) == ["well", "started_at"]


@pytest.mark.parametrize(("is_a_copy", "kinds"), [(False, ["register"] * 2), (True, ["register"])])
def test_a_short_list_of_headers_adds_to_the_shipped_one_and_a_copy_replaces_it(
    office, is_a_copy, kinds
):
    shipped = office.deliver(a="Скв.,Пуск\n1,14.02.2021").build.workspace.code_lists.path(
        "headers.csv"
    )
    others = [
        line for line in shipped.read_text("utf-8").splitlines() if not line.startswith("well,")
    ]
    (office.root / "data").mkdir()
    own = [*(others if is_a_copy else ["column,headers"]), "well,Объект"]
    (office.root / "data" / "headers.csv").write_text("\n".join(own), "utf-8")
    office.deliver(b="Объект,Пуск\n2,14.02.2021")
    assert office.select("kind", "meta.source_sheets") == [(kind,) for kind in kinds]


def test_settings_that_match_nothing_are_named(office):
    office.configure(
        'columns = {"Объект" = "well", "Лишний" = "pad"}\n'
        'stop_reasons = {"По фонду" = "planned", "Небывалая" = "planned", "" = "planned"}'
    ).deliver(a="объект,Пуск,Остановка,Причина остановки\n1,14.02.2021,14.05.2021,по фонду")
    assert [warning.split('"')[1] for warning in office.build.warnings] == ["Лишний", "Небывалая"]


def test_runs_side_by_side_in_a_row(office):
    office.deliver(
        a="""Well,Start 1,Stop 1,Reason 1,Start 2,Stop 2,Reason 2,Zone
        1,2021-01-10,2021-05-01,R=0,2021-05-10,,,A
        2,2021-02-10,,,,,,B"""
    )
    assert office.select(*HISTORY) == [
        ("1", "2021-01-10", "2021-05-01", "failed"),
        ("1", "2021-05-10", None, "running"),
        ("2", "2021-02-10", None, "running"),
    ]
    assert office.select("value", "core.run_attributes") == [("A",), ("A",), ("B",)]
    assert offenders(office.build, "every_row_is_accounted_for") == []


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Failure", ("F", "S", "")),
        ("Outcome", ("F", "C", "C")),
        ("Falla", ("S", "N", "N")),
        ("Censored", ("0", "1", "1")),
        ("Отказ,ГТМ", ("+,", ",+", ",")),
        ("Причина остановки", ("Отказ", "Отказ не подтвердился", "")),
        ("Причина остановки,Отказов", ("клин,1", "ГТМ,1", ",1")),
        ("Причина", ("Клин", "Перевод под закачку воды", "")),
    ],
)
def test_ways_to_mark_a_failure_a_pull_and_a_running_unit(office, header, cells):
    dates = "1,10.01.2021,01.05.2021", "1,10.05.2021,01.09.2021", "1,10.09.2021,"
    rows = (f"{each},{cell}" for each, cell in zip(dates, cells, strict=True))
    office.deliver(a="\n".join([f"Скв.,Пуск,Дата остановки,{header}", *rows]))
    assert office.select("outcome", *HISTORY[1:]) == [("failed",), ("pulled",), ("running",)]
    assert office.questions() == office.rejected() == []


def test_a_stopped_unit_with_no_stop_date_ends_after_its_length_and_is_named(office):
    office.deliver(
        a="Скв.,Пуск,Остановка,Наработка,Состояние\n1,01.01.2021,,100,остановлена\n"
        "2,01.01.2021,,400,в работе\n3,01.01.2021,01.03.2022,,отказ"
    )
    assert office.runs("stopped_at") == [("2021-04-11",), (None,), ("2022-03-01",)]
    assert "such as 1 in a.csv" in office.build.warnings[0]
    assert office.select("observed_from", "core.observation") == [("2022-03-01",)]


def test_a_later_list_of_idle_wells_does_not_change_the_past(office):
    office.deliver(
        a=RUNS + "1,2021-01-10,,\n2,2021-01-10,2021-03-01,R=0\n2,2022-02-01,,",
        b="Well,Status,As of\n1,Shut in,2022-01-01\n2,Producing,2022-01-01",
    )
    assert office.select("outcome", *HISTORY[1:])[0] == ("pulled",)
    office.deliver().build.requested_as_of = date(2021, 6, 30)
    assert office.select("outcome", *HISTORY[1:])[0] == ("running",)


def test_a_stop_over_midnight_under_one_date():
    (stop,) = typed("Скв.;Дата;Время остановки;Время запуска\n1;01.03.2021;22:00;02:00")
    assert stop["restored_at"] - stop["occurred_at"] == timedelta(hours=4)


@pytest.mark.parametrize(
    ("stated", "hours"),
    [
        ("Well,Month,Uptime\n1,2021-01,100\n1,2021-02,95", []),
        ("Pozo,Fecha,Días trabajados\n1,01/01/2021,31\n1,01/02/2021,10", [744, 240]),
        ("Скв.,Дата,Время работы\n1,01.01.2021,22\n1,01.02.2021,20", [528, 480]),
    ],
    ids=["perhaps per cent", "the order of a date", "days"],
)
def test_operating_time_with_no_unit(office, stated, hours):
    office.deliver(a=RUNS + "1,2021-01-01,,", b=stated)
    assert office.select("operating_hours", "staging.operating_time") == [(each,) for each in hours]


def test_a_field_with_and_without_accents_is_asked_about(office):
    office.deliver(
        a="Campo,Pozo,Arranque,Falla\nCaño Limón,7,10.01.2021,01.05.2021\nCano Limon,7,10.05.2021,"
    )
    assert office.questions("assumption") == [("the same field",)]
    assert len(set(office.runs("field"))) == 1
    assert len(set(office.answer("different fields").runs("field"))) == 2
