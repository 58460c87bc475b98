import pytest
from filelock import FileLock
from hypothesis import settings

from tests.commands import runlife

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def demo(tmp_path_factory, worker_id):
    """The workspace that `runlife demo` leaves, made once for all workers. Do not change it."""
    base = tmp_path_factory.getbasetemp()
    base = base if worker_id == "master" else base.parent
    with FileLock(base / "demo.lock"):
        if not (base / "demo.out").exists():
            answer = runlife("demo", base / "demo")
            assert answer.status == 0, answer.err
            (base / "demo.err").write_text(answer.err, "utf-8")
            (base / "demo.out").write_text(answer.out, "utf-8")
    return base / "demo"
