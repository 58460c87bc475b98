"""What each page is made of."""

from collections.abc import Callable
from dataclasses import dataclass, field

from pipeline.explore.tables import Shown, Table
from pipeline.warehouse.database import Row


class NotFoundError(Exception):
    """The address is well formed, but the records have no such well or failure."""


@dataclass(frozen=True)
class Page:
    template: str
    tables: dict[str, Table] = field(default_factory=dict)
    # The rest of what the template shows, given the tables. A download needs none of it.
    values: Callable[[dict[str, Shown]], Row] = lambda _: {}
