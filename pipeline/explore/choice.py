"""What an address asks for: a cut, days and filters. Anything else in it is an error."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from urllib.parse import urlencode

from starlette.datastructures import QueryParams

from pipeline.warehouse.database import Row

_MOST_FILTERS = 12
_YEARS = range(1900, 2200)


class BadParameterError(Exception):
    """`reason` is a key under `explore.bad` in the wording."""

    def __init__(self, reason: str, name: str, value: str = "") -> None:
        super().__init__(reason)
        self.reason, self.name, self.value = reason, name, value


@dataclass(frozen=True)
class Choice:
    by: str
    first_day: date
    last_day: date
    # Attributes, each with the value that a run must have. None stands for no value.
    filters: tuple[tuple[str, str | None], ...] = ()

    def narrowed(self, attribute: str, value: str | None) -> "Choice":
        return replace(self, filters=tuple(dict.fromkeys((*self.filters, (attribute, value)))))

    def address(self, path: str, **more: object) -> str:
        only = [filter_text(*each) for each in self.filters]
        days = {"from": self.first_day, "to": self.last_day}
        return address(path, by=self.by, **days, only=only, **more)

    @property
    def values(self) -> Row:
        """For the queries' parameters."""
        values: Row = {"by": self.by, "first_day": self.first_day, "last_day": self.last_day}
        for number, (attribute, value) in enumerate(self.filters):
            values |= {f"name_{number}": attribute, f"value_{number}": value}
        return values

    @property
    def clauses(self) -> dict[str, str]:
        """The SQL that keeps the chosen runs. It names parameters, and holds none of their text."""
        chosen = "\n        intersect\n        ".join(
            f"select run_id from run_values($name_{n}) where value is not distinct from $value_{n}"
            for n in range(len(self.filters))
        )
        runs = f"(\n        {chosen}\n    )"
        listed = f",\n    run_ids := (select coalesce(list(run_id), []) from {runs})"
        clauses = {"and_chosen": f"\n    and run_id in {runs}", "only_chosen": listed}
        return clauses if chosen else dict.fromkeys(clauses, "")


def address(path: str, **parameters: object) -> str:
    return f"{path}?{urlencode(parameters, doseq=True)}"


def filter_text(attribute: str, value: str | None) -> str:
    return f"{attribute}={value or ''}"


def read_choice(given: QueryParams, attributes: Sequence[str], as_of: date) -> Choice:
    """By field over the last 12 months, unless the address says otherwise."""
    by = given.get("by") or "field"
    if by not in attributes:
        raise BadParameterError("attribute", "by", by)
    last_day = _day(given, "to") or as_of
    first_day = _day(given, "from") or _a_year_before(last_day + timedelta(1))
    if first_day > last_day:
        raise BadParameterError("order", "from", str(first_day))
    filters = tuple(
        dict.fromkeys(_filter(text, attributes) for text in given.getlist("only") if text)
    )
    if len(filters) > _MOST_FILTERS:
        raise BadParameterError("too_many", "only")
    return Choice(by, first_day, last_day, filters)


def read_number(given: QueryParams, name: str, allowed: range) -> int:
    text = given.get(name) or str(allowed.start)
    if not (text.isascii() and text.isdigit() and len(text) < 10 and int(text) in allowed):
        raise BadParameterError("value", name, text)
    return int(text)


def _day(given: QueryParams, name: str) -> date | None:
    if not (text := given.get(name)):
        return None
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise BadParameterError("date", name, text) from None
    if day.year not in _YEARS:
        raise BadParameterError("date", name, text)
    return day


def _a_year_before(day: date) -> date:
    return date(day.year - 1, day.month, 1) + timedelta(day.day - 1)


def _filter(text: str, attributes: Sequence[str]) -> tuple[str, str | None]:
    """An own column's name may have an equals sign in it too."""
    name = max((each for each in attributes if text.startswith(f"{each}=")), key=len, default=None)
    if name is None:
        raise BadParameterError("attribute", "only", text)
    return name, text[len(name) + 1 :] or None
