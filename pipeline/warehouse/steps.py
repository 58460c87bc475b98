"""A step makes tables from inputs that it declares. It is a SQL file, or a decorated function.

A function declares each input as the default of a parameter:

    @step("marts.failure_alerts")
    def failure_alerts(rows: pd.DataFrame = frame("from work.alert_candidates")) -> Result:

The tables that a step reads are taken from the text of its queries. A function is handed the
results and never the database, so it cannot read a table that it has not declared.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from inspect import signature
from operator import attrgetter
from pathlib import Path
from threading import Lock
from typing import Any, TypeAlias

from pipeline.common.shipped import SQL_DIR
from pipeline.warehouse import dictionary
from pipeline.warehouse.build import Build, Rows
from pipeline.warehouse.database import PRIVATE_SCHEMAS, PUBLISHED_SCHEMAS, fetch_rows, fetch_value

# A table's rows, or the SELECT that gives them. A step of several tables gives a dict of those.
Result: TypeAlias = Rows | str | Mapping[str, Rows | str]
Warn: TypeAlias = Callable[[str], None]

_TABLE = re.compile(rf"\b({'|'.join(PRIVATE_SCHEMAS + PUBLISHED_SCHEMAS)})\s*\.\s*(\w+)")
_COMMENT_OR_TEXT = re.compile(r"--[^\n]*|/\*.*?\*/|'[^']*'", re.DOTALL)


@dataclass(frozen=True)
class Input:
    """One argument of a step: how to get it from a build, and the tables that this reads."""

    fetch: Callable[[Build], Any]
    reads: tuple[str, ...] = ()


@dataclass(frozen=True)
class Step:
    name: str
    makes: tuple[str, ...]
    reads: tuple[str, ...]
    compute: Callable[[Build], Result]
    # A slow step with no side effects may start early, on a second thread.
    in_background: bool = False
    # The analysis that it belongs to, if a fault in it leaves that out and stops nothing else.
    optional_in: str | None = None

    @property
    def published(self) -> list[str]:
        return [table for table in self.makes if table in dictionary.tables()]

    def store(self, build: Build, result: Result) -> None:
        for name in self.makes:
            rows = result[name] if isinstance(result, Mapping) else result
            if not isinstance(rows, str):
                build.store(name, rows)
            elif undeclared := set(tables_read(rows)) - set(self.reads):
                raise ValueError(f"the step {self.name} reads {min(undeclared)} undeclared")
            else:
                build.store_query(name, rows)


def step(*makes: str, in_background: bool = False) -> Callable[[Callable[..., Result]], Step]:
    """Turn a function into the step that makes these tables."""

    def declare(function: Callable[..., Result]) -> Step:
        call = derived(function)
        return Step(function.__name__, makes, call.reads, call.fetch, in_background)

    return declare


def sql_steps(*folders: str) -> list[Step]:
    """A step for each query in these folders of `sql/`."""
    return [_sql_step(path) for name in folders for path in sorted((SQL_DIR / name).rglob("*.sql"))]


def tables_read(query: str) -> tuple[str, ...]:
    found = _TABLE.findall(_COMMENT_OR_TEXT.sub("", query).replace('"', "").lower())
    return tuple(dict.fromkeys(map(".".join, found)))


# These give an `Input`. They are typed as Any so that one can be a default of any type.
def frame(query: str) -> Any:
    return Input(lambda build: build.db.execute(query).df(), tables_read(query))


def arrow(query: str) -> Any:
    return Input(lambda build: build.db.sql(query).to_arrow_table(), tables_read(query))


def row_dicts(query: str) -> Any:
    return Input(lambda build: fetch_rows(build.db, query), tables_read(query))


def scalar(query: str) -> Any:
    return Input(lambda build: fetch_value(build.db, query), tables_read(query))


def setting(key: str) -> Any:
    """One setting, or a whole section, by its dotted key."""
    return of_build(f"settings.{key}")


def of_build(attribute: str) -> Any:
    return Input(attrgetter(attribute))


def derived(function: Callable[..., Any]) -> Any:
    """What a function makes of the inputs that it declares."""
    inputs = {name: each.default for name, each in signature(function).parameters.items()}
    return Input(
        lambda build: function(**{name: each.fetch(build) for name, each in inputs.items()}),
        tuple(dict.fromkeys(table for each in inputs.values() for table in each.reads)),
    )


def shared(function: Callable[..., Any]) -> Any:
    """The same, made once in a build for all the steps that ask. They must not change it."""
    made = derived(function)

    def fetch(build: Build) -> Any:
        # The lock is the build's own, so a step on the other thread waits for the same result.
        lock, results = build.shared.setdefault(function, (Lock(), []))
        with lock:
            if not results:
                results.append(made.fetch(build))
        return results[0]

    return Input(fetch, made.reads)


WORKSPACE = of_build("workspace")
CODE_LISTS = of_build("workspace.code_lists")
WARN = of_build("warnings.append")


def _sql_step(path: Path) -> Step:
    """A query with a description beside it is published; any other is private to the build."""
    description, query = path.with_suffix(".toml"), path.read_text("utf-8")
    if description.exists():
        table = dictionary.read_toml(description)["table"]
    else:
        table = f"{'raw' if path.is_relative_to(SQL_DIR / 'staging') else 'work'}.{path.stem}"
    return Step(table.replace(".", "_"), (table,), tables_read(query), lambda _: query)
