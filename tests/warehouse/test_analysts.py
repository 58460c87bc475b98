"""The published warehouse as an analyst meets it."""

import csv
import io
import sys

import duckdb
import pytest

from pipeline.common.shipped import SQL_DIR
from pipeline.warehouse import dictionary
from tests.cli import python, query, runlife
from tests.reference_docs import current_pages
from tests.warehouse.analyst import OLD_DUCKDB, ask_once

OLD_CLIENT = """
import sys
sys.path.insert(0, sys.argv[1])
import duckdb
db = duckdb.connect(sys.argv[2], read_only=True)
tables = db.sql("select schema_name || '.' || table_name from duckdb_tables()").fetchall()
print(duckdb.__version__[0], sum(len(db.execute(f"from {name}").fetchall()) for (name,) in tables))
print(db.sql(sys.argv[3]).fetchall())
"""
HEAVY_IMPORTS = """
import sys
from pipeline.cli import main
try:
    main()
except SystemExit as ended:
    heavy = {"dagster", "scipy", "weasyprint", "pandas", "sklearn"}
    print(ended.code, sorted(heavy & set(sys.modules)))
"""


def test_the_warehouse_holds_what_the_dictionary_says(demo):
    found = query(
        demo,
        """select schema_name || '.' || table_name, any_value(t.comment),
               list((column_name, data_type, c.comment) order by column_index)
           from duckdb_tables() as t join duckdb_columns() as c
               using (database_name, schema_name, table_name)
           group by all""",
    )
    assert {name: (comment, columns) for name, comment, columns in found} == {
        name: (table.comment, [(each.name, each.sql_type, each.comment) for each in table.columns])
        for name, table in dictionary.tables().items()
    }


def test_the_generated_docs_are_current():
    stale = [path.name for path, text in current_pages() if path.read_text("utf-8") != text]
    assert not stale, "run `make docs`"


@pytest.mark.parametrize(
    "example", sorted((SQL_DIR / "examples").glob("*.sql")), ids=lambda path: path.stem
)
def test_each_example_query_has_an_answer(demo, example):
    assert query(demo, example.read_text("utf-8"))


def test_a_duckdb_1_client_reads_every_table_and_the_macros(demo):
    if not OLD_DUCKDB.exists():
        pytest.skip("`make test` installs DuckDB 1.x")
    macros = "select survival('company', 'all', 365), remaining_life('company', 'all', 9)"
    answer = python(OLD_CLIENT, OLD_DUCKDB, demo / "warehouse.duckdb", macros)
    counts = " + ".join(f"(select count(*) from {name})" for name in dictionary.tables())
    [(rows,)] = query(demo, f"select {counts}")
    assert answer.out.splitlines() == [f"1 {rows}", str(query(demo, macros))], answer.err


def test_sql_gives_csv_when_piped_and_keeps_text_as_text(demo):
    answer = runlife("sql", demo, "select 'Южное, \"1\"' as a, '=1+1' as b, -2 as c, null as d")
    assert list(csv.reader(io.StringIO(answer.out))) == [
        ["a", "b", "c", "d"],
        ['Южное, "1"', "'=1+1", "-2", ""],
    ]


@pytest.mark.parametrize(
    ("sql", "cause"),
    [("delete from core.runs", "read-only"), ("from core.run", '"runs"'), (" ", "empty")],
)
def test_sql_refuses_writes_and_explains_slips(demo, sql, cause):
    answer = runlife("sql", demo, sql)
    assert answer.status == 2
    assert cause in answer.err


@pytest.mark.parametrize("file_format", ["parquet", "csv"])
def test_export_writes_every_mart_whole(demo, tmp_path, file_format):
    assert runlife("export", demo, "--format", file_format, "--to", tmp_path).status == 0
    names = {name for name in dictionary.tables() if name.startswith(("core.", "marts."))}
    assert {path.stem for path in tmp_path.iterdir()} == names
    totals = "select count(*), sum(failures), max(key) from {}"
    exported = tmp_path / f"marts.reliability_indices.{file_format}"
    assert duckdb.connect().execute(totals.format(f"'{exported}'")).fetchall() == query(
        demo, totals.format("marts.reliability_indices")
    )


def test_export_goes_past_a_broken_view_and_its_csv_is_safe_in_a_spreadsheet(workspace):
    ask_once(
        workspace.warehouse,
        """create table t as select 1 as n; create view marts.a_broken as from t; drop table t;
        create table marts.names as
            select -2 as n, unnest(['a;=2+2;b', '=1', 'Южное; 2']) as name""",
    )
    answer = runlife("export", workspace.root, "--format", "csv")
    assert (answer.status, "marts.a_broken is not exported" in answer.err) == (0, True)
    exported = (workspace.root / "export" / "marts.names.csv").read_text("utf-8")
    assert exported.startswith("\ufeffn,name")
    for text in (exported, runlife("sql", workspace.root, "from marts.names").out):
        lines = text.splitlines()[1:]
        assert list(csv.reader(lines)) == [["-2", "a;'=2+2;b"], ["-2", "'=1"], ["-2", "Южное; 2"]]
        assert '"Южное; 2"' in text
        assert not [
            cell for row in csv.reader(lines, delimiter=";") for cell in row if cell[0] == "="
        ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251", "cp866"])
def test_a_query_on_standard_input_in_any_usual_encoding(workspace, monkeypatch, encoding):
    content = "select count(*), 'Южное' as field from core.runs".encode(encoding)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content), "ascii"))
    assert runlife("sql", workspace.root, "-").out.splitlines()[1] == "1,Южное"


def test_help_and_sql_import_nothing_heavy(demo):
    for arguments in (["--help"], ["sql", demo, "select count(*) from core.runs"]):
        assert python(HEAVY_IMPORTS, *arguments).out.splitlines()[-1] == "0 []"
