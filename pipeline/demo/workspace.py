"""The demo's workspace."""

from datetime import date
from functools import partial
from pathlib import Path

from pipeline.common.errors import WrongCallError
from pipeline.common.files import read_json, write_json, write_text
from pipeline.common.workspace import Workspace, create_workspace
from pipeline.demo import truth
from pipeline.demo.company import as_delivered, demo_fleet
from pipeline.demo.files import write_inbox
from pipeline.demo.words import SYNTHETIC, say
from pipeline.settings.template import commented_settings

# MTBF in days. At the default size one shop and one field meet theirs, one of each clearly
# misses, and the others are within chance.
_SHOP_TARGETS = {"ЦДНГ-1": 330, "ЦДНГ-2": 330, "ЦДНГ-3": 390}
_FIELD_TARGETS = {"Берёзовое": 330, "Северное": 330, "Луговое": 400, "Каменское": 380}
_WARRANTY_DAYS = {
    truth.MAKER_NAMES[truth.BAD_MAKER]: 540,
    **dict.fromkeys((*truth.REPAIR_SHOP_NAMES.values(), *truth.CONTRACTORS), 180),
}


def create_demo(root: Path, wells: int, years: int, seed: int, language: str) -> Workspace:
    """Synthetic rows must never join others, so only a new folder or the same demo will do."""
    marker = root / "demo.json"
    demo = {"wells": wells, "years": years, "seed": seed, "language": language}
    if root.exists() and any(root.iterdir()) and (found := read_json(marker, None)) != demo:
        holds = "a demo of another fleet" if marker.exists() else "other files"
        if (
            isinstance(found, dict)
            and "language" in found
            and found | {"language": language} == demo
        ):
            holds = "a demo in another language"
        raise WrongCallError(f"{root} holds {holds}. Name a new folder: runlife demo DIR")
    write_json(marker, demo)
    workspace = create_workspace(root)
    fleet = as_delivered(demo_fleet(wells, years, seed, language), language)
    write_inbox(fleet, workspace.inbox, language=language)
    write_text(workspace.settings_file, commented_settings(_settings(wells, language)))
    return workspace


def _settings(wells: int, language: str) -> dict[str, object]:
    words = partial(say, language=language)

    def targets(days: dict[str, int]) -> dict[str, object]:
        return {words(name): {"mtbf_days": target} for name, target in days.items()}

    return {
        "company": f"{words('Демо-Нефть')} ({words(SYNTHETIC)})",
        "language": language,
        "currency": "RUB",
        "oil_margin_per_tonne": 12000,
        "workover_cost": 1400000,
        "risk.oil_price_per_tonne": 35000,
        "risk.measures": [
            {
                "name": words("Дозирование ингибитора солеотложений"),
                "cause": "scale",
                "cut_events_pct": 40,
                "cost": 24_000 * wells,
                "yearly_cost": 8_000 * wells,
            },
            {
                "name": words("Дополнительные бригады ТКРС"),
                "shorten_repairs_pct": 25,
                "yearly_cost": 110_000 * wells,
            },
        ],
        "planning.trials": [
            {"manufacturer": words(maker), "claimed_mtbf_days": days, "since": date(2025, 1, 1)}
            for maker, days in zip(truth.MAKER_NAMES.values(), (400, 550, 750), strict=True)
        ],
        "planning.designs": [
            {"name": words("ВД-117"), "technical_level": 0.8, "prototype_level": 0.6}
        ],
        "report.synthetic": True,
        "report.targets.mtbf_days": 360,
        "report.targets.saifi": 3.3,
        "report.targets.saidi_hours": 200,
        "report.targets.availability": 0.975,
        "report.shop_targets": targets(_SHOP_TARGETS),
        "report.field_targets": targets(_FIELD_TARGETS),
        "responsibility.warranty_terms": {
            words(name): days for name, days in _WARRANTY_DAYS.items()
        },
    }
