"""Labelling many acts at once, on several cores where that pays."""

from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import pairwise
from pathlib import Path

import pyarrow as pa

from pipeline.classify.labels import Act, ActLabels, Labeller
from pipeline.common.code_lists import CodeLists
from pipeline.common.parallel import garbage_collection_paused, in_processes, workers

# This process labels about so many acts while a further one starts.
_HEAD_START = 5_000
_ACTS_AT_A_TIME = 1_000
_ARROW_TYPES = {float: pa.float64(), bool: pa.bool_()}
_SCHEMA = pa.schema(
    (name, _ARROW_TYPES.get(kind, pa.string())) for name, kind in ActLabels.__annotations__.items()
)


def label_all(acts: Sequence[Act], code_lists: CodeLists) -> pa.Table:
    """A row of `ActLabels` for each act, in their order."""
    processes = min(workers(), len(acts) // (2 * _HEAD_START))
    if processes < 2:
        return _label_share(acts, code_lists)
    size = (len(acts) - _HEAD_START) // processes
    ends = [len(acts) - size * later for later in reversed(range(processes))]
    shares = [acts[start:end] for start, end in pairwise([0, *ends])]
    return pa.concat_tables(in_processes(partial(_label_share, code_lists=code_lists), shares))


def labeller_for(code_lists: CodeLists) -> Labeller:
    own_files = sorted(code_lists.own.glob("*.csv")) if code_lists.own else []
    return _labeller(code_lists if own_files else CodeLists(), *map(Path.read_bytes, own_files))


@lru_cache(1)
def _labeller(code_lists: CodeLists, *_own_contents: bytes) -> Labeller:
    """Compiling the lexicon is slow, so it is done again only when a code list has changed."""
    return Labeller(code_lists)


def _label_share(acts: Sequence[Act], code_lists: CodeLists) -> pa.Table:
    labeller = labeller_for(code_lists)
    batches = []
    with garbage_collection_paused():
        for start in range(0, len(acts), _ACTS_AT_A_TIME):
            rows = map(labeller.label, acts[start : start + _ACTS_AT_A_TIME])
            batches.append(pa.record_batch(list(zip(*rows, strict=True)), schema=_SCHEMA))
    return pa.Table.from_batches(batches, _SCHEMA)
