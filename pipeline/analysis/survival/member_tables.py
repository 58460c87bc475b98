"""The marts that hold each member's laws and curves. They are made together, from one fit each."""

from pipeline.analysis.survival import curve_rows, fit_rows, outlook
from pipeline.analysis.survival.members import Member, all_members, read_lives
from pipeline.analysis.survival.models import Model, own_model, plain_rate
from pipeline.analysis.survival.rows import Row
from pipeline.settings import Settings
from pipeline.warehouse.build import Build, Rows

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
)
_SERVED_LEVELS = ("company", "motor_group", "pump_type")
_USUAL_MOTOR_GROUP = """
    select pump_type, first(motor_group order by runs desc, motor_group)
    from (select pump_type, motor_group, count(*) as runs from core.runs group by all)
    group by pump_type
"""


def member_tables(build: Build) -> dict[str, Rows]:
    settings = build.settings
    motor_group_of = dict(build.db.execute(_USUAL_MOTOR_GROUP).fetchall())
    models: dict[tuple[str, str], Model | None] = {}
    tables: dict[str, list[Row]] = {name: [] for name in TABLES}
    for member in all_members(read_lives(build), settings.lifetimes.min_failures):
        made = _laws_and_curves(member, settings)
        if member.level in _SERVED_LEVELS:
            model = models[member.level, member.key] = _serving(member, models, motor_group_of)
            made["marts.life_models"] = [
                outlook.model_row(member.names, member.data.n_failures, model)
            ]
            made["marts.remaining_life"] = outlook.remaining_life_rows(
                member.names, model, settings
            )
        for name, rows in made.items():
            tables[name] += rows
    return dict(tables)


def _laws_and_curves(member: Member, settings: Settings) -> dict[str, list[Row]]:
    laws, confidence = fit_rows.law_rows(member, settings), settings.rules.confidence
    return {
        "marts.lifetime_fits": laws,
        "marts.lifetime_summary": [fit_rows.summary_row(member, laws, settings)],
        "marts.life_mixtures": fit_rows.mixture_rows(member, settings),
        "marts.survival_curves": curve_rows.survival_rows(member, confidence),
        "marts.life_histogram": curve_rows.histogram_rows(member),
        "marts.probability_plot": curve_rows.probability_rows(member),
        "marts.life_table": curve_rows.life_table_rows(member, confidence),
    }


def _serving(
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
    return parent.lent() if parent else None
