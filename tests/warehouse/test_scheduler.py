"""Steps that start early on a second thread."""

import threading

import pytest

from pipeline.common.errors import RunlifeError
from pipeline.warehouse.build import Step
from pipeline.warehouse.scheduler import Ahead
from tests.support import from_inbox


@pytest.fixture
def build(tmp_path):
    build = from_inbox(tmp_path)
    build.store_query("work.numbers", "from range(5) as numbers(number)")
    return build


@pytest.fixture
def ahead(build):
    ahead = Ahead(build)
    yield ahead
    ahead.stop()


def summing(name, before):
    def compute(build):
        before()
        total = build.value("select sum(number) from work.numbers")
        return {f"work.{name}": [{"total": total, "thread": threading.get_ident()}]}

    return Step(name, (f"work.{name}",), ("work.numbers",), compute, runs_ahead=True)


def test_a_started_step_is_awaited_and_a_waiting_one_is_taken_over(build, ahead):
    began, release, here = threading.Event(), threading.Event(), threading.get_ident()
    slow = summing("slow", lambda: (began.set(), release.wait(30)))
    waiting = summing("waiting", release.set)
    ahead.start(slow)
    ahead.start(waiting)
    assert began.wait(30)
    ahead.run(waiting)
    ahead.run(slow)
    query = "select total, thread = ? from work.{}"
    assert build.db.execute(query.format("waiting"), [here]).fetchall() == [(10, True)]
    assert build.db.execute(query.format("slow"), [here]).fetchall() == [(10, False)]


def test_a_fault_on_the_second_thread_is_raised_in_the_steps_own_turn(ahead):
    began = threading.Event()

    def fail():
        began.set()
        raise RunlifeError("no such limit")

    step = summing("faulty", fail)
    ahead.start(step)
    assert began.wait(30)
    with pytest.raises(RunlifeError, match="no such limit"):
        ahead.run(step)
