"""Settings: `[lifetimes]`."""

from pydantic import Field

from pipeline.settings.section import Section


class LifetimeSettings(Section):
    """How lifetime laws are fitted."""

    min_failures: int = Field(5, ge=3)
    """With fewer counted failures, a group gets its plain rate and borrows its parent's law."""
    significance: float = Field(0.05, ge=0.01, le=0.2)
    """A law is rejected, or a difference is called real, at a p-value up to this."""
    close_fit_distance: float = Field(0.05, ge=0, le=1)
    """A rejected law is still called close if it stays this near the Kaplan-Meier curve."""
    gamma_percent: float = Field(80, gt=0, lt=100)
    """The gamma-percent life is the age that this per cent of units outlive."""
    restricted_mean_days: float = Field(365, gt=0)
    """The horizon of the restricted mean life."""
    detailed_members: int = Field(10, ge=1)
    """In each level, so many of the largest members get the bootstrap, the search for a mixture
    and intervals for every law. The rest get intervals for the chosen law and the Weibull."""
