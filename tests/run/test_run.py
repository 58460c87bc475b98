import shutil

import duckdb
import pytest

from pipeline.common.errors import RunlifeError
from pipeline.common.files import replacing
from pipeline.common.workspace import Workspace
from pipeline.run import publish
from pipeline.run.lock import locked
from pipeline.warehouse import swap
from pipeline.warehouse.checks import Check
from tests.cli import query, runlife, table_digests
from tests.run.short_job import LATE_ROW, REGISTER, shorten
from tests.warehouse.analyst import analyst, ask_once


def reports(root):
    return sorted(path.name for path in (root / "reports").glob("*.pdf"))


def as_of(root):
    return query(root, "select as_of::varchar from meta.build")[0][0]


def test_an_empty_inbox_says_what_to_put_there(root):
    (root / "inbox" / "register.csv").unlink()
    answer = runlife("run", root)
    assert answer.status == 1
    assert str(root / "inbox") in answer.err
    assert "register" in answer.err
    status = runlife("status", root).out
    assert "nothing published" in status
    assert "Open problems: 1\n* The last run failed: The inbox is empty." in status


def test_a_refused_file_gives_status_3_and_the_rest_is_published(root):
    (root / "inbox" / "notes.xlsx").write_bytes(b"PK\x03\x04 cut short")
    answer = runlife("run", root)
    assert answer.status == 3
    assert "notes.xlsx" in answer.err
    assert "notes.xlsx" in runlife("status", root).out
    assert query(root, "select count(*) from core.runs") == [(3,)]
    assert reports(root) == ["annual-2024-en.pdf"]


@pytest.mark.parametrize(("blocking", "status", "runs"), [(True, 1, 3), (False, 0, 4)])
def test_a_blocking_check_keeps_a_build_back_and_a_warning_does_not(
    root, monkeypatch, blocking, status, runs
):
    offenders = "select 'well ' || well as problem from core.runs where well = '3'"
    check = Check("two_wells", blocking, "There are two wells.", offenders)
    shorten(monkeypatch.setattr, [check])
    assert runlife("run", root).status == 0
    (root / "inbox" / "register.csv").write_text(REGISTER + LATE_ROW)
    answer = runlife("run", root)
    assert answer.status == status
    assert query(root, "select count(*) from core.runs") == [(runs,)]
    assert (root / "reports" / "annual-2024-en.pdf").read_text() == f"{runs} runs"
    for told in (answer.err, runlife("status", root).out):
        assert "There are two wells.\n  - well 3" in told


def test_a_report_that_fails_leaves_the_warehouse_published(root, monkeypatch):
    def without_pango(*_, **__):
        raise RunlifeError("Install Pango.")

    monkeypatch.setattr(publish, "write_report", without_pango)
    answer = runlife("run", root)
    assert answer.status == 0
    assert "Install Pango." in answer.err
    assert "Install Pango." in runlife("status", root).out
    assert as_of(root) == "2025-02-10"


def test_a_second_run_at_once_is_refused(root):
    with locked(Workspace(root)):
        answer = runlife("run", root)
    assert answer.status == 1
    assert "Another run" in answer.err


def test_a_missed_month_does_not_move_the_warehouse_back(root):
    assert runlife("run", root, "--month", "2025-02").status == 0
    assert (as_of(root), reports(root)) == ("2025-02-28", ["monthly-2025-02-en.pdf"])
    assert runlife("run", root, "--month", "2024-12").status == 0
    assert as_of(root) == "2025-02-28"
    assert reports(root)[:2] == ["annual-2024-en.pdf", "monthly-2024-12-en.pdf"]


def test_a_moved_workspace_rebuilds_an_equal_warehouse_from_its_archive(root, tmp_path):
    runlife("run", root, "--no-report")
    (root / "inbox" / "register.csv").write_text(REGISTER.replace("02-10", "02-11") + LATE_ROW)
    runlife("run", root, "--no-report")
    before = table_digests(root)
    moved = root.rename(tmp_path / "it's перенесён")
    for folder in ("inbox", ".runlife"):
        shutil.rmtree(moved / folder)
    for warehouse in moved.glob("*.duckdb"):
        warehouse.unlink()
    assert runlife("run", moved, "--no-report").status == 0
    assert table_digests(moved) == before
    assert reports(moved) == []


