"""The demo's workspace."""

from datetime import date
from pathlib import Path

from pipeline.common.errors import WrongCallError
from pipeline.common.files import read_json, write_json, write_text
from pipeline.common.workspace import Workspace, create_workspace
from pipeline.demo.files import write_inbox
from pipeline.demo.fleet import simulate_fleet
from pipeline.demo.truth import MANUFACTURERS
from pipeline.settings.template import commented_settings

LAST_DAY = date(2025, 12, 31)
_COMPANY = {"en": "Demo Oil (synthetic data)", "ru": "Демо-Нефть (синтетические данные)"}
_INHIBITOR = {"en": "Scale inhibitor dosing", "ru": "Дозирование ингибитора солеотложений"}
_CREW = {"en": "More workover crews", "ru": "Дополнительные бригады ТКРС"}


def create_demo(root: Path, wells: int, years: int, seed: int, language: str) -> Workspace:
    """Synthetic rows must never join real ones, so only a new folder or the same demo will do."""
    marker, fleet = root / "demo.json", {"wells": wells, "years": years, "seed": seed}
    if root.exists() and any(root.iterdir()) and read_json(marker, None) != fleet:
        holds = "a demo of another fleet" if marker.exists() else "other files"
        raise WrongCallError(f"{root} holds {holds}. Name a new folder: runlife demo DIR")
    write_json(marker, fleet)
    workspace = create_workspace(root)
    write_inbox(simulate_fleet(wells, years, seed, last_year=LAST_DAY.year), workspace.inbox)
    write_text(workspace.settings_file, commented_settings(_settings(wells, language)))
    return workspace


def _settings(wells: int, language: str) -> dict[str, object]:
    return {
        "company": _COMPANY[language],
        "language": language,
        "currency": "RUB",
        "oil_margin_per_tonne": 12000,
        "workover_cost": 1400000,
        "risk.oil_price_per_tonne": 35000,
        "risk.measures": [
            {
                "name": _INHIBITOR[language],
                "cause": "scale",
                "cut_events_pct": 40,
                "cost": 24_000 * wells,
                "yearly_cost": 8_000 * wells,
            },
            {"name": _CREW[language], "shorten_repairs_pct": 25, "yearly_cost": 110_000 * wells},
        ],
        "planning.trials": [
            {"manufacturer": maker, "claimed_mtbf_days": days, "since": date(2025, 1, 1)}
            for maker, days in zip(MANUFACTURERS, (400, 550, 750), strict=True)
        ],
        "planning.designs": [{"name": "ВД-117", "technical_level": 0.8, "prototype_level": 0.6}],
        "report.synthetic": True,
        "report.targets.mtbf_days": 450,
        "report.targets.saifi": 3,
        "report.targets.saidi_hours": 170,
        "report.targets.availability": 0.98,
    }
