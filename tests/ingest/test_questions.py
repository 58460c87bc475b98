"""Each doubt becomes a question, and each answer gives the reading that it names."""

import io
import json
import re
import sys

import openpyxl
import pytest

from pipeline.ingest.questions import OPTIONS, chosen_option, label, question_key
from tests.cli import query, runlife
from tests.ingest.support import xlsx
from tests.report.reading import Report
from tests.support import offenders

CLEAN = "Well,Start date,Stop date,Stop reason\n9,2021-01-15,2021-09-20,failure\n9,2021-09-25,,"
OUTCOMES = "outcome, count(*)", "core.runs", "where well <> '9' group by 1"


def table(header, *rows, wells=(1, 2, 3, 4)):
    """The rows for each well, with its number in place of {}."""
    return "\n".join([header, *(row.replace("{}", str(well)) for well in wells for row in rows)])


FAILED_AND_RUNNING = {"failed": 4, "running": 4}
# The file, the subject of its question, the answer, and the outcomes that follow.
DOUBTS = {
    "an unknown date and no stop": (
        table("Well,Started,Ceased,Reason", "{},2021-01-15,2021-0{}-28,R=0", "{},2021-06-15,,"),
        "Ceased",
        "the stop date",
        FAILED_AND_RUNNING,
    ),
    "serial numbers of days": (
        table("Скв.,Пуск,Дата выбытия,Причина остановки", "{},44260,4446{},клин"),
        "Дата выбытия",
        "дата остановки",
        {"failed": 4},
    ),
    "a bare date": (
        table("Скв.,Пуск,Дата,Причина остановки", "{},14.02.2021,1{}.05.2021,ГТМ"),
        "Дата",
        "stopped_at",
        {"pulled": 4},
    ),
    "an unknown date before the pull": (
        table(
            "Well,Started,Died,Pulled",
            "{},2021-01-15,2021-05-1{},2021-06-01",
            "{},2021-06-15,,2021-09-0{}",
        ),
        "Died",
        "the failure date",
        {"failed": 4, "pulled": 4},
    ),
    "an unknown date after the failure": (
        table(
            "Well,Started,Failed,Sacado",
            "{},2021-01-15,2021-05-01,2021-05-1{}",
            "{},2021-06-15,,2021-09-1{}",
        ),
        "Sacado",
        "the pull date",
        {"failed": 4, "pulled": 4},
    ),
    "two columns alike": (
        table("Well,Started,Started,Reason", "{},2021-01-15,2021-05-1{},failure"),
        "Started (2)",
        "the stop date",
        {"failed": 4},
    ),
    "the well": (
        table("Asset,Started,Stopped,Reason", "K{},2021-01-15,2021-05-1{},upsizing"),
        "",
        "Asset",
        {"pulled": 4},
    ),
    "the order of a date": (
        table("Well,Started,Stopped,Reason", "{},0{}/11/2021,01/12/2021,failure"),
        "",
        "the day first",
        {"failed": 4},
    ),
    "a decimal mark": (
        table("Well;Started;Depth", "{};2021-01-15;1,25{}"),
        "",
        "the comma marks thousands",
        {"running": 4},
    ),
    "lives of hours": (
        table("Well,Start date,Stop date,Reason", "{},2021-01-15 08:00,2021-01-15 1{}:00,R=0"),
        "",
        "a register of runs",
        {"failed": 4},
    ),
    "starts alone": (
        table("Well,Start date", "{},2021-01-15", "{},2021-06-15"),
        "",
        "a log of jobs",
        {},
    ),
    "spans of something else": (
        table("Скв.,Дата начала,Дата окончания,Реагент", "{},01.01.2021,30.09.2021,Азол"),
        "",
        "leave the table out",
        {},
    ),
    "jobs with no type": (
        table(
            "Well,Start date,End date,Description",
            "{},2021-09-01,2021-09-20,Replace ESP",
            wells=[1],
        ),
        "",
        "a log of jobs",
        {},
    ),
    "lengths in hours with no start": (
        table("Скв.,Дата отказа,Наработка,Причина остановки", "{},2{}.11.2021,10344,клин"),
        "Наработка",
        "the run's length in hours",
        {"failed": 4},
    ),
    "wells with zeros for their last figures": (
        table("API,Started", "42301300000000,2021-01-1{}", wells=(1, 2))
        + "\n42301312340000,2021-01-15",
        "",
        "set_aside",
        {"running": 1},
    ),
    "a placeholder": (
        table("Well,Started,Stopped,Reason", "{},2021-01-15,2021-05-01,R=0", "{},2021-06-15,TBD,"),
        "TBD",
        "there is no date: the cell is blank",
        FAILED_AND_RUNNING,
    ),
    "a far date as a placeholder": (
        table(
            "Well,Started,Stopped,Reason",
            "{},2021-01-15,2021-05-01,R=0",
            "{},2021-06-15,2050-01-01,",
        ),
        "2050-01-01",
        "no_date",
        FAILED_AND_RUNNING,
    ),
    "the export's date as a stop": (
        table(
            "Well,Started,Stopped,Reason",
            "{},2021-01-15,2021-05-01,R=0",
            "{},2021-06-15,2021-12-31,",
        ),
        "",
        "these units are still running",
        FAILED_AND_RUNNING,
    ),
    "the reason of the run before": (
        table("Well,Started,Failed,Reason", "{},2021-01-15,2021-05-01,frac", "{},2021-06-15,,R=0"),
        "Reason",
        "ignore",
        FAILED_AND_RUNNING,
    ),
    "a flag": (
        table(
            "Well,Started,Stopped,Evt", "{},2021-01-15,2021-05-0{},1", "{},2021-06-15,2021-11-0{},0"
        ),
        "Evt",
        "yes or 1 marks a failure",
        {"failed": 4, "pulled": 4},
    ),
    "codes of outcomes": (
        table(
            "Well,Started,Stopped,Cd",
            "{},2021-01-15,2021-05-0{},F",
            "{},2021-05-15,2021-09-0{},P",
            "{},2021-10-15,,R",
        ),
        "Cd",
        "the run's outcome",
        {"failed": 8, "running": 4},
    ),
    "a field under an unknown header": (
        table(
            "Zone,Well,Started,Stopped,Reason",
            "N,{},2021-01-15,2021-09-01,R=0",
            "S,{},2021-03-15,,",
        ),
        "Zone",
        "the field",
        FAILED_AND_RUNNING,
    ),
    "runs that overlap": (
        table("Well,Started,Stopped,Reason", "{},2021-01-15,2021-09-01,R=0", "{},2021-03-15,,"),
        "overlaps",
        "leave the table out",
        {},
    ),
    "running units with no start": (
        table("Well,Stopped,Run days,Reason", "{},2021-09-01,100,R=0", "{},,20,"),
        "running",
        "set these rows aside and read the rest",
        {"failed": 4},
    ),
    "a meter of hours": (
        table("Well,Started,Stopped,Runtime,Reason", "{},2021-01-15,2021-05-0{},4100{},R=0"),
        "Runtime",
        "ignore",
        {"failed": 4},
    ),
    "rounded wells": (
        table("API,Started", "4.2E+13,2021-01-1{}", wells=(1, 2)) + "\n7,2021-01-15",
        "",
        "set_aside",
        {"running": 1},
    ),
    "an unknown state": (
        table(
            "Well,Date,Status", "{},2021-01-1{},Start", "{},2021-05-1{},WO9", "{},2021-06-1{},Start"
        ),
        "WO9",
        "a planned pull",
        {"pulled": 4, "running": 4},
    ),
    "sheets that are fields": (
        xlsx(
            sheets={
                name: [["Well", "Started"], [7, f"1{len(name)}.02.2021"]]
                for name in ("Oak", "Pine")
            }
        ),
        "",
        "each sheet is a field",
        {"running": 2},
    ),
}


