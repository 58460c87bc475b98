"""Settings: `[rules]`."""

from typing import Literal

from pydantic import Field

from pipeline.settings.section import Section


class RuleSettings(Section):
    """The thresholds in the definitions of runs, interruptions and indices."""

    unknown_stop_reason: Literal["failure", "planned"] = "failure"
    """What a stop is when its reason is blank or not recognised and no act explains it."""
    act_match_days: float = Field(3, ge=0)
    """An act belongs to a run that stops within this many days of it."""
    teardown_days: float = Field(120, ge=0)
    """A teardown act belongs to the well's last stop, if dated within this many days of it."""
    min_run_hours: float = Field(48, ge=0)
    """A failed run shorter than this is left out of MTBF and the fits."""
    run_days_tolerance: float = Field(0.1, ge=0)
    """Warn where the register's run length and its dates differ by more than this share."""
    max_idle_days: float = Field(90, ge=0)
    """A well without a running unit stays in service for at most this long; then it is parked."""
    momentary_minutes: float = Field(5, ge=0)
    """An interruption up to this long is momentary and counts in MAIFI alone."""
    confidence: float = Field(0.9, gt=0, lt=1)
    """The level of every two-sided interval."""
    premature_days: float = Field(180, gt=0)
    """A failure within this many days of the start is premature."""
    repeat_days: float = Field(30, gt=0)
    """A failure within this many days of the start that followed a failure is a repeat."""
    often_repaired_failures: int = Field(3, ge=1)
    """This many failures in 12 months make a well often-repaired."""
