"""Reading and typing against pandas.read_excel with openpyxl, and the whole ingest.

Run as `python -m tests.benchmarks.reading [WELLS]`. Times are CPU seconds, and each side's best
of three turns is compared.
"""

import gc
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from pipeline.demo.files import write_inbox
from pipeline.demo.fleet import simulate_fleet
from pipeline.ingest.formats import read_sheets
from pipeline.ingest.inbox import READER
from pipeline.ingest.reading import read_records
from tests.benchmarks.whole_run import USUAL_WELLS
from tests.support import from_inbox, make

TABLES = ("marts.data_quality", "meta.corrections", "staging.run_conditions", "staging.readings")


def seconds(work):
    began = time.process_time()
    work()
    return time.process_time() - began


def main(wells):
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        fleet = simulate_fleet(wells, 5, seed=1)
        write_inbox(fleet, root / "inbox", telemetry=False)
        paths = sorted((root / "inbox").rglob("*.xlsx"))
        print(f"{len(fleet.runs):,} runs and {len(fleet.acts):,} acts in {len(paths)} workbooks")
        build = from_inbox(root)

        def read_and_type():
            reader = READER.fetch(build)
            for path in paths:
                read_records(read_sheets(path.read_bytes()), reader)

        def read_with_pandas():
            return [pd.read_excel(path, header=2, engine="openpyxl") for path in paths]

        # Or the collector would go through the simulated fleet, on the time of either side.
        gc.freeze()
        turns = [(seconds(read_with_pandas), seconds(read_and_type)) for _ in range(3)]
        peer, ours = map(min, zip(*turns, strict=True))
        print("Each turn:", ", ".join(f"{theirs / own:.1f}" for theirs, own in turns))
        print(f"pandas.read_excel: {peer:.2f} s")
        print(f"Reading and typing: {ours:.2f} s, {peer / ours:.1f} times as fast")
        for run in ("first", "next"):
            whole = seconds(lambda: make(from_inbox(root), *TABLES))
            print(f"The whole ingest, {run} run: {whole:.2f} s")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else USUAL_WELLS)
