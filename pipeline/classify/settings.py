"""Settings: `[classification]`."""

from pipeline.section import Section


class ClassificationSettings(Section):
    """How acts are labelled."""
