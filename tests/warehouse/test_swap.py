"""Publishing under open connections, and after clients that died."""

import os
import shutil
import stat
from pathlib import Path

import duckdb
import pytest

from pipeline.common.workspace import create_workspace
from pipeline.warehouse import swap
from pipeline.warehouse.database import published_file, waiting_file
from pipeline.warehouse.swap import finish_swap
from tests.warehouse.analyst import analyst, ask_once
from tests.warehouse.publishing import as_runlife_sees, kept, publish, query

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX's links, locks and groups")


def files(workspace):
    found = (path.relative_to(workspace.root) for path in workspace.root.rglob("*.duckdb*"))
    return sorted(path.name for path in found if path.parts[0] != "kept")


AT_REST = ["build.duckdb", "warehouse.duckdb", "warehouse.previous.duckdb"]


def test_the_previous_warehouse_is_kept(workspace):
    assert publish(workspace, 2) == []
    assert query(workspace.warehouse) == [(2,)]
    assert query(workspace.previous_warehouse) == [(1,)]
    assert files(workspace) == AT_REST


def test_work_in_the_previous_warehouse_is_not_overwritten(workspace):
    publish(workspace, 2)
    ask_once(workspace.previous_warehouse, "create table mine as select 7")
    assert "warehouse.previous.duckdb may hold" in publish(workspace, 3)[0]
    assert query(*kept(workspace), "from mine") == [(7,)]


@posix
def test_a_reader_keeps_its_edition(workspace):
    with analyst(workspace.warehouse, read_only=True) as reader:
        assert publish(workspace, 2) == []
        assert reader.ask("from core.runs") == [(1,)]
        assert query(workspace.warehouse) == [(2,)]


@posix
@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("ending", ["closes", "dies"])
def test_a_publication_waits_for_a_writer_and_takes_all_its_work(workspace, version, ending):
    with analyst(workspace.warehouse, version=version) as writer:
        writer.ask("create table mine as select 7 as n")
        publish(workspace, 2)
        assert as_runlife_sees(workspace, "from warehouse.core.runs, mine") == [(2, 7)]
        writer.ask("checkpoint; insert into mine values (8); insert into core.runs values (99)")
        publish(workspace, 3)
        writer.ask("insert into mine values (9)")
        assert finish_swap(workspace) == []
        assert as_runlife_sees(workspace) == [(3,)]
        if ending == "dies":
            writer.die()
    (warning,) = finish_swap(workspace)
    assert published_file(workspace) == workspace.warehouse
    mine = "select list(n order by n), max(edition) from mine, warehouse.core.runs"
    assert ask_once(workspace.warehouse, mine, version=version) == [([7, 8, 9], 3)]
    assert str(*kept(workspace)) in warning
    assert query(*kept(workspace)) == [(1,), (99,)]
    assert files(workspace) == AT_REST[:2]


@posix
def test_a_writer_in_this_process_is_waited_for_too(workspace):
    with duckdb.connect(workspace.warehouse) as db:
        publish(workspace, 2)
        db.execute("create table mine as select 7")
    finish_swap(workspace)
    assert query(workspace.warehouse, "from core.runs, mine") == [(2, 7)]


@posix
def test_no_writer_gets_in_between_the_copy_and_the_swap(workspace, monkeypatch):
    replace, let_in = Path.replace, []

    def try_to_write(source, target):
        if target == workspace.warehouse:
            try:
                let_in.append(ask_once(target, "create table late as select 1"))
            except (SyntaxError, BrokenPipeError):  # The client's silence as it fails.
                let_in.append(False)
        return replace(source, target)

    publish(workspace, 2)
    monkeypatch.setattr(Path, "replace", try_to_write)
    publish(workspace, 3)
    ask_once(workspace.warehouse, "create table mine as select 7")
    publish(workspace, 4)
    assert let_in == [False, False]


