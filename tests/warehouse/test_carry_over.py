"""What analysts make in the warehouse, from run to run."""

import pytest

from pipeline.warehouse.database import create_database
from tests.warehouse.analyst import analyst, ask_once
from tests.warehouse.publishing import as_runlife_sees, kept, publish, query

WORK = """
    create schema work; create schema raw; create schema published; create schema "моя";
    create schema nothing_yet; create schema warehouse;
    create type mood as enum ('ok'); create sequence numbers;
    create table "моя"."z;""p" (id integer primary key default nextval('numbers'), m mood);
    create table "моя".a (id integer references "моя"."z;""p" (id));
    insert into "моя"."z;""p" (m) values ('ok'); insert into "моя".a values (1);
    create table work.tree (
        id int primary key, up int references work.tree (id), g int as (id * 2));
    insert into work.tree values (1, null); insert into work.tree values (2, 1);
    comment on table work.tree is 'Мои'; comment on column work.tree.up is 'Parent';
    create macro z_twice(x, times := 2) as x * times; create macro a_four(x) as z_twice(z_twice(x));
    create view raw.z as select * from core.runs; create view raw.a as from raw.z;
    comment on view raw.a is 'Viewed'; comment on column raw.a.edition is 'Seen';
    create view published.uses as select a_four(edition) + setting(0) as n from raw.a;
    create table checked (n int check (z_twice(n) > 0)); insert into checked values (1);
    create table work.dated (id int primary key, d int default setting(10), g int as (setting(id)));
    create table work.under (id int references work.dated (id));
    create index by_d on work.dated (d);
    insert into work.dated (id) values (1); insert into work.under values (1);
    comment on table work.dated is 'Of ours'; comment on column work.dated.d is 'Then';
    create index by_edition on core.runs (edition);
    copy (select 5 as n) to 'near.csv'; create view near as from 'near.csv';
    attach 'other.duckdb' as other; create table other.t as select 6;
    create view far as from other.t
"""
ANSWERS = {
    "from published.uses": [(15,)],
    "from raw.a": [(3, "new")],
    "select g from work.tree order by id": [(2,), (4,)],
    "select comment from duckdb_tables() where table_name = 'tree'": [("Мои",)],
    "select comment from duckdb_columns() where column_name = 'up'": [("Parent",)],
    "select comment from duckdb_views() where view_name = 'a'": [("Viewed",)],
    "select comment from duckdb_columns() where comment = 'Seen'": [("Seen",)],
    "select index_name from duckdb_indexes() order by 1": [("by_d",), ("by_edition",)],
    "from checked, work.under, work.dated": [(1, 1, 1, 11, 4)],
    "select count(*) from duckdb_tables() where comment = 'Of ours'": [(1,)],
    "select count(*) from duckdb_columns() where comment = 'Then'": [(1,)],
    "select count(*) from duckdb_constraints() where constraint_type = 'FOREIGN KEY'": [(3,)],
    "select count(*) from duckdb_schemas() where schema_name = 'nothing_yet'": [(1,)],
    """insert into "моя"."z;""p" (m) values ('ok') returning id""": [(2,)],
    "from near": [(5,)],
    "attach 'other.duckdb' as other; from far": [(6,)],
    "from warehouse.core.runs": [(3, "new")],
}


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("ending", ["closes", "dies"])
def test_every_kind_of_object_survives(workspace, tmp_path, monkeypatch, version, ending):
    monkeypatch.chdir(tmp_path)
    create_database(tmp_path / "other.duckdb").close()
    with analyst(workspace.warehouse, version=version) as client:
        client.ask(WORK)
        if version == 1:
            client.ask("create view arrow as select list_transform([1], x -> x + 1)")
        if ending == "dies":
            client.die()
    monkeypatch.chdir(workspace.root)
    assert as_runlife_sees(workspace, "from checked") == [(1,)]
    (warning,) = publish(workspace, 2)
    assert "is kept as" in warning
    assert publish(workspace, 3, "alter table core.runs add added text default 'new'") == []
    monkeypatch.chdir(tmp_path)
    with analyst(workspace.warehouse, version=1) as client:
        assert {sql: client.ask(sql) for sql in ANSWERS} == ANSWERS
        assert version == 2 or client.ask("from arrow") == [([2],)]


def test_an_object_that_cannot_stay_costs_only_itself(workspace):
    ask_once(
        workspace.warehouse,
        """create table mine as select 7; create unique index once on core.runs (edition);
        create table marts.PLAN as select 8 as theirs; create view marts.spares as select 9""",
    )
    ours = """insert into core.runs values (2); create table marts.spares as select 1;
        create table marts.plan as select 1 as x; comment on column marts.plan.x is 'Ours.'"""
    lost, _ = publish(workspace, 2, ours)
    assert lost == "Not carried into the new warehouse: core.once, marts.PLAN, marts.spares."
    assert query(workspace.warehouse, "from mine, marts.plan, marts.spares") == [(7, 1, 1)]
    assert query(*kept(workspace), "from marts.plan, marts.spares") == [(8, 9)]


def test_a_foreign_key_to_our_table_costs_only_the_table_that_has_it(workspace):
    ask_once(
        workspace.warehouse,
        """create table mine as select 7; alter table core.runs add primary key (edition);
        create table core.notes (edition int references core.runs (edition))""",
    )
    assert publish(workspace, 2)[0] == "Not carried into the new warehouse: core.notes."
    assert query(workspace.warehouse, "from mine, core.runs") == [(7, 2)]


def test_a_file_that_a_client_upgraded_opens_in_duckdb_1_again(workspace):
    path = str(workspace.warehouse).replace("'", "''")
    upgrade = f"attach '{path}' as w (storage_version 'v1.4.0'); create table w.mine as select 7"
    ask_once(":memory:", upgrade)
    publish(workspace, 2)
    assert ask_once(workspace.warehouse, "from mine, core.runs", version=1) == [(7, 2)]


def test_the_file_does_not_grow_from_run_to_run(workspace):
    ask_once(workspace.warehouse, "create table mine as select 7")
    sizes = []
    for edition in range(2, 7):
        publish(workspace, edition, "create table core.big as select random() from range(300_000)")
        sizes.append(workspace.warehouse.stat().st_size)
    assert max(sizes) < 1.5 * sizes[0]


def test_a_damaged_warehouse_is_replaced_and_kept(workspace):
    workspace.warehouse.write_bytes(b"not a database" * 1000)
    assert "cannot be read" in publish(workspace, 2)[0]
    assert query(workspace.warehouse) == [(2,)]
    assert kept(workspace)[0].read_bytes().startswith(b"not a database")
