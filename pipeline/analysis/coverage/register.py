"""What a build covers: its as-of date, and the span of each field's register.

The spans are found from all the records, also those after the as-of date, and then cut to it.
"""

from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from pipeline import __version__
from pipeline.analysis.coverage.ages import expected_by_age
from pipeline.analysis.coverage.delays import measured_delays
from pipeline.analysis.coverage.gaps import COMPLETE_SHARE
from pipeline.analysis.coverage.selections import started_since, stopped_runs_only
from pipeline.analysis.coverage.spans import Calendar, Span, Stream, as_stated, find_spans
from pipeline.common.errors import RunlifeError
from pipeline.common.messages import message
from pipeline.common.names import find_name
from pipeline.settings.coverage import CoverageSettings, StatedSpan
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import (
    WARN,
    Result,
    Warn,
    derived,
    frame,
    of_build,
    row_dicts,
    setting,
    step,
)

_RECORDS = """
    select
        min(started_at)::date as first_start,
        least(
            min(stopped_at) filter (listed_idle_at is null),
            (select min(occurred_at) from staging.acts)
        )::date as first_event,
        greatest(
            max(greatest(started_at, stopped_at, pulled_at)),
            (select max(greatest(occurred_at, restored_at)) from staging.acts)
        )::date as last_record,
        list(distinct field order by field) as fields
    from staging.runs
"""
_RUNS = """
    select
        dense_rank() over (order by field) - 1 as field_number,
        started_at::date - date '1970-01-01' as start,
        stopped_at::date - date '1970-01-01' as stop,
        stopped_at is not null as has_stopped,
        has_stopped and listed_idle_at is null as has_ended,
        has_stopped and stop_kind is distinct from 'planned' as is_failure,
        row_number() over history = 1 as is_first,
        lead(run_id) over history is null as is_last
    from staging.runs
    window history as (partition by field, well order by started_at, stopped_at nulls last, run_id)
    order by run_id
"""
_ARRIVALS = """
    select
        delivered_to - stopped_on as lag_then, stopped_on - date '1970-01-01' as stop,
        stops, stops_delivered, field_number
    from staging.stop_arrivals
    join (
        select field, row_number() over (order by field) - 1 as field_number
        from staging.runs group by field
    ) using (field)
"""
_EPOCH = date(1970, 1, 1)


class Stated(NamedTuple):
    """What the settings say of the coverage."""

    start: date | None = setting("observation_start")
    field_starts: dict[str, date] = setting("field_observation_start")
    coverage: CoverageSettings = setting("coverage")


@step("meta.build", "core.observation", "work.register_spans", "work.missing_days")
def observed_span(
    summary: list[Row] = row_dicts(_RECORDS),
    runs: pd.DataFrame = frame(_RUNS),
    arrivals: pd.DataFrame = frame(_ARRIVALS),
    requested_as_of: date | None = of_build("requested_as_of"),
    stated: Stated = derived(Stated),
    warn: Warn = WARN,
) -> Result:
    (records,) = summary
    fields, last_record = records["fields"], records["last_record"]
    as_of, start = _default_span(records, requested_as_of, stated.start)
    first = min(start, records["first_start"], stated.start or start, *stated.field_starts.values())
    calendar = Calendar(first, (max(as_of, last_record) - first).days + 1)
    whole, end = Span(calendar.index(start), calendar.days), calendar.index(as_of) + 1
    found = [whole] * len(fields)
    if stated.coverage.detect:
        found = _found_spans(_on_calendar(runs, calendar), arrivals, found, calendar, end)
    spans = _with_settings(dict(zip(fields, found, strict=True)), stated, whole, calendar, warn)

    # With nothing better, stopped runs alone still show what failed, though they give no rate.
    is_kept = not any(span.until > span.since for span in spans.values())
    observation: list[Row] = []
    evidence: list[Row] = []
    for field, span in spans.items():
        seen = replace(span, until=end if is_kept else max(min(span.until, end), span.since))
        if span.since < end <= span.until:
            seen = replace(seen, after=None)
        row = seen.as_row(calendar)
        is_selection = row["gap_before"] == "started_since"
        observation.append(
            {
                "field": field,
                "observed_from": row["since"],
                "observed_until": row["until"],
                "lives_from": calendar.day(whole.since) if is_selection else row["since"],
                "lists_running_units": row["gap_after"] != "stopped_only",
            }
        )
        evidence.append(row | {"field": field, "stream": "register"})
    covered = [row for row in evidence if row["until"] > row["since"]] or evidence
    build = {
        "as_of": as_of,
        "as_of_end": datetime.combine(as_of + timedelta(days=1), time()),
        "observation_start": min(as_of, *(row["since"].date() for row in covered)),
        "version": __version__,
    }
    return {
        "meta.build": [build],
        "core.observation": observation,
        "work.register_spans": evidence,
        "work.missing_days": pd.concat(
            _missing_days(field, span, calendar, end) for field, span in spans.items()
        ),
    }


