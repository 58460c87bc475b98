"""Settings: `[reading]`."""

from pipeline.section import Section


class ReadingSettings(Section):
    """How input files are read."""
