"""The fleet as it was known on some day, from the runs of `work.run_history`.

Days count from the end of that day, so everything on record is negative.
"""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike

from pipeline.analysis import DAYS_PER_YEAR
from pipeline.lifetimes import LifeData
from pipeline.lifetimes.arrays import Array, Flags, Indices
from pipeline.settings.rules import RuleSettings
from pipeline.warehouse.steps import arrow, derived, scalar, setting, shared

_DAY_COLUMNS = ["observed_day", "covered_day", "start_day", "stop_day", "next_start_day"]
_RECENT_DAYS = 2 * DAYS_PER_YEAR
_FEWEST_RECENT = 100
_QUARTERS = 48
_MOST_STRATA = 20
_UNLIKE_SHARES = 0.2
_LONG_SILENCE_DAYS = 180


@dataclass(frozen=True)
class History:
    end: pd.Timestamp
    # The index of the other two tables is that of these rows, which count from 0.
    runs: pd.DataFrame
    # Each well's last run. `oil_rate_tpd` is filled from its field where it is not known.
    wells: pd.DataFrame
    # The runs that enter the fits, with the columns of `core.life_data` in calendar days.
    life: pd.DataFrame
    rules: RuleSettings

    def days_to(self, *, years: int = 0, months: int = 0) -> int:
        """The calendar days in such a time, forward or back."""
        return (self.end + pd.DateOffset(years=years, months=months) - self.end).days

    def month_edges(self) -> Array:
        """The days on which the next twelve months begin, and that on which the last ends."""
        return np.array([self.days_to(months=month) for month in range(13)], float)

    def quarter_edges(self) -> Array:
        """The days on which the last calendar quarters began. All earlier time is one more."""
        return _quarter_edges(self.end)

    def date_of(self, day: float) -> pd.Timestamp | None:
        return self.end + pd.Timedelta(days=day) if np.isfinite(day) else None


def _from_warehouse(
    end: datetime = scalar("select as_of_end from meta.build"),
    runs: pa.Table = arrow(
        "from work.run_history order by well_number, start_day, stop_day, run_id"
    ),
    rules: RuleSettings = setting("rules"),
) -> History:
    # Through Arrow, text columns reach pandas without becoming Python strings on the way.
    return _history(pd.Timestamp(end), runs.to_pandas(), rules)


HISTORY = shared(_from_warehouse)
# Nan where it is not set, so that every sum of money that needs it comes out unknown.
OIL_MARGIN = derived(
    lambda given=setting("oil_margin_per_tonne"): np.nan if given is None else given
)


def covers_two_years(history: History, years_ago: int) -> "pd.Series[bool]":
    """Whether each run's field has records for the year before that day and the year after."""
    first, last = (history.days_to(years=shift - years_ago) for shift in (-1, 1))
    return (history.runs["observed_day"] <= first) & (history.runs["covered_day"] >= last)


def years_earlier(history: History, years: int) -> History:
    """What was known then, of the fields that cover the year before and the year after."""
    cut = history.days_to(years=-years)
    runs = history.runs
    runs = runs[covers_two_years(history, years) & (runs["start_day"] < cut)].copy()
    runs[_DAY_COLUMNS] -= cut
    runs["covered_day"] = runs["covered_day"].clip(upper=0)
    return _history(history.end + pd.Timedelta(days=cut), _as_on(runs, 0), history.rules)


