"""The real job on a few rows, less the marts that operating does not touch, and less the PDF."""

from pipeline.assets import execute
from pipeline.common.files import write_text
from pipeline.run import publish
from pipeline.run import stages as steps
from pipeline.warehouse import checks
from pipeline.warehouse.sql_files import sql_checks

NEEDED = (
    *("marts.reliability_indices", "marts.restatements", "core.law_grid"),
    *("meta.source_files", "meta.rejected_rows", "meta.settings"),
)
REGISTER = """\
field,well,started_at,stopped_at,stop_reason
North,1,2023-11-01,2024-01-20,failure
North,1,2024-01-25,2025-02-10,failure
North,2,2023-12-01,,
"""
LATE_ROW = "North,3,2024-03-01,2025-03-05,failure\n"


def shorten(set_attribute):
    makers = {table: step for step in steps.all_steps() for table in step.makes}
    kept, wanted = {}, list(NEEDED)
    while wanted:
        step = makers[wanted.pop()]
        if step.name not in kept:
            kept[step.name] = step
            wanted += step.reads
    tables = {table for step in kept.values() for table in step.makes}
    possible = [check for check in sql_checks() if tables >= set(check.reads)]
    set_attribute(execute, "all_steps", lambda: list(kept.values()))
    set_attribute(checks, "sql_checks", lambda: possible)
    set_attribute(publish, "write_annual", _annual)
    set_attribute(publish, "write_monthly", _monthly)


def _annual(workspace, settings, db, year):
    return _report(workspace.reports / f"annual-{year}-en.pdf", db)


def _monthly(workspace, settings, db, year, month):
    return _report(workspace.reports / f"monthly-{year}-{month:02}-en.pdf", db)


def _report(path, db):
    write_text(path, f"{db.execute('select count(*) from core.runs').fetchone()[0]} runs")
    return [path]
