"""Settings: `[coverage]`."""

from datetime import date
from typing import Literal, Self

from pydantic import Field, model_validator

from pipeline.common.messages import message
from pipeline.common.names import find_name
from pipeline.settings.section import Section


class StatedSpan(Section):
    field: str | None = None
    stream: Literal["register", "acts", "stops"] = "register"
    complete_from: date | None = None
    complete_to: date | None = None

    @model_validator(mode="after")
    def _has_days(self) -> Self:
        first, last = self.complete_from, self.complete_to
        if not (first or last) or (first and last and last < first):
            raise ValueError(message("settings.no_span"))
        return self

    def is_of(self, field: str, stream: str) -> bool:
        return stream == self.stream and (not self.field or bool(find_name(self.field, [field])))


class CoverageSettings(Section):
    """Which time the records cover."""

    detect: bool = True
    """Search the records for gaps. If false, they are complete except as `spans` says."""
    spans: list[StatedSpan] = Field(
        [], examples=[[{"field": "Южное", "stream": "acts", "complete_from": date(2022, 1, 1)}]]
    )
    """Days that you know to be complete, in place of those found. Each has complete_from or
    complete_to (which may lie in the future), and may have a field (default: all) and a stream:
    register (the default), acts (on failures) or stops (the log of short stops)."""
