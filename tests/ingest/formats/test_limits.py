"""Every row is read, or the file is refused by the limit that it passed."""

import os
import pkgutil
import sys
import time
from itertools import count

import pytest

from pipeline.common import isolation
from pipeline.ingest import formats
from pipeline.ingest.cells import UnreadableFileError
from pipeline.ingest.formats import read_safely, read_sheets
from tests.ingest.formats import oversized
from tests.ingest.support import REGISTER, typed, xlsx


@pytest.mark.parametrize("make", oversized.REFUSED, ids=lambda make: make.__name__)
def test_a_file_past_a_limit_is_refused_by_it(make):
    with pytest.raises(UnreadableFileError, match=oversized.REFUSED[make]):
        read_safely(make())


def test_emptiness_after_the_table_counts_for_nothing():
    for content in (oversized.empty_lines_after_csv(), oversized.formatted_empty_rows(150_000)):
        assert [record["well"] for record in typed(content)] == ["1", "2"]
    assert len(read_sheets(oversized.stray_cells_on_twelve_xls_sheets(value=None))) == 12


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux holds a process to its memory")
def test_a_file_that_no_limit_foresees_is_refused_and_the_rest_is_read(office):
    files = {"huge.xls": oversized.one_text_in_many_xls_cells(), "register.xlsx": xlsx(REGISTER)}
    office.deliver(files)
    assert "the limit of memory" in office.refusals()["huge.xls"]
    assert len(office.runs()) == 4


@pytest.mark.parametrize(
    "stage", ["cache.read_safely", "sources.read_records", "sources.find_faults"]
)
def test_a_fault_of_our_own_costs_only_the_file_that_brings_it_out(office, monkeypatch, stage):
    real, calls = pkgutil.resolve_name(f"pipeline.ingest.{stage}"), count()

    def fail_once(*arguments):
        return real(*arguments) if next(calls) else 1 / 0

    monkeypatch.setattr(f"pipeline.ingest.{stage}", fail_once)
    office.deliver(a="well,started_at\n1,2024-01-05\n", b="well,started_at\n2,2024-01-05\n")
    assert "ZeroDivisionError" in office.refusals()["a.csv"]
    assert office.runs("well") == [("2",)]


def crash(*_):
    os.abort()


def hang(*_):
    isolation.limit(2**32, seconds=0.1)
    time.sleep(60)


def be_killed_once(mark):
    if not mark.exists():
        mark.touch()
        os.kill(os.getpid(), 9)
    return "done"


@pytest.mark.parametrize("reader", [crash, hang])
def test_a_reader_that_crashes_or_hangs_costs_only_its_file(monkeypatch, reader):
    with monkeypatch.context() as patch, pytest.raises(UnreadableFileError, match="crashed"):
        patch.setattr(formats, "read_sheets", reader)
        read_safely(xlsx(REGISTER))
    assert len(read_safely(xlsx(REGISTER))[0].grid) == 5


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_kill_from_outside_is_not_held_against_the_file(tmp_path):
    assert isolation.isolated(be_killed_once, tmp_path / "mark") == "done"


def html_rows(wells, before_row="", before_cell=""):
    row = f"{before_row}<tr>{before_cell}<td>{{}}</td><td>2024-01-05</td></tr>"
    return "".join(map(row.format, wells))


HEADER = "<tr><th>well</th><th>started_at</th></tr>"
PAGES = "".join(
    f"<div><table>{HEADER}{html_rows(range(first, first + 1))}</table>" for first in range(1, 2501)
)


@pytest.mark.parametrize(
    "body",
    [
        PAGES,
        PAGES.replace("<div>", "</body></HTML><!DOCTYPE html><html><title>A page</title><body>"),
        f"<table>{HEADER}{html_rows(range(1, 2501), before_row='<font>')}</table>",
        f"<table>{HEADER}{html_rows(range(1, 2501), before_cell='<font>')}</table>",
        f"<table><form><tbody>{HEADER}{html_rows(range(1, 2501))}</tbody></form></table>",
        f"<!-- <td> --><script>'<td>'</script><table>{HEADER}{html_rows(range(1, 2501))}</table>",
    ],
    ids=[
        "open_divs",
        "joined_pages",
        "font_before_rows",
        "font_before_cells",
        "in_a_form",
        "cells_not_shown",
    ],
)
def test_no_row_of_untidy_html_is_lost(body):
    wells = [record["well"] for record in typed(f"<html><body>{body}</body></html>")]
    assert wells == [str(number) for number in range(1, 2501)]


@pytest.mark.parametrize(
    ("inside", "cause"),
    [
        (f"<tr><td>{'x' * 11_000_000}</td></tr>", "over the limit of 32,767 characters"),
        ("<!-- never closed", "only 4 of its 6 cells"),
        ("<script>", "only 4 of its 6 cells"),
    ],
    ids=["long_cell", "open_comment", "open_script"],
)
def test_html_that_cannot_be_read_whole_is_refused(inside, cause):
    with pytest.raises(UnreadableFileError, match=cause):
        typed(f"<html><table>{HEADER}{html_rows([1])}{inside}{html_rows([2])}</table></html>")
