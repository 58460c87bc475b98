"""The queries of `sql/queries/explore/`. What a request says reaches them only as parameters."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache

from pipeline.common.shipped import SQL_DIR
from pipeline.warehouse.database import Connection, Row, fetch_rows, fetch_value, literal

_PARAMETER = re.compile(r"\$(\w+)")


@dataclass(frozen=True)
class Query:
    sql: str
    values: Row

    @property
    def shown(self) -> str:
        """With its values written in, for an analyst to copy. The pages never run this text."""
        return _PARAMETER.sub(lambda match: _as_sql(self.values[match[1]]), self.sql)

    def rows(self, db: Connection, limit: int | None = None, offset: int = 0) -> list[Row]:
        window = "" if limit is None else f"\nlimit {limit:d} offset {offset:d}"
        return fetch_rows(db, self.sql + window, self.values)

    def count(self, db: Connection) -> int:
        return int(fetch_value(db, f"select count(*) from (\n{self.sql}\n)", self.values))


def query(name: str, values: Row, clauses: Mapping[str, str] | None = None) -> Query:
    """`clauses` fill the file's {marks}. They are the program's own SQL."""
    sql = _text(name).format_map(clauses or {})
    return Query(sql, {key: values[key] for key in _PARAMETER.findall(sql)})


@cache
def _text(name: str) -> str:
    return (SQL_DIR / "queries" / "explore" / f"{name}.sql").read_text("utf-8").rstrip()


def _as_sql(value: object) -> str:
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    return f"date {literal(value)}" if isinstance(value, date) else literal(value)
