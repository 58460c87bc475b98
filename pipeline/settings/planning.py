"""Settings: `[planning]`."""

import math
from datetime import date
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from pipeline.common.messages import message
from pipeline.settings.section import Section

_Share = Annotated[float, Field(gt=0, lt=1)]


class SparesSettings(Section):
    """The stock of spare units."""

    lead_time_days: float = Field(30, gt=0, le=365)
    """Days from ordering a unit to its delivery."""
    service_level: _Share = 0.95
    """The wanted chance that the stock lasts through a lead time."""
    holding_cost_per_year: float | None = Field(None, gt=0, examples=[400000])
    """What it costs to keep one spare unit for a year: capital, storage and ageing."""
    shortage_cost_ratio: float = Field(100, gt=0, le=1e6)
    """Without prices: a day of a well with no unit costs this many days of holding a spare."""


class PolicySettings(Section):
    """Running to failure against replacing early."""

    planned_pull_cost: float | None = Field(None, gt=0, examples=[1000000])
    """What a planned replacement costs, without its lost oil. Default: `workover_cost`."""
    planned_pull_days: float | None = Field(None, ge=0, le=365, examples=[3])
    """How long a well stands for it. Default: the mean of the planned pulls on record."""
    failure_cost_ratio: float | None = Field(None, ge=1, examples=[2])
    """Without prices: a failure costs this many planned replacements. With neither, no saving is
    given, only the ratio from which replacement would pay."""
    norm_days: float = Field(180, gt=0)
    """The norm that each motor group's life is compared with."""


class StructureSettings(Section):
    """What is asked of the structure model in data/structure.csv."""

    mission_days: float = Field(365, ge=0.01, le=36500)
    """The time over which reliability and importance are given."""
    target_life_days: float = Field(730, ge=1, le=365000)
    """The mean run life to allocate among the elements."""
    improvement_share: float = Field(0.5, gt=0, le=1)
    """The gain from improving an element is given for this cut in its failure rate."""
    repair_deadline_days: float = Field(7, gt=0)
    """The chance that a repair ends in time is given for this deadline."""


class DamageSettings(Section):
    """How conditions and restarts use up life. The defaults are starting values to adjust."""

    usual_temperature_c: float | None = Field(None, ge=-50, le=400, examples=[95])
    """The motor temperature at which a unit has its group's usual life. Default: the median in
    the table of well conditions. Set it if that table covers only unusual wells."""
    usual_load_pct: float | None = Field(None, gt=0, examples=[78])
    """The same for the load."""
    halving_temperature_c: float = Field(10, ge=1)
    """Life halves with each rise of this many degrees, unless the records show an effect."""
    load_exponent: float = Field(1, ge=0, le=10)
    """Wear grows as the load to this power; 0 ignores the load."""
    restart_hours: float = Field(24, ge=0)
    """A restart wears a unit as much as this many running hours."""
    idle_wear_ratio: float = Field(0.005, ge=0, le=1)
    """A day of standing wears a unit as much as this many running days."""
    nonlinear_exponent: float = Field(2, ge=0.1, le=10)
    """At usual conditions, non-linear damage is the share of life used to this power."""
    stage_life_shares: list[_Share] = Field([0.1, 0.7, 0.2])
    """The shares of life that run-in, steady work and wear-out take."""
    stage_damage_shares: list[_Share] = Field([0.2, 0.4, 0.4])
    """The shares of damage done in those stages."""

    @field_validator("stage_life_shares", "stage_damage_shares")
    @classmethod
    def _make_a_whole(cls, shares: list[float]) -> list[float]:
        if len(shares) != 3 or not math.isclose(sum(shares), 1):
            raise ValueError(message("settings.three_shares"))
        return shares


class Trial(Section):
    """A claimed MTBF, tested on the runs that match every name given."""

    claimed_mtbf_days: float = Field(gt=0)
    manufacturer: str | None = None
    motor_group: str | None = None
    motor_type: str | None = None
    pump_type: str | None = None
    since: date | None = None
    rejectable_mtbf_days: float | None = Field(None, gt=0)
    supplier_risk: float = Field(0.1, gt=0, lt=0.5)
    operator_risk: float = Field(0.1, gt=0, lt=0.5)

    @property
    def names(self) -> dict[str, str]:
        """The columns of the register that pick the runs, and their values."""
        columns = ("manufacturer", "motor_group", "motor_type", "pump_type")
        return {column: name for column in columns if (name := getattr(self, column))}

    @model_validator(mode="after")
    def _can_be_decided(self) -> Self:
        if not self.names:
            raise ValueError(message("settings.trial_of_nothing"))
        if (self.rejectable_mtbf_days or 0) >= self.claimed_mtbf_days:
            raise ValueError(message("settings.rejectable_mtbf"))
        return self


class Design(Section):
    """A new design, and the prototype that it is judged against."""

    name: str
    technical_level: float = Field(ge=0, le=1)
    prototype_level: float = Field(ge=0, le=1)
    prototype_life_days: float | None = Field(None, gt=0)


class PlanningSettings(Section):
    """Forecasts, drift limits, field trials and new designs."""

    seed: int = Field(1, ge=0)
    """The seed of the forecast's simulation."""
    backtest_years: int = Field(3, ge=1, le=20)
    """How many earlier years are forecast again, to show the forecast's error."""
    new_wells_per_year: float | None = Field(None, ge=0, examples=[40])
    """The wells to be added next year. Default: as many as in the last 12 months."""
    lower_limits: dict[str, float] = Field({"insulation_mohm": 1})
    """The lowest allowed value of each parameter in the table of readings."""
    upper_limits: dict[str, float] = Field({"vibration_mm_s": 10})
    """The highest allowed value of each."""
    trials: list[Trial] = Field(
        [], examples=[[{"manufacturer": "Завод А", "claimed_mtbf_days": 500}]]
    )
    """Field trials. Each has claimed_mtbf_days and any of manufacturer, motor_group, motor_type
    and pump_type. Optional: since (a date; only runs started from then), rejectable_mtbf_days
    (two thirds of the claim), supplier_risk and operator_risk (0.1 each)."""
    designs: list[Design] = Field(
        [], examples=[[{"name": "ВД-117", "technical_level": 0.8, "prototype_level": 0.6}]]
    )
    """New designs. Each has a name, and technical_level and prototype_level from 0 to 1.
    Optional: prototype_life_days (the company's MTBF)."""

    spares: SparesSettings = SparesSettings()
    policy: PolicySettings = PolicySettings()
    structure: StructureSettings = StructureSettings()
    damage: DamageSettings = DamageSettings()

    @model_validator(mode="after")
    def _limits_leave_room(self) -> Self:
        for parameter, lower in self.lower_limits.items():
            if lower >= self.upper_limits.get(parameter, math.inf):
                raise ValueError(message("settings.crossed_limits", parameter=parameter))
        return self
