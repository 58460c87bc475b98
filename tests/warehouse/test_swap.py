import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

from pipeline.common.workspace import create_workspace
from pipeline.warehouse.carry_over import carry_over
from pipeline.warehouse.database import (
    create_database,
    open_published,
    open_read_only,
    published_file,
)
from pipeline.warehouse.swap import swap_in

ANALYST = """
import sys, duckdb
db = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
for line in sys.stdin:
    print(db.execute(line).fetchall(), flush=True)
db.close()
"""


@pytest.fixture
def workspace(tmp_path):
    workspace = create_workspace(tmp_path / "it's ws")
    publish(workspace, 1)
    return workspace


def publish(workspace, edition):
    built = workspace.state / "build" / "warehouse.duckdb"
    built.parent.mkdir(parents=True, exist_ok=True)
    with create_database(built) as db:
        db.execute("create table core.runs as select ?::integer as edition", [edition])
        old = published_file(workspace)
        left_behind = carry_over(db, old) if old else []
    return *swap_in(workspace, built, keep_old=bool(left_behind)), left_behind


def query(path, sql="from core.runs"):
    with duckdb.connect(path, read_only=True) as db:
        return db.execute(sql).fetchall()


@contextmanager
def analyst(path, read_only=False):
    """Another process with the file open; yields it, with an `ask` function."""
    call = [sys.executable, "-c", ANALYST, str(path), str(read_only)]
    with subprocess.Popen(
        call, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:

        def ask(sql):
            print(sql, file=process.stdin, flush=True)
            return process.stdout.readline().strip()

        process.ask = ask
        assert ask("select 1") == "[(1,)]"
        yield process


def kept(workspace):
    (path,) = workspace.kept_warehouses.glob("*.duckdb")
    return path


def test_the_previous_warehouse_is_kept(workspace):
    assert publish(workspace, 2) == (workspace.warehouse, [], [])
    assert query(workspace.warehouse) == [(2,)]
    assert query(workspace.previous_warehouse) == [(1,)]


def test_a_reader_keeps_its_edition(workspace):
    with analyst(workspace.warehouse, read_only=True) as reader:
        assert publish(workspace, 2)[1] == []
        assert reader.ask("from core.runs") == "[(1,)]"
        assert query(workspace.warehouse) == [(2,)]


def test_a_writer_that_outlives_two_swaps_cannot_touch_the_new_file(workspace):
    with analyst(workspace.warehouse) as writer:
        _, warnings, _ = publish(workspace, 2)
        assert "reconnect" in warnings[0]
        writer.ask("insert into core.runs values (99)")
        assert query(workspace.warehouse) == [(2,)]
        publish(workspace, 3)
        writer.ask("checkpoint; insert into core.runs values (98)")
        assert query(workspace.warehouse) == [(3,)]
    assert writer.returncode == 0
    assert query(kept(workspace)) == [(1,), (99,), (98,)]
    publish(workspace, 4)
    assert not workspace.warehouse.is_symlink()
    assert sorted(path.name for path in workspace.root.glob("*.duckdb")) == [
        "warehouse.duckdb",
        "warehouse.previous.duckdb",
    ]
    assert query(workspace.previous_warehouse) == [(3,)]


@pytest.mark.parametrize("ending", ["closes", "dies_before", "dies_after"])
def test_work_that_is_only_in_the_log_survives(workspace, ending):
    with analyst(workspace.warehouse) as writer:
        writer.ask("create table mine as select 7; insert into core.runs values (99)")
        if ending == "dies_before":
            writer.kill()
            writer.wait()
        publish(workspace, 2)
        if ending == "dies_after":
            writer.kill()
    assert query(workspace.warehouse, "from core.runs, mine") == [(2, 7)]
    assert query(kept(workspace)) == [(1,), (99,)]


def test_the_warehouse_can_be_read_while_a_writer_holds_it(workspace):
    with analyst(workspace.warehouse), open_published(workspace) as db:
        assert db.execute("from core.runs").fetchall() == [(1,)]


def test_an_analysts_objects_are_carried_from_run_to_run(workspace):
    with duckdb.connect(workspace.warehouse) as db:
        db.execute(
            """create schema "моя"; create type mood as enum ('ok');
            create table "моя"."z;""p" (id integer primary key, m mood);
            create table "моя".a (id integer references "моя"."z;""p" (id));
            insert into "моя"."z;""p" values (5, 'ok'); insert into "моя".a values (5);
            create macro twice(x, times := 2) as x * times;
            create view marts.mine as select twice(edition) + id from core.runs, "моя".a"""
        )
    assert publish(workspace, 2)[2] == []
    assert publish(workspace, 3)[1:] == ([], [])
    assert query(workspace.warehouse, "from marts.mine") == [(11,)]


def test_a_damaged_warehouse_is_replaced_and_kept(workspace):
    workspace.warehouse.write_bytes(b"not a database" * 1000)
    assert "cannot be read" in publish(workspace, 2)[2][0]
    assert query(workspace.warehouse) == [(2,)]
    assert kept(workspace).read_bytes().startswith(b"not a database")


def test_the_log_of_a_deleted_warehouse_is_not_replayed(workspace):
    with analyst(workspace.warehouse) as writer:
        writer.ask("insert into core.runs values (99)")
        writer.kill()
    workspace.warehouse.unlink()
    publish(workspace, 2)
    assert query(workspace.warehouse) == [(2,)]


def test_where_an_open_file_cannot_be_replaced_the_name_is_dated(workspace, monkeypatch):
    replace = Path.replace

    def as_on_windows(source, target):
        if target == workspace.warehouse:
            raise PermissionError(13, "The file is used by another process")
        return replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", as_on_windows)
        published, warnings, _ = publish(workspace, 2)
    assert published.name in warnings[0]
    assert query(workspace.warehouse) == [(1,)]
    with open_read_only(published_file(workspace)) as db:
        assert db.execute("from core.runs").fetchall() == [(2,)]
    assert publish(workspace, 3)[0] == published_file(workspace) == workspace.warehouse
    assert not published.exists()
