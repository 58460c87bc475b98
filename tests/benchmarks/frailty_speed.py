"""`fit_hazard` beside R's `survival` with a gamma frailty: the results and the times.

python -m tests.benchmarks.frailty_speed [--rscript PATH] [--wells N ...]

The results for the valve seats and for 600 wells are the reference values of the tests.
"""

import argparse
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from pipeline.lifetimes import LifeData, fit_hazard
from tests.lifetimes.frailty_samples import synthetic_runs, valve_seats


def ours(runs, factors):
    began = time.perf_counter()
    data = LifeData(runs["time"], runs["failed"], runs["entry"])
    fit = fit_hazard(data, {name: runs[name] for name in factors}, groups=runs["well"])
    found = {"seconds": [time.perf_counter() - began], "frailty_variance": [fit.frailty_variance]}
    ratios = np.array([fit.contrasts({name: 1}) for name in factors]).reshape(-1, 2)
    return found | {
        "frailties": fit.group_factors[:8],
        "log_ratios": ratios[:, 0],
        "errors": ratios[:, 1],
    }


def peer(runs, factors, rscript):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "runs.csv"
        runs.astype({"failed": int}).to_csv(file, index=False)
        command = [rscript, Path(__file__).with_name("frailty_peer.R"), file, *factors]
        lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return {name: values for name, *values in map(str.split, lines.splitlines())}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rscript", default="Rscript")
    parser.add_argument("--wells", type=int, nargs="*", default=[600, 3000])
    options = parser.parse_args()
    samples = [(valve_seats(), [])] + [
        (synthetic_runs(n), ["maker", "heat"]) for n in options.wells
    ]
    for runs, factors in samples:
        own, theirs = ours(runs, factors), peer(runs, factors, options.rscript)
        ratio = float(theirs["seconds"][0]) / own["seconds"][0]
        print(
            f"{len(runs)} runs: survival {theirs.pop('version')[0]} takes {ratio:.1f} times as long"
        )
        for name, values in theirs.items():
            print(f"  {name}: {' '.join(values)} | runlife {np.round(own[name], 4)}")
    runs = synthetic_runs(20_950)
    print(
        f"{len(runs)} runs, without the peer: {ours(runs, ['maker', 'heat'])['seconds'][0]:.2f} s"
    )


if __name__ == "__main__":
    main()
