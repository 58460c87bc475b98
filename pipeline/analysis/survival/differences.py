"""Whether the members of a level really differ in life."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc, chdtri

from pipeline.analysis.credibility import design_effect
from pipeline.analysis.hazard.comparison import COMPARISON, Comparison, against_the_rest
from pipeline.analysis.hazard.factors import OF_THE_UNIT
from pipeline.analysis.hazard.history import as_life_data
from pipeline.analysis.survival.members import GROUPING_LEVELS, LIVES
from pipeline.analysis.survival.rows import bounded, rows_of
from pipeline.lifetimes import Interval, LifeData, holm, log_rank, rate_homogeneity
from pipeline.lifetimes.comparisons import LEAST_EXPECTED, log_rank_expected
from pipeline.lifetimes.rates import rate_ratio
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import Result, setting, step

# The types are described as they are, whatever wells they went to.
_ADJUSTED_LEVELS = ("field", *OF_THE_UNIT)


@step("marts.life_comparisons", "marts.life_contrasts", in_background=True)
def life_comparisons(
    lives: pd.DataFrame = LIVES,
    comparison: Comparison = COMPARISON,
    confidence: float = setting("rules.confidence"),
    significance: float = setting("lifetimes.significance"),
) -> Result:
    levels: list[Row] = []
    contrasts: list[Row] = []
    for level in (*GROUPING_LEVELS, "repair_shop", "contractor"):
        known = lives["is_in_sample"] & lives[level].notna() & (lives[level] != "unknown")
        sample = lives.loc[known, [level, "well_number", "time_days", "entry_days"]]
        sample = sample.assign(failed=lives["is_compared"][known])
        overall, members = _compare(level, sample, confidence, significance)
        if level in _ADJUSTED_LEVELS:
            overall["p_value"] = _adjust(members, level, comparison, confidence, significance)
        levels.append({"p_value": overall.get("logrank_p", np.nan)} | overall)
        contrasts += members
    for column in ("logrank_p", "homogeneity_p"):
        adjusted = holm([row.get(column, np.nan) for row in levels])
        for row, p_value in zip(levels, adjusted, strict=True):
            row[f"{column}_adjusted"] = p_value
    for row, p_value in zip(levels, holm([row.pop("p_value") for row in levels]), strict=True):
        members = [each for each in contrasts if each["level"] == row["level"]]
        is_tied = {each["verdict"] for each in members} - {"too_little_data"} == {"inseparable"}
        found = "inseparable" if is_tied else verdict(p_value, "differ", significance)
        row |= {"p_adjusted": p_value, "verdict": found}
        # Every level is a new try, so a member stands out only where its level does.
        for each in members if found != "differ" else ():
            if each["verdict"] in ("shorter_life", "longer_life"):
                each["verdict"] = "within_chance"
    return {"marts.life_comparisons": levels, "marts.life_contrasts": contrasts}


def verdict(p_value: float, if_real: str, significance: float) -> str:
    if np.isnan(p_value):
        return "too_little_data"
    return if_real if p_value <= significance else "within_chance"


def _compare(
    level: str, sample: pd.DataFrame, confidence: float, significance: float
) -> tuple[Row, list[Row]]:
    group, keys = pd.factorize(sample[level], sort=True)
    data = as_life_data(sample)
    failures, exposure = np.bincount(group, data.failed), np.bincount(group, data.time - data.entry)
    expected = log_rank_expected(data, group)
    compared = expected >= LEAST_EXPECTED
    overall = {"level": level, "members": compared.sum(), "n_failures": failures[compared].sum()}
    p_values = np.full(len(keys), np.nan)
    if compared.sum() > 1:
        test = log_rank(data.subset(compared[group]), group[compared[group]])
        rates = rate_homogeneity(failures[compared], exposure[compared])
        # A well's runs are alike, and they are mostly of one field and one type.
        scatter = _well_scatter(data, sample["well_number"], group)
        p_values[compared] = chdtrc(1, chdtri(1, test.p_values) / scatter)
        expected[compared] = test.expected
        chi2, df = test.overall.chi2 / scatter, test.overall.df
        p_value = chdtrc(df, chi2) if df else np.nan
        overall |= {"logrank_chi2": chi2, "logrank_df": df, "logrank_p": p_value}
        overall |= {"homogeneity_chi2": rates.chi2, "homogeneity_p": rates.p_value}
    # Two members, each against the other, are one test.
    adjusted = p_values if compared.sum() == 2 else holm(p_values)
    others = (total[compared].sum() - total * compared for total in (failures, exposure))
    other_failures, other_exposure = others
    ratio = rate_ratio(failures, exposure, other_failures, other_exposure, confidence)
    directions = np.where(failures > expected, "shorter_life", "longer_life")
    columns = {
        "key": keys,
        "n_runs": np.bincount(group),
        "n_failures": failures,
        "expected_failures": expected,
        "logrank_p": p_values,
        "logrank_p_adjusted": adjusted,
        "p_adjusted": adjusted,
        "verdict": [
            verdict(p, way, significance) for p, way in zip(adjusted, directions, strict=True)
        ],
    }
    return overall, rows_of({"level": level}, columns | bounded("rate_ratio", ratio))


def _adjust(
    members: list[Row], level: str, comparison: Comparison, confidence: float, significance: float
) -> float:
    """Put the model's ratio and verdict into the compared members; give the least p-value."""
    compared = {row["key"]: row for row in members if row["verdict"] != "too_little_data"}
    runs, observed, expected = comparison.runs_with(level, np.array([-np.inf, np.inf]))
    totals = runs.assign(observed=observed[0], expected=expected[0], level=level)
    totals = totals.groupby("value", observed=True).agg(
        {"observed": "sum", "expected": "sum", "design_effect": "first", "level": "first"}
    )
    totals = totals.reindex(list(compared)).fillna({"observed": 0, "expected": 0, "level": level})
    ratios, p_values = against_the_rest(totals, ["level"], confidence)
    tied = comparison.inseparable(level)
    p_values[totals.index.isin(tied)] = np.nan
    adjusted = p_values if len(compared) == 2 else holm(p_values)
    for (key, row), p_value, *ratio in zip(compared.items(), adjusted, *ratios, strict=True):
        found = verdict(p_value, "shorter_life" if ratio[0] > 1 else "longer_life", significance)
        row |= bounded("hazard_ratio", Interval(*ratio))
        row |= {"p_adjusted": p_value, "verdict": "inseparable" if key in tied else found}
    return float(np.fmin.reduce(adjusted, initial=np.nan))


def _well_scatter(data: LifeData, wells: ArrayLike, group: ArrayLike) -> float:
    _, first, well = np.unique(wells, return_index=True, return_inverse=True)
    failures, expected = np.bincount(well, data.failed), log_rank_expected(data, well)
    return design_effect(failures, expected, np.asarray(group)[first])
