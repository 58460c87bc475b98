"""The data dictionary in `sql/dictionary/`: the one source of types, comments, docs and checks."""

import tomllib
from dataclasses import dataclass
from functools import cache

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
    area: str
    comment: str
    key: tuple[str, ...]
    columns: tuple[Column, ...]


@cache
def tables() -> dict[str, Table]:
    """Every published table, by its `schema.name`."""
    files = {
        path.stem: tomllib.loads(path.read_text("utf-8"))
        for path in sorted((SQL_DIR / "dictionary").glob("*.toml"))
    }
    shared = files.pop("shared")
    return {
        name: Table(
            name,
            area,
            entry["row"],
            tuple(entry.get("key", ())),
            tuple(
                Column(column, *(shared[column] if text == "shared" else text).split(": ", 1))
                for column, text in entry["columns"].items()
            ),
        )
        for area, entries in files.items()
        for name, entry in entries.items()
    }
