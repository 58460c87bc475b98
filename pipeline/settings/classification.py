"""Settings: `[classification]`."""

from pydantic import Field

from pipeline.settings.section import Section


class ClassificationSettings(Section):
    """How acts are labelled."""

    max_unknown_share: float = Field(0.3, ge=0, le=1)
    """Warn where a greater share of a year's failures has no component, no mode or no cause."""
    review_below: float = Field(0.85, ge=0, le=1)
    """`runlife review` lists the acts whose component, mode or cause is less sure than this."""
    learn: bool = True
    """Learn your own wording from labelled and reviewed acts, to fill what the rules leave open."""
    learn_min_examples: int = Field(50, ge=20)
    """Learning starts at this many acts that have both a text and a label."""
    learn_min_precision: float = Field(0.9, ge=0.9, le=1)
    """A learned model is used only where its cross-validated precision is at least this."""
