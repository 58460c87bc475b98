import os
import shutil
import time
from pathlib import Path

import pytest
from typer.testing import CliRunner

from pipeline.cli import app
from pipeline.common.errors import RunlifeError, WrongCallError
from pipeline.common.workspace import Workspace
from pipeline.ingest import archive, cache, cells
from pipeline.run.lock import locked
from tests.ingest.support import REGISTER, Office, xlsx

FIRST = "well;started_at;stopped_at\n1;01.01.2021;01.02.2021"
SECOND = FIRST.replace("01.02", "05.02")


def files(office):
    return office.select("source_file, status", "meta.source_files")


def forget(office, *arguments):
    return CliRunner().invoke(app, ["forget", str(office.root), *arguments], catch_exceptions=False)


def test_an_empty_inbox_says_what_to_put_there(office):
    office.drop("~$Реестр.xlsx", "lock")
    with pytest.raises(RunlifeError, match=r"inbox is empty.*a well and a start date"):
        office.deliver()


def test_the_same_file_twice_or_renamed_changes_nothing(office):
    office.deliver({"цех 1/Реестр.csv": FIRST, "Thumbs.db": "x", ".hidden/a.csv": SECOND})
    office.deliver(copy=FIRST)
    assert files(office) == [("цех 1/Реестр.csv", "loaded")]


def test_an_overwritten_file_corrects_and_so_does_its_return(office):
    for content, stop in ((FIRST, "2021-02-01"), (SECOND, "2021-02-05"), (FIRST, "2021-02-01")):
        assert office.deliver(a=content).runs("stopped_at") == [(stop,)]
    assert len(files(office.deliver())) == 3


def test_a_moved_archive_alone_gives_the_same_tables(office, tmp_path):
    office.deliver({"a.xlsx": xlsx(REGISTER)}, z=SECOND).deliver(b=FIRST, bad="x")
    shutil.copytree(office.root / "archive", tmp_path / "moved" / "archive")
    moved = Office(tmp_path / "moved").deliver()
    for table in ("staging.runs", "meta.source_files", "meta.corrections"):
        assert moved.select("*", table) == office.select("*", table)


def test_only_new_files_are_parsed_and_a_damaged_cache_is_made_again(office, monkeypatch):
    parsed, parse = [], cache.read_safely
    monkeypatch.setattr(cache, "read_safely", lambda *given: parsed.append(1) or parse(*given))
    merged = xlsx([*REGISTER[:2], [None, *REGISTER[3][1:]]], [(1, 0, 2, 0)])
    fresh = office.deliver({"a.xlsx": merged}).select("*", "raw.rows")
    assert (office.deliver().select("*", "raw.rows"), len(parsed)) == (fresh, 1)
    (kept,) = Workspace(office.root).cache.rglob("*.parquet")
    kept.write_bytes(kept.read_bytes().replace(b"45-1", b"56-1"))
    assert (office.deliver().select("*", "raw.rows"), len(parsed)) == (fresh, 2)


def test_a_refused_file_leaves_the_others_and_is_answered_by_a_good_one(office, monkeypatch):
    monkeypatch.setattr(cells, "MAX_FILE_BYTES", 5000)
    office.deliver({"b.xlsx": xlsx(REGISTER)[:999]}, a=FIRST, big="x" * 5001)
    assert files(office) == [("b.xlsx", "refused"), ("a.csv", "loaded"), ("big.csv", "refused")]
    assert files(office.deliver({"b.xlsx": SECOND}))[0] == ("b.xlsx", "withdrawn")


def test_a_file_that_is_still_growing_waits_for_the_next_run(office, monkeypatch):
    growing = office.drop("b.csv", SECOND[:-10])
    os.utime(growing)
    monkeypatch.setattr(time, "sleep", lambda _: office.drop("b.csv", SECOND))
    office.configure("[reading]\nsettle_seconds = 600").deliver(a=FIRST)
    assert files(office) == [("a.csv", "loaded")]
    assert "b.csv is still being copied" in office.build.warnings[0]
    assert office.deliver().runs("stopped_at") == [("2021-02-05",)]


def test_a_kill_before_the_index_is_written_loses_nothing(office, monkeypatch):
    def kill(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(archive, "write_json", kill)
        office.deliver(a=FIRST)
    assert files(office.deliver()) == [("a.csv", "loaded")]


def test_a_changed_archive_is_mended_from_the_inbox_or_reported(office):
    office.deliver(a=FIRST)
    (stored,) = (office.root / "archive").glob("*.csv")
    stored.write_text(SECOND)
    office.deliver()
    assert stored.read_text() == FIRST
    stored.unlink()
    (office.root / "inbox" / "a.csv").unlink()
    with pytest.raises(RunlifeError, match=r"copy of a\.csv, is missing"):
        office.deliver()


def test_forget_withdraws_the_latest_version_and_can_be_undone(office):
    office.deliver({"цех/a.csv": FIRST}).deliver({"цех/a.csv": SECOND})
    assert "Other versions of it still count" in forget(office, "a.csv").output
    assert office.deliver().runs("stopped_at") == [("2021-02-01",)]
    assert len(list((office.root / "archive").glob("*.csv"))) == 2
    forget(office, str(office.root / "inbox/цех/a.csv"), "--undo")
    assert office.deliver().runs("stopped_at") == [("2021-02-05",)]
    with pytest.raises(WrongCallError, match="has no file"):
        forget(office, "b.csv")
    with locked(Workspace(office.root)), pytest.raises(RunlifeError, match="Another run"):
        forget(office, "a.csv")


def test_a_mended_reader_reads_each_file_anew(office, monkeypatch, tmp_path):
    office.deliver(register="well,started_at\n1,2024-01-05\n")
    code = shutil.copytree(Path(cache.__file__).parent, tmp_path / "code")
    with (code / "formats" / "delimited.py").open("a") as file:
        file.write("# Mended.\n")
    read = cache.read_safely
    monkeypatch.setattr(cache, "__file__", str(code / "cache.py"))
    monkeypatch.setattr(cache, "_reader_digest", cache._reader_digest.__wrapped__)
    monkeypatch.setattr(cache, "read_safely", lambda text, _: read(text.replace(b"\n1", b"\n2")))
    assert office.deliver().runs("well") == [("2",)]
    assert len(list(Workspace(office.root).cache.rglob("*.parquet"))) == 1
