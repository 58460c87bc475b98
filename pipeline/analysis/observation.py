"""What a build covers: its as-of date, and when each field's records begin."""

from datetime import date, datetime, time, timedelta

from pipeline import __version__
from pipeline.common.errors import RunlifeError
from pipeline.common.messages import message
from pipeline.common.names import find_name
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import WARN, Result, Warn, of_build, row_dicts, setting, step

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


@step("meta.build", "core.observation")
def observed_span(
    summary: list[Row] = row_dicts(_RECORDS),
    requested_as_of: date | None = of_build("requested_as_of"),
    stated_start: date | None = setting("observation_start"),
    field_starts: dict[str, date] = setting("field_observation_start"),
    warn: Warn = WARN,
) -> Result:
    (records,) = summary
    first_start, first_event = records["first_start"], records["first_event"]
    if first_start is None:
        raise RunlifeError(message("analysis.no_runs"))
    as_of: date = requested_as_of or records["last_record"]
    if as_of < first_start:
        raise RunlifeError(message("analysis.before_first_start", as_of=as_of, start=first_start))
    # With no stop and no act by then, the first start is all there is to go by.
    earliest = first_event if first_event and first_event <= as_of else first_start
    start = stated_start or earliest.replace(day=1)
    if as_of < start:
        raise RunlifeError(message("analysis.before_observation", as_of=as_of, start=start))
    starts = dict.fromkeys(records["fields"], start)
    for name, day in field_starts.items():
        if field := find_name(name, starts):
            starts[field] = day
        else:
            warn(message("analysis.start_of_unknown_field", name=name, fields=", ".join(starts)))
    build = {
        "as_of": as_of,
        "as_of_end": datetime.combine(as_of + timedelta(days=1), time()),
        "observation_start": min(starts.values()),
        "version": __version__,
    }
    observation = [{"field": field, "observed_from": day} for field, day in starts.items()]
    return {"meta.build": [build], "core.observation": observation}
