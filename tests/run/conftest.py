import pytest

from pipeline.common.workspace import create_workspace
from tests.run.short_job import REGISTER, shorten


@pytest.fixture
def root(tmp_path, monkeypatch):
    """A workspace with a small register, on which `runlife run` does the short job."""
    shorten(monkeypatch.setattr)
    workspace = create_workspace(tmp_path / "ws")
    (workspace.inbox / "register.csv").write_text(REGISTER)
    return workspace.root
