"""The checks on a build: those of `sql/checks/`, and those that the dictionary implies."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from pipeline.common.messages import joined, message, translated
from pipeline.common.shipped import SQL_DIR
from pipeline.warehouse import dictionary, omissions
from pipeline.warehouse.build import Build
from pipeline.warehouse.database import Connection, Row, identifier, literal
from pipeline.warehouse.steps import Result, Step, tables_read

RESULTS = "meta.check_results"
_HEADING = re.compile(r"-- (blocking|omitting|warning)\n")
_EXAMPLES_SHOWN = 5


@dataclass(frozen=True)
class Check:
    """A query whose rows are the offenders, each described in a `problem` column."""

    name: str
    blocking: bool
    description: str
    query: str
    # An offender leaves out the optional table that its `table_name` column names.
    omitting: bool = False

    @property
    def reads(self) -> tuple[str, ...]:
        return tables_read(self.query)


def sql_checks() -> list[Check]:
    return [_read_check(path) for path in sorted((SQL_DIR / "checks").rglob("*.sql"))]


def checks_step(checks: Sequence[Check], steps: Sequence[Step]) -> Step:
    """`steps` are all those before it, in their order of running."""

    def compute(build: Build) -> Result:
        # What these leave out, the others must not look at.
        first = sorted(checks, key=lambda check: not check.omitting)
        results = [_result(build, check, steps) for check in first]
        return {RESULTS: results, omissions.TABLE: omissions.omitted_rows(build)}

    reads = tuple(dict.fromkeys(table for check in checks for table in check.reads))
    return Step("check_results", (RESULTS, omissions.TABLE), reads, compute)


def blocking_failure(db: Connection) -> str | None:
    """Why a build that has been checked must not be published."""
    query = f"select report from {RESULTS} where is_blocking and offenders > 0"
    reports = [report for (report,) in db.execute(query).fetchall()]
    return joined([message("check.build_failed"), *reports], "\n") if reports else None


def keys_and_ranges(*tables: str, omitting: bool = False) -> Check:
    queries = (query for name in tables for query in _violations(dictionary.tables()[name]))
    # Worded once, outside: a macro in each of hundreds of cases would slow the planning.
    query = f"""
        select format(
            if(is_key, message('check.keys_and_ranges.repeated_key'),
                message('check.keys_and_ranges.out_of_range')),
            found[1], found[2]) as problem,
            regexp_extract(found[1], '^\\w+\\.\\w+') as table_name
        from ({" union all ".join(f"({each})" for each in queries)})"""
    name = "optional_keys_and_ranges" if omitting else "keys_and_ranges"
    return Check(name, not omitting, message(f"check.{name}.description"), query, omitting)


def _read_check(path: Path) -> Check:
    query = path.read_text("utf-8")
    heading = _HEADING.match(query)
    if heading is None:
        raise ValueError(f"{path} must start with `-- blocking`, `-- omitting` or `-- warning`")
    description = message(f"check.{path.stem}.description")
    return Check(path.stem, heading[1] == "blocking", description, query, heading[1] == "omitting")


def _result(build: Build, check: Check, steps: Sequence[Step]) -> Row:
    language = build.settings.language
    result = {
        "check_name": check.name,
        "is_blocking": check.blocking,
        "description": translated(check.description, language),
    }
    # An empty table keeps its keys and ranges, but would fail or mislead any other check.
    if not check.name.endswith("keys_and_ranges") and build.omitted.keys() & set(check.reads):
        return result
    offenders, examples, tables = build.db.execute(
        f"select count(*), min(problem::varchar, {_EXAMPLES_SHOWN}), "
        f"{'list(distinct table_name)' if check.omitting else 'null'} "
        f"from (\n{check.query.rstrip().rstrip(';')}\n)"
    ).fetchall()[0]
    lines = list(examples or ())
    if offenders > len(lines):
        lines.append(message("check.more", count=offenders - len(lines)))
    heading = message("check.does_not_hold", description=check.description)
    for table in sorted(tables or ()):
        cause = message("check.failed_on", table=table, name=check.name)
        omissions.omit_with_dependents(build, steps, table, cause)
    report = translated(joined([heading, *lines], "\n  - "), language)
    return result | {"offenders": offenders, "report": report if offenders else None}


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