@pytest.mark.parametrize("doubt", DOUBTS)
def test_a_doubt_keeps_its_file_out_until_it_is_answered(office, doubt):
    content, subject, answer, outcomes = DOUBTS[doubt]
    office.deliver(clean=CLEAN, doubtful=content)
    assert office.questions("subject, keeps_file_out") == [(subject, True)]
    assert list(office.refusals()) == ["doubtful.csv"]
    assert office.select(*OUTCOMES) == []

    office.answer(answer)
    # The codes are asked about next, as stop reasons.
    further = [("F", 4, False), ("P", 4, False)] if subject == "Cd" else []
    assert (office.questions(), office.refusals()) == (further, {})
    assert dict(office.select(*OUTCOMES)) == outcomes
    assert offenders(office.build, "every_row_is_accounted_for") == []
    assert (office.root / "reports" / "questions.xlsx").exists() == bool(further)


QUIET = {
    "the export's date": table("Well,Started,Printed", "{},2021-01-1{},2021-12-31"),
    "a date of manufacture": table("Well,Started,Built", "{},2021-01-15,2020-0{}-15"),
    "a teardown": table(
        "Well,Started,Failed,Opened", "{},2021-01-15,2021-05-0{},2021-07-0{}", "{},2021-08-01,,"
    ),
    "a warranty": table(
        "Well,Started,Failed,Covered",
        "{},2021-01-15,2021-05-0{},2022-01-1{}",
        "{},2021-08-01,,2022-08-0{}",
    ),
    "a unit that failed at once": table(
        "Well,Started,Stopped,Reason", "1,2021-01-15 08:00,2021-01-15 12:00,R=0", wells=[1]
    ),
    "fields that are alike": table(
        "Field,Well,Started,Stopped,Reason",
        "Northgate,{},2021-01-15,2021-09-01,R=0",
        "North,{},2021-03-15,,",
        "В-Лесное,{},2021-03-15,,",
        "З-Лесное,{},2021-03-15,,",
    ),
}


