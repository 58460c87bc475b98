"""What a build covers: its settings, its as-of date, and when each field's records begin."""

import json
from datetime import date, datetime, time, timedelta

from pydantic_core import to_jsonable_python

from pipeline import __version__
from pipeline.common.errors import RunlifeError
from pipeline.settings import Settings, each_setting
from pipeline.warehouse.build import Build, Rows
from pipeline.warehouse.database import Connection

_PRESENTATION = ("company", "language", "timezone", "report.")
_LAST_RECORD = """
    select max(moment)::date from (
        select greatest(started_at, stopped_at, pulled_at) as moment from staging.runs
        union all select greatest(occurred_at, restored_at) from staging.acts)
"""
# With no stop and no act yet, the first start is all there is to go by.
_FIRST_MONTH = """
    select date_trunc('month', coalesce(
        least((select min(stopped_at) from staging.runs where stopped_at < $1),
              (select min(occurred_at) from staging.acts where occurred_at < $1)),
        (select min(started_at) from staging.runs)))::date
"""


def settings_table(build: Build) -> dict[str, Rows]:
    rows = [
        {
            "key": key,
            "value": _as_text(value),
            "is_default": value == declared.get_default(call_default_factory=True),
            "description": " ".join((declared.description or "").split()),
        }
        for key, value, declared in each_setting(build.settings)
        # Addresses and schedules change no figure, and are not the analysts' business.
        if not key.startswith(("mail.", "schedule."))
    ]
    return {"meta.settings": rows}


def settings_changed_since(db: Connection, settings: Settings) -> list[str]:
    """The keys that move figures and differ from those that the warehouse was built with."""
    built = dict(db.execute("select key, value from meta.settings").fetchall())
    return [
        key
        for key, value, _ in each_setting(settings)
        if key in built and built[key] != _as_text(value) and not key.startswith(_PRESENTATION)
    ]


def scope_tables(build: Build) -> dict[str, Rows]:
    first_start: date | None = build.value("select min(started_at)::date from staging.runs")
    if first_start is None:
        raise RunlifeError(
            f"No runs were read. Put a register into {build.workspace.inbox}: a table with a "
            "well and a start date in each row. `runlife check FILE` shows how a file is read."
        )
    as_of: date = build.requested_as_of or build.value(_LAST_RECORD)
    if as_of < first_start:
        raise RunlifeError(f"The as-of date {as_of} is before the first start, {first_start}.")
    as_of_end = datetime.combine(as_of + timedelta(days=1), time())
    start = build.settings.observation_start or build.value(_FIRST_MONTH, [as_of_end])
    if as_of < start:
        raise RunlifeError(f"The as-of date {as_of} is before `observation_start`, {start}.")
    observation = _field_starts(build, start)
    return {
        "meta.build": [
            {
                "as_of": as_of,
                "as_of_end": as_of_end,
                "observation_start": min(observation.values()),
                "version": __version__,
            }
        ],
        "core.observation": [
            {"field": field, "observed_from": day} for field, day in observation.items()
        ],
    }


def _field_starts(build: Build, default: date) -> dict[str, date]:
    fields = build.frame("select distinct field from staging.runs order by 1")["field"]
    starts = dict.fromkeys(fields, default)
    by_folded_name = {field.casefold(): field for field in starts}
    for name, day in build.settings.field_observation_start.items():
        if name.casefold() in by_folded_name:
            starts[by_folded_name[name.casefold()]] = day
        else:
            build.warnings.append(
                f"[field_observation_start] names {name!r}, which is not among the fields: "
                f"{', '.join(starts)}."
            )
    return starts


def _as_text(value: object) -> str | None:
    plain = to_jsonable_python(value)
    if plain is None or isinstance(plain, str):
        return plain
    return json.dumps(plain, ensure_ascii=False).removesuffix(".0")
