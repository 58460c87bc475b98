"""What the marts say of a synthetic fleet, set against its truth."""

import numpy as np
from scipy import integrate, stats

from tests.support import make, rows, staged

_TABLES = (
    "scorecards life_contrasts life_comparisons life_ratios failure_trend index_changes "
    "hazard_changes failure_forecast watch_list replacement_policy well_policy field_trials "
    "measure_results lifetime_summary"
)
_CLAIMS = "('better', 'worse', 'shorter_life', 'longer_life', 'shortens', 'lengthens', 'differ', "
_CLAIMS += "'improving', 'worsening')"
_AGES = np.arange(0, 12_000, 4.0)


def built(fleet, **settings):
    settings = {"observation_start": "2021-01-01"} | fleet.settings | settings
    return staged(
        fleet.runs, as_of="2025-12-31", settings=settings, run_attributes=fleet.attributes
    )


def mart(build, name, where="true"):
    return rows(make(build, f"marts.{name}"), f"from marts.{name} where {where}")


def claims(build, name, where):
    return bool(mart(build, name, f"{where} and verdict in {_CLAIMS}"))


def claims_a_difference(build, factor):
    """In any of the tables that compare over the whole record."""
    whole = "level = 'company' and span = 'to_date' and year = 2025"
    return (
        claims(build, "scorecards", f"{whole} and dimension = '{factor}'")
        or claims(build, "life_contrasts", f"level = '{factor}'")
        or claims(build, "life_ratios", f"factor = '{factor}'")
    )


def claims_a_trend(build):
    return (
        claims(build, "failure_trend", "level = 'company'")
        or claims(build, "life_ratios", "factor = 'start_year'")
        or claims(build, "hazard_changes", "true")
    )


def claims_of_last_year(build):
    """That MTBF has changed, and that one field's stands out."""
    year = "period_kind = 'year' and period_start = '2025-01-01' and index_name = 'mtbf_days'"
    fields = mart(build, "index_changes", f"{year} and versus_other_fields in {_CLAIMS}")
    return claims(build, "index_changes", f"{year} and level = 'company'"), bool(fields)


def area_under_curve(scores, failed):
    ranks, hits = stats.rankdata(scores), failed.sum()
    return (ranks[failed].mean() - (hits + 1) / 2) / (len(ranks) - hits)


def watch_list_areas(build, fleet):
    """The list's, the best that the register allows, and that with the wells' hidden factors."""
    chances = {row["run_id"]: row["chance_90d"] for row in mart(build, "watch_list")}
    units = fleet.running.assign(listed=fleet.running["run_id"].map(chances))
    failed = units["failed"].to_numpy()
    return [area_under_curve(units[name], failed) for name in ("listed", "best_chance", "chance")]


def savings(build, fleet):
    """The true saving of the advice, and of the best age for each well if its law were known."""
    (policy,) = mart(build, "replacement_policy")
    wells = fleet.running["well"]
    surviving = fleet.survival(wells, _AGES)
    failure, planned = (
        1.4 + 0.24 * days for days in (fleet.failure_wait_days, fleet.planned_wait_days)
    )
    mean_runs = integrate.cumulative_trapezoid(surviving, _AGES)
    costs = (failure - (failure - planned) * surviving[:, 1:]) / mean_runs
    ages = np.full(len(wells), policy["replacement_age_days"] or np.inf)
    if policy["policy"] == "pull_on_condition":
        own = {row["well"]: row["replacement_age_days"] for row in mart(build, "well_policy")}
        ages = np.array([own[well] or np.inf for well in wells])
    advised = costs[np.arange(len(wells)), np.searchsorted(_AGES[1:-1], ages)]
    return [1 - each.sum() / costs[:, -1].sum() for each in (advised, costs.min(axis=1))]


def scores(fleet):
    """What does not apply to the fleet is left out."""
    build, truth = make(built(fleet), *(f"marts.{name}" for name in _TABLES.split())), fleet.truth
    (year,) = mart(build, "failure_forecast", "level = 'company' and horizon_months = 12")
    found = {
        "error": abs(year["expected"] / max(fleet.next_year, 1) - 1),
        "bias": year["expected"] / max(fleet.next_year, 1) - 1,
        "covered": year["low"] <= fleet.next_year <= year["high"],
        "trend found" if truth["has_trend"] else "false trend": claims_a_trend(build),
    }
    found |= {f"false {factor}": claims_a_difference(build, factor) for factor in truth["equal"]}
    found["any false"] = any(found[key] for key in found if key.startswith("false"))
    has_changed, field_stands_out = claims_of_last_year(build)
    found |= {} if truth["has_trend"] else {"false change in a year": has_changed}
    found |= {"false field in a year": field_stands_out} if "field" in truth["equal"] else {}
    if (ratio := truth.get("hazard_ratio", {}).get("Alpha", 1)) != 1:
        where = "level = 'company' and span = 'to_date' and year = 2025 and name = 'Alpha'"
        (maker,) = mart(build, "scorecards", where)
        found["maker found"] = maker["verdict"] == ("worse" if ratio > 1 else "better")
    if 0 < fleet.running["failed"].sum() < len(fleet.running):
        areas = watch_list_areas(build, fleet)
        found |= dict(zip(("AUC", "best AUC", "AUC if known"), areas, strict=True))
    policy, *other_groups = mart(build, "replacement_policy")
    if policy["cost_basis"] == "prices" and not other_groups:
        found |= dict(zip(("saving", "best saving"), savings(build, fleet), strict=True))
        found["claimed saving"] = policy["condition_saving_share"]
    for trial in mart(build, "field_trials"):
        found["trial accepted"] = trial["decision"] == "accept"
    for measure in mart(build, "measure_results"):
        found |= {"measure claimed": measure["verdict"] in ("better", "worse")}
        found |= {"measure ratio": measure["pull_ratio"]}
    return found
