import pytest

from tests.ingest.support import Office


@pytest.fixture
def office(tmp_path):
    return Office(tmp_path / "workspace")