@posix
def test_work_in_the_waiting_file_is_kept(workspace):
    with analyst(workspace.warehouse) as writer:
        writer.ask("create table first as select 7")
        publish(workspace, 2)
        ask_once(waiting_file(workspace), "create table second as select 8")
    assert len(finish_swap(workspace)) == 2
    assert query(workspace.warehouse, "from first, core.runs") == [(7, 2)]
    assert query(kept(workspace)[-1], "from second") == [(8,)]


def test_the_log_of_a_deleted_warehouse_is_not_replayed(workspace):
    with analyst(workspace.warehouse) as writer:
        writer.ask("insert into core.runs values (99)")
        writer.die()
    workspace.warehouse.unlink()
    assert "stray.wal" in publish(workspace, 2)[0]
    assert query(workspace.warehouse) == [(2,)]


@pytest.mark.parametrize("suffix", [".wal", ".wal.checkpoint", ".wal.recovery"])
@pytest.mark.parametrize("content", [b"", b"torn"])
def test_a_log_with_nothing_committed_holds_nothing_up(workspace, suffix, content):
    Path(f"{workspace.warehouse}{suffix}").write_bytes(content)
    publish(workspace, 2)
    assert query(workspace.warehouse) == [(2,)]
    assert set(files(workspace)) <= set(AT_REST)


def test_what_duckdb_1_logged_after_a_killed_checkpoint_is_not_lost(workspace):
    with analyst(workspace.warehouse) as writer, pytest.raises(SyntaxError):
        writer.ask("create table mine as select 7; pragma debug_checkpoint_abort = 'before_header'")
        writer.ask("checkpoint")  # The client fails, and gives no answer.
    with analyst(workspace.warehouse, version=1) as writer:
        writer.ask("insert into mine values (8)")
        writer.die()
    with pytest.raises(duckdb.Error, match="checkpoint marker"):
        query(workspace.warehouse)
    assert as_runlife_sees(workspace, "from mine") == [(7,), (8,)]
    publish(workspace, 2)
    assert query(workspace.warehouse, "from core.runs, mine") == [(2, 7), (2, 8)]


def test_a_log_that_cannot_be_replayed_is_kept_and_named(workspace):
    before = workspace.warehouse.read_bytes()
    with analyst(workspace.warehouse) as writer:
        writer.ask("create table mine (n int); checkpoint; insert into mine values (7)")
        writer.die()
    workspace.warehouse.write_bytes(before)
    assert "could not replay" in publish(workspace, 2)[0]
    assert query(workspace.warehouse) == [(2,)]
    assert kept(workspace)[0].with_suffix(".duckdb.wal").stat().st_size > 0


@posix
@pytest.mark.parametrize("own_work", ["select 1", "create table mine as select 7"])
def test_the_file_keeps_its_mode_and_group(workspace, own_work):
    groups = [4242] if os.geteuid() == 0 else os.getgroups()
    group = next((each for each in groups if each != os.getegid()), os.getegid())
    ask_once(workspace.warehouse, own_work)
    os.chown(workspace.warehouse, -1, group)
    workspace.warehouse.chmod(0o660)
    publish(workspace, 2)
    for path in (workspace.warehouse, *workspace.publications.rglob("*.duckdb")):
        assert (stat.S_IMODE(path.stat().st_mode), path.stat().st_gid) == (0o660, group)


@posix
def test_a_question_mark_in_the_path_is_no_obstacle(tmp_path):
    workspace = create_workspace(tmp_path / "why? [*]")
    publish(workspace, 1)
    publish(workspace, 2)
    assert as_runlife_sees(workspace) == [(2,)]


@pytest.fixture
def as_on_windows(workspace, monkeypatch):
    """While the list holds anyone, the warehouse cannot be replaced; under a writer, nor read."""
    holders, replace, copy = [], Path.replace, shutil.copyfile

    def replace_unless_open(source, target):
        if holders and target == workspace.warehouse:
            raise PermissionError(13, "The file is used by another process")
        return replace(source, target)

    def copy_unless_written(source, target, **options):
        if "writer" in holders and source == workspace.warehouse:
            raise PermissionError(13, "The file is used by another process")
        return copy(source, target, **options)

    monkeypatch.setattr(Path, "replace", replace_unless_open)
    monkeypatch.setattr(shutil, "copyfile", copy_unless_written)
    return holders


