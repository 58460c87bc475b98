"""The checks on a build: those of `sql/checks/`, and those that the dictionary implies."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from pipeline.common.shipped import SQL_DIR
from pipeline.warehouse import dictionary
from pipeline.warehouse.database import Connection, Row, identifier, literal
from pipeline.warehouse.steps import Step, tables_read

RESULTS = "meta.check_results"
_HEADING = re.compile(r"-- (blocking|warning): (.+(?:\n--.+)*)")
_EXAMPLES_SHOWN = 5


@dataclass(frozen=True)
class Check:
    """A query whose rows are the offenders, each described in a `problem` column."""

    name: str
    blocking: bool
    description: str
    query: str

    @property
    def reads(self) -> tuple[str, ...]:
        return tables_read(self.query)


def sql_checks() -> list[Check]:
    return [_read_check(path) for path in sorted((SQL_DIR / "checks").rglob("*.sql"))]


def checks_step(checks: Sequence[Check]) -> Step:
    reads = tuple(dict.fromkeys(table for check in checks for table in check.reads))
    return Step(
        "check_results", (RESULTS,), reads, lambda build: [_result(build.db, c) for c in checks]
    )


def blocking_failure(db: Connection) -> str | None:
    """Why a build that has been checked must not be published."""
    query = f"select report from {RESULTS} where is_blocking and offenders > 0"
    reports = [report for (report,) in db.execute(query).fetchall()]
    return "\n".join(["The build failed its checks.", *reports]) if reports else None


def keys_and_ranges(*tables: str) -> Check:
    queries = (query for name in tables for query in _violations(dictionary.tables()[name]))
    return Check(
        "keys_and_ranges",
        blocking=True,
        description="Every table has unique keys, and counts, amounts and shares in their ranges.",
        query=" union all ".join(f"({query})" for query in queries),
    )


def _read_check(path: Path) -> Check:
    query = path.read_text("utf-8")
    heading = _HEADING.match(query)
    if heading is None:
        raise ValueError(f"{path} must start with `-- blocking: ` or `-- warning: `")
    return Check(path.stem, heading[1] == "blocking", heading[2].replace("\n--", ""), query)


def _result(db: Connection, check: Check) -> Row:
    offenders, examples = db.execute(
        f"select count(*), min(problem::varchar, {_EXAMPLES_SHOWN}) "
        f"from (\n{check.query.rstrip().rstrip(';')}\n)"
    ).fetchall()[0]
    lines = [f"  - {example}" for example in examples or ()]
    if offenders > len(lines):
        lines.append(f"  - and {offenders - len(lines)} more")
    report = "\n".join([f"This does not hold: {check.description}", *lines])
    return {
        "check_name": check.name,
        "is_blocking": check.blocking,
        "description": check.description,
        "offenders": offenders,
        "report": report if offenders else None,
    }


def _violations(table: dictionary.Table) -> Iterator[str]:
    if table.key:
        key = ", ".join(map(identifier, table.key))
        yield (
            f"select {literal(f'{table.name} repeats the key ')} || concat_ws(', ', {key}) "
            f"as problem from {table.name} group by {key} having count(*) > 1"
        )
    cases = " ".join(
        f"when not {identifier(column.name)} {dictionary.RANGES[column.kind]} "
        f"then {literal(f'{table.name}.{column.name} is ')} || {identifier(column.name)}"
        for column in table.columns
        if column.kind in dictionary.RANGES
    )
    if cases:
        yield f"from (select case {cases} end as problem from {table.name}) where problem not null"
