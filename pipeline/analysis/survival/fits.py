"""The marts that hold each member's laws and curves. They are made together, from one fit each."""

import pandas as pd

from pipeline.analysis.hazard.findings import hazard_trend
from pipeline.analysis.hazard.model import FLEET_HAZARD, FleetHazard
from pipeline.analysis.survival import curve_rows, fit_rows, outlook
from pipeline.analysis.survival.members import LIVES, Member, all_members
from pipeline.analysis.survival.models import Model, own_model, plain_rate
from pipeline.settings.lifetimes import LifetimeSettings
from pipeline.settings.rules import RuleSettings
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import Result, row_dicts, scalar, setting, step

TABLES = (
    "marts.lifetime_fits",
    "marts.lifetime_summary",
    "marts.life_mixtures",
    "marts.survival_curves",
    "marts.life_histogram",
    "marts.probability_plot",
    "marts.life_table",
    "marts.life_models",
    "marts.remaining_life",
    "core.law_grid",
)
_MODEL_LEVELS = ("company", "motor_group", "pump_type")
_VERDICTS = {"rising": "wear_out", "falling": "early_failures"}
_USUAL_MOTOR_GROUP = """
    select pump_type, first(motor_group order by runs desc, motor_group) as motor_group
    from (select pump_type, motor_group, count(*) as runs from core.runs group by all)
    group by pump_type
"""


@step(*TABLES, in_background=True)
def lifetime_fits(
    lives: pd.DataFrame = LIVES,
    hazard: FleetHazard | None = FLEET_HAZARD,
    usual_groups: list[Row] = row_dicts(_USUAL_MOTOR_GROUP),
    has_survivors: bool = scalar("select bool_or(lists_running_units) from core.observation"),
    rules: RuleSettings = setting("rules"),
    settings: LifetimeSettings = setting("lifetimes"),
) -> Result:
    motor_group_of = {row["pump_type"]: row["motor_group"] for row in usual_groups}
    models: dict[tuple[str, str], Model | None] = {}
    tables: dict[str, list[Row]] = {name: [] for name in TABLES}
    for member in all_members(lives, rules, settings):
        made = _laws_and_curves(member)
        (summary,) = made["marts.lifetime_summary"]
        if hazard and hazard.fit.status == "ok" and summary["hazard_verdict"] != "unknown":
            summary["hazard_verdict"] = _verdict(member, hazard) or summary["hazard_verdict"]
        if member.level in _MODEL_LEVELS:
            model = models[member.level, member.key] = _model_of(member, models, motor_group_of)
            made["marts.life_models"] = [
                outlook.model_row(member.names, member.data.n_failures, model)
            ]
            made["marts.remaining_life"] = outlook.remaining_life_rows(member.names, model, rules)
        for name, rows in made.items():
            tables[name] += rows
    if not has_survivors:
        for row in tables["marts.lifetime_summary"]:
            row |= dict.fromkeys(("mtbf_days", "mtbf_low_days", "mtbf_high_days"))
            row["status"] = "stopped_only" if row["status"] == "ok" else row["status"]
    return tables


def _verdict(member: Member, hazard: FleetHazard) -> str | None:
    life = hazard.history.life[["stratum", "time_days", "failed"]]
    if member.level == "component":
        return None
    if member.level in hazard.history.life:
        life = life[hazard.history.life[member.level] == member.key]
    else:
        life = life[hazard.factors.categories[member.level].to_numpy()[life.index] == member.key]
    return _VERDICTS.get(hazard_trend(hazard, life, member.rules.confidence), "random")


def _laws_and_curves(member: Member) -> dict[str, list[Row]]:
    laws = fit_rows.law_rows(member)
    return {
        "marts.lifetime_fits": laws,
        "marts.lifetime_summary": [fit_rows.summary_row(member, laws)],
        "marts.life_mixtures": fit_rows.mixture_rows(member),
        "marts.survival_curves": curve_rows.survival_rows(member),
        "marts.life_histogram": curve_rows.histogram_rows(member),
        "marts.probability_plot": curve_rows.probability_rows(member),
        "marts.life_table": curve_rows.life_table_rows(member),
        "core.law_grid": curve_rows.law_grid_rows(member.names, member.best.law)
        if member.best
        else [],
    }


def _model_of(
    member: Member, models: dict[tuple[str, str], Model | None], motor_group_of: dict[str, str]
) -> Model | None:
    if own := own_model(member.level, member.key, member.data, member.best):
        return own
    if member.level == "company":
        return plain_rate(member.data)
    if member.level == "pump_type":
        parent = models["motor_group", motor_group_of[member.key]]
    else:
        parent = models["company", "all"]
    return parent.as_borrowed() if parent else None
