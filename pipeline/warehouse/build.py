"""A warehouse under construction, and how a table is stored in it."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import Any, TypeAlias

import duckdb
import pandas as pd
import pyarrow as pa

from pipeline.common.messages import catalogue
from pipeline.common.workspace import Workspace
from pipeline.settings import Settings, each_setting
from pipeline.warehouse import dictionary
from pipeline.warehouse.database import PRIVATE_SCHEMAS, Connection, Row, identifier, literal

# In a list of dicts, a column that is left out is null.
Rows: TypeAlias = pd.DataFrame | pa.Table | list[Row]
# The optional tables that a fault has left empty, each with its analysis and the cause.
Omitted: TypeAlias = dict[str, tuple[str, str]]


@dataclass
class Build:
    workspace: Workspace
    settings: Settings
    db: Connection
    requested_as_of: date | None = None
    # For the person at the terminal. What belongs in the warehouse is a check instead.
    warnings: list[str] = field(default_factory=list)
    # Work on the workspace that must wait until the build has been published.
    after_publishing: list[Callable[[], None]] = field(default_factory=list)
    # The tables stored so far, with any private ones that have been dropped since.
    made: set[str] = field(default_factory=set)
    omitted: Omitted = field(default_factory=dict)
    # The inputs that several steps share, by the function that makes them.
    shared: dict[Callable[..., Any], tuple[Any, list[Any]]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.db.execute(_setting_macro(self.settings))
        self.db.execute(_message_macro(self.settings.language))
        for group in ("register", "acts"):
            names = ", ".join(map(literal, dictionary.input_columns(group)))
            self.db.execute(f"set variable {group}_columns = [{names}]")

    def store(self, name: str, rows: Rows) -> None:
        if isinstance(rows, list):
            rows = _as_frame(name, rows)
        self.db.register("incoming", rows)
        try:
            self.store_query(name, "from incoming")
        finally:
            self.db.unregister("incoming")

    def store_query(self, name: str, query: str) -> None:
        source = f"(\n{query.rstrip().rstrip(';')}\n)"
        if name.split(".")[0] in PRIVATE_SCHEMAS:
            self.db.execute(f"create table {name} as from {source}")
        else:
            self._store_published(dictionary.tables()[name], source)
        self.made.add(name)

    def _store_published(self, table: dictionary.Table, source: str) -> None:
        """With the columns, types, row order and comments of the dictionary."""
        name = table.name
        columns = ", ".join(map(_typed, table.columns))
        order = ", ".join(map(identifier, table.key)) or "all"
        statements = [
            f"create table {name} as select {columns} from {source} as source order by {order}",
            f"comment on table {name} is {literal(table.comment)}",
            *(
                f"comment on column {name}.{identifier(column.name)} is {literal(column.comment)}"
                for column in table.columns
            ),
        ]
        # One transaction, as each commit waits for the disk.
        self.db.begin()
        try:
            self.db.execute(";\n".join(statements))
        except duckdb.Error:
            self.db.rollback()
            raise
        self.db.commit()


def _as_frame(name: str, rows: list[Row]) -> pd.DataFrame:
    if name not in dictionary.tables():
        return pd.DataFrame(rows)
    columns = [column.name for column in dictionary.tables()[name].columns]
    if unknown := {key for row in rows for key in row} - set(columns):
        raise KeyError(f"{name} has no columns {sorted(unknown)} in the dictionary")
    frame = pd.DataFrame(rows, columns=columns)
    # An empty column has no type of its own, and pandas' guess may not cast to ours.
    return frame.astype(dict.fromkeys(frame.columns[frame.isna().all()], "str"))


def _typed(column: dictionary.Column) -> str:
    name = identifier(column.name)
    value = f"cast(source.{name} as {column.sql_type})"
    if column.sql_type == "DOUBLE":
        # DuckDB divides by zero into inf and nan; what cannot be known is null.
        value = f"case when isfinite({value}) then {value} end"
    return f"{value} as {name}"


def _setting_macro(settings: Settings) -> str:
    """`setting('rules.premature_days')` gives SQL each numeric setting as a constant."""
    pairs = ", ".join(
        f"{key}={float(value)}"
        for key, value, _ in each_setting(settings)
        if isinstance(value, int | float)
    )
    numbers = f"{literal('{' + pairs + '}')}::map(varchar, double)"
    return f"create or replace macro setting(name) as map_extract({numbers}, name)[1]"


def _message_macro(language: str) -> str:
    """`message('key')` gives SQL a template for `format()`, in the workspace's language.

    It is temporary, so it is never published, and steps on the second thread do not see it.
    """
    # As one text, which is parsed much faster than hundreds of literals.
    templates = json.dumps({key: each[language] for key, each in catalogue().items()})
    return (
        f"set variable messages = {literal(templates)}::json::map(varchar, varchar);"
        "create or replace temp macro message(key) as getvariable('messages')[key]"
    )
