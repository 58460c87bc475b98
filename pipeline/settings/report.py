"""Settings: `[report]`."""

import re

from pydantic import Field, field_validator

from pipeline.common.messages import message
from pipeline.settings.section import Section


class TargetSettings(Section):
    """The company's targets for a whole year. The summary shows each beside its figure."""

    mtbf_days: float | None = Field(None, gt=0, examples=[400])
    """MTBF should be at least this."""
    failures: float | None = Field(None, ge=0, examples=[450])
    """Counted failures should be at most this."""
    saifi: float | None = Field(None, ge=0, examples=[3.5])
    """Interruptions per well should be at most this."""
    saidi_hours: float | None = Field(None, ge=0, examples=[200])
    """Hours of downtime per well should be at most this."""
    availability: float | None = Field(None, gt=0, le=1, examples=[0.98])
    """Availability (Kг) should be at least this, as a share of 1."""
    lost_oil_t: float | None = Field(None, ge=0, examples=[50000])
    """Lost oil should be at most this many tonnes. Shown where no prices are set."""
    loss: float | None = Field(None, ge=0, examples=[1200000000])
    """The loss in money should be at most this."""


class ReportSettings(Section):
    """The look of the reports, and the targets in them."""

    logo: str | None = Field(None, examples=["logo.png"])
    """A PNG, JPEG or SVG file for the cover. A relative path starts at the workspace."""
    colour: str = "#14476B"
    """The colour of the cover, headings and charts, as #RRGGBB."""
    synthetic: bool = False
    """Say on every page that the data is synthetic. The demo sets this."""
    targets: TargetSettings = TargetSettings()

    @field_validator("colour")
    @classmethod
    def _is_a_colour(cls, colour: str) -> str:
        if not re.fullmatch(r"#([0-9a-fA-F]{3}){1,2}", colour):
            raise ValueError(message("settings.not_a_colour"))
        return colour if len(colour) == 7 else "#" + "".join(2 * digit for digit in colour[1:])
