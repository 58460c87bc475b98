"""What the register holds about each run, and which of it a model may use."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from pipeline.analysis.hazard.history import History
from pipeline.lifetimes.arrays import Array, Flags, Indices, floats
from pipeline.warehouse.steps import arrow, frame, shared

FAILURES_PER_TERM = 10
# What belongs to a unit and not to its well, so that it is compared within wells.
OF_THE_UNIT = ("repair_state", "manufacturer", "repair_shop", "contractor")
USUAL_STEPS = {
    "depth_m": 100,
    "temperature_c": 10,
    "solids_mg_l": 100,
    "water_cut_pct": 10,
    "start_year": 1,
}
# A variance inflation of 20.
LEAST_OWN_VARIANCE = 0.05
_LEAST_SHARE_KNOWN = 0.2
_MOST_SHARES = 8
_CATEGORIES = ["motor_group", *OF_THE_UNIT, "field"]
_RUNS = """
    select
        run_id,
        nullif(motor_group, 'unknown') as motor_group,
        case when repairs_before = 0 then 'new' when repairs_before > 0 then 'repaired' end
            as repair_state,
        nullif(manufacturer, 'unknown') as manufacturer,
        nullif(repair_shop, 'unknown') as repair_shop,
        nullif(contractor, 'unknown') as contractor,
        nullif(field, 'unknown') as field,
        year(started_at) + (dayofyear(started_at) - 1) / 366 as start_year,
        oil_rate_tpd
    from core.runs
    order by run_id
"""
_CONDITIONS = """
    select condition, list(run_id) as run_ids, list(value) as amounts
    from staging.run_conditions
    where value is not null
    group by condition
    order by count(*) desc, condition
"""
# A column with hundreds of values is a serial number or a remark. The contractor is a factor
# already.
_ATTRIBUTES = """
    select name, list(run_id) as run_ids, list(value) as texts
    from core.run_attributes
    join core.runs using (run_id)
    group by name
    having count(distinct value) <= 250 and 2 * count(*) filter (value = contractor) < count(*)
    order by count(distinct value), name
"""


@dataclass(frozen=True)
class Factors:
    """A row for each run. What is not known is null."""

    categories: pd.DataFrame
    numbers: pd.DataFrame

    def of(self, history: History) -> "Factors":
        """Those of the history's runs, in their order."""
        rows = self.categories.index.get_indexer(pd.Index(history.runs["run_id"]))
        return Factors(self.categories.iloc[rows], self.numbers.iloc[rows])

    def codes(self, name: str) -> Indices:
        """Each run's value as a number, or -1."""
        return np.asarray(self.categories[name].cat.codes, np.intp)

    def without(self, names: set[str]) -> "Factors":
        tables = (self.categories, self.numbers)
        return Factors(*(each.drop(columns=list(names), errors="ignore") for each in tables))


def _factors(
    table: pa.Table = arrow(_RUNS),
    measured: pd.DataFrame = frame(_CONDITIONS),
    attributes: pd.DataFrame = frame(_ATTRIBUTES),
) -> Factors:
    runs = table.to_pandas().set_index("run_id")

    def by_run(lists: pd.DataFrame, taken: list[str]) -> dict[str, "pd.Series[float]"]:
        return {
            name.rstrip(":"): pd.Series(np.asarray(values), np.asarray(run_ids)).reindex(runs.index)
            for name, run_ids, values in lists.itertuples(index=False)
            if name.rstrip(":") not in taken
        }

    numbers = by_run(measured, _CATEGORIES) | dict(runs[["start_year", "oil_rate_tpd"]].items())
    categories = dict(runs[_CATEGORIES].items()) | by_run(attributes, [*_CATEGORIES, *numbers])
    return Factors(pd.DataFrame(categories).astype("category"), pd.DataFrame(numbers, dtype=float))


FACTORS = shared(_factors)


def unusable(factors: Factors, history: History) -> dict[str, str]:
    """The factors that no model may use, each with its reason."""
    life = history.life
    reasons = {
        str(name): _number_fault(values.to_numpy()[life.index], life)
        for name, values in factors.numbers.items()
    }
    for name in factors.categories:
        codes = factors.codes(str(name))[life.index]
        if len(np.unique(codes[codes >= 0])) < 2:
            reasons[str(name)] = "constant" if codes.max(initial=-1) >= 0 else "mostly_missing"
        elif _is_filled_after_the_stop(codes >= 0, life) or (
            name not in _CATEGORIES and _tells_the_outcome(codes, life)
        ):
            reasons[str(name)] = "follows_outcome"
    return {name: reason for name, reason in reasons.items() if reason}


def number_column(name: str, values: Array, history: History) -> tuple[Array, float]:
    """The values in steps from their mean, where missing ones are put; and the step."""
    seen = values[history.life.index]
    # One mistyped depth must not set the slope.
    low, high = np.nanquantile(seen, [0.01, 0.99], method="nearest")
    margin = (high - low) / 2 or np.inf
    clipped = np.clip(values, low - margin, high + margin)
    seen = clipped[history.life.index]
    step = USUAL_STEPS.get(name) or 10.0 ** round(math.log10(np.nanstd(seen)))
    return np.nan_to_num(clipped - np.nanmean(seen)) / step, step


