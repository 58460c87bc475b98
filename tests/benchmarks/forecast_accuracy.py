"""The 12-month forecast against what synthetic fleets then did, beside "same as last year".

python -m tests.benchmarks.forecast_accuracy [--fleets 60] [--first-seed 0] [KIND ...]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor

import pandas as pd

from tests.analysis.forecast.fleets import PRICES, Design, next_year, simulate_runs, staged_runs
from tests.analysis.forecast.support import only_row

KINDS = {
    "steady": Design(),
    # Wells are drilled at an even pace, through the records and the year ahead.
    "growing": Design(wells=450, years=3, drilled=(-1200, 365)),
    # Long-lived units that wear out, all installed two to three years ago.
    "ageing": Design(
        wells=600, years=3, drilled=(-1095, -730), laws={"A": (2.5, 1500), "B": (3.5, 1300)}
    ),
    "worsening": Design(yearly_hazard_ratio=1.1),
    "improving": Design(yearly_hazard_ratio=0.9),
    # Wells differ for reasons that are not on record, and some are retired.
    "uneven": Design(well_scatter=0.6, retired_share=0.03),
    "small": Design(wells=30),
}
BOUNDS = {
    "expected": ("low", "high"),
    "workovers": ("workovers_low", "workovers_high"),
    "downtime_hours": ("downtime_low_hours", "downtime_high_hours"),
    "lost_oil_t": ("lost_oil_low_t", "lost_oil_high_t"),
    "cost": ("cost_low", "cost_high"),
}


def study(design, seeds):
    with ProcessPoolExecutor() as pool:
        fleets = pool.map(one_fleet, [design] * len(seeds), seeds)
        return pd.DataFrame([row for rows in fleets for row in rows])


def one_fleet(design, seed):
    runs = simulate_runs(design, seed)
    build = staged_runs(runs, design, settings=PRICES)
    year = only_row(build, "failure_forecast", "level = 'company' and horizon_months = 12")
    return outcomes(year, runs)


def outcomes(forecast, runs):
    """A row for each measure of one fleet."""
    rows = [
        {
            "measure": measure,
            "forecast": forecast[measure],
            "actual": actual,
            "is_covered": forecast[BOUNDS[measure][0]] <= actual <= forecast[BOUNDS[measure][1]],
        }
        for measure, actual in next_year(runs).items()
    ]
    naive = {"naive": forecast["last_year_failures"]}
    all_wells = {
        "measure": "expected_with_new_wells",
        "forecast": forecast["expected_with_new_wells"],
        "actual": (runs["is_counted"] & runs["stop_day"].between(0, 365, "left")).sum(),
    }
    return [rows[0] | naive, all_wells | naive, *rows[1:]]


def scores(fleets):
    """In per cent. Bias and errors are over the summed outcomes."""
    error, actual = fleets["forecast"] - fleets["actual"], fleets["actual"].mean()
    naive_error = (fleets["naive"] - fleets["actual"]).abs()
    shares = {
        "bias": error.mean() / actual,
        "bias_standard_error": error.sem() / actual,
        "coverage": fleets["is_covered"].astype(float).mean(),
        "error": error.abs().mean() / actual,
        "naive_error": naive_error.mean() / actual,
    }
    return 100 * pd.Series(shares)


def show(kind, table):
    failures = table.loc[table["measure"] == "expected", "actual"]
    print(f"\n{kind}: {len(failures)} fleets, {failures.mean():.0f} failures a year")
    by_measure = table.groupby("measure", sort=False).apply(scores)
    print(by_measure.round(1).to_string(na_rep=""), flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("--fleets", type=int, default=60, help="of each kind")
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.fleets)
    tables = []
    for kind in options.kinds or KINDS:
        tables.append(study(KINDS[kind], seeds))
        show(kind, tables[-1])
    show("all", pd.concat(tables))


if __name__ == "__main__":
    main()
