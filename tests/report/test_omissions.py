"""A report never explains by the records what a fault has left out."""

from contextlib import contextmanager

import pytest

from pipeline.common.workspace import Workspace
from pipeline.report import render
from pipeline.report.wording import Words
from pipeline.warehouse import dictionary
from tests.report.fleets import ordinary
from tests.support import GRAPH

STEPS = GRAPH.steps_for(GRAPH.maker)
OPTIONAL = [step for step in STEPS if step.optional_in and step.published]
# They give way to other sentences, which are true of any fleet.
NEUTRAL = (
    "finding.",
    "action.",
    "column.",
    "unit.",
    "cause.",
    "mode.",
    "caveat.",
    "tie.",
    "chart.",
)


@contextmanager
def without(build, step):
    """The step's tables and those that build on them are empty, until the block ends."""
    lost = set(step.makes)
    for each in STEPS:
        if each.optional_in and lost.intersection(each.reads):
            lost.update(each.makes)
    build.db.begin()
    try:
        build.db.execute(
            "create table meta.omitted_tables (table_name text, analysis text, cause text)"
        )
        for table in lost & dictionary.tables().keys():
            build.db.execute(f"delete from {table}")
            row = [table, GRAPH.maker[table].optional_in]
            build.db.execute("insert into meta.omitted_tables values (?, ?, 'A fault.')", row)
        yield
    finally:
        build.db.rollback()


def sentences(build, tmp_path, monkeypatch):
    """Of the yearly report and the brief, by their keys."""
    said, say = {}, Words.__call__

    def recorded(words, key, /, *rows, **values):
        said[key] = say(words, key, *rows, **values)
        return said[key]

    with monkeypatch.context() as patch:
        patch.setattr(Words, "__call__", recorded)
        patch.setattr(render, "html_to_pdf", lambda *_: b"")
        patch.setattr(render, "write_annex", lambda *_: None)
        for month in (None, 12):
            given = Workspace(tmp_path), build.settings, build.db, build.db
            render.render_report(*given, build.as_of.year, month, warn=pytest.fail)
    return said


def test_without_any_one_analysis(tmp_path, monkeypatch):
    build = ordinary()
    whole, untrue = sentences(build, tmp_path, monkeypatch), {}
    assert not any("because of a fault" in text for text in whole.values())
    for step in OPTIONAL:
        with without(build, step):
            said = sentences(build, tmp_path, monkeypatch)
        assert "Left out because of a fault" in said["caveat.omitted"]
        for key in said.keys() - whole.keys():
            if not key.startswith(NEUTRAL) and "because of a fault" not in said[key]:
                untrue[step.name, key] = said[key]
    assert not untrue, "\n".join(map(str, untrue.items()))