@pytest.mark.parametrize("name", QUIET)
def test_good_records_raise_no_question(office, name):
    office.deliver(clean=CLEAN, other=QUIET[name])
    assert (office.questions(), office.refusals(), office.rejected()) == ([], {}, [])


def test_an_answer_holds_for_the_next_file_of_the_layout_and_can_be_changed(office):
    header = "Well,Started,Ceased,Reason"
    office.deliver(may=table(header, "{},2021-01-15,2021-05-1{},R=0")).answer("the stop date")
    workbook = office.root / "inbox" / "questions.xlsx"
    book = openpyxl.load_workbook(workbook)
    workbook.unlink()
    office.deliver(june=table(header, "{},2021-01-15,2021-06-1{},R=0", wells=(5, 6)))
    assert (office.questions(), len(office.runs("stopped_at"))) == ([], 6)

    book.worksheets[0]["F2"] = "the pull date"
    book.save(workbook)
    assert office.deliver().runs("count(pulled_at) over ()")[0] == (6,)


def test_rows_inside_other_runs_are_asked_about(office):
    office.deliver(clean=CLEAN, log="Well,Start date,Stop date\n9,2021-05-01,2021-05-11")
    assert office.questions() == [("", 1, True)]
    office.answer("a log of stops with a restart")
    assert office.acts("occurred_at, restored_at") == [("2021-05-01", "2021-05-11")]
    assert len(office.runs()) == 2


def test_every_unknown_reason_is_asked_about_by_count_and_the_figures_go_on(office):
    reasons = ["=код 1", *["код 2"] * 3, *(f"код {n}" for n in range(3, 12)), "", ""]
    lines = (f"{well},2021-01-15,2021-05-01,{reason}" for well, reason in enumerate(reasons, 10))
    office.deliver(a="\n".join([CLEAN, *lines]))
    asked = office.questions()
    assert (asked[:3], len(asked)) == (
        [("код 2", 3, False), ("(blank)", 2, False), ("=код 1", 1, False)],
        12,
    )
    assert dict(office.select(*OUTCOMES)) == {"failed": 15}

    sheet = openpyxl.load_workbook(office.root / "reports" / "questions.xlsx").worksheets[0]
    assert [cell.value for cell in sheet[2]][:3] == ["a.csv", "", "код 2"]
    assert (sheet["E2"].value, sheet["J2"].value) == (
        3,
        "row 7: 13 | 2021-01-15 | 2021-05-01 | код 2",
    )
    assert sheet["C4"].data_type == "s"
    assert "F2" in sheet.data_validations.dataValidation[0].sqref

    office.answer("a planned pull", "плановый подъём", "undecided")
    assert dict(office.select(*OUTCOMES)) == {"failed": 10, "pulled": 5}
    assert len(office.questions()) == 9
    office.configure('[stop_reasons]\n"код 2" = "failure"').deliver()
    assert dict(office.select(*OUTCOMES)) == {"failed": 13, "pulled": 2}


