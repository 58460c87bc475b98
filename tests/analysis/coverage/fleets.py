"""Synthetic fleets, with and without gaps in their records: name -> function(seed) -> Case."""

import zlib
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from tests.analysis.coverage.faults import (
    joins,
    late,
    log_kept,
    lost_rows,
    silent,
    started_since,
    stopped_only,
    strays,
    unrecorded,
)
from tests.analysis.coverage.history import FIELDS, simulate


@dataclass
class Case:
    runs: pd.DataFrame  # as recorded in the last delivery
    acts: pd.DataFrame  # acts on failures, and short stops (those with a restored_at)
    deliveries: list  # (date, runs as known then), oldest first; empty if there is only one
    true_runs: pd.DataFrame
    true_acts: pd.DataFrame
    changes: str | None  # 'better' or 'worse' if reliability truly changed in 2025
    fields_differ: bool  # truly, if only through the ages of their units
    note: str


def _make(name, note, faults, seed, changes=None, fields_differ=False, **options):
    # The name enters the seed, or fleets with the same law would all share one history.
    rng = np.random.default_rng([seed, zlib.crc32(name.encode())])
    history = simulate(rng, **options)
    runs, acts = history.runs, history.acts
    case = Case(runs.copy(), acts.copy(), [], runs, acts, changes, fields_differ, note)
    for spoil in faults:
        spoil(case, history, rng)
    case.runs, case.acts = case.runs.reset_index(drop=True), case.acts.reset_index(drop=True)
    return case


def _add(group, name, note, *faults, **options):
    group[name] = partial(_make, name, note, faults, **options)


def _uniform(low, high):
    return lambda rng, n: rng.uniform(low, high, n)


def _exponential(mean):
    return lambda rng, n: rng.exponential(mean, n)


def _lognormal(median, deviation):
    return lambda rng, n: median * rng.lognormal(0, deviation, n)


TABLE, VARIATIONS, COMPLETE = {}, {}, {}
table, variation, complete = (partial(_add, group) for group in (TABLE, VARIATIONS, COMPLETE))

# Lives are exponential unless a shape is given, so the scale is the true MTBF.
# fmt: off
table("late_120", "Stops arrive 0-120 days late.", late(_uniform(0, 120)), wells=800, scale=443)
table("late_60", "Stops arrive 0-60 days late.", late(_uniform(0, 60)), wells=2000, scale=445)
table("silent_field", "West sends nothing after April 2025.",
      silent("2025-04-30", ["West"]), scale=413)
table("stopped_only", "Only stopped runs are listed, but for one blank row.",
      stopped_only(blanks=1), scale=432)
table("stopped_only_field", "West lists stopped runs alone.", stopped_only(fields=["West"]))
table("stray_row", "One stray run stopped in 2017.",
      strays(1, "2017-01-01", "2017-12-31"), scale=432)
table("field_joins", "West's register begins in 2024.", joins("2024-01-01", ["West"]))
table("started_since", "Only runs started since 2021 are listed.",
      started_since("2021-01-01"), shape=0.8, scale=550, uneven=0.7)
table("acts_last_year", "Acts exist only for 2025; a quarter of failures were always tubing leaks.",
      log_kept("acts", since="2025-01-01"), scale=450, acts=True, tubing=0.25)
table("parked", "After 12 % of failures the well is parked for 6-18 months, after 4 % for good.",
      parked=(0.12, 0.04))

variation("late_exponential", "Stops arrive a mean of 45 days late, most of them sooner.",
          late(_exponential(45)), wells=1000, shape=1.4, scale=480)
variation("late_long_tail", "Half of the stops arrive in 30 days, a tenth after 140 or more.",
          late(_lognormal(30, 1.2)), wells=1500, shape=0.85, uneven=0.4)
variation("late_fixed", "Every stop and its act arrive 75-90 days late.",
          late(_uniform(75, 90)), wells=200, acts=True)
variation("late_one_field", "East's stops arrive 60-180 days late.",
          late(_uniform(60, 180), ["East"]), wells=800)
variation("late_deliveries", "Stops arrive 0-120 days late, in six monthly deliveries.",
          late(_uniform(0, 120), deliveries=6), wells=600)
variation("late_field_deliveries", "South is a mean of 70 days late, in twelve monthly deliveries.",
          late(_exponential(70), ["South"], deliveries=12), wells=800, shape=1.3)
variation("silent_since_2023", "North sends nothing after mid-August 2023.",
          silent("2023-08-15", ["North"]), wells=100)
variation("silent_last_quarter", "South sends nothing after September 2025.",
          silent("2025-09-30", ["South"]), wells=1000, shape=1.5, scale=500, acts=True)
