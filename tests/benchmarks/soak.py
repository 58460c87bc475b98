"""Kills runs at random moments while analysts of DuckDB 1 and 2 connect, write and die.

After each kill the warehouse must be whole, and hold every row whose commit had returned.

Run: python -m tests.benchmarks.soak [--kills 200] [--seed 1]
"""

import argparse
import itertools
import random
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

from pipeline.common.workspace import create_workspace
from pipeline.warehouse import dictionary
from pipeline.warehouse.database import waiting_file
from pipeline.warehouse.logs import write_ahead_logs
from tests.cli import query
from tests.run.short_job import REGISTER
from tests.warehouse.analyst import OLD_DUCKDB, ask_once

WRITER = """
import random, sys, time
path, first, seconds = sys.argv[1], int(sys.argv[2]), float(sys.argv[3])
sys.path[:0] = sys.argv[4:]
import duckdb
random.seed(first)
try:
    db = duckdb.connect(path)
except duckdb.Error as error:
    sys.exit(0 if "lock" in str(error) or "checkpoint marker" in str(error) else repr(error))
end = time.monotonic() + seconds
for number in range(first, first + 10_000):
    db.execute("insert into mine values (?)", [number])
    sys.stdout.write(f"{number}\\n")
    sys.stdout.flush()
    if random.random() < 0.05:
        db.execute("checkpoint")
    if time.monotonic() > end:
        break
    time.sleep(0.02)
db.close()
"""
EVERY_TABLE = "select " + " + ".join(
    f"(select count(hash(t)) from {name} as t)" for name in dictionary.tables()
)
# Each edition has one more run and one more failure, so a mix of two would not add up.
EDITION = """select (select count(*) - 3 from core.runs), (select count(*) - 3 from staging.runs),
    (select sum(failures)::int - 2 from marts.reliability_indices
     where level = 'company' and period_kind = 'year')"""


class Analyst(threading.Thread):
    """Connects again and again. A session ends by closing, or by a kill at any moment."""

    numbers = itertools.count(0, 10_000)

    def __init__(self, path, version, seed, committed, tally):
        super().__init__()
        self.path, self.version, self.random = path, version, random.Random(seed)
        self.committed, self.tally, self.done = committed, tally, threading.Event()

    def run(self):
        while not self.done.wait(self.random.uniform(0, 3)):
            seconds = self.random.choice([0.05, 0.3, 1, 6])
            call = [sys.executable, "-c", WRITER, self.path, str(next(self.numbers)), str(seconds)]
            call += [OLD_DUCKDB] * (self.version == 1)
            with subprocess.Popen(call, stdout=subprocess.PIPE, text=True) as client:
                self.done.wait(self.random.uniform(0.1, 2 * seconds + 0.6))
                is_alive = client.poll() is None
                client.kill()
                lines = client.stdout.read().splitlines()
            self.tally["client errors"] += client.returncode > 0
            self.committed.update(map(int, lines))
            ending = "killed" if is_alive else "closed"
            self.tally[f"DuckDB {self.version} writers {ending}"] += bool(lines)


def start_run(workspace, edition):
    rows = "".join(f"North,w{n},2024-02-01,2024-06-01,failure\n" for n in range(edition))
    (workspace.inbox / "register.csv").write_text(REGISTER + rows)
    call = [sys.executable, "-m", "pipeline", "run", workspace.root, "--no-report"]
    return subprocess.Popen(call, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


def kill(run, chance, usual_seconds):
    """Half of the kills fall within publishing, which takes a small part of a run."""
    if is_aimed := chance.random() < 0.5:
        next((line for line in run.stderr if "Publishing" in line), None)
    with suppress(subprocess.TimeoutExpired):
        run.wait(chance.uniform(0, chance.choice([1, 2, 5]) if is_aimed else usual_seconds))
    run.kill()
    errors = run.communicate()[1]
    assert run.returncode in (0, -9), errors
    if run.returncode == 0:
        return "runs that ended first"
    return (
        "kills while publishing" if is_aimed or "Publishing" in errors else "kills while building"
    )


def check(workspace, committed, version, tally):
    """On a copy, since opening the file itself would recover its log for the next run."""
    with tempfile.TemporaryDirectory() as folder:
        for path in (workspace.warehouse, *write_ahead_logs(workspace.warehouse)):
            shutil.copy(path, folder)
        copy = Path(folder, workspace.warehouse.name)
        whole = f"select ({EVERY_TABLE}), *, (select list(n) from viewed) from ({EDITION})"
        try:
            [(_, *editions, rows)] = ask_once(copy, whole, version=version)
        except SyntaxError:
            # DuckDB 2 cannot read what 1.x has logged after a killed checkpoint. runlife must.
            tally["logs that DuckDB 2 refused"] += 1
            [(_, *editions, rows)] = ask_once(copy, whole, version=1)
    assert len(set(editions)) == 1, editions
    assert not committed - set(rows or ()), committed - set(rows or ())
    [newest] = query(workspace.root, EDITION)
    assert len(set(newest)) == 1 and newest[0] >= editions[0], (newest, editions)
    return editions[0]


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    chance, committed, tally = random.Random(options.seed), set(), Counter()
    workspace = create_workspace(Path(tempfile.mkdtemp()))
    workspace.settings_file.write_text("reading.settle_seconds = 0\ncoverage.detect = false")
    began = time.monotonic()
    start_run(workspace, 0).communicate()
    usual_seconds, edition, published = time.monotonic() - began, 0, 0
    ask_once(workspace.warehouse, "create table mine (n bigint); create view viewed as from mine")
    while sum(count for name, count in tally.items() if name.startswith("kills")) < options.kills:
        edition += 1
        analysts = [
            Analyst(workspace.warehouse, v, chance.random(), committed, tally) for v in (1, 2)
        ]
        for analyst in analysts:
            analyst.start()
        try:
            tally[kill(start_run(workspace, edition), chance, usual_seconds)] += 1
        finally:
            for analyst in analysts:
                analyst.done.set()
                analyst.join()
        tally["checks with a log"] += bool(write_ahead_logs(workspace.warehouse))
        tally["checks with a waiting publication"] += bool(waiting_file(workspace))
        found = check(workspace, committed, 1 + edition % 2, tally)
        assert found >= published
        tally["swaps"] += found > published
        published = found
        print(edition, dict(tally), file=sys.stderr, flush=True)
    start_run(workspace, edition + 1).communicate()
    assert check(workspace, committed, 1, tally) == edition + 1
    assert not tally["client errors"]
    print(f"All {len(committed):,} committed rows were found after every kill.")
    print(*(f"{name}: {count}" for name, count in sorted(tally.items())), sep="\n")
    shutil.rmtree(workspace.root)


if __name__ == "__main__":
    main()
