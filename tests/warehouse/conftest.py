import pytest

from pipeline.common.workspace import create_workspace
from pipeline.warehouse import swap
from tests.warehouse.publishing import publish


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    """With edition 1 published."""
    monkeypatch.setattr(swap, "SECONDS_TO_WAIT", 0)
    workspace = create_workspace(tmp_path / "it's ws")
    publish(workspace, 1)
    return workspace
