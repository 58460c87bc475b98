"""The benchmarks are run by hand, so nothing else would notice that a module has moved."""

import importlib
from pathlib import Path

import pytest

NEED_PEERS = {"fit_speed", "notebook"}
NAMES = {path.stem for path in Path(__file__).parent.glob("*.py")} - {Path(__file__).stem}


@pytest.mark.parametrize("name", sorted(NAMES - NEED_PEERS))
def test_it_finds_what_it_imports(name):
    assert callable(importlib.import_module(f"tests.benchmarks.{name}").main)