variation("two_silent", "East sends nothing after November 2024, West after June 2025.",
          silent("2024-11-30", ["East"]), silent("2025-06-30", ["West"]), uneven=0.5)
variation("joins_mid_2022", "North's register and acts begin in July 2022.",
          joins("2022-07-01", ["North"]), wells=600, shape=1.6, scale=520, acts=True)
variation("joins_with_new_runs", "East lists only the runs started since October 2023.",
          started_since("2023-10-01", ["East"]), shape=0.8, uneven=0.5)
variation("stopped_only_blanks", "Only stopped runs are listed, but for eight blank rows.",
          stopped_only(blanks=8), wells=600, shape=1.3)
variation("stopped_only_two_fields", "North and South list stopped runs, but for three blank rows.",
          stopped_only(3, ["North", "South"]), wells=200)
variation("strays_3", "Three stray runs stopped in 2019 or the first half of 2020.",
          strays(3, "2019-01-01", "2020-06-30"), wells=100)
variation("strays_10", "Ten stray runs stopped in 2014-2019.",
          strays(10, "2014-01-01", "2019-12-31"), wells=800, shape=1.4)
variation("started_since_wear_out", "Only runs started since 2022 are listed, and units wear out.",
          started_since("2022-01-01"), shape=2.5, scale=550)
variation("acts_end_early", "Acts end in 2024; a quarter of failures are tubing leaks.",
          log_kept("acts", until="2024-12-31"), acts=True, tubing=0.25)
variation("acts_miss_field", "West writes no acts; 30 % of failures are tubing leaks.",
          log_kept("acts", fields=FIELDS[:3]), wells=800, acts=True, tubing=0.3)
variation("short_stops_begin_late", "The log of short stops begins in September 2024.",
          log_kept("short_stops", since="2024-09-01"), acts=True, short_stops=3)
variation("short_stops_end_early", "The log of short stops ends in May 2025, and never had North.",
          log_kept("short_stops", until="2025-05-31", fields=FIELDS[1:]),
          wells=200, acts=True, short_stops=4)
variation("hole_lost_rows", "The runs that stopped in March-July 2024 are lost.",
          lost_rows("2024-03-01", "2024-07-31"))
variation("hole_unrecorded", "South entered no workovers in February-September 2023.",
          unrecorded("2023-02-01", "2023-09-30", ["South"]), wells=800)
variation("parked_often", "After 25 % of failures the well is parked, after 8 % for good.",
          wells=250, parked=(0.25, 0.08))
variation("joins_silent_strays", "East joins in 2023, West is silent after March 2025; 4 strays.",
          joins("2023-01-01", ["East"]), silent("2025-03-31", ["West"]),
          strays(4, "2016-01-01", "2019-12-31"), wells=600, shape=1.2, uneven=0.4)
variation("late_parked_acts", "Stops are 0-90 days late, acts begin in 2024 and wells get parked.",
          log_kept("acts", since="2024-01-01"), late(_uniform(0, 90)),
          wells=2000, parked=(0.1, 0.02), acts=True, tubing=0.2)

for size in (30, 60, 150, 400, 1500):
    complete(f"wells_{size}", f"A steady fleet of {size} wells.", wells=size)
complete("seasons", "The failure hazard is 40 % above its mean in July and as far below in winter.",
         wells=800, seasons=0.4)
complete("wear_out", "Units wear out: W(3, 550).", shape=3, scale=550)
complete("infant_mortality", "Many units fail young: W(0.6, 350).", shape=0.6, scale=350)
complete("uneven", "Wells are uneven by 0.8.", shape=1.5, scale=550, uneven=0.8)
# With exponential lives, young wells and early pulls leave the true failure rate as it was.
complete("growing", "Half of the wells are drilled during 2021-2025.",
         wells=600, drilled=(FIELDS, 0.5, "2021-01-01", "2025-12-31"))
complete("new_field", "West is drilled from 2023.",
         drilled=(["West"], 1, "2023-01-01", "2024-12-31"))
complete("campaign", "40 % of the wells get a planned pull in August-September 2025.",
         campaign=(0.4, "2025-08-01", "2025-09-30"))
complete("acts_and_short_stops", "Every failure has an act and every short stop is logged.",
         acts=True, tubing=0.2, short_stops=3)
complete("long_lived_field", "Units truly last twice as long at West.",
         field_life={"West": 2}, fields_differ=True)
complete("real_fall", "The failure hazard falls by a third from 2025.",
         wells=600, change=("2025-01-01", 2 / 3), changes="better")
complete("real_rise", "The failure hazard rises by half from 2025.",
         wells=600, change=("2025-01-01", 1.5), changes="worse")
# fmt: on
