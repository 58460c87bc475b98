"""Settings: `[responsibility]`."""

from typing import Literal

from pydantic import Field, PositiveInt

from pipeline.settings.section import Section

PartyKind = Literal["shop", "reservoir", "contractor", "service", "maker"]


class ResponsibilitySettings(Section):
    """The parties that failures are assigned to, and their warranties."""

    warranty_days: PositiveInt = 365
    """A failure within this many days of the start is within warranty."""
    warranty_terms: dict[str, PositiveInt] = Field({}, examples=[{"Example Pumps": 540}])
    """The terms in days that differ, by the name of a maker, a service company or a contractor."""
    aliases: dict[str, str] = Field({}, examples=[{"EP": "Example Pumps"}])
    """Other spellings of a party, mapped to its name."""
    kinds: dict[str, PartyKind] = Field({}, examples=[{"Power supply": "shop"}])
    """What a party is, where its name does not say: shop, reservoir, contractor, service or
    maker. Nothing is claimed from a shop, which is the company itself, or from the reservoir."""
