"""The spans of the acts and of the short stops, within those of the registers."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from pipeline.analysis.coverage.ages import expected_by_age
from pipeline.analysis.coverage.spans import Calendar, Span, Stream, as_stated, find_spans
from pipeline.settings.coverage import CoverageSettings
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import Result, derived, frame, row_dicts, scalar, setting, step

# Days count from the first of the records.
_FIELDS = """
    select
        field, observed_from::date - observation_start as since,
        observed_until::date - observation_start as until
    from core.observation, meta.build
    order by field
"""
_RUNS = """
    select
        field_number, started_at::date - observation_start as start,
        greatest(observed_from::date - started_at::date, 0) as entry,
        least(stopped_at::date + 1, observed_until::date) - started_at::date as age,
        outcome = 'failed' and stopped_at < observed_until as has_failed,
        is_counted as has_ended,
        act_id is not null as has_act
    from core.runs
    join (select *, row_number() over (order by field) - 1 as field_number from core.observation)
        using (field)
    cross join meta.build
    where age > entry
    order by run_id
"""
# Wells that stop in one minute are one entry of the log.
_SHORT_STOPS = """
    select distinct on (field, occurred_at, if(is_timed, 0, event_id))
        field, occurred_at::date - observation_start as day
    from core.events, meta.build
    where kind = 'restart'
"""


def _calendar(
    first: date = scalar("select observation_start from meta.build"),
    as_of: date = scalar("select as_of from meta.build"),
) -> Calendar:
    return Calendar(first, (as_of - first).days + 1)


@step("work.stream_spans")
def stream_spans(
    fields: list[Row] = row_dicts(_FIELDS),
    runs: pd.DataFrame = frame(_RUNS),
    short_stops: pd.DataFrame = frame(_SHORT_STOPS),
    calendar: Calendar = derived(_calendar),
    settings: CoverageSettings = setting("coverage"),
) -> Result:
    """Acts are measured against the failures, and short stops against the running units."""
    names, size = [row["field"] for row in fields], len(fields)
    registers = [Span(*np.clip([row["since"], row["until"]], 0, calendar.days)) for row in fields]
    field, start, last_day = runs["field_number"], runs["start"], runs["start"] + runs["age"] - 1
    series = {
        "acts": (
            calendar.tally(field, last_day, size, runs["has_failed"] & runs["has_act"]),
            calendar.tally(field, last_day, size, runs["has_failed"]),
        ),
        "stops": (
            calendar.tally(
                pd.Index(names).get_indexer(short_stops["field"]), short_stops["day"], size
            ),
            calendar.at_risk(field, start + runs["entry"], last_day + 1, size),
        ),
    }
    rows = []
    for stream, (events, exposure) in series.items():
        spans = registers
        if settings.detect or not events.any():
            spans = find_spans(Stream(stream, events, exposure, calendar), registers)
        for name, found, register in zip(names, spans, registers, strict=True):
            stated = [each for each in settings.spans if each.is_of(name, stream)]
            is_absent = found.until == found.since
            span = as_stated(register if stated and is_absent else found, stated, calendar, 0)
            since = max(span.since, register.since)
            span = replace(span, since=since, until=max(min(span.until, register.until), since))
            rows.append(span.as_row(calendar) | {"field": name, "stream": stream})
    return rows


@step("work.age_expectations")
def age_expectations(
    fields: list[Row] = row_dicts(_FIELDS),
    runs: pd.DataFrame = frame(_RUNS),
    calendar: Calendar = derived(_calendar),
) -> Result:
    """The counted failures that each field would have on each day, if only age mattered."""
    expected = expected_by_age(runs, calendar, len(fields))
    days = pd.date_range(calendar.first, periods=calendar.days)
    index = pd.MultiIndex.from_product(
        [[row["field"] for row in fields], days], names=["field", "day"]
    )
    return pd.DataFrame({"expected": expected.ravel()}, index).reset_index()
