"""Registers that list a selection of the runs: the stopped ones, or those started since a day."""

import numpy as np
import pandas as pd
from scipy import special

from pipeline.analysis.coverage.ages import hazard_by_age
from pipeline.analysis.coverage.gaps import COMPLETE_SHARE, Gap

_FEWEST_FAILED_WELLS, _FEWEST_NEW_WELLS = 5, 20
_RECENT_DAYS = 3 * 365
_LEAST_LOG_LIKELIHOOD_RATIO, _LEAST_P_VALUE = 3, 0.001


def stopped_runs_only(runs: pd.DataFrame) -> Gap | None:
    """Most wells end in a failure, and few of the units that lately ran are left running.

    Where wells are rarely restarted, as in a trial, a small share of survivors is natural.
    None is lost either where a batch or a whole fleet is followed on after its last start.
    """
    last = runs[runs["is_last"]]
    failed = last["is_failure"].sum()
    stop = (runs["start"] + runs["age"]).where(runs["has_stopped"], np.inf).to_numpy()
    if failed < max(_FEWEST_FAILED_WELLS, last["has_stopped"].sum() / 2):
        return None
    days = runs["start"].max() - np.arange(0, _RECENT_DAYS, 7)
    going = np.searchsorted(np.sort(runs["start"]), days, "right")
    going -= np.searchsorted(np.sort(stop), days)
    most, running = going.max(), (~runs["has_stopped"]).sum()
    restarted = 1 - runs.loc[runs["has_stopped"], "is_last"].mean()
    is_selection = running <= (0.1 + 0.4 * restarted) * most
    is_batch = np.ptp(runs["start"].to_numpy()) <= 31
    if going[0] >= 0.7 * most and (is_batch or restarted > 0.5):
        return None
    return Gap("stopped_only", 0, running, most) if is_selection else None


def started_since(runs: pd.DataFrame, fleet: pd.DataFrame, days: int) -> Gap | None:
    """Wells enter the list as the units of an older fleet would be replaced, not as wells are
    drilled: most at first, then ever fewer, at a density that follows the survival curve.

    The gap lasts until nearly all of them have entered. `fleet` gives the curve.
    """
    first = np.sort(runs.loc[runs["is_first"], "start"].to_numpy())
    if len(first) < _FEWEST_NEW_WELLS or runs["has_ended"].sum() < len(first) / 2:
        return None
    origin, entered = first[0], first - first[0]
    edges, rates = hazard_by_age(fleet)
    hazards = rates[np.searchsorted(edges, np.arange(days - origin), "right") - 1]
    density = np.exp(-np.cumsum(hazards))
    density /= density.sum()
    # Against an even pace of drilling that ends with the last new well.
    log_ratio = np.log(density[entered] * (entered[-1] + 1) + 1e-300).sum()
    distance = np.abs(density.cumsum()[entered] - (np.arange(len(first)) + 0.5) / len(first)).max()
    # The curve is itself an estimate, so however many the wells, a small distance is no misfit.
    p_value = special.kolmogorov(distance * np.sqrt(min(len(first), 300)))
    if log_ratio < _LEAST_LOG_LIKELIHOOD_RATIO or p_value < _LEAST_P_VALUE:
        return None
    until = int(np.quantile(first, COMPLETE_SHARE))
    return Gap("started_since", until, int(np.sum(entered < 365)), len(first))
