"""Steps that start early on a second thread, and private tables that are dropped early."""

import threading
from contextlib import closing

import pytest

from pipeline.common.errors import RunlifeError
from pipeline.warehouse.graph import Graph
from pipeline.warehouse.scheduler import Scheduler
from pipeline.warehouse.steps import scalar, step
from tests.support import from_inbox


@step("work.numbers")
def numbers():
    return [{"number": number} for number in range(5)]


def summing(name, before):
    def compute(total=scalar("select sum(number) from work.numbers")):
        before()
        return [{"total": total, "thread": threading.get_ident()}]

    compute.__name__ = name
    return step(f"work.{name}", in_background=True)(compute)


def test_a_started_step_is_awaited_and_a_waiting_one_is_taken_over(tmp_path):
    began, release, here = threading.Event(), threading.Event(), threading.get_ident()
    slow = summing("slow", lambda: (began.set(), release.wait(30)))
    waiting = summing("waiting", release.set)
    build = from_inbox(tmp_path)
    with closing(Scheduler(Graph([numbers, waiting, slow]), build)) as scheduler:
        scheduler.make(["work.numbers"])
        assert began.wait(30)
        scheduler.make(["work.waiting", "work.slow"])
    query = "select total, thread = ? from work.{}"
    assert build.db.execute(query.format("waiting"), [here]).fetchall() == [(10, True)]
    assert build.db.execute(query.format("slow"), [here]).fetchall() == [(10, False)]


def test_a_fault_on_the_second_thread_is_raised_in_the_steps_own_turn(tmp_path):
    began = threading.Event()

    def fail():
        began.set()
        raise RunlifeError("no such limit")

    graph = Graph([numbers, summing("faulty", fail)])
    with closing(Scheduler(graph, from_inbox(tmp_path))) as scheduler:
        scheduler.make(["work.numbers"])
        assert began.wait(30)
        with pytest.raises(RunlifeError, match="no such limit"):
            scheduler.make(["work.faulty"])


def test_a_private_table_is_dropped_after_its_last_reader(tmp_path):
    build = from_inbox(tmp_path)
    is_there = "select count(*) from duckdb_tables() where table_name = 'numbers'"
    graph = Graph([numbers, summing("first", list), summing("second", list)])
    with closing(Scheduler(graph, build)) as scheduler:
        scheduler.make(["work.first"])
        assert build.value(is_there) == 1
        scheduler.make(["work.second"])
        assert build.value(is_there) == 0
