"""The samples that R's `survival` was run on for the reference values."""

import numpy as np
import pandas as pd

from tests.support import shared_file


def synthetic_runs(wells, seed=0):
    """W(1.6, 400) lives over 1,900 days, with hazard ratios of e^0.3 for `maker` and e^0.2 for
    `heat`, and gamma frailties of variance 0.5. There are about six runs to a well."""
    rng = np.random.default_rng(seed)
    frailty, heat = rng.gamma(2, 0.5, wells), rng.normal(size=wells)
    well, used, rounds = np.arange(wells), np.zeros(wells), []
    while len(well):
        maker = 1 * (rng.random(len(well)) < 0.4)
        ratio = frailty[well] * np.exp(0.3 * maker + 0.2 * heat[well])
        life, left = 400 * (rng.exponential(size=len(well)) / ratio) ** (1 / 1.6), 1900 - used[well]
        columns = {"well": well, "maker": maker, "heat": heat[well], "entry": 0.0}
        rounds.append(
            pd.DataFrame(columns | {"time": np.minimum(life, left), "failed": life < left})
        )
        used[well] += life
        well = well[life < left]
    return pd.concat(rounds, ignore_index=True)


def valve_seats():
    """By the engine's age. A second seat replaced on the same day is put half a day later."""
    rows = pd.read_csv(shared_file("data/life_data/valveSeat.csv"))
    rows["time"] += 0.5 * rows.groupby(["id", "time"]).cumcount()
    entry = rows.groupby("id")["time"].shift(fill_value=0)
    return rows.assign(well=rows["id"].astype(int), entry=entry, failed=rows["status"] == 1)
