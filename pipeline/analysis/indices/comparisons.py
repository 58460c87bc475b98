"""Tests between groups of runs: suppliers, members of a level, and a month against its past."""

import numpy as np
from scipy import special

from pipeline.analysis.indices import rates
from pipeline.warehouse.build import Build, Rows


def scorecards(build: Build) -> dict[str, Rows]:
    rows = build.frame("from work.scorecard_totals")
    confidence = build.settings.rules.confidence
    failures, others_failures = rows["failures"], rows["others_failures"]
    days, others_days = (
        rows[name].where(rows[name] > 0) for name in ("operating_days", "others_operating_days")
    )
    fewest, most = rates.poisson_bounds(failures, confidence)

    premature, failed = rows["premature_failures"], rows["all_failures"]
    premature_bounds = rates.share_bounds(premature, failed - premature, confidence)
    premature_low, premature_high = np.where(failed > 0, premature_bounds, np.nan)

    # Given the failures of both sides together, those of the others are binomial.
    shares = np.array(rates.share_bounds(others_failures, failures, confidence))
    with np.errstate(divide="ignore"):
        odds_low, odds_high = shares / (1 - shares)
    exposure_ratio = days / others_days
    ratio = exposure_ratio * others_failures / failures

    p_value = rates.chance_of_such_a_difference(failures, days, others_failures, others_days)
    # Between two there is one comparison; among more, one for each.
    comparisons = rows["compared"].where(rows["compared"] > 2, 1)
    verdict = rates.verdicts(p_value < build.settings.risk.significance / comparisons, ratio < 1)
    cards = rows.assign(
        mtbf_days=days / failures,
        mtbf_low_days=days / most,
        mtbf_high_days=days / fewest,
        premature_share=premature / failed,
        premature_share_low=premature_low,
        premature_share_high=premature_high,
        mtbf_ratio=ratio.where(others_failures > 0),
        mtbf_ratio_low=exposure_ratio * odds_low,
        mtbf_ratio_high=exposure_ratio * odds_high,
        p_value=np.where(exposure_ratio.isna(), np.nan, p_value),
        verdict=np.where(exposure_ratio.isna(), "alone", verdict),
    )
    return {"marts.scorecards": cards}


def rate_homogeneity(build: Build) -> dict[str, Rows]:
    rows = build.frame("from work.homogeneity_statistics")
    is_alone, is_thin = rows["members"] < 2, ~rows["has_enough_failures"]
    tail = special.chdtrc(rows["degrees_of_freedom"], rows["chi_square"])
    p_value = np.where(is_alone | is_thin, np.nan, tail)
    verdict = np.select(
        [is_alone, is_thin, p_value < build.settings.risk.significance],
        ["one_member", "too_few_failures", "differ"],
        "within_chance",
    )
    return {"marts.rate_homogeneity": rows.assign(p_value=p_value, verdict=verdict)}


def failure_alerts(build: Build) -> dict[str, Rows]:
    rows = build.frame("from work.alert_candidates")
    rows["p_value"] = rates.chance_of_so_many(
        rows["failures"],
        rows["operating_days"],
        rows["baseline_failures"],
        rows["baseline_operating_days"],
    )
    return {"marts.failure_alerts": rows[rows["p_value"] < rows["p_threshold"]]}
