"""Short ways to build and read planning marts."""

from tests import support
from tests.support import make, published_in, rows

MARTS = published_in("forecast", "decisions")


def mart(build, name, where="true"):
    return make(build, f"marts.{name}").frame(f"from marts.{name} where {where}")


def only_row(build, name, where="true"):
    (row,) = rows(make(build, f"marts.{name}"), f"from marts.{name} where {where}")
    return row


def out_of_range(build, names=MARTS):
    return support.out_of_range(build, names)