def varies_within_wells(members: Flags, wells: Indices) -> bool:
    """Whether enough wells have had runs both in and out of this group to compare them there."""
    inside, runs = np.bincount(wells, members), np.bincount(wells).clip(1)
    within = inside @ (1 - inside / runs)
    return bool(within > LEAST_OWN_VARIANCE * members.sum() * (1 - members.sum() / runs.sum()))


def changes_within_wells(codes: Indices, wells: Indices) -> bool:
    known = codes >= 0
    return any(
        varies_within_wells(codes[known] == code, wells[known])
        for code in by_count(codes)[:_MOST_SHARES]
    )


def well_shares(codes: Indices, runs: pd.DataFrame) -> Array:
    """How much more of each value a run's well has had than the fleet had at those times.

    With these in a model, the values are compared within wells (Mundlak, 1978).
    """
    members = pd.DataFrame(
        codes[:, None] == by_count(codes)[:_MOST_SHARES], runs.index, dtype=float
    )
    members = members.mask(pd.Series(codes < 0, runs.index), axis=0)
    # Runs from before the records are the survivors, and do not show the mix of their time.
    is_seen = runs["start_day"] >= runs["observed_day"]
    mix = members[is_seen].groupby(runs["cohort"]).mean().reindex(range(runs["cohort"].max() + 1))
    excess = members - mix.bfill().ffill().fillna(0).to_numpy()[runs["cohort"]]
    return floats(excess.groupby(runs["well_number"]).transform("mean").fillna(0))


def entry_columns(history: History) -> Array:
    """How old the unit in each run's well was when the records began.

    An old one speaks of a kind well. Left out, that passes for units growing worse, as the
    earliest starts on record are the survivors (Wooldridge, 2005).
    """
    life = history.life
    first = life.drop_duplicates("well_number").set_index("well_number")
    by_well = (first["observed_day"] - first["start_day"]).clip(lower=0)
    ages = history.runs["well_number"].map(by_well).fillna(0).to_numpy()
    ages = ages / life.loc[life["failed"], "time_days"].median()
    return np.column_stack([ages > 0, np.log1p(ages), np.log1p(ages**3)])


def by_count(codes: Indices) -> Indices:
    """The known values, the commonest first."""
    counts = np.bincount(codes[codes >= 0])
    return np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]


def _is_filled_after_the_stop(known: Flags, life: pd.DataFrame) -> bool:
    """A teardown's measurement or a repair bill would "predict" the failure that it follows."""
    for ended in (life["failed"].to_numpy(), (life["outcome"] != "running").to_numpy()):
        after, before = known[ended], known[~ended]
        if min(after.sum(), len(before)) >= FAILURES_PER_TERM and before.mean() < after.mean() / 5:
            return True
    return False


def _number_fault(values: Array, life: pd.DataFrame) -> str | None:
    known, failed = np.isfinite(values), life["failed"].to_numpy()
    if _is_filled_after_the_stop(known, life):
        return "follows_outcome"
    if known.sum() <= _LEAST_SHARE_KNOWN * len(known):
        return "mostly_missing"
    if np.ptp(values[known]) <= 1e-9 * np.abs(values[known]).max():
        return "constant"
    at_failure = values[known & failed]
    if len(at_failure) < FAILURES_PER_TERM:
        return "too_few_failures"
    # Such as a flag that few failures have, or that all of them have.
    if np.count_nonzero(at_failure != np.median(at_failure)) < FAILURES_PER_TERM / 2:
        return "too_few_failures"
    lives = life["time_days"].to_numpy()[known & failed]
    if np.ptp(lives) and abs(np.corrcoef(at_failure, lives)[0, 1]) > 0.9:
        return "follows_outcome"
    return None


def _tells_the_outcome(codes: Indices, life: pd.DataFrame) -> bool:
    """Whether a column of the operator's was written once the run had ended."""
    if not changes_within_wells(codes + 1, life["well_number"].to_numpy()):
        return False
    days = life["time_days"] - life["entry_days"]
    values = life[["failed"]].assign(expected=days * life["failed"].sum() / days.sum(), runs=1)
    values = values.groupby(codes).sum()
    never_fails = values["expected"] > np.maximum(5 * values["failed"], FAILURES_PER_TERM)
    # By the fleet's own share of failed runs, so many in a row would be a great surprise.
    always_fails = (values["failed"] == values["runs"]) & (
        values["failed"] > 3 * values["expected"]
    )
    always_fails &= life["failed"].mean() ** values["runs"] < 1e-4
    lives = life.loc[life["failed"], "time_days"].rank()
    by_value = lives.groupby(codes[life["failed"]]).transform("mean")
    restates_life = len(lives) > 10 * len(values) and by_value.var() > 0.6 * lives.var()
    return bool(never_fails.any() or always_fails.any() or restates_life)
