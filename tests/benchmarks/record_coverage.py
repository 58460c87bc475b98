"""False verdicts and the error of MTBF, on synthetic fleets whose records have gaps.

    python -m tests.benchmarks.record_coverage [--seeds 30] [--first-seed 0] [NAME ...]

A line for each fleet: how often its records were called complete, the mean and the worst error of
MTBF over all covered time and over that of the last year, and how often each test made a claim.
"""

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd

from tests.analysis.coverage import scoring
from tests.analysis.coverage.fleets import COMPLETE, TABLE, VARIATIONS

FLEETS = TABLE | VARIATIONS | COMPLETE


def scored(name, seed):
    case = FLEETS[name](seed)
    with tempfile.TemporaryDirectory() as folder:
        build = scoring.built(case, Path(folder))
        build.db.execute("set threads = 1")
        return {
            "complete": scoring.is_called_complete(build),
            "all years": scoring.mtbf_ratio(case, build),
            "last year": scoring.mtbf_ratio(case, build, pd.Timestamp("2025-01-01")),
        } | scoring.claims(build)


def summary(scores):
    errors = 100 * (scores[["all years", "last year"]].astype(float) - 1)
    parts = [f"complete {scores['complete'].sum():2}"]
    parts += [f"{name} {e.mean():+5.1f} % ({e.abs().max():4.1f})" for name, e in errors.items()]
    return "  ".join([*parts, "claims", *(f"{scores[name].sum():2}" for name in scoring.CLAIMS)])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(FLEETS))
    parser.add_argument("--seeds", type=int, default=30)
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()

    seeds = range(options.first_seed, options.first_seed + options.seeds)
    print(f"Of {options.seeds} seeds. Claims: {'; '.join(scoring.CLAIMS)}")
    with ProcessPoolExecutor(2) as pool:
        for name in options.names:
            scores = pd.DataFrame(pool.map(scored, [name] * len(seeds), seeds))
            print(f"{name:24}{summary(scores)}", flush=True)


if __name__ == "__main__":
    main()
