"""The comparisons, forecast, watch list and advice on synthetic fleets whose truth is known.

python -m tests.benchmarks.fleet_hazard [--seeds N] [--first-seed N] [FLEET ...]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor

import pandas as pd

from tests.analysis.hazard.fleets import TABLE, VARIATIONS
from tests.analysis.hazard.scoring import scores

FLEETS = TABLE | VARIATIONS


def _scores(name, seed):
    return scores(FLEETS[name](seed))


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fleets", nargs="*", default=list(FLEETS))
    parser.add_argument("--seeds", type=int, default=30)
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args(arguments)
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    with ProcessPoolExecutor() as pool:
        for name in options.fleets:
            means = pd.DataFrame(pool.map(_scores, [name] * len(seeds), seeds)).astype(float).mean()
            print(f"{name}:", ", ".join(f"{key} {x:.3f}" for key, x in means.items()), flush=True)


if __name__ == "__main__":
    main()
