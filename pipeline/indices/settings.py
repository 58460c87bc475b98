"""Settings: `[risk]`."""

from pipeline.section import Section


class RiskSettings(Section):
    """Common causes, alerts, FMEA and measures."""
