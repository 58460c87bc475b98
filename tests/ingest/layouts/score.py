"""How a layout of the fleet fares. `python -m tests.ingest.layouts.score BATCH` counts a batch."""

import importlib
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

from pipeline.common.errors import RunlifeError
from pipeline.ingest.columns import LABELS
from pipeline.ingest.questions import topic_of
from tests.ingest.layouts.fleet import LAST_DAY, RUNS, STOPS
from tests.support import from_inbox, make, rows

_RUNS = "select well, started_at::date, stopped_at::date, outcome from core.runs"
_STOPS = """select well, occurred_at, restored_at from core.incidents
            where role in ('restart', 'planned_stop')"""


def verdict(layout, has_stops, root):
    """`right`; `asked`, with a question or a refusal; or `misread`, with neither."""
    (root / "inbox").mkdir(parents=True)
    (root / "runlife.toml").write_text("[reading]\nsettle_seconds = 0")
    layout(root / "inbox")
    try:
        build = make(from_inbox(root, LAST_DAY), "core.incidents", "meta.source_files")
    except RunlifeError:
        return "asked"
    # A question about a stated cause is none about how the table is to be read.
    keys = (row["question_key"] for row in rows(build, "from meta.questions"))
    if any(topic_of(key) not in LABELS for key in keys):
        return "asked"
    runs = Counter((run.well, run.started, run.stopped, run.outcome) for run in RUNS)
    stops = Counter((stop.well, stop.stopped, stop.restarted) for stop in STOPS if has_stops)
    if (_found(build, _RUNS), _found(build, _STOPS)) == (runs, stops):
        return "right"
    refused = build.value("select count(*) from meta.source_files where status = 'refused'")
    return "asked" if refused else "misread"


def _found(build, query):
    found = (list(row.values()) for row in rows(build, query))
    return Counter((int(re.sub(r"\D", "", well) or 0), *rest) for well, *rest in found)


if __name__ == "__main__":
    batch = importlib.import_module(f"tests.ingest.layouts.{sys.argv[1]}")
    verdicts = Counter()
    for each in batch.LAYOUTS:
        with tempfile.TemporaryDirectory() as folder:
            found = verdict(each, each in batch.WITH_STOPS, Path(folder))
        verdicts[found] += 1
        print(f"{found:8}{each.__name__}")
    print(dict(verdicts))
