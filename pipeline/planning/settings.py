"""Settings: `[planning]`."""

from pipeline.section import Section


class PlanningSettings(Section):
    """Forecasts, spares and policies."""
