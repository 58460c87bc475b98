"""`runlife.toml`: every setting, its default, and errors that name the key."""

import tomllib
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any, Literal, get_args
from zoneinfo import ZoneInfo

from pydantic import BaseModel, Field, ValidationError, field_validator
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from pipeline.common.errors import RunlifeError
from pipeline.common.files import read_edited_text
from pipeline.common.messages import joined, message, message_of
from pipeline.common.names import nearest
from pipeline.settings.classification import ClassificationSettings
from pipeline.settings.coverage import CoverageSettings
from pipeline.settings.lifetimes import LifetimeSettings
from pipeline.settings.mail import MailSettings
from pipeline.settings.operations import CheckSettings, ScheduleSettings
from pipeline.settings.planning import PlanningSettings
from pipeline.settings.reading import ReadingSettings
from pipeline.settings.report import ReportSettings
from pipeline.settings.responsibility import ResponsibilitySettings
from pipeline.settings.risk import RiskSettings
from pipeline.settings.rules import RuleSettings
from pipeline.settings.section import Section


class Settings(Section):
    company: str | None = Field(None, examples=["Example Oil"])
    """The name printed on the reports."""
    language: Literal["en", "ru"] = "en"
    """The language of the reports, the questions, and `run`, `status` and `check`: en or ru."""
    currency: str | None = Field(None, examples=["RUB"])
    """The currency of all prices and costs."""
    timezone: str = "UTC"
    """The schedule's time zone, such as Europe/Samara. Times in the records are never shifted."""
    observation_start: date | None = Field(None, examples=[date(2021, 1, 1)])
    """When the registers begin. Default: as found for each field."""
    oil_margin_per_tonne: float | None = Field(None, ge=0, examples=[12000])
    """What a tonne of lost oil costs. With no prices, losses are given in tonnes alone."""
    workover_cost: float | None = Field(None, ge=0, examples=[1500000])
    """The cost of a pull whose act states none."""

    columns: dict[str, str] = Field({}, examples=[{"Объект": "well"}])
    """Your own headers, mapped to runlife's columns."""
    stop_reasons: dict[str, Literal["failure", "planned"]] = Field(
        {}, examples=[{"Оптимизация режима": "planned"}]
    )
    """Your wording of stop reasons, mapped to failure or planned. "" stands for a blank."""
    field_observation_start: dict[str, date] = Field({}, examples=[{"Южное": date(2022, 1, 1)}])
    """Fields whose records begin on a day of their own."""

    rules: RuleSettings = RuleSettings()
    coverage: CoverageSettings = CoverageSettings()
    reading: ReadingSettings = ReadingSettings()
    classification: ClassificationSettings = ClassificationSettings()
    lifetimes: LifetimeSettings = LifetimeSettings()
    risk: RiskSettings = RiskSettings()
    responsibility: ResponsibilitySettings = ResponsibilitySettings()
    planning: PlanningSettings = PlanningSettings()
    report: ReportSettings = ReportSettings()
    checks: CheckSettings = CheckSettings()
    schedule: ScheduleSettings = ScheduleSettings()
    mail: MailSettings = MailSettings()

    @field_validator("timezone")
    @classmethod
    def _is_a_time_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (KeyError, ValueError, OSError) as error:
            raise ValueError(message("settings.not_a_time_zone")) from error
        return name


def load_settings(path: Path) -> Settings:
    """The file's settings, or the defaults where there is no file."""
    if not path.exists():
        return Settings()
    try:
        return Settings.model_validate(tomllib.loads(read_edited_text(path)))
    except tomllib.TOMLDecodeError as error:
        raise RunlifeError(message("settings.not_toml", path=path, cause=error)) from error
    except ValidationError as error:
        problems = (joined([path, _explain(problem)], ": ") for problem in error.errors())
        raise RunlifeError(joined(problems, "\n")) from error


def each_setting(section: BaseModel, prefix: str = "") -> Iterator[tuple[str, Any, FieldInfo]]:
    """Every setting's dotted key, value and declaration."""
    for name, declared in type(section).model_fields.items():
        value = getattr(section, name)
        if isinstance(value, BaseModel):
            yield from each_setting(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value, declared


def _explain(problem: ErrorDetails) -> str:
    key = ".".join(str(part + 1 if isinstance(part, int) else part) for part in problem["loc"])
    if problem["type"] == "extra_forbidden":
        return message("settings.unknown_key", key=key, nearest=_nearest_key(key))
    # Our own validators' causes can be translated; pydantic's are English.
    is_ours = problem["type"] == "value_error"
    cause = message_of(problem["ctx"]["error"]) if is_ours else problem["msg"]
    if isinstance(problem["input"], dict):
        return message("settings.bad_table", key=key, cause=cause)
    return message("settings.bad_value", key=key, value=problem["input"], cause=cause)


def _nearest_key(key: str) -> str:
    known = list(_all_keys(Settings))
    # A right name under the wrong table is as common a slip as a misspelling.
    misplaced = [name for name in known if name.split(".")[-1] == key.split(".")[-1]]
    return nearest(key, misplaced or known)


def _all_keys(model: type[BaseModel], prefix: str = "") -> Iterator[str]:
    for name, declared in model.model_fields.items():
        yield prefix + name
        for inner in (declared.annotation, *get_args(declared.annotation)):
            if isinstance(inner, type) and issubclass(inner, BaseModel):
                yield from _all_keys(inner, f"{prefix}{name}.")
