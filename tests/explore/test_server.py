"""What the explorer refuses, and how it lives beside runs and analysts."""

import shutil
import socket

import pytest

from pipeline.common.workspace import Workspace
from tests.cli import runlife
from tests.explore.records import run
from tests.explore.serving import cells, explorer
from tests.warehouse.analyst import analyst


@pytest.mark.parametrize(
    "path",
    [
        "/?by=nothing",
        "/?by=field%27);select+1;--",
        "/?from=31.12.2025",
        "/?from=0001-01-01",
        "/?to=9999-12-31",
        "/?from=2025-06-01&to=2025-05-01",
        "/?only=nothing=1",
        "/?only=field",
        "/?sql=select+1",
        "/?download=../runlife.toml",
        "/runs?table=runs&page=0",
        "/runs?table=runs&page=%C2%B2",
        "/failures?counted=2",
        "/well?well=1",
        "/failure?field=North&well=1&start=soon&stop=2025-04-11",
        "/search?q=%00",
        "/search?q=" + "x" * 500,
    ],
)
def test_a_bad_parameter_gets_a_plain_page(site, path):
    page = site.page(path, 400)
    assert page.xpath("string(//h1)") == "This page cannot be shown"
    assert "Traceback" not in page.text_content()


@pytest.mark.parametrize(
    "path", ["/well?field=North&well=9", "/runlife.toml", "/../warehouse.duckdb", "/style.css/../x"]
)
def test_what_is_not_there_is_not_found(site, path):
    assert site.get(path).status == 404


def test_only_its_own_host_is_answered_and_only_to_reading(site):
    port = site.address.rpartition(":")[2]
    assert site.address.startswith("http://127.0.0.1:")
    assert site.get("/", Host=f"localhost:{port}").status == 200
    for host in (f"example.test:{port}", f"127.0.0.1.example.test:{port}", "127.0.0.1:1", ""):
        assert site.get("/", Host=host).status == 400
    assert site.get("/", "POST").status == 405


def test_a_port_that_is_taken_is_named(root):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        answer = runlife("explore", root, "--port", port, "--no-browser")
    assert answer.status == 1
    assert f"Port {port} cannot be used" in answer.err


def test_an_empty_workspace_says_what_to_do_in_its_language(tmp_path):
    runlife("init", tmp_path / "new", "--lang", "ru")
    with explorer(tmp_path / "new") as site:
        said = site.page("/").text_content()
    assert "Положите реестры и акты" in said
    assert "runlife run" in said


def test_it_changes_nothing_blocks_nobody_and_follows_a_new_run(root, tmp_path):
    root = shutil.copytree(root, tmp_path / "work")

    def files():
        return {path: path.stat().st_mtime_ns for path in root.rglob("*")}

    before = files()
    with explorer(root) as site:
        for path in ("/", "/status", "/?download=cut"):
            assert site.get(path).status == 200
        assert files() == before
        with analyst(root / "warehouse.duckdb") as writer:
            writer.ask(
                "create view mine as from reliability_by('field', '2025-01-01', '2025-12-31')"
            )
            assert len(cells(site.page("/"), "cut")) == 2
        (root / "inbox" / "more.csv").write_text("Field,Well,Start date\nSouth,7,2025-12-01\n")
        run(root)
        assert not Workspace(root).waiting_name_file.exists()
        assert ["South", "1", "31"] in [row[:3] for row in cells(site.page("/"), "cut")]
        with analyst(root / "warehouse.duckdb", read_only=True) as reader:
            assert reader.ask("select count(*) from mine") == [(3,)]
        (root / "runlife.toml").write_text('language = "ru"')
        assert site.page("/").xpath("string(//h1)") == "Фонд"
