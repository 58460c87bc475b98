"""Building the lifetime marts from stated runs."""

from datetime import datetime, timedelta

from tests.support import make, out_of_range, published_in, rows

MARTS = published_in("survival")
START = datetime(2020, 1, 1)


def run(well, days=None, start_day=0, **columns):
    """A run that fails after so many days, or is still going."""
    started = START + timedelta(days=float(start_day))
    stopped = None if days is None else started + timedelta(days=float(days))
    return {"well": str(well), "started_at": started, "stopped_at": stopped, **columns}


def figures_out_of_range(build):
    return out_of_range(build, MARTS)


def by(build, key, table, where="true"):
    """The rows of a mart, by the value of an expression."""
    query = f"select {key} as found_by, * from marts.{table} where {where}"
    return {row["found_by"]: row for row in rows(make(build, f"marts.{table}"), query)}