def observed(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs within the time that their field's records cover, as they stood at its end."""
    runs = runs[runs["stop_day"].fillna(0) >= runs["observed_day"]]
    if runs["covered_day"].any():
        runs = runs[runs["start_day"] < runs["covered_day"]]
        return _as_on(runs, runs["covered_day"])
    return runs


def recent(stops: pd.DataFrame) -> pd.DataFrame:
    """Prices and the mix of failures change, so older stops are used only if few are recent."""
    latest = stops[stops["stop_day"] >= -_RECENT_DAYS]
    return latest if len(latest) >= _FEWEST_RECENT else stops.nlargest(_FEWEST_RECENT, "stop_day")


def recent_mean(stops: pd.DataFrame, column: str) -> float:
    """Nan where no stop has a value."""
    return float(recent(stops[["stop_day", column]].dropna())[column].mean())


def ages_on(life: pd.DataFrame, days: ArrayLike) -> Array:
    """Each run's age on these days, kept within its time at risk. Runs are the last axis."""
    start, time = life["start_day"].to_numpy(), life["time_days"].to_numpy()
    return np.asarray(np.clip(days - start, life["entry_days"].to_numpy(), time))


def failed_between(life: pd.DataFrame, days: Array) -> Flags:
    """Whether each run failed from each of these days to the next. Runs are the last axis."""
    period = np.searchsorted(days, life["stop_day"].fillna(0), side="right") - 1
    return np.asarray(life["failed"].to_numpy() & (period == np.arange(len(days) - 1)[:, None]))


def as_life_data(life: pd.DataFrame) -> LifeData:
    """From the columns of `core.life_data`."""
    return LifeData(*(life[name].to_numpy() for name in ("time_days", "failed", "entry_days")))


def split_at(life: pd.DataFrame, days: Array) -> pd.DataFrame:
    """The runs cut into spells at these days. A spell keeps its run's index."""
    edges = np.unique([-np.inf, *days, np.inf])
    ages = ages_on(life, edges[:, None])
    ends = failed_between(life, edges)
    spell, run = np.nonzero((ages[1:] > ages[:-1]) | ends)
    kept = ["run_id", "field", "motor_group", "stratum", "well_number", "pad_number", "cohort"]
    return (
        life[[*kept, "start_day", "stop_day"]]
        .iloc[run]
        .assign(
            from_day=edges[spell],
            entry_days=ages[spell, run],
            time_days=ages[spell + 1, run],
            failed=ends[spell, run],
        )
    )


def _quarter_edges(end: pd.Timestamp) -> Array:
    starts = pd.date_range(end=end - pd.Timedelta(days=1), periods=_QUARTERS, freq="QS")
    return np.append(-np.inf, (starts - end).days)


def _as_on(runs: pd.DataFrame, day: "float | pd.Series[float]") -> pd.DataFrame:
    runs = runs.copy()
    running = ~(runs["stop_day"] < day)
    runs.loc[running, ["stop_day", "repair_cost", "component"]] = np.nan
    runs.loc[running, "outcome"] = "running"
    runs.loc[running, ["is_counted", "is_compared"]] = False
    runs.loc[running, "time_days"] = day - runs["start_day"]
    runs.loc[running, "entry_days"] = (runs["observed_day"] - runs["start_day"]).clip(lower=0)
    runs.loc[runs["next_start_day"] >= day, "next_start_day"] = np.nan
    runs.loc[~(runs["stop_day"] + runs["downtime_days"] < day), "downtime_days"] = np.nan
    return runs


def _strata(runs: pd.DataFrame) -> Indices:
    """Which baseline each run has: that of its motor group, the largest first."""
    is_named, is_running = runs["motor_group"] != "unknown", runs["outcome"] == "running"
    # Where only the running units, or only the others, name their type, it tells the outcome.
    if abs(is_named[is_running].mean() - is_named[~is_running].mean()) > _UNLIKE_SHARES:
        return np.zeros(len(runs), np.intp)
    by_size = runs["motor_group"].value_counts().sort_index().sort_values(kind="stable")[::-1]
    return by_size.index.get_indexer(pd.Index(runs["motor_group"])).clip(0, _MOST_STRATA)


def _history(end: pd.Timestamp, runs: pd.DataFrame, rules: RuleSettings) -> History:
    runs = runs.reset_index(drop=True)
    runs["stratum"] = _strata(runs)
    runs["cohort"] = np.searchsorted(_quarter_edges(end), runs["start_day"], side="right") - 1
    wells = runs.drop_duplicates("well_number", keep="last")
    rates = wells["oil_rate_tpd"]
    rates = rates.fillna(rates.groupby(wells["field"]).transform("mean")).fillna(rates.mean())
    waiting = (wells["outcome"] == "failed") & (wells["stop_day"] > -rules.max_idle_days)
    wells = wells.assign(
        place=np.arange(len(wells)),
        oil_rate_tpd=rates,
        is_running=wells["outcome"] == "running",
        is_waiting=waiting,
    )
    # A silent field's units have been replaced unseen, so their ages are best taken as they were.
    wells["is_silent"] = wells["covered_day"] < wells["covered_day"].max() - _LONG_SILENCE_DAYS
    last_age = (wells["covered_day"] - wells["start_day"]).clip(0, wells["time_days"])
    wells["time_days"] = wells["time_days"].mask(wells["is_silent"], last_age)
    shortest = rules.min_run_hours / 24
    life = observed(runs)
    life = life[life["time_days"] >= shortest]
    life = life.assign(
        failed=life["is_counted"],
        entry_days=np.minimum(life["entry_days"].clip(lower=shortest), life["time_days"]),
    )
    return History(end, runs, wells, life, rules)
