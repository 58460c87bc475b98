"""Labelling many acts at once, on several cores where that pays."""

import gc
from collections.abc import Sequence
from functools import lru_cache, partial
from pathlib import Path

import pyarrow as pa

from pipeline.classify.labels import Act, ActLabels, Labeller
from pipeline.common.parallel import in_processes, workers
from pipeline.common.workspace import Workspace

# A further process takes about a second to start.
_LEAST_ACTS_PER_PROCESS = 15_000
_ACTS_AT_A_TIME = 1_000
_ARROW_TYPES = {float: pa.float64(), bool: pa.bool_()}
_SCHEMA = pa.schema(
    (name, _ARROW_TYPES.get(kind, pa.string())) for name, kind in ActLabels.__annotations__.items()
)


def label_all(acts: Sequence[Act], workspace: Workspace | None = None) -> pa.Table:
    """A row of `ActLabels` for each act, in their order."""
    processes = min(workers(), len(acts) // _LEAST_ACTS_PER_PROCESS)
    if processes < 2:
        return _label_share(acts, workspace)
    size = -(-len(acts) // processes)
    shares = [acts[start : start + size] for start in range(0, len(acts), size)]
    return pa.concat_tables(in_processes(partial(_label_share, workspace=workspace), shares))


@lru_cache(1)
def _labeller(workspace: Workspace | None, *_own_tables: bytes) -> Labeller:
    """Compiling the lexicon is slow, so it is done again only when a table has changed."""
    return Labeller(workspace)


def _label_share(acts: Sequence[Act], workspace: Workspace | None) -> pa.Table:
    own_files = sorted((workspace.root / "data").glob("*.csv")) if workspace else []
    labeller = _labeller(workspace if own_files else None, *map(Path.read_bytes, own_files))
    batches = []
    # Reading makes millions of small objects and no cycles, so looking for those is wasted time.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        for start in range(0, len(acts), _ACTS_AT_A_TIME):
            rows = map(labeller.label, acts[start : start + _ACTS_AT_A_TIME])
            batches.append(pa.record_batch(list(zip(*rows, strict=True)), schema=_SCHEMA))
    finally:
        if was_collecting:
            gc.enable()
    return pa.Table.from_batches(batches, _SCHEMA)
