"""What a published warehouse covers: in a line for `run` and `status`, and as a year to report."""

from collections.abc import Iterator

from pipeline.common.messages import joined, message
from pipeline.run.periods import year_to_report
from pipeline.warehouse.database import Connection, fetch_rows, fetch_value, has_table

_SPANS = """
    select
        min(complete_from) as first, max(complete_to) as last, count(distinct field) as fields,
        count(distinct field) filter (remedy is not null) as count,
        bool_and(status = 'stopped_only') filter (stream = 'register') as is_stopped_only,
        first(concat(names || '. ', remedy) order by stream <> 'register', gap_after is null, field)
            filter (remedy is not null) as remedy
    from marts.record_coverage
    left join (
        select remedy, string_agg(field, ', ' order by field) as names
        from marts.record_coverage
        group by remedy
        having count(*) < (select count(*) from core.observation)
    ) using (remedy)
"""
_PROVISIONAL = """
    select
        min(month) as month, sum(recorded_failures) as recorded, sum(expected_failures) as expected
    from marts.provisional_months
    where level = 'company'
    having count(*) > 0
"""


def coverage_lines(db: Connection) -> Iterator[str]:
    """None for a warehouse that was built before coverage was known."""
    if not has_table(db, "marts.record_coverage"):
        return
    (spans,) = fetch_rows(db, _SPANS)
    if spans["is_stopped_only"]:
        line = message("coverage.stopped_only")
    else:
        line = message("coverage.gaps" if spans["count"] else "coverage.complete", **spans)
    months = [message("coverage.provisional", **row) for row in fetch_rows(db, _PROVISIONAL)]
    yield joined([line, *months])


def default_year(db: Connection) -> int:
    """The latest complete year, unless the registers fell silent before it."""
    start, as_of = db.execute("select observation_start, as_of from meta.build").fetchall()[0]
    latest = """select max(year(period_start)) from marts.reliability_indices
                where level = 'company' and period_kind = 'year' and observed_days > 0"""
    return min(year_to_report(start, as_of), fetch_value(db, latest) or as_of.year)