def test_a_bad_answer_is_refused_by_its_cell(office):
    office.deliver(a=f"{CLEAN}\n1,2021-01-15,2021-05-01,код 1\n2,2021-01-15,2021-05-01,код 2")
    office.answer("a failure", "perhaps")
    assert "cell F3: 'perhaps' is not an answer" in office.refusals()["questions.xlsx"]
    assert len(office.questions()) == 2
    assert office.answer("a failure", "a failure").refusals() == {}


def test_an_answer_that_names_no_header_is_refused_by_its_cell(office):
    office.deliver(a=DOUBTS["the well"][0]).answer("Unit")
    assert "questions.xlsx, sheet 'Questions', cell F2: 'Unit'" in office.refusals()["a.csv"]
    assert len(office.answer("Asset").runs()) == 4


def test_stored_answers_keep_their_keys_and_meanings():
    # The first 12 figures of `printf 'гф' | sha256sum`.
    assert question_key("reason", "ГФ") == "reason-78289a94ec92"
    for topic, options in OPTIONS.items():
        assert [chosen_option(topic, label(option)) for option in options] == list(options)


def test_a_file_that_format_1_accepted_keeps_its_reading_until_the_answer(office):
    office.deliver(old=DOUBTS["an unknown date before the pull"][0])
    index = office.root / "archive" / "index.json"
    entries = json.loads(index.read_text())
    index.write_text(
        json.dumps([{k: v for k, v in e.items() if k != "established"} for e in entries])
    )
    (office.root / "workspace.json").write_text('{"format": 1}')

    office.deliver()
    assert office.questions("subject, assumption")[0] == (
        "Died",
        "ignore the column",
    )
    assert dict(office.select(*OUTCOMES)) == {"failed": 8}
    assert json.loads((office.root / "workspace.json").read_text()) == {"format": 2}
    assert dict(office.answer("the failure date").select(*OUTCOMES)) == {"failed": 4, "pulled": 4}


def test_check_asks_on_the_spot_and_the_run_goes_by_the_answer(office, monkeypatch):
    office.configure('language = "ru"\ncolumns."Объект" = "well"\nreading.settle_seconds = 0')
    office.drop("clean.csv", CLEAN)
    path = office.drop("new.csv", DOUBTS["an unknown date and no stop"][0] + "\n5,вчера,,")
    refused = runlife("run", office.root, "--no-report")
    assert refused.status == 3
    for text in ("Вопросов без ответа: 1", "«Объект» из [columns]", "Start date → started_at"):
        assert text in refused.err
    assert "Что это за даты?" in runlife("status", office.root).out

    monkeypatch.setattr(sys, "stdin", io.StringIO("99\n3\n"))
    checked = runlife("check", path, "--ask")
    assert (checked.status, "Ceased → stopped_at" in checked.out) == (0, True)
    assert "В ячейке не дата" in checked.out
    assert runlife("run", office.root, "--no-report").status == 0
    counts = """select rows_read, rows_kept, rows_rejected, rows_duplicate, rows_not_data
                from meta.source_files where source_file = 'new.csv'"""
    shown = re.findall(r"\d+", next(t for t in checked.out.splitlines() if t.startswith("Строки")))
    assert query(office.root, counts) == [tuple(map(int, shown))] == [(10, 8, 1, 0, 1)]


def test_the_report_names_what_was_assumed(office):
    office.configure("").drop("a.csv", f"{CLEAN}\n1,2021-01-15,2021-05-01,=код 1")
    assert runlife("run", office.root).status == 0
    report = Report([office.root / "reports" / "annual-2021-en.pdf"])
    assert report.says("1 question about the records is open")
    annex = openpyxl.load_workbook(office.root / "reports" / "annual-2021-en.xlsx")
    file, question, rows, assumed = list(annex["Open questions"].values)[1]
    assert (file, "=код 1" in question, rows, assumed[:9]) == ("a.csv", True, 1, "a failure")


def test_check_sees_the_rest_of_the_inbox_as_the_run_will(office):
    office.configure("").drop("register.csv", CLEAN)
    path = office.drop("acts.csv", "Well,Failure date\n9,2021-05-01\n8,2021-05-01")
    assert "1 kept + 1 rejected" in runlife("check", path).out
    assert office.deliver().rejected() == [(3, "unknown_well")]
