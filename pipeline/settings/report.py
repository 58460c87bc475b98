"""Settings: `[report]`."""

import re
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from pipeline.common.messages import message
from pipeline.settings.section import Section

Abbreviation = Literal["МРП", "СНО", "ННО"]


class TargetSettings(Section):
    """The company's targets for a whole year. The summary shows each beside its figure."""

    mtbf_days: float | None = Field(None, gt=0, examples=[400])
    """MTBF should be at least this."""
    mtbp_days: float | None = Field(None, gt=0, examples=[320])
    """The time between pulls of any kind should be at least this."""
    mean_failed_run_days: float | None = Field(None, gt=0, examples=[300])
    """The mean run of failed units should be at least this."""
    failures: float | None = Field(None, ge=0, examples=[450])
    """Counted failures should be at most this."""
    saifi: float | None = Field(None, ge=0, examples=[3.5])
    """Interruptions per well should be at most this."""
    saidi_hours: float | None = Field(None, ge=0, examples=[200])
    """Hours of downtime per well should be at most this."""
    availability: float | None = Field(None, gt=0, le=1, examples=[0.98])
    """Availability (Kг) should be at least this, as a share of 1."""
    lost_oil_t: float | None = Field(None, ge=0, examples=[50000])
    """Lost oil should be at most this many tonnes. Shown where no prices are set."""
    loss: float | None = Field(None, ge=0, examples=[1200000000])
    """The loss in money should be at most this."""


class FigureNames(Section):
    """Which figure the company calls МРП, СНО or ННО. The Russian reports use these words."""

    mtbf_days: Abbreviation | None = Field(None, examples=["СНО"])
    """Operating time ÷ failures. Default: the first of МРП, СНО and ННО that is free."""
    mtbp_days: Abbreviation | None = Field(None, examples=["МРП"])
    """Operating time ÷ all pulls. Default: no abbreviation."""
    mean_failed_run_days: Abbreviation | None = Field(None, examples=["ННО"])
    """The mean run of failed units. Default: the first of ННО, СНО and МРП that is free."""

    @model_validator(mode="after")
    def _are_distinct(self) -> Self:
        given = [name for _, name in self if name]
        if len(set(given)) < len(given):
            raise ValueError(message("settings.one_name_for_two_figures"))
        return self

    def with_defaults(self) -> dict[str, str | None]:
        names: dict[str, str | None] = dict(self)
        defaults = {"mtbf_days": "МРП СНО ННО", "mean_failed_run_days": "ННО СНО МРП"}
        for figure, choices in defaults.items():
            free = (name for name in choices.split() if name not in names.values())
            names[figure] = names[figure] or next(free)
        return names


class ReportSettings(Section):
    """The look of the reports, and the targets in them."""

    logo: str | None = Field(None, examples=["logo.png"])
    """A PNG, JPEG or SVG file for the first page. A relative path starts at the workspace."""
    colour: str = "#14476B"
    """The colour of headings and charts, in the reports and the explorer, as #RRGGBB."""
    synthetic: bool = False
    """Say on every page that the data is synthetic. The demo sets this."""
    shop_targets: dict[str, TargetSettings] = Field({}, examples=[{"ЦДНГ-1": {"mtbf_days": 420}}])
    """A shop's own targets, with the keys of `[report.targets]`. Totals apart, the company's
    stand for those that it lacks."""
    field_targets: dict[str, TargetSettings] = Field({}, examples=[{"Южное": {"mtbf_days": 380}}])
    """The same for a field."""
    targets: TargetSettings = TargetSettings()
    figure_names: FigureNames = FigureNames()

    @field_validator("colour")
    @classmethod
    def _is_a_colour(cls, colour: str) -> str:
        if not re.fullmatch(r"#([0-9a-fA-F]{3}){1,2}", colour):
            raise ValueError(message("settings.not_a_colour"))
        return colour if len(colour) == 7 else "#" + "".join(2 * digit for digit in colour[1:])
