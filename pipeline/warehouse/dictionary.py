"""The data dictionary: a TOML file in `sql/` for each published table, beside its query.

It is the one source of column types, comments, reference docs and range checks.
"""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from pipeline.common.shipped import SQL_DIR

SQL_TYPES = {
    "text": "VARCHAR",
    "flag": "BOOLEAN",
    "date": "DATE",
    "time": "TIMESTAMP",
    "integer": "BIGINT",
    "count": "BIGINT",
    "number": "DOUBLE",
    "amount": "DOUBLE",
    "share": "DOUBLE",
}
# What a blocking check holds each kind to; the margin is for rounding.
RANGES = {"count": ">= 0", "amount": ">= -1e-9", "share": "between -1e-9 and 1 + 1e-9"}
_SHARED = SQL_DIR / "columns.toml"


@dataclass(frozen=True)
class Column:
    name: str
    kind: str
    comment: str

    @property
    def sql_type(self) -> str:
        return SQL_TYPES[self.kind]


@dataclass(frozen=True)
class Table:
    name: str
    path: Path
    comment: str
    key: tuple[str, ...]
    columns: tuple[Column, ...]


@cache
def tables() -> dict[str, Table]:
    """Every published table, by its `schema.name`."""
    described = map(_table, sorted(SQL_DIR.glob("*/**/*.toml")))
    return {table.name: table for table in described}


@cache
def read_toml(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text("utf-8"))


def input_columns(group: str, *kinds: str) -> tuple[str, ...]:
    """The names in a group of `sql/columns.toml`: all, or those of the given kinds."""
    entries = read_toml(_SHARED)[group].items()
    return tuple(name for name, text in entries if not kinds or text.startswith(kinds))


def _table(path: Path) -> Table:
    entry = read_toml(path)
    shared = {name: text for group in read_toml(_SHARED).values() for name, text in group.items()}
    texts = dict(entry["columns"])
    # A new input column goes last, so that the released ones keep their places.
    for name in input_columns(entry["input_columns"]) if "input_columns" in entry else ():
        texts.setdefault(name, "shared")
    columns = (
        Column(name, *(shared[name] if text == "shared" else text).split(": ", 1))
        for name, text in texts.items()
    )
    return Table(entry["table"], path, entry["row"], tuple(entry.get("key", ())), tuple(columns))
