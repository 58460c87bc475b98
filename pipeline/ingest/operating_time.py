"""Tables of the hours or days that each well worked in a day or a month."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.common.messages import message
from pipeline.ingest import columns, contents
from pipeline.ingest.conventions import Column, constant_column
from pipeline.ingest.dates import ORDER_SIGNS, Moments, first_of_month, parse_dates
from pipeline.ingest.names import each_distinct
from pipeline.ingest.numbers import Numbers
from pipeline.ingest.roles import Roles
from pipeline.ingest.vocabulary import DAYS, HOURS

_PERIODS = ("measured_at", "date", "listed_at", "month")


def recognise(roles: Roles, titled_day: str | None) -> bool:
    """If the table is one, name its columns `measured_at`, and `operating_time` or `downtime`."""
    amount = roles.first_of("operating_time", "run_days", "downtime")
    has_other_dates = any(
        name in columns.ANY_DATES and name not in _PERIODS for name in roles.named
    )
    if amount is None or has_other_dates or "date" in roles.clocks:
        return False
    when = roles.first_of(*_PERIODS)
    dates = _period_starts(roles, when, titled_day if amount == "operating_time" else None)
    if dates is None:
        return False
    values = contents.figures(roles.named[amount])
    if (values > 25).any():
        dates = _as_firsts_of_months(dates)
    days = contents.moments(dates.texts)
    days, values = days[~np.isnat(days)], values[~np.isnan(values)]
    if not days.size or not values.size or (days > days.astype("datetime64[D]")).any():
        return False
    # A few slips must not change the reading of the rest.
    most, unit = float(np.quantile(values, 0.95)), roles.unit(amount)
    at_edges = (_day_of_month(days) == 0) | (_day_of_month(days + np.timedelta64(1, "D")) == 0)
    is_one_day = len(set(days.tolist())) == 1 and most * (unit.times if unit.name else 1 / 24) <= 1
    is_monthly = bool(at_edges.all()) and not (is_one_day and when != "month")
    longest = 31 if is_monthly else 1
    if not unit.name:
        unit = DAYS if most <= longest else HOURS
        # Up to 100, a month's figures may be per cent.
        if is_monthly and longest < most <= 100:
            return False
    if most * unit.times > longest * 1.05:
        return False
    if amount != "operating_time" and not _is_a_series(
        roles, amount, days, values * unit.times, is_monthly
    ):
        return False
    name = "downtime" if amount == "downtime" else "operating_time"
    roles.rename(amount, name)
    roles.set_unit(name, unit)
    if name != "downtime" and roles.has("downtime"):
        roles.discard("downtime")
    if when == "month":
        roles.named.pop("year", None)
    roles.named.pop(when or "", None)
    roles.named["measured_at"], roles.is_monthly = dates, is_monthly
    return True


def _period_starts(roles: Roles, when: str | None, titled_day: str | None) -> Column | None:
    if when is None:
        rows = len(roles.named["well"].texts)
        return constant_column(message("column.title"), titled_day, rows) if titled_day else None
    column = roles.named[when]
    if when == "month" and roles.has("year") and not contents.holds_dates(column):
        year = roles.named["year"]
        texts = pc.binary_join_element_wise(column.texts, year.texts, " ")
        column = Column(f"{column.header} + {year.header}", texts, column.cell)
    return replace(column, texts=each_distinct(column.texts, lambda t: first_of_month(t) or t))


def _as_firsts_of_months(dates: Column) -> Column:
    """`01/02/2024` is 1 February where a row holds more than a day's time."""
    for order in ORDER_SIGNS:
        days = parse_dates(dates.texts, order)
        if (_day_of_month(days[~np.isnat(days)]) == 0).all():
            iso = pa.array(days.astype("datetime64[D]").astype(str), mask=np.isnat(days))
            return replace(dates, texts=pc.coalesce(iso, dates.texts))
    return dates


def _day_of_month(days: Moments) -> Numbers:
    """Counted from 0."""
    return contents.days_between(days.astype("datetime64[M]").astype(days.dtype), days)


def _is_a_series(
    roles: Roles, amount: str, days: Moments, values: Numbers, is_monthly: bool
) -> bool:
    """`Наработка` and `Простой` also stand in acts, which do not come each day or each month."""
    wells = len(set(roles.named["well"].texts[: contents.SAMPLE].to_pylist()))
    periods = len(set(days.tolist()))
    is_regular = is_monthly or (periods * wells * 0.5 <= len(days) and len(days) > 2)
    if amount == "downtime":
        return is_regular and bool((values == 0).any())
    is_repeated = periods > 1 and wells < len(days)
    if is_monthly and not roles.has("status", "stop_reason", *columns.ACT_CONTENT) and is_repeated:
        return True
    # Most wells work all the time, whereas the lengths of runs have no usual value.
    return is_regular and bool(np.mean(values >= (27 if is_monthly else 0.9)) >= 0.5)
