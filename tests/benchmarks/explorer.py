"""How long each page of `runlife explore` takes on a large synthetic fleet.

`python -m tests.benchmarks.explorer [WORKSPACE]`. With no workspace it makes one of 21,000 wells.
The peer is a hand-written query for one cut, on a new connection. It fails on a page over 0.5 s.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from pipeline.explore.choice import address
from tests.benchmarks.whole_run import WRITE_FLEET, runlife
from tests.cli import query
from tests.explore.serving import explorer

LIMIT_SECONDS, TRIES = 0.5, 5
BY_HAND = """
    select manufacturer, count(*) filter (is_counted), sum(epoch(ended_at - began_at)) / 86400
    from core.service_spans join core.runs using (run_id) where state = 'in_run' group by all"""


def seconds(call):
    began = time.perf_counter()
    call()
    return time.perf_counter() - began


def pages(root):
    failed = "select field, well, started_at, stopped_at, manufacturer, motor_serial from core.runs"
    field, well, start, stop, maker, serial = query(root, f"{failed} where is_counted limit 1")[0]
    (word,) = query(root, "select mode(description) from core.incidents")[0][0].split()[:1]
    always, filters = {"from": "2021-01-01"}, [f"field={field}", f"manufacturer={maker}"]
    own = query(root, "select min(name) from core.run_attributes")[0][0]
    return {
        "the fleet": "/",
        "by pump type, all years": address("/", by="pump_type", **always),
        "by well, all years": address("/", by="well", **always),
        "by an own column, two filters": address("/", by=own, only=filters, **always),
        "all runs": address("/runs", **always),
        "all runs, a late page": address("/runs", table="runs", page=2000, **always),
        "all failures": address("/failures", **always),
        "a well": address("/well", field=field, well=well),
        "a failure": address("/failure", field=field, well=well, start=start, stop=stop),
        "search for a well": address("/search", q=well),
        "search for a serial": address("/search", q=serial),
        "search for a common word": address("/search", q=word.strip(".,")),
        "data and last run": "/status",
    }


def main(root):
    peer = statistics.median(seconds(partial(query, root, BY_HAND)) for _ in range(TRIES))
    print(f"{'the query by hand':<32}{peer:6.2f} s")
    slowest = 0
    with explorer(root) as site:
        for label, path in pages(root).items():
            first, *later = (seconds(partial(site.page, path)) for _ in range(TRIES + 1))
            usual = statistics.median(later)
            slowest = max(slowest, usual)
            print(
                f"{label:<32}{usual:6.2f} s{usual / peer:6.1f} × the query; at first {first:.2f} s"
            )
    if slowest > LIMIT_SECONDS:
        sys.exit(f"The slowest page takes {slowest:.2f} s.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        workspace = Path(sys.argv[1] if sys.argv[1:] else f"{folder}/fleet")
        if not sys.argv[1:]:
            subprocess.run([sys.executable, "-c", WRITE_FLEET, workspace, "21000"], check=True)
            runlife("the run", "run", workspace, "--as-of", "2025-12-31", "--no-report")
        main(workspace)
