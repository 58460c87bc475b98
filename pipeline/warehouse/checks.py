"""The checks on a build: those of `sql/checks/`, and those that the dictionary implies."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from pipeline.common.messages import joined, message, translated
from pipeline.common.shipped import SQL_DIR
from pipeline.warehouse import dictionary
from pipeline.warehouse.build import Build
from pipeline.warehouse.database import Connection, Row, identifier, literal
from pipeline.warehouse.steps import Step, tables_read

RESULTS = "meta.check_results"
_HEADING = re.compile(r"-- (blocking|warning)\n")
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
        "check_results", (RESULTS,), reads, lambda build: [_result(build, c) for c in checks]
    )


def blocking_failure(db: Connection) -> str | None:
    """Why a build that has been checked must not be published."""
    query = f"select report from {RESULTS} where is_blocking and offenders > 0"
    reports = [report for (report,) in db.execute(query).fetchall()]
    return joined([message("check.build_failed"), *reports], "\n") if reports else None


def keys_and_ranges(*tables: str) -> Check:
    queries = (query for name in tables for query in _violations(dictionary.tables()[name]))
    # Worded once, outside: a macro in each of hundreds of cases would slow the planning.
    query = f"""
        select format(
            if(is_key, message('check.keys_and_ranges.repeated_key'),
                message('check.keys_and_ranges.out_of_range')),
            found[1], found[2]) as problem
        from ({" union all ".join(f"({each})" for each in queries)})"""
    description = message("check.keys_and_ranges.description")
    return Check("keys_and_ranges", blocking=True, description=description, query=query)


def _read_check(path: Path) -> Check:
    query = path.read_text("utf-8")
    heading = _HEADING.match(query)
    if heading is None:
        raise ValueError(f"{path} must start with the line `-- blocking` or `-- warning`")
    description = message(f"check.{path.stem}.description")
    return Check(path.stem, heading[1] == "blocking", description, query)


def _result(build: Build, check: Check) -> Row:
    offenders, examples = build.db.execute(
        f"select count(*), min(problem::varchar, {_EXAMPLES_SHOWN}) "
        f"from (\n{check.query.rstrip().rstrip(';')}\n)"
    ).fetchall()[0]
    lines = list(examples or ())
    if offenders > len(lines):
        lines.append(message("check.more", count=offenders - len(lines)))
    heading = message("check.does_not_hold", description=check.description)
    report, language = joined([heading, *lines], "\n  - "), build.settings.language
    return {
        "check_name": check.name,
        "is_blocking": check.blocking,
        "description": translated(check.description, language),
        "offenders": offenders,
        "report": translated(report, language) if offenders else None,
    }


def _violations(table: dictionary.Table) -> Iterator[str]:
    """Queries whose `found` is a place and the value that is wrong there."""
    if table.key:
        key = ", ".join(map(identifier, table.key))
        yield (
            f"select true as is_key, [{literal(table.name)}, concat_ws(', ', {key})] as found "
            f"from {table.name} group by {key} having count(*) > 1"
        )
    cases = " ".join(
        f"when not {identifier(column.name)} {dictionary.RANGES[column.kind]} "
        f"then [{literal(f'{table.name}.{column.name}')}, {identifier(column.name)}::varchar]"
        for column in table.columns
        if column.kind in dictionary.RANGES
    )
    if cases:
        yield (
            f"from (select false as is_key, case {cases} end as found from {table.name}) "
            "where found not null"
        )
