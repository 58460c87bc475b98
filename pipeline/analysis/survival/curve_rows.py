"""The points of a member's charts, in numbers that do not grow with the fleet."""

import numpy as np

from pipeline.analysis import DAYS_PER_YEAR
from pipeline.analysis.survival.members import Member
from pipeline.analysis.survival.rows import bounded, rows_of
from pipeline.lifetimes import Law, histogram, life_table
from pipeline.lifetimes.arrays import Array, allow_nonfinite, floats
from pipeline.lifetimes.goodness import expected_failures
from pipeline.lifetimes.nonparametric import weibull_paper
from pipeline.lifetimes.rates import failure_rate
from pipeline.warehouse.database import Row

_CURVE_POINTS = 61
_PLOT_POINTS = 60
# The few oldest units of a large fleet would squeeze the rest of a chart into its corner.
_LEAST_SHARE_ON_CHART = 0.01
_BAND_EDGES = floats([0, 30, 90, 180, 270, 365, 545, 730, 1095, 1460, 1825, 2555, 3650])
# From one failure in a million to e^-50 surviving; the macros' error stays under 0.1 %.
_GRID_HAZARDS = np.append(np.geomspace(1e-6, 0.02, 40, endpoint=False), np.geomspace(0.02, 50, 201))


def chart_ages(member: Member) -> Array:
    risk = member.data.risk
    last = risk.ages[risk.at_risk >= _LEAST_SHARE_ON_CHART * risk.at_risk.max()][-1]
    return np.unique(np.linspace(member.curve.start, last, _CURVE_POINTS))


def survival_rows(member: Member) -> list[Row]:
    if not member.data.n_failures:
        return []
    ages, start = chart_ages(member), member.curve.start
    columns = {"age_days": ages, "at_risk": member.data.risk.observed_at(ages)}
    columns |= bounded("survival", member.curve.at(ages, member.rules.confidence))
    if fit := member.best:
        fitted = fit.interval(
            lambda law: 1 - law.failure_chance(start, ages - start), member.rules.confidence
        )
        columns |= bounded("fitted_survival", fitted)
        columns["fitted_hazard_per_year"] = DAYS_PER_YEAR * fit.law.hazard(ages)
    return rows_of(member.names, columns)


def histogram_rows(member: Member) -> list[Row]:
    if member.best is None:
        return []
    bins, total = histogram(member.data), member.data.n_failures
    expected = expected_failures(member.data, member.best.law, bins.edges)
    columns = {
        "bin": np.arange(1, len(bins.edges)),
        "from_days": bins.edges[:-1],
        "to_days": bins.edges[1:],
        "failures": bins.counts,
        "share": bins.counts / total,
        "density_per_day": bins.density,
        "expected_failures": expected,
        "fitted_density_per_day": expected / total / np.diff(bins.edges),
    }
    return rows_of(member.names, columns)


def probability_rows(member: Member) -> list[Row]:
    if member.best is None:
        return []
    ages, shares = member.curve.plotting_positions(_PLOT_POINTS)
    fitted = member.best.law.failure_chance(member.curve.start, ages - member.curve.start)
    columns = {
        "age_days": ages,
        "probability": shares,
        "fitted_probability": fitted,
        "weibull_y": weibull_paper(shares),
        "fitted_weibull_y": weibull_paper(fitted),
    }
    return rows_of(member.names, columns)


def life_table_rows(member: Member) -> list[Row]:
    data = member.data
    if not data.exposure:
        return []
    edges = np.append(_BAND_EDGES, data.longest).clip(data.youngest, data.longest)
    table = life_table(data, np.unique(edges))
    years = np.where(table.exposure > 0, table.exposure, np.nan) / DAYS_PER_YEAR
    ends = table.edges[1:]
    columns = {
        "from_days": table.edges[:-1],
        "to_days": ends,
        "at_risk": table.at_risk,
        "entered": table.entered,
        "failures": table.failures,
        "censored": table.censored,
        "exposure_days": table.exposure,
        "survival": np.where(ends < member.curve.start, np.nan, member.curve.at(ends).estimate),
    }
    columns |= bounded(
        "hazard_per_year", failure_rate(table.failures, years, member.rules.confidence)
    )
    if member.best:
        expected = expected_failures(data, member.best.law, table.edges)
        columns["fitted_hazard_per_year"] = expected / years
    return rows_of(member.names, columns)


@allow_nonfinite
def law_grid_rows(names: Row, law: Law) -> list[Row]:
    """For the SQL macros. DuckDB has no normal or gamma distribution, so a law is stored as a grid
    of its cumulative hazard. Between two points it is a Weibull law, which SQL can evaluate."""
    ages = law.age_at(_GRID_HAZARDS)
    shapes = np.diff(np.log(_GRID_HAZARDS)) / np.diff(np.log(ages))
    kept = np.flatnonzero(np.isfinite(shapes) & (shapes > 0))
    columns = {"age_days": ages, "cumulative_hazard": _GRID_HAZARDS, "shape": shapes}
    return rows_of(names, {name: values[kept] for name, values in columns.items()})
