"""Settings: `[report]`."""

from pipeline.section import Section


class ReportSettings(Section):
    """The look of the reports, and the targets in them."""
