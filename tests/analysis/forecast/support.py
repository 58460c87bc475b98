"""Short ways to build and read planning marts."""

from pipeline.warehouse import dictionary
from pipeline.warehouse.checks import keys_and_ranges, run_check
from tests.support import make, rows

MARTS = [
    name for name, table in dictionary.tables().items() if table.area in ("forecast", "engineering")
]


def mart(build, name, where="true"):
    return make(build, f"marts.{name}").frame(f"from marts.{name} where {where}")


def only_row(build, name, where="true"):
    (row,) = rows(make(build, f"marts.{name}"), f"from marts.{name} where {where}")
    return row


def out_of_range(build, names=MARTS):
    """What the blocking checks of the dictionary find in these marts."""
    checks = (keys_and_ranges(dictionary.tables()[name]) for name in names)
    return [text for check in checks for text in run_check(make(build, *names).db, check).examples]