def _default_span(records: Row, as_of: date | None, stated: date | None) -> tuple[date, date]:
    """The as-of date, and the first day of the month of the earliest stop or act."""
    first_start, first_event = records["first_start"], records["first_event"]
    if first_start is None:
        raise RunlifeError(message("analysis.no_runs"))
    last: date = as_of or records["last_record"]
    if last < first_start:
        raise RunlifeError(message("analysis.before_first_start", as_of=last, start=first_start))
    if stated and last < stated:
        raise RunlifeError(message("analysis.before_observation", as_of=last, start=stated))
    # With no stop and no act by then, the first start is all there is to go by.
    earliest = first_event if first_event and first_event <= last else first_start
    return last, earliest.replace(day=1)


def _on_calendar(runs: pd.DataFrame, calendar: Calendar) -> pd.DataFrame:
    """A run is at risk through the day of its stop."""
    offset = (calendar.first - _EPOCH).days
    start, stop = runs["start"] - offset, runs["stop"].astype(float) - offset
    return runs.assign(start=start, stop=stop, age=(stop + 1).fillna(calendar.days) - start)


def _found_spans(
    runs: pd.DataFrame, arrivals: pd.DataFrame, spans: list[Span], calendar: Calendar, end: int
) -> list[Span]:
    runs = runs.assign(entry=(spans[0].since - runs["start"]).clip(0, runs["age"]))
    by_field = [own for _, own in runs.groupby("field_number")]
    everywhere = stopped_runs_only(runs)
    for number, own in enumerate(by_field):
        last_stops = own.loc[own["is_last"], "stop"]
        # Years before its end, such a list lacks nothing: the units of that time have all stopped.
        if (last_stops < end).mean() <= 1 - COMPLETE_SHARE:
            continue
        has_few_running = everywhere and last_stops.notna().mean() > 0.5
        if gap := stopped_runs_only(own) or (everywhere if has_few_running else None):
            spans[number] = spans[number].emptied(gap.kind, gap.seen, gap.expected)
    stops = runs[runs["has_ended"]]
    events = calendar.tally(stops["field_number"], stops["stop"], len(spans))
    last_day = (calendar.first - _EPOCH).days + calendar.days - 1
    measured = measured_delays(arrivals.assign(lag_now=last_day - arrivals["stop"]))
    expected = expected_by_age(runs, calendar, len(spans))
    spans = find_spans(Stream("register", events, expected, calendar), spans, measured)

    everywhere = started_since(runs, runs, calendar.days)
    for number, (span, own) in enumerate(zip(spans, by_field, strict=True)):
        gap = everywhere or started_since(own, runs, calendar.days)
        # A full register also has the runs that were going when its stops began.
        is_from_empty = np.mean(own.loc[own["is_first"], "start"] < own["stop"].min()) < 0.5
        if (
            gap
            and is_from_empty
            and span.since < (since := calendar.month_start(gap.days)) < span.until
        ):
            spans[number] = replace(span, since=since, before=gap)
    return spans


def _with_settings(
    found: dict[str, Span], stated: Stated, whole: Span, calendar: Calendar, warn: Warn
) -> dict[str, Span]:
    starts = [
        StatedSpan(field=name, complete_from=day) for name, day in stated.field_starts.items()
    ]
    for each in (*starts, *stated.coverage.spans):
        if each.field and not find_name(each.field, found):
            table = "[field_observation_start]" if each in starts else "[[coverage.spans]]"
            names = {"table": table, "name": each.field, "fields": ", ".join(found)}
            warn(message("analysis.start_of_unknown_field", **names))
    spans = {}
    for field, span in found.items():
        own = [each for each in (*starts, *stated.coverage.spans) if each.is_of(field, "register")]
        if stated.start and not any(each.complete_from for each in own):
            own.insert(0, StatedSpan(complete_from=stated.start))
            if span.before and calendar.day(span.since) > stated.start + timedelta(days=31):
                dates = {"start": stated.start, "found": calendar.day(span.since)}
                warn(message("coverage.start_disputed", field=field, **dates))
        if own and span.after and span.after.kind == "absent":
            span = whole
        spans[field] = as_stated(span, own, calendar, whole.since)
        # A stated start does not bring back a list of stopped runs alone; a stated end does.
        if span.until == span.since and not any(each.complete_to for each in own):
            spans[field] = replace(spans[field], until=spans[field].since)
    return spans


def _missing_days(field: str, span: Span, calendar: Calendar, end: int) -> pd.DataFrame:
    """The days after a span, each with the share of its stops that has not yet arrived."""
    days = np.arange(span.until if span.until > span.since else end, end)
    curve = span.after.completeness if span.after else None
    arrived = 0 if curve is None else curve.take(calendar.days - 1 - days, mode="clip")
    is_silent = span.after is not None and span.after.kind == "silent"
    dates = np.datetime64(calendar.first, "s") + days.astype("timedelta64[D]")
    missing = np.ones(len(days)) - (0 if is_silent else arrived)
    return pd.DataFrame(
        {"field": pd.Series([field] * len(days), dtype="str"), "day": dates, "missing": missing}
    )
