"""Settings: `[schedule]` and `[checks]`."""

from pydantic import Field

from pipeline.settings.section import Section


class ScheduleSettings(Section):
    """When `runlife serve` runs the job."""

    day: int = Field(3, ge=1, le=28)
    """Day of the month on which the month before is closed."""
    hour: int = Field(6, ge=0, le=23)
    """Hour of that day, in `timezone`."""
    watch_inbox: bool = False
    """Also run when the inbox has changed and stopped changing."""
    quiet_minutes: float = Field(5, ge=0)
    """How long the inbox must stay unchanged before such a run."""


class CheckSettings(Section):
    """When a run warns about its data."""

    stale_days: float = Field(45, gt=0)
    """Warn when the newest record is this much older than the as-of date."""
