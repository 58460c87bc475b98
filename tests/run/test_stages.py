"""The shape of the one graph of steps."""

from pipeline.common.shipped import SQL_DIR
from pipeline.run.stages import STAGES
from pipeline.warehouse import dictionary
from pipeline.warehouse.steps import sql_steps
from tests.support import GRAPH


def test_every_query_is_a_step_and_every_step_leads_to_a_described_table():
    assert {each.name for each in sql_steps("staging", "core", "marts")} <= {
        each.name for each in GRAPH.steps
    }
    assert set(GRAPH.steps_for(dictionary.tables())) == set(GRAPH.steps)


def test_each_description_is_named_after_its_table():
    paths = {table.path: name for name, table in dictionary.tables().items()}
    assert paths.keys() == set(SQL_DIR.glob("*/**/*.toml"))
    assert [name for path, name in paths.items() if path.stem != name.split(".")[1]] == []


def test_no_step_reads_from_a_later_stage():
    made = set()
    for stage in STAGES:
        made |= {table for step in stage.steps for table in step.makes}
        assert {table for step in stage.steps for table in step.reads} <= made, stage.name


def test_data_flows_from_staging_through_core_to_the_marts():
    for schema, later in (("staging.", ("core.", "marts.")), ("core.", ("marts.",))):
        steps = GRAPH.steps_for(name for name in dictionary.tables() if name.startswith(schema))
        assert [table for step in steps for table in step.reads if table.startswith(later)] == []
