import pytest
from hypothesis import settings

from tests.cli import query, runlife

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

SLOWEST_GROUPS = ("report", "run", "demo", "indices", "forecast")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share costly fixtures go to one worker, and the slowest groups go first."""
    groups = {it: "demo" if "demo" in it.fixturenames else it.path.parent.name for it in items}
    for item, group in groups.items():
        item.add_marker(pytest.mark.xdist_group(group))
    rank = {name: place for place, name in enumerate(SLOWEST_GROUPS)}
    items.sort(key=lambda item: rank.get(groups[item], len(rank)))


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The workspace that `runlife demo` leaves. Do not change it."""
    base = tmp_path_factory.mktemp("shared")
    answer = runlife("demo", base / "demo")
    assert answer.status == 0, answer.err
    assert query(base / "demo", "from meta.omitted_tables") == []
    (base / "demo.err").write_text(answer.err, "utf-8")
    (base / "demo.out").write_text(answer.out, "utf-8")
    return base / "demo"