def test_on_windows_a_writers_tables_stay_and_commands_work_meanwhile(workspace, as_on_windows):
    with analyst(workspace.warehouse) as writer:
        writer.ask("create table mine as select 7")
        as_on_windows.append("writer")
        assert as_runlife_sees(workspace) == [(1,)]
        publish(workspace, 2)
        assert as_runlife_sees(workspace) == [(2,)]
    as_on_windows.clear()
    finish_swap(workspace)
    assert query(workspace.warehouse, "from core.runs, mine") == [(2, 7)]


def test_on_windows_work_in_the_waiting_file_goes_on_while_a_reader_stays(workspace, as_on_windows):
    as_on_windows.append("reader")
    publish(workspace, 2)
    assert query(workspace.warehouse) == [(1,)]
    ask_once(waiting_file(workspace), "create table mine as select 7")
    publish(workspace, 3)
    as_on_windows.clear()
    finish_swap(workspace)
    assert query(workspace.warehouse, "from core.runs, mine") == [(3, 7)]


def test_a_build_whose_swap_failed_is_never_published(workspace, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    with analyst(workspace.warehouse):
        publish(workspace, 2)
    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(swap, "carry_over", full_disk)
        publish(workspace, 3)
    finish_swap(workspace)
    assert query(workspace.warehouse) == [(2,)]


@posix
def test_a_link_of_the_users_own_is_not_replaced_in_silence(workspace, tmp_path):
    workspace.warehouse.symlink_to(workspace.warehouse.rename(tmp_path / "shared.duckdb"))
    assert "shared.duckdb. It is now a file" in publish(workspace, 2)[0]


@pytest.fixture
def dated(workspace):
    """The newest publication under a dated name, as format 1 left it."""
    return Path(
        shutil.copy(workspace.warehouse, workspace.root / "warehouse-20250103-060000.duckdb")
    )


def link_to(dated, workspace):
    workspace.kept_warehouses.mkdir()
    workspace.warehouse.rename(workspace.kept_warehouses / "warehouse-20250103-055959.duckdb")
    workspace.warehouse.symlink_to(dated.name)


@posix
@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("stays", [False, True])
def test_format_1s_link_becomes_a_file_with_nothing_lost(workspace, dated, version, stays):
    link_to(dated, workspace)
    with analyst(workspace.warehouse, version=version) as writer:
        writer.ask("create table mine as select 7 as n")
        if stays:
            publish(workspace, 2)
        writer.ask("insert into mine values (8)")
        writer.die()
    publish(workspace, 3)
    assert query(workspace.warehouse, "from warehouse.core.runs, mine") == [(3, 7), (3, 8)]
    assert not workspace.warehouse.is_symlink()
    assert files(workspace) == AT_REST[:2]


@posix
def test_format_1s_link_stays_while_a_writer_from_before_it_lives(workspace, dated):
    with analyst(workspace.warehouse) as writer:
        link_to(dated, workspace)
        publish(workspace, 2)
        writer.ask("create table mine as select 7")
        assert workspace.warehouse.is_symlink()
    finish_swap(workspace)
    assert query(workspace.warehouse) == [(2,)]
    assert query(kept(workspace)[0], "from mine") == [(7,)]


@pytest.mark.parametrize("worked_in", ["usual", "dated"])
def test_format_1s_dated_name_on_windows_is_given_up(workspace, dated, worked_in):
    workspace.waiting_name_file.write_text(dated.name)
    ask_once(
        dated if worked_in == "dated" else workspace.warehouse, "create table mine as select 7"
    )
    assert published_file(workspace) == dated
    publish(workspace, 2)
    assert query(workspace.warehouse, "from core.runs, mine") == [(2, 7)]
    assert files(workspace) == AT_REST[:2]
