"""How often the indices call chance a finding, on synthetic fleets in which nothing changes.

    python -m tests.benchmarks.false_alarms [--fleets 20] [--wells 500]

The laws of these fleets are the same in every year, and their manufacturers do not differ.
Their pad trips are known, so the search for common causes is scored too.
"""

import argparse
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from pipeline.demo.fleet import simulate_fleet
from tests.support import make, staged_fleet

PRICES = {"oil_margin_per_tonne": 12_000, "workover_cost": 1_500_000}
TABLES = ("failure_alerts", "index_changes", "scorecards", "risk_ranking")
# Each query gives rows of: what is counted, the times it happened, the times it could have.
SHARES = [
    """select 'months with any alert', count(distinct month),
        (select count(distinct month) from work.alert_candidates)
    from marts.failure_alerts""",
    """select 'years called better or worse in ' || index_name,
        count(*) filter (verdict <> 'within_chance'), count(*)
    from marts.index_changes
    where period_kind = 'year' and p_value is not null and index_name not in ('failures', 'asai')
    group by index_name""",
    """select 'years with a manufacturer called better or worse',
        count(distinct (year, key)) filter (verdict <> 'within_chance'), count(distinct (year, key))
    from marts.scorecards
    where span = 'year' and dimension = 'manufacturer'""",
]
# A mode's true yearly loss is taken as its mean over all the fleets and years.
LOSSES = """
    select mode, expected_loss / operating_years as loss,
        expected_loss_low / operating_years as low, expected_loss_high / operating_years as high
    from marts.risk_ranking where level = 'company'
"""
COMMON_CAUSES = """
    select count(*) filter (common_cause_id is not null and in_trip), countif(in_trip),
        count(common_cause_id)
    from core.event_losses join core.events using (event_id) join truth using (act_id)
"""


def common_cause_counts(fleet, with_times):
    """Stops found in a pad trip of three or more wells; all such stops; all that were marked."""
    pads = fleet.runs.drop_duplicates(["field", "well"])[["field", "well", "pad"]]
    acts = fleet.acts.merge(pads, how="left")
    together = acts.groupby(["field", "pad", "occurred_at"])["well"].transform("size")
    truth = acts.assign(act_id=acts.index + 1, in_trip=together >= 3)[["act_id", "in_trip"]]
    if not with_times:
        fleet = replace(fleet, runs=bare_dates(fleet.runs), acts=bare_dates(fleet.acts))
    build = make(staged_fleet(fleet), "core.event_losses")
    build.db.register("truth", truth)
    return build.db.sql(COMMON_CAUSES).fetchall()[0]


def bare_dates(frame):
    moments = frame.select_dtypes("datetime")
    return frame.assign(**{name: moments[name].dt.normalize() for name in moments})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", type=int, default=20)
    parser.add_argument("--wells", type=int, default=500)
    options = parser.parse_args()

    counts, losses = defaultdict(lambda: np.zeros(2, int)), []
    for seed in range(options.fleets):
        fleet = simulate_fleet(options.wells, seed=seed)
        build = make(staged_fleet(fleet, settings=PRICES), *(f"marts.{name}" for name in TABLES))
        for query in SHARES:
            for what, *times in build.db.sql(query).fetchall():
                counts[what] += times
        losses.append(build.frame(LOSSES))
        for records, with_times in {"times of day": True, "bare dates": False}.items():
            found, true, marked = common_cause_counts(fleet, with_times)
            counts[f"pad-trip stops found, with {records}"] += found, true
            counts[f"marked stops that were in a pad trip, with {records}"] += found, marked

    losses = pd.concat(losses)
    true_loss = losses.groupby("mode")["loss"].transform("mean")
    covered = true_loss.between(losses["low"], losses["high"])
    counts["90 % intervals that hold the mode's mean loss"] += covered.sum(), len(covered)
    for what, (times, out_of) in sorted(counts.items()):
        print(f"{times / out_of:6.1%}  {times:>6} of {out_of:<6}  {what}")


if __name__ == "__main__":
    main()
