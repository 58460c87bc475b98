"""A run that dies leaves the old publication or the new one, and the next needs no cleaning."""

import signal

import pytest

from tests.cli import python, query, runlife
from tests.run.short_job import LATE_ROW, REGISTER

pytest.importorskip("resource", reason="these faults are made with POSIX calls")

SHORT_JOB = """
import sys
from pipeline.cli import main
from tests.run.short_job import shorten
shorten(setattr)
"""
# A kill leaves the files as they are at that instant. So a copy of the workspace before each
# change to it stands for a kill there, and one run gives them all. The run ends in a real kill.
KILLED_AT_EVERY_CHANGE = (
    SHORT_JOB
    + """
import os, signal, subprocess
from pathlib import Path
root, copies = sys.argv[2], []

def before_change(event, arguments):
    if event in ("os.rename", "os.link", "os.symlink") and root in str(arguments[1]):
        copies.append(f"{root}-killed-{len(copies):02}")
        subprocess.run(["cp", "-a", root, copies[-1]], check=True)
        if Path(arguments[1]).suffix == ".pdf":
            os.kill(os.getpid(), signal.SIGKILL)

sys.addaudithook(before_change)
main()
"""
)
DISK_FULL = (
    SHORT_JOB
    + """
import resource
for most_bytes in (0, 300, 20_000, 500_000):
    resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, resource.RLIM_INFINITY))
    try:
        main()
    except SystemExit as ended:
        print(ended.code)
"""
)
STOPPED_WITHIN_A_QUERY = (
    SHORT_JOB
    + """
import os, signal, threading
from pipeline.run import terminal
stop = signal.Signals[sys.argv.pop()]
# A shell starts its background jobs with Ctrl-C ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)

def endless_query(run):
    # While another thread holds the work, DuckDB acts on a signal only once that work is done.
    run.build.db.execute("set threads = 1")
    threading.Timer(0.2, os.kill, [os.getpid(), stop]).start()
    run.build.db.execute("select sum(hash(range)) from range(100_000_000_000)").fetchall()

terminal.publish = endless_query
main()
"""
)


@pytest.fixture
def root(root):
    """Published with three runs, and a fourth waiting in the inbox."""
    assert runlife("run", root).status == 0
    (root / "inbox" / "register.csv").write_text(REGISTER + LATE_ROW)
    return root


def publication(root):
    [(runs,)] = query(root, "select count(*) from core.runs")
    return runs, (root / "reports" / "annual-2024-en.pdf").read_text()


def assert_the_next_run_recovers(root):
    answer = runlife("run", root)
    assert (answer.status, publication(root)) == (0, (4, "4 runs")), answer.err
    assert not list(root.rglob("*.draft"))
    assert not (root / "kept").exists()
    assert len(list(root.rglob("*.duckdb"))) == 3
    assert query(root, "select count(*) from meta.source_files") == [(2,)]


def test_killed_before_each_change_to_the_workspace(root):
    assert python(KILLED_AT_EVERY_CHANGE, "run", root).status == -signal.SIGKILL
    killed = [*sorted(root.parent.glob("*-killed-*")), root]
    assert len(killed) >= 10
    assert {publication(each) for each in killed} == {(3, "3 runs"), (4, "3 runs")}
    # A run takes seconds, so only every third goes on, from the real kill back.
    for each in killed[::-3]:
        assert_the_next_run_recovers(each)


def test_a_disk_that_is_full_from_the_start_is_mailed_and_shown(root, mailbox):
    python(DISK_FULL.replace("(0, 300, 20_000, 500_000)", "[0]"), "run", root)
    (letter,) = mailbox
    assert "free space" in letter.get_content()
    status = runlife("status", root).out
    assert "nothing published" in status and "free space" in status
    assert_the_next_run_recovers(root)
    assert "free space" not in runlife("status", root).out


def test_the_next_run_mails_that_one_was_killed(root, mailbox):
    kill = SHORT_JOB + "from pipeline.run import terminal\nimport os\n"
    python(kill + "terminal.publish = lambda run: os.kill(os.getpid(), 9)\nmain()", "run", root)
    assert "killed before its end" in runlife("status", root).out
    assert "was killed" in runlife("run", root, "--no-report").err
    (letter,) = mailbox
    assert letter.recipients == ["engineer@example.com"]
    assert "was killed" in letter.get_content()


def test_out_of_disk(root):
    answer = python(DISK_FULL, "run", root)
    assert answer.out.split() == ["1"] * 4, answer.err
    assert "Traceback" not in answer.err
    assert "fault of its own" not in answer.err
    assert publication(root) == (3, "3 runs")
    assert_the_next_run_recovers(root)


@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM"])
def test_a_run_that_is_stopped_says_so_and_clears_up(root, stop):
    answer = python(STOPPED_WITHIN_A_QUERY, "run", root, stop)
    assert answer.status == 130, answer.err
    assert "The run was stopped before it published." in runlife("status", root).out
    assert not (root / ".runlife" / "build").exists()
    assert publication(root) == (3, "3 runs")
