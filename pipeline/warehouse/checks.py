"""The checks on a build: those of `sql/checks/`, and those that the dictionary implies."""

from collections.abc import Iterator
from dataclasses import dataclass

from pipeline.warehouse import dictionary
from pipeline.warehouse.database import Connection, identifier, literal
from pipeline.warehouse.sql_files import Check, sql_checks

_EXAMPLES_KEPT = 20


@dataclass(frozen=True)
class CheckResult:
    check: Check
    offenders: int
    examples: list[str]

    def __str__(self) -> str:
        return describe(self.check.description, self.offenders, self.examples)


def all_checks(tables: list[str]) -> list[Check]:
    return [*sql_checks(), keys_and_ranges(*(dictionary.tables()[name] for name in tables))]


def run_check(db: Connection, check: Check) -> CheckResult:
    query = (
        f"select count(*), min(problem::varchar, {_EXAMPLES_KEPT}) "
        f"from (\n{check.query.rstrip().rstrip(';')}\n)"
    )
    offenders, examples = db.execute(query).fetchall()[0]
    return CheckResult(check, offenders, examples or [])


def describe(description: str, offenders: int, examples: list[str], most: int = 5) -> str:
    lines = [f"  - {example}" for example in examples[:most]]
    if offenders > len(lines):
        lines.append(f"  - and {offenders - len(lines)} more")
    return "\n".join([f"This does not hold: {description}", *lines])


def keys_and_ranges(*tables: dictionary.Table) -> Check:
    queries = (query for table in tables for query in _breaches(table))
    return Check(
        "keys_and_ranges",
        blocking=True,
        description="Every table has unique keys, and counts, amounts and shares in their ranges.",
        reads=tuple(table.name for table in tables),
        query=" union all ".join(f"({query})" for query in queries),
    )


def _breaches(table: dictionary.Table) -> Iterator[str]:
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
