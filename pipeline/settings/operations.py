"""Settings: `[schedule]`, `[mail]` and `[checks]`."""

from typing import Literal, Self

from pydantic import Field, model_validator

from pipeline.common.messages import message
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


class MailSettings(Section):
    """E-mail of reports and failures. The password is read from RUNLIFE_SMTP_PASSWORD."""

    host: str | None = Field(None, examples=["smtp.example.com"])
    """The SMTP server. No mail is sent without one."""
    port: int = Field(587, ge=1, le=65535)
    """Its port."""
    security: Literal["starttls", "ssl", "none"] = "starttls"
    """How the connection is encrypted: starttls, ssl or none."""
    user: str | None = Field(None, examples=["runlife"])
    """The login, where the server needs one."""
    sender: str | None = Field(None, examples=["runlife@example.com"])
    """The From address."""
    to: tuple[str, ...] = ()
    """Who gets the reports."""
    failures_to: tuple[str, ...] = ()
    """Who hears of a failed run; `to` if empty."""

    @model_validator(mode="after")
    def _has_addresses(self) -> Self:
        if self.host and not (self.sender and (self.to or self.failures_to)):
            raise ValueError(message("settings.no_addresses"))
        return self


class CheckSettings(Section):
    """When a run warns about its data."""

    stale_days: float = Field(45, gt=0)
    """Warn when the newest record is this much older than the as-of date."""
