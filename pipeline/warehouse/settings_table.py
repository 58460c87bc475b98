"""`meta.settings`: the settings that a warehouse was built with."""

import json

from pydantic_core import to_jsonable_python

from pipeline.settings import Settings, each_setting
from pipeline.warehouse.database import Connection
from pipeline.warehouse.steps import Result, of_build, step

_PRESENTATION = ("company", "language", "timezone", "report.")


@step("meta.settings")
def settings_table(settings: Settings = of_build("settings")) -> Result:
    return [
        {
            "key": key,
            "value": _as_text(value),
            "is_default": value == declared.get_default(call_default_factory=True),
            "description": " ".join((declared.description or "").split()),
        }
        for key, value, declared in each_setting(settings)
        # Addresses and schedules change no figure, and analysts need not see them.
        if not key.startswith(("mail.", "schedule."))
    ]


def settings_changed_since(db: Connection, settings: Settings) -> list[str]:
    """The keys that move figures and differ from those that the warehouse was built with."""
    built = dict(db.execute("select key, value from meta.settings").fetchall())
    return [
        key
        for key, value, _ in each_setting(settings)
        if key in built and built[key] != _as_text(value) and not key.startswith(_PRESENTATION)
    ]


def _as_text(value: object) -> str | None:
    plain = to_jsonable_python(value)
    if plain is None or isinstance(plain, str):
        return plain
    return json.dumps(plain, ensure_ascii=False).removesuffix(".0")
