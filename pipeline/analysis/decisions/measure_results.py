"""Measures already taken: the treated wells against what the model expects of them."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import gammainc, gammaincc

from pipeline.analysis.hazard.factors import FACTORS, FAILURES_PER_TERM, Factors
from pipeline.analysis.hazard.history import HISTORY, History, split_at
from pipeline.analysis.hazard.model import effects_of, fit_spells
from pipeline.analysis.indices.comparisons import verdicts
from pipeline.analysis.survival.rows import bounded
from pipeline.common.messages import message
from pipeline.common.names import find_name
from pipeline.lifetimes.arrays import Array, Flags, floats
from pipeline.lifetimes.rates import failure_rate
from pipeline.settings.risk import Measure
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import WARN, Result, Warn, setting, step


@step("marts.measure_results")
def measure_results(
    history: History = HISTORY,
    factors: Factors = FACTORS,
    measures: list[Measure] = setting("risk.measures"),
    significance: float = setting("risk.significance"),
    warn: Warn = WARN,
) -> Result:
    # All pulls count, so that calling a failure planned is no effect.
    history = replace(
        history, life=history.life.assign(failed=history.life["outcome"] != "running")
    )
    rows = []
    for measure in measures:
        if measure.since:
            treated = _treated_runs(measure, history.runs, warn)
            day = (pd.Timestamp(measure.since) - history.end).days
            row = _result(history, factors.of(history), treated, day, significance)
            rows.append(row | {"measure": measure.name, "since": measure.since})
    return rows


def _treated_runs(measure: Measure, runs: pd.DataFrame, warn: Warn) -> Flags:
    treated = np.ones(len(runs), bool)
    if measure.field:
        treated &= runs["field"] == find_name(measure.field, list(runs["field"].unique()))
    if not measure.wells:
        return np.asarray(treated)
    fields = runs[treated].groupby("well")["field"].nunique()
    found = {name: find_name(name, list(fields.index)) for name in measure.wells}
    if lacking := [name for name, well in found.items() if well is None or fields[well] > 1]:
        warn(message("analysis.measure_wells", name=measure.name, wells=", ".join(lacking)))
    return np.asarray(treated & runs["well"].isin([found[x] for x in found if x not in lacking]))


def _result(
    history: History, factors: Factors, treated: Flags, day: int, significance: float
) -> Row:
    spells = split_at(history.life, floats([day]))
    is_after, in_well = spells["from_day"].to_numpy() >= day, treated[spells.index]
    pulls, under = spells["failed"].to_numpy(), is_after & in_well
    row: Row = {
        "wells": spells["well_number"][under].nunique(),
        "pulls": pulls[under].sum(),
        "has_controls": (is_after & ~in_well).any(),
        "verdict": "too_little_data",
    }
    if not under.any() or pulls[~is_after].sum() < FAILURES_PER_TERM:
        return row
    # The cohorts' effects are left out, as they would take up a measure applied to all wells.
    effects = effects_of(history, factors)
    columns = {name: x.values[spells.index] for name, x in effects.items() if x.part != "cohort"}
    controls = {}
    if row["has_controls"]:
        columns["after:"] = is_after[:, None]
        controls["record:"] = is_after[:, None] * _record_before(spells, is_after)
    fit = fit_spells(spells, factors={"treated:": under} | controls, effects=columns)
    if fit is None or fit.status != "ok":
        return row
    spans = spells[["entry_days", "time_days"]].to_numpy().T
    logs = sum(fit.log_ratio(name, values) for name, values in (columns | controls).items())
    logs = logs + fit.log_ratio("treated:", [0])
    by_age = np.diff(fit.cumulative_hazard(spans, spells["stratum"].to_numpy()), axis=0)[0]
    expected = (by_age * np.exp(logs) * fit.frailty_of(spells["well_number"]))[under].sum()
    # What is expected is itself unsure, so the pulls count as fewer.
    (error,) = fit.contrasts({"treated:": 1})[1]
    scatter = max(error**2 * row["pulls"], 1)
    count, mean = row["pulls"] / scatter, expected / scatter
    p_value = min(2 * gammaincc(count + 1, mean), 2 * gammainc(count, mean) if count else 1, 1)
    return row | {
        "expected_pulls": expected,
        **bounded("pull_ratio", failure_rate(count, mean, history.rules.confidence)),
        "p_value": p_value,
        "verdict": str(verdicts(p_value < significance, count > mean)),
    }


def _record_before(spells: pd.DataFrame, is_after: Flags) -> Array:
    """Each well's earlier rate of pulls over the fleet's, in logarithms, and its square.

    Measures go to the worst wells, and a gamma frailty may understate how bad those are. With
    these, the untreated wells show what follows such a record.
    """
    well, days = spells["well_number"], spells["time_days"] - spells["entry_days"]
    pulls, time = (np.bincount(well, each * ~is_after) for each in (spells["failed"], days))
    logs = np.log((pulls + 1) / (time * pulls.sum() / time.sum() + 1))[well]
    return np.column_stack([logs, logs**2])
