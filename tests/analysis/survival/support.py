"""Building the lifetime marts from stated runs."""

from datetime import datetime, timedelta

from pipeline.assets.lifetimes import STEPS
from pipeline.warehouse import dictionary
from pipeline.warehouse.checks import keys_and_ranges
from tests.support import make, rows

MARTS = [table for step in STEPS for table in step.makes if table.startswith("marts.")]
START = datetime(2020, 1, 1)


def run(well, days=None, start_day=0, **columns):
    """A run that fails after so many days, or is still going."""
    started = START + timedelta(days=float(start_day))
    stopped = None if days is None else started + timedelta(days=float(days))
    return {"well": str(well), "started_at": started, "stopped_at": stopped, **columns}


def figures_out_of_range(build):
    make(build, *MARTS)
    checks = filter(None, (keys_and_ranges(dictionary.tables()[name]) for name in MARTS))
    return [row["problem"] for check in checks for row in rows(build, check.query)]


def by(build, key, table, where="true"):
    """The rows of a mart, by the value of an expression."""
    query = f"select {key} as found_by, * from marts.{table} where {where}"
    return {row["found_by"]: row for row in rows(make(build, f"marts.{table}"), query)}
