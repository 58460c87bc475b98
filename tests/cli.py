"""Calling `runlife` as a user does, and looking at what it published."""

import io
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import pytest

from pipeline.cli import main
from pipeline.common.workspace import Workspace
from pipeline.warehouse.database import open_published

ROOT = Path(__file__).parents[1]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}


@dataclass
class Answer:
    status: int
    out: str
    err: str


def runlife(*arguments):
    """In this process, which saves starting Python each time."""
    out, err = io.StringIO(), io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["runlife", *map(str, arguments)]),
        redirect_stdout(out),
        redirect_stderr(err),
        pytest.raises(SystemExit) as ended,
    ):
        main()
    return Answer(ended.value.code or 0, out.getvalue(), err.getvalue())


def python(script, *arguments):
    """In a process of its own."""
    call = [sys.executable, "-c", script, *map(str, arguments)]
    done = subprocess.run(call, capture_output=True, encoding="utf-8", env=os.environ | ENVIRONMENT)
    return Answer(done.returncode, done.stdout, done.stderr)


def query(root, sql, parameters=()):
    with open_published(Workspace(root)) as db:
        return db.execute(sql, parameters).fetchall()


def table_digests(root):
    """Each table's row count and a digest of its rows, with sums of floats allowed to differ."""
    with open_published(Workspace(root)) as db:
        tables = db.execute(
            """select schema_name || '.' || table_name,
                   string_agg(format(if(data_type = 'DOUBLE', 'round("{}", 4)::float', '"{}"'),
                                     column_name), ', ' order by column_index)
               from duckdb_columns() where database_name = current_database() and not internal
               group by all"""
        ).fetchall()
        return {
            name: db.execute(f"select count(*), sum(hash({columns})) from {name}").fetchone()
            for name, columns in tables
        }
