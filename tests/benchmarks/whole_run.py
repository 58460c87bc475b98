"""Whole runs at the usual size and ten times that, beside the notebook, on synthetic fleets.

`python -m tests.benchmarks.whole_run PEERS_PYTHON`, with the Python of an environment that holds
peers.txt. Memory is the peak resident size, as Linux reports it. It fails on a missed ratio.
"""

import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

# The synthetic fleet needs this many wells to reach the usual 12,000 runs and 30,000 acts.
USUAL_WELLS = 2100
# The two sides take turns, as a shared machine's speed drifts.
RACES = 3
# In a process of its own, or the children would inherit the generator's peak memory.
WRITE_FLEET = """
import sys
from pathlib import Path
from pipeline.demo.workspace import create_demo
create_demo(Path(sys.argv[1]), int(sys.argv[2]), years=5, seed=1, language="en")
"""


@dataclass
class Cost:
    seconds: float
    megabytes: float
    output: str


def measure(label, *call):
    began = time.perf_counter()
    with tempfile.TemporaryFile("w+") as log:
        child = subprocess.Popen(list(map(str, call)), stdout=log, stderr=log)
        _, status, usage = os.wait4(child.pid, 0)
        log.seek(0)
        cost = Cost(time.perf_counter() - began, usage.ru_maxrss / 1024, log.read())
    if status:
        sys.exit(f"{label} failed:\n{cost.output}")
    print(f"{label:<44}{cost.seconds:7.1f} s{cost.megabytes:7.0f} MB", flush=True)
    return cost


def runlife(label, *arguments):
    return measure(label, sys.executable, "-m", "pipeline", *arguments)


def one_size(folder, wells, peers_python):
    print(f"\n{wells:,} wells")
    first, second = folder / f"{wells}", folder / f"{wells}-no-report"
    subprocess.run([sys.executable, "-c", WRITE_FLEET, first, str(wells)], check=True)
    shutil.copytree(first, second)
    # The notebook does not read the optional tables, so this side of the race goes without too.
    for optional in ("Режим работы.xlsx", "Замеры изоляции.xlsx"):
        (second / "inbox" / optional).unlink()
    whole = runlife("First run, with the PDF", "run", first)
    stages = {title: int(at) for at, title in re.findall(r"\[ *(\d+) s\] (\w+)", whole.output)}
    print(f"{'  of which planning':<44}{stages['Checking'] - stages['Forecasting']:5}   s")
    runlife("Next run, no new file, no report", "run", first, "--no-report")
    runlife("The yearly report alone", "report", first, "--year", 2025)
    runlife("runlife sql", "sql", first, "select count(*) from core.runs")
    return whole, statistics.median(race(second, peers_python) for _ in range(RACES))


def race(workspace, peers_python):
    copy = shutil.copytree(workspace, workspace.with_name("race"))
    bare = runlife("First run, register and acts, no report", "run", copy, "--no-report")
    script = Path(__file__).with_name("notebook.py")
    notebook = measure("The notebook, on the same files", peers_python, script, copy / "inbox")
    shutil.rmtree(copy)
    return bare.seconds / notebook.seconds


def main(peers_python):
    runlife("runlife --help", "--help")
    with tempfile.TemporaryDirectory() as folder:
        usual, _ = one_size(Path(folder), USUAL_WELLS, peers_python)
        large, against_notebook = one_size(Path(folder), 10 * USUAL_WELLS, peers_python)
    growth = large.seconds / usual.seconds
    print(f"\nTen times the fleet takes {growth:.1f} times as long.")
    print(f"At that size a run takes {against_notebook:.2f} of the notebook's time (the median).")
    return 0 if growth < 10 and against_notebook < 1 else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
