"""The SQL files as steps and checks. What each one reads is taken from its text."""

import re
from dataclasses import dataclass
from pathlib import Path

from pipeline.common.shipped import SQL_DIR
from pipeline.warehouse.build import Step
from pipeline.warehouse.database import PRIVATE_SCHEMAS, PUBLISHED_SCHEMAS

_SCHEMAS = (*PRIVATE_SCHEMAS, *PUBLISHED_SCHEMAS)
_TABLE = re.compile(rf"\b(?:{'|'.join(_SCHEMAS)})\.\w+")
_COMMENT_OR_TEXT = re.compile(r"--[^\n]*|'[^']*'")
_CHECK_HEADING = re.compile(r"-- (blocking|warning): (.+(?:\n--.+)*)")


@dataclass(frozen=True)
class Check:
    """A query whose rows are the offenders, each described in a `problem` column."""

    name: str
    blocking: bool
    description: str
    reads: tuple[str, ...]
    query: str


def sql_steps() -> list[Step]:
    return [_step(path) for schema in _SCHEMAS for path in sorted((SQL_DIR / schema).glob("*.sql"))]


def sql_checks() -> list[Check]:
    return [_check(path) for path in sorted((SQL_DIR / "checks").glob("*.sql"))]


def tables_read(query: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_TABLE.findall(_COMMENT_OR_TEXT.sub("", query))))


def _step(path: Path) -> Step:
    table, query = f"{path.parent.name}.{path.stem}", path.read_text("utf-8")
    return Step(table.replace(".", "_"), (table,), tables_read(query), lambda _: {table: query})


def _check(path: Path) -> Check:
    query = path.read_text("utf-8")
    heading = _CHECK_HEADING.match(query)
    if heading is None:
        raise ValueError(f"{path} must start with `-- blocking: ` or `-- warning: `")
    description = heading[2].replace("\n--", "")
    return Check(path.stem, heading[1] == "blocking", description, tables_read(query), query)
