"""Settings: `[lifetimes]`."""

from pipeline.section import Section


class LifetimeSettings(Section):
    """How lifetime laws are fitted."""
