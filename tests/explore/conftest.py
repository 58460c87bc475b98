import pytest

from tests.explore.records import published
from tests.explore.serving import explorer


@pytest.fixture(scope="session")
def root(tmp_path_factory):
    """Do not change it."""
    return published(tmp_path_factory.mktemp("explore") / "work")


@pytest.fixture(scope="session")
def site(root):
    with explorer(root) as running:
        yield running
