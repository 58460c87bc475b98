import json
import re

import duckdb
import pytest

from pipeline.common.shipped import SQL_DIR
from pipeline.settings import Settings, each_setting
from pipeline.warehouse.graph import Graph
from pipeline.warehouse.steps import scalar, setting, step, tables_read
from tests.support import from_inbox


def test_every_setting_named_in_sql_exists():
    known = {key for key, _, _ in each_setting(Settings())}
    named = {
        key
        for path in SQL_DIR.rglob("*.sql")
        for key in re.findall(r"setting\('([^']*)'\)", path.read_text("utf-8"))
    }
    assert named
    assert named <= known


def test_tables_in_comments_and_texts_are_not_inputs():
    query = "-- like core.runs\nselect 'see meta.build' from core.events join work.known_acts"
    assert tables_read(query) == ("core.events", "work.known_acts")


def test_a_table_is_an_input_however_its_name_is_written():
    query = """from "core"."runs", CORE.Events, meta . build /* marts.spares */"""
    assert tables_read(query) == ("core.runs", "core.events", "meta.build")


def qualified_tables(node):
    if isinstance(node, dict) and node.get("type") == "BASE_TABLE" and node["schema_name"]:
        yield f"{node['schema_name']}.{node['table_name']}"
    if isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from qualified_tables(child)


def test_the_inputs_of_each_query_are_those_that_duckdbs_parser_finds():
    with duckdb.connect() as db:
        # The explorer's queries are no steps, and have marks to be filled in.
        for path in set(SQL_DIR.glob("*/*/*.sql")) - set(SQL_DIR.glob("queries/explore/*")):
            query = path.read_text("utf-8")
            tree = json.loads(db.execute("select json_serialize_sql(?)", [query]).fetchone()[0])
            assert set(tables_read(query)) == set(qualified_tables(tree["statements"])), path


def test_a_step_is_handed_what_it_declares_and_reads_the_tables_of_its_queries(tmp_path):
    numbers = step("work.numbers")(lambda: [{"number": 4}, {"number": 6}])

    @step("work.scaled")
    def scaled(
        total=scalar("select sum(number) from work.numbers"), days=setting("rules.premature_days")
    ):
        return [{"total": total, "days": days}]

    build = from_inbox(tmp_path)
    Graph([scaled, numbers]).make(build, "work.scaled")
    assert scaled.reads == ("work.numbers",)
    assert build.db.execute("select total, days from work.scaled").fetchall() == [(10, 180)]


def test_a_step_cannot_read_an_undeclared_table_through_a_query_that_it_returns(tmp_path):
    @step("work.copy")
    def copy():
        return "from work.numbers"

    build = from_inbox(tmp_path)
    build.store_query("work.numbers", "from range(3)")
    with pytest.raises(ValueError, match=r"copy reads work\.numbers undeclared"):
        Graph([copy]).make(build, "work.copy")
