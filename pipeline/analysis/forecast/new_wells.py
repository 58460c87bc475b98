"""What wells not yet drilled would add. Drilling is a plan, so it is kept beside the forecast."""

import numpy as np

from pipeline.analysis import DAYS_PER_YEAR
from pipeline.analysis.forecast.process import COUNTED, Process, member_indices
from pipeline.analysis.forecast.renewal import month_of, simulate
from pipeline.analysis.hazard.history import History
from pipeline.lifetimes.arrays import Array

# Wells that first appear this soon after their field's records begin are not taken as new.
_SETTLING_DAYS = 180
_SHORTEST_WINDOW_DAYS = 90
_MOST_SIMULATED = 200


def new_well_additions(
    process: Process,
    history: History,
    edges: Array,
    per_year: float | None,
    rng: np.random.Generator,
) -> dict[str, tuple[Array, Array]]:
    """For each level, the wells added and their counted failures, by member and up to each edge.

    They come at an even pace, by default the last year's. They are like that year's new wells or,
    with none of those, like the whole fleet.
    """
    firsts = history.runs.drop_duplicates("well_number")
    began = firsts.groupby("field")["start_day"].transform("min").clip(lower=firsts["observed_day"])
    until = firsts["covered_day"]
    window = (until - began - _SETTLING_DAYS).clip(upper=DAYS_PER_YEAR)
    is_new = firsts["start_day"].between(until - window, until) & (window >= _SHORTEST_WINDOW_DAYS)
    if per_year is None:
        per_year = (DAYS_PER_YEAR / window[is_new]).sum()
    like = history.wells[is_new.to_numpy()] if is_new.any() else history.wells
    like = like.iloc[:: 1 + len(like) // _MOST_SIMULATED].assign(outcome="new")

    failures = np.zeros((len(like), len(edges) - 1))
    for stops in simulate(process, like, edges[-1], rng) if per_year else ():
        counted = stops.where(stops.end == COUNTED)
        np.add.at(failures, (counted.well, month_of(counted.day, edges)), 1 / process.draws)
    additions = {}
    for level, index in member_indices(like, process.members).items():
        is_member = index == np.arange(len(process.members[level]))[:, None]
        weights = is_member * per_year / len(like)
        added = np.outer(weights.sum(axis=1), edges[1:] / edges[-1])
        additions[level] = added, weights @ failures.cumsum(axis=1)
    return additions
