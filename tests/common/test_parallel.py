import math
import time

import pytest

from pipeline.common import parallel
from pipeline.common.workspace import create_workspace
from pipeline.ingest import cache
from pipeline.ingest.archive import take_inbox


def test_threads_keep_the_order_though_later_items_end_first():
    def slowly(number):
        time.sleep((20 - number) / 2000)
        return number**2

    assert list(parallel.in_threads(slowly, range(20))) == [number**2 for number in range(20)]


def test_an_error_in_a_thread_reaches_the_caller():
    with pytest.raises(ValueError, match=r"domain|nonnegative"):
        list(parallel.in_threads(math.sqrt, [4, -1, 9]))


def test_other_processes_fill_the_cache_and_pass_over_a_damaged_file(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_LEAST_BYTES_TO_SHARE", 0)
    monkeypatch.setattr(cache, "workers", lambda: 2)
    workspace = create_workspace(tmp_path)
    (workspace.inbox / "a.csv").write_text("well,started_at\n7,2024-01-05\n")
    (workspace.inbox / "b.xlsx").write_bytes(b"PK\x03\x04 cut short")
    sound, damaged = take_inbox(workspace, 0).entries
    cache.fill_cache(workspace, [sound, damaged], None)
    assert cache.cached_sheets(workspace, sound, None)[0].row(1) == ["7", "2024-01-05"]
    assert cache.cached_sheets(workspace, damaged, None) is None
