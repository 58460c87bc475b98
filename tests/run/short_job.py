"""The real job on a few rows, less the marts that operating does not touch, and less the PDF."""

from pipeline.common.files import write_text
from pipeline.run import publish, stages
from pipeline.warehouse.checks import checks_step, keys_and_ranges, sql_checks
from pipeline.warehouse.omissions import read_omitted

NEEDED = (
    "core.operating_spans",
    "core.run_attributes",
    "staging.run_conditions",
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


def shorten(set_attribute, further_checks=()):
    kept = stages.graph().steps_for(NEEDED)
    names = {step.name for step in kept}
    made = {table for step in kept for table in step.makes}
    checks = [check for check in sql_checks() if made >= set(check.reads)]
    checks += [
        keys_and_ranges(
            *(name for step in kept if not step.optional_in for name in step.published)
        ),
        keys_and_ranges("marts.lifetime_summary", omitting=True),
        *further_checks,
    ]
    *making, checking = stages.STAGES
    making = [each._replace(steps=[it for it in each.steps if it.name in names]) for each in making]
    set_attribute(stages, "STAGES", [*making, checking._replace(steps=[checks_step(checks, kept)])])
    set_attribute(stages, "CHECKS", checks)
    set_attribute(publish, "write_report", _write_report)


def _write_report(workspace, settings, db, year, month=None, *, warn):
    name = f"monthly-{year}-{month:02}" if month else f"annual-{year}"
    path = workspace.reports / f"{name}-en.pdf"
    write_text(path, f"{db.execute('select count(*) from core.runs').fetchone()[0]} runs")
    return [path], read_omitted(db)
