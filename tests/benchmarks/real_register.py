"""The forecast and the watch list on the Titan register, as of each quarter's end in 2015-2017.

python -m tests.benchmarks.real_register [--cabinets]

The cage of each location is given as an attribute, and with the flag its cabinet as the pad.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from tests.analysis.hazard.scoring import mart
from tests.run.test_real_files import TITAN_SETTINGS
from tests.support import from_inbox, make, shared_file


def workspace(root, with_cabinets=False):
    register = pd.read_csv(shared_file("data/titan_gpu/gc_full.csv"), dtype=str)
    # These were written once a unit had been removed, and would give its future away.
    register = register.drop(columns=["out", "duration"])
    places = register["location"].str.extract(r"(?P<pad>c\d+-\d+)(?P<cage>c\d)")
    (root / "inbox").mkdir(parents=True)
    given = places if with_cabinets else places[["cage"]]
    register.join(given).to_csv(root / "inbox/register.csv", index=False)
    (root / "runlife.toml").write_text(TITAN_SETTINGS)
    return root


def failures_on_record(root):
    return make(from_inbox(root), "core.runs").frame("from core.runs where is_counted")


def scores_on(root, day, failures):
    build, start = from_inbox(root, day.date()), day + pd.Timedelta(days=1)
    (year,) = mart(build, "failure_forecast", "level = 'company' and horizon_months = 12")
    listed = pd.DataFrame(mart(build, "watch_list"))
    stops = failures["stopped_at"]
    soon = failures[stops.between(start, start + pd.Timedelta(days=90), "left")]
    failed = listed.merge(soon, on=["well", "field"])
    failed = failed[failed["started_at"] < start]
    return {
        "as_of": day.date(),
        **{name: year[name] for name in ("expected", "low", "high", "model_weight")},
        "actual": stops.between(start, start + pd.DateOffset(years=1), "left").sum(),
        "last_year": stops.between(start - pd.DateOffset(years=1), start, "left").sum(),
        "failures_90d": len(failed),
        "caught": failed["is_top_tenth"].sum(),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cabinets", action="store_true")
    with tempfile.TemporaryDirectory() as folder:
        root = workspace(Path(folder), parser.parse_args().cabinets)
        failures = failures_on_record(root)
        days = pd.date_range("2015-01-01", "2017-12-31", freq="QE")
        table = pd.DataFrame(scores_on(root, day, failures) for day in days)
    print(table.to_string(index=False, float_format="{:.2f}".format))
    for name in ("expected", "last_year"):
        error = np.log(table[name] / table["actual"]).abs().mean()
        print(f"Mean absolute log error of {name}: {error:.2f}")
    print("Within the interval:", table["actual"].between(table["low"], table["high"]).sum())
    shares = table["caught"] / table["failures_90d"]
    pooled = table["caught"].sum() / table["failures_90d"].sum()
    print(f"Caught by the top tenth: {pooled:.1%} of all, {shares.mean():.1%} in a mean quarter")


if __name__ == "__main__":
    main()
