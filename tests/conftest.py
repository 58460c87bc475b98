import pytest
from hypothesis import settings

from tests.commands import runlife

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

SLOWEST_FOLDERS = ("report", "operations", "tests", "indices", "planning")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A folder's tests share costly fixtures, so they go to one worker; the slowest go first."""
    for item in items:
        item.add_marker(pytest.mark.xdist_group(item.path.parent.name))
    rank = {name: place for place, name in enumerate(SLOWEST_FOLDERS)}
    items.sort(key=lambda item: rank.get(item.path.parent.name, len(rank)))


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The workspace that `runlife demo` leaves. Do not change it."""
    base = tmp_path_factory.mktemp("shared")
    answer = runlife("demo", base / "demo")
    assert answer.status == 0, answer.err
    (base / "demo.err").write_text(answer.err, "utf-8")
    (base / "demo.out").write_text(answer.out, "utf-8")
    return base / "demo"
