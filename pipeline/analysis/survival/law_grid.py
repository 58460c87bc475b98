"""Survival and remaining life as SQL macros, for analysts.

DuckDB has no normal or gamma distribution, so each chosen law is stored as a fine grid of its
cumulative hazard. Between the points it is a Weibull law, which the macros can evaluate.
"""

from dataclasses import fields

import numpy as np
import pandas as pd

from pipeline import lifetimes
from pipeline.common.shipped import SQL_DIR
from pipeline.warehouse.build import Build, Rows

# From one failure in a million to e^-50 surviving; the macros' error stays under 0.1 %.
_HAZARDS = np.append(np.geomspace(1e-6, 0.02, 40, endpoint=False), np.geomspace(0.02, 50, 201))
_LAWS = {
    law.name: law
    for law in (
        lifetimes.Exponential,
        lifetimes.Rayleigh,
        lifetimes.Weibull,
        lifetimes.Gamma,
        lifetimes.LogLogistic,
        lifetimes.Lognormal,
        lifetimes.TruncatedNormal,
    )
}


def law_grid(build: Build) -> dict[str, Rows]:
    pieces = []
    for fit in build.frame("from marts.lifetime_fits where is_best").to_dict("records"):
        kind = _LAWS[fit["law"]]
        ages = kind(*(fit[field.name] for field in fields(kind))).age_at(_HAZARDS)
        with np.errstate(all="ignore"):
            shapes = np.diff(np.log(_HAZARDS)) / np.diff(np.log(ages))
        piece = pd.DataFrame({"age_days": ages[:-1], "cumulative_hazard": _HAZARDS[:-1]})
        piece = piece.assign(level=fit["level"], key=fit["key"], shape=shapes)
        pieces.append(piece[np.isfinite(shapes) & (shapes > 0)])
    return {"core.law_grid": pd.concat(pieces) if pieces else []}


def create_macros(build: Build) -> None:
    build.db.execute((SQL_DIR / "macros.sql").read_text("utf-8"))
