import pytest

from pipeline.warehouse.graph import Graph
from pipeline.warehouse.steps import Step


def graph_of(**inputs):
    return Graph(Step(name, (name,), tuple(reads), None) for name, reads in inputs.items())


def test_each_needed_step_comes_once_after_its_inputs():
    graph = graph_of(d="bc", c="a", b="a", a="", unneeded="a")
    assert [step.name for step in graph.steps_for("d")] == ["a", "b", "c", "d"]
    assert [step.name for step in graph.steps_for("d", given={"b", "c"})] == ["d"]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [({"a": "b", "b": "a"}, "cycle of steps: a ← b ← a"), ({"a": "b"}, "no step makes b ← a")],
)
def test_a_broken_graph_names_the_tables(inputs, message):
    with pytest.raises(ValueError, match=message):
        graph_of(**inputs).steps_for("a")


def test_a_table_has_one_maker():
    with pytest.raises(ValueError, match="first and second both make a"):
        Graph(Step(name, ("a",), (), None) for name in ("first", "second"))
