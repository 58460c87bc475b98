"""An analyst in a process of their own, with DuckDB 1 or 2."""

import subprocess
import sys
from ast import literal_eval
from contextlib import contextmanager
from pathlib import Path

import pytest

OLD_DUCKDB = Path(sys.prefix, "duckdb1")
_CLIENT = """
import ast, sys
sys.path[:0] = sys.argv[3:]
import duckdb
db = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
for line in sys.stdin:
    print(db.execute(ast.literal_eval(line)).fetchall(), flush=True)
db.close()
"""


@contextmanager
def analyst(path, *, read_only=False, version=2):
    """Yields the process, with the functions `ask` and `die`."""
    if version == 1 and not OLD_DUCKDB.exists():
        pytest.skip("`make test` installs DuckDB 1.x")
    call = [sys.executable, "-c", _CLIENT, path, str(read_only), *[OLD_DUCKDB] * (version == 1)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen(call, **pipes) as process:

        def ask(sql):
            print(ascii(sql), file=process.stdin, flush=True)
            return literal_eval(process.stdout.readline())

        process.ask, process.die = ask, lambda: (process.kill(), process.wait())
        assert ask("select version()[:2]") == [(f"v{version}",)]
        yield process


def ask_once(path, sql, **how):
    with analyst(path, **how) as client:
        return client.ask(sql)
