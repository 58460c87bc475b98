"""The demo's fleet: the synthetic one with names, shops, contractors, blame and a late month."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pipeline.demo import truth
from pipeline.demo.fleet import Fleet, simulate_fleet
from pipeline.demo.words import say

_NAMED = ["field", "shop", "pump_type", "motor_type", "manufacturer", "repair_shop", "contractor"]


def demo_fleet(wells: int, years: int, seed: int, language: str) -> Fleet:
    """What truly happened. The language changes only names and texts."""
    fleet = simulate_fleet(
        wells, years, seed, last_year=truth.LAST_DAY.year, bad_batch=True, language=language
    )
    rng = np.random.default_rng([seed, truth.PARTIES_STREAM])
    runs = fleet.runs.assign(
        manufacturer=fleet.runs["manufacturer"].map(truth.MAKER_NAMES),
        repair_shop=fleet.runs["repair_shop"].map(truth.REPAIR_SHOP_NAMES),
        shop=list(map(_shop, fleet.runs["field"], fleet.runs["pad"])),
        contractor=rng.choice(truth.CONTRACTORS, len(fleet.runs)),
    )
    acts = fleet.acts.assign(responsible=_responsible(fleet.acts, runs, rng))
    return replace(
        fleet,
        runs=_translated(runs, _NAMED, language),
        acts=_translated(acts, ["field", "responsible"], language),
    )


def as_delivered(fleet: Fleet, language: str) -> Fleet:
    """What the office holds: the late field's last delivery ended with November."""
    field = say(truth.LATE_FIELD, language)

    def is_late(rows: pd.DataFrame, column: str) -> pd.Series:
        return (rows["field"] == field) & (rows[column] >= truth.LAST_MONTH)

    runs = fleet.runs[~is_late(fleet.runs, "started_at")].reset_index(drop=True)
    acts = fleet.acts[~is_late(fleet.acts, "occurred_at")].reset_index(drop=True)
    runs.loc[is_late(runs, "stopped_at"), "outcome"] = "running"
    for rows, column in ((runs, "stopped_at"), (runs, "pulled_at"), (acts, "restored_at")):
        rows[column] = rows[column].mask(is_late(rows, column))
    return replace(fleet, runs=runs, acts=acts)


def _shop(field: str, pad: str) -> str:
    shops = truth.SHOPS[field]
    return shops[int(pad) % len(shops)]


def _responsible(acts: pd.DataFrame, runs: pd.DataFrame, rng: np.random.Generator) -> pd.Series:
    """A trip ends no run, so no commission meets on it."""
    failed = runs[runs["outcome"] == "failed"].rename(columns={"stopped_at": "occurred_at"})
    key = ["field", "well", "occurred_at"]
    parties = acts[key].merge(failed, how="left", on=key)
    parties["supplier"] = parties["repair_shop"].fillna(parties["manufacturer"])
    parties["reservoir"] = truth.RESERVOIR
    disputed = pd.Series(rng.choice(truth.BLAMED_FOR_OTHER_CAUSES, len(acts)))
    roles = acts["cause"].map(truth.BLAMED_FOR).fillna(disputed)
    names = pd.Series([parties[role][row] for row, role in enumerate(roles)], dtype=object)
    is_recent = acts["occurred_at"] >= truth.LAST_MONTH
    blank_share = np.where(is_recent, truth.UNDECIDED_SHARE_IN_LAST_MONTH, truth.UNDECIDED_SHARE)
    return names.where((acts["component"] != "surface") & (rng.random(len(acts)) >= blank_share))


def _translated(rows: pd.DataFrame, columns: list[str], language: str) -> pd.DataFrame:
    texts = rows[columns].map(lambda text: say(text, language), na_action="ignore")
    return rows.assign(**{column: texts[column] for column in columns})