def test_an_analysts_table_survives_a_run(root):
    runlife("run", root)
    with duckdb.connect(root / "warehouse.duckdb") as db:
        db.execute("create table marts.mine as select well from core.runs where well = '2'")
    assert runlife("run", root).status == 0
    assert query(root, "from marts.mine") == [("2",)]


def test_under_a_writer_the_run_says_that_it_waits_and_the_next_command_ends_that(
    root, mailbox, monkeypatch
):
    monkeypatch.setattr(swap, "SECONDS_TO_WAIT", 0)
    runlife("run", root, "--no-report")
    (root / "inbox" / "register.csv").write_text(REGISTER + LATE_ROW)
    count = "select count(*) from core.runs"
    with analyst(root / "warehouse.duckdb") as writer:
        ran, asked = runlife("run", root), runlife("sql", root, count)
        assert (ran.status, asked.out.split()[1]) == (0, "4")
        for told in (ran.err, asked.err, runlife("status", root).out, mailbox[-1].get_content()):
            assert "still holds the earlier figures" in told
        writer.ask("create table mine as select 7")
    status = runlife("status", root).out
    assert "earlier figures" not in status and "is kept as" in status
    assert ask_once(root / "warehouse.duckdb", f"select ({count}), * from mine") == [(4, 7)]


def test_an_as_of_date_in_the_future_does_not_outlive_its_run(root):
    assert "lies in the future" in runlife("run", root, "--as-of", "2052-02-28").err
    assert runlife("run", root, "--month", "2025-02").status == 0
    assert as_of(root) == "2025-02-28"


def test_a_linked_folder_of_the_inbox_is_watched(root, tmp_path):
    (tmp_path / "share").mkdir()
    (root / "inbox" / "field").symlink_to(tmp_path / "share")
    (tmp_path / "share" / "back").symlink_to(root / "inbox")
    runlife("run", root)
    (root / "inbox" / "half.crdownload").touch()
    assert "inbox has changed" not in runlife("status", root).out
    (tmp_path / "share" / "more.csv").write_text(REGISTER)
    assert "inbox has changed" in runlife("status", root).out


def test_a_run_leaves_the_draft_of_another_command_alone(root):
    with replacing(root / "export" / "core.runs.csv") as draft:
        draft.write_text("rows")
        assert runlife("run", root).status == 0
    assert (root / "export" / "core.runs.csv").read_text() == "rows"


def test_a_workspace_whose_path_has_a_question_mark(root):
    moved = root.rename(root.with_name("which? [1]"))
    assert [runlife(command, moved).status for command in ("run", "run", "export")] == [0, 0, 0]
    assert as_of(moved) == "2025-02-10"


def test_a_field_is_found_with_either_yo_by_commands_and_settings(root):
    (root / "inbox" / "register.csv").write_text(REGISTER.replace("North", "Берёзовое"), "utf-8")
    (root / "runlife.toml").write_text(
        '[field_observation_start]\n"березовое" = 2024-02-01', "utf-8"
    )
    runlife("run", root)
    assert query(root, "select observed_from::date::text from core.observation") == [
        ("2024-02-01",)
    ]
    assert (
        "Берёзовое" in runlife("explain", root, "saifi", "--year", 2025, "--field", "Березовое").out
    )


def test_a_newer_format_is_refused_untouched(root):
    (root / "workspace.json").write_text('{"format": 99}')
    before = sorted(root.rglob("*"))
    answer = runlife("run", root)
    assert answer.status == 1
    assert "format 99" in answer.err
    assert sorted(root.rglob("*")) == before


@pytest.mark.parametrize(
    "options",
    [("--as-of", "31.12.2025"), ("--month", "2025-13"), ("--month", "9000-01"), ("--fast",)],
)
def test_a_wrong_call_gives_status_2(root, options):
    assert runlife("run", root, *options).status == 2
