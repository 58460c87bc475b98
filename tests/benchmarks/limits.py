"""Time and memory of `runlife check` on oversized files, over those on a file of two rows.

Run: python -m tests.benchmarks.limits
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.ingest.formats import oversized
from tests.ingest.support import xlsx

# The peak of the reading process counts once it has been waited for.
CHECK = """
import resource, sys
from pipeline.cli import main
from pipeline.common import isolation
try:
    main()
except SystemExit as ended:
    for process in isolation._idle:
        isolation._end(process)
    peak = max(resource.getrusage(who).ru_maxrss for who in (0, -1))
    print(ended.code or 0, peak / 1024)
"""
MAKE = (
    "import sys; from tests.ingest.formats.oversized import *; open(sys.argv[1], 'wb').write({}())"
)


def measure(path):
    began = time.monotonic()
    done = subprocess.run(
        [sys.executable, "-c", CHECK, "check", path], capture_output=True, text=True
    )
    status, megabytes = done.stdout.splitlines()[-1].split()
    return status, time.monotonic() - began, float(megabytes)


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "register.xls")
        path.write_bytes(xlsx(oversized.TABLE))
        _, usual_seconds, usual_megabytes = measure(path)
        print(f"Two rows: {usual_seconds:.1f} s, {usual_megabytes:.0f} MB")
        for make in (*oversized.REFUSED, oversized.one_text_in_many_xls_cells, *oversized.READ):
            # Made elsewhere, as a child inherits its parent's peak of memory.
            subprocess.run([sys.executable, "-c", MAKE.format(make.__name__), path], check=True)
            status, seconds, megabytes = measure(path)
            print(
                f"{make.__name__:34} {'read' if status == '0' else 'refused':8}"
                f"{seconds / usual_seconds:5.1f} × the time "
                f"{megabytes / usual_megabytes:5.1f} × the memory"
            )


if __name__ == "__main__":
    main()
