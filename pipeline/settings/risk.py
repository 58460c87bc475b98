"""Settings: `[risk]`."""

from datetime import date
from typing import Self

from pydantic import Field, field_validator, model_validator

from pipeline.common.messages import message
from pipeline.settings.section import Section


class Measure(Section):
    """One measure to be valued. It acts on the events that match all of its filters."""

    name: str = Field(min_length=1)
    """What the report calls it."""
    field: str | None = None
    """Only this field."""
    component: str | None = None
    """Only this component, such as cable."""
    mode: str | None = None
    """Only this failure mode, such as seized."""
    cause: str | None = None
    """Only this cause, such as scale."""
    cut_events_pct: float = Field(0, ge=0, le=100)
    """The per cent of those events that it prevents."""
    shorten_repairs_pct: float = Field(0, ge=0, le=100)
    """The per cent by which it shortens the downtime after a failure."""
    cost: float = Field(0, ge=0)
    """What it costs once."""
    yearly_cost: float = Field(0, ge=0)
    """What it costs every year."""
    other_expenses_change: float = 0
    """How it changes the yearly expenses below operating profit; negative for a saving."""
    since: date | None = None
    """The day from which it has been applied. It is then judged by the records, not valued."""
    wells: list[str] = Field([])
    """The wells that it was applied to. Default: all, or all of the field."""

    @field_validator("wells", mode="before")
    @classmethod
    def _numbers_are_names(cls, wells: object) -> object:
        return [str(well) for well in wells] if isinstance(wells, list) else wells

    @model_validator(mode="after")
    def _has_an_effect(self) -> Self:
        if self.wells and not self.since:
            raise ValueError(message("settings.measure_without_date"))
        if not (self.cut_events_pct or self.shorten_repairs_pct or self.since):
            raise ValueError(message("settings.measure_without_effect"))
        return self


class RiskSettings(Section):
    """Common causes, alerts, FMEA and measures."""

    readiness_days: float = Field(30, gt=0)
    """Operational readiness is the chance that a well is up and then runs for this long."""
    common_cause_wells: int = Field(3, ge=2)
    """A common cause stops at least this many wells of a pad or field."""
    common_cause_minutes: float = Field(15, gt=0)
    """Its stops follow one another within this many minutes."""
    significance: float = Field(0.05, gt=0, lt=1)
    """A difference is called real when chance would give it less often than this."""
    false_alarm_chance: float = Field(0.02, gt=0, lt=1)
    """The chance of any false alert in a month, over the whole fleet."""
    critical_rpn: int = Field(100, ge=0)
    """A failure mode with an RPN above this is critical."""
    severe_score: int = Field(8, ge=1, le=10)
    """A mode with at least this severity is listed whatever its rank."""
    assumed_cut_pct: float = Field(20, gt=0, le=100)
    """A recommended action is valued as if it prevented this per cent of its events."""
    oil_price_per_tonne: float | None = Field(None, gt=0, examples=[35000])
    """What a tonne sells for. It turns the oil that a measure saves into revenue."""
    yearly_revenue: float | None = Field(None, gt=0, examples=[80_000_000_000])
    """The company's revenue, for its profitability before and after a measure."""
    yearly_costs: float | None = Field(None, ge=0, examples=[62_000_000_000])
    """The company's operating costs, for the same."""
    yearly_other_expenses: float = Field(0, ge=0)
    """The company's expenses between operating and net profit, for the same."""
    measures: list[Measure] = Field(
        [],
        examples=[
            [
                {
                    "name": "Scale inhibitor",
                    "cause": "scale",
                    "cut_events_pct": 40,
                    "cost": 12_000_000,
                    "yearly_cost": 4_000_000,
                },
                {"name": "One more workover crew", "shorten_repairs_pct": 25, "cost": 60_000_000},
            ]
        ],
    )
    """Measures to value. Each has a name; any of the filters field, component, mode and cause;
    cut_events_pct or shorten_repairs_pct; and cost, yearly_cost and other_expenses_change.
    One that has been taken has instead the date since, and may have a field and a list of wells."""

    @field_validator("measures")
    @classmethod
    def _names_differ(cls, measures: list[Measure]) -> list[Measure]:
        if len({measure.name for measure in measures}) < len(measures):
            raise ValueError(message("settings.measures_alike"))
        return measures
