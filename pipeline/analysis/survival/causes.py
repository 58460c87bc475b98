"""Competing risks: what ends a unit, by component and by sudden against gradual."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pipeline.analysis.survival.curve_rows import chart_ages
from pipeline.analysis.survival.fit_rows import hazard_columns, plain_rate_columns
from pipeline.analysis.survival.members import LIVES, Member, split
from pipeline.analysis.survival.rows import rows_of
from pipeline.lifetimes import Fit, NoFit, cumulative_incidence, fit_law
from pipeline.lifetimes.competing import best_wear_out_fit
from pipeline.lifetimes.nonparametric import MIN_AT_RISK
from pipeline.settings.lifetimes import LifetimeSettings
from pipeline.settings.rules import RuleSettings
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import Result, setting, step

_MILESTONES = {"incidence_180d": 180, "incidence_365d": 365}


@step("marts.competing_risks", "marts.cumulative_incidence", in_background=True)
def competing_risks(
    lives: pd.DataFrame = LIVES,
    rules: RuleSettings = setting("rules"),
    settings: LifetimeSettings = setting("lifetimes"),
) -> Result:
    risks: list[Row] = []
    curves: list[Row] = []
    for level in ("company", "motor_group"):
        for key, data, rows in split(lives, level):
            member = Member(level, key, data, rules, settings)
            for axis in ("component", "onset") if data.n_failures else ():
                own_risks, own_curves = _axis_rows(member, lives[axis].iloc[rows])
                risks += own_risks
                curves += own_curves
    return {"marts.competing_risks": risks, "marts.cumulative_incidence": curves}


def _axis_rows(member: Member, causes: "pd.Series[str]") -> tuple[list[Row], list[Row]]:
    codes, labels = pd.factorize(causes, sort=True)
    ages, start = chart_ages(member), member.curve.start
    incidences = cumulative_incidence(
        member.data, codes, np.append(ages, list(_MILESTONES.values())), min_at_risk=MIN_AT_RISK
    )
    risks, curves = [], []
    for code, incidence in incidences.items():
        alone = replace(member, data=member.data.censor_except(codes == code))
        names = member.names | {"axis": causes.name, "cause": labels[code]}
        status, fit = _law_of(labels[code], alone)
        row = names | dict(zip(_MILESTONES, incidence[len(ages) :], strict=True))
        row |= {
            "failures": alone.data.n_failures,
            "share": alone.data.n_failures / member.data.n_failures,
            "status": status,
        }
        row |= plain_rate_columns(alone)
        row |= hazard_columns(alone.fits["weibull"], member.rules.confidence)
        fitted = np.full_like(ages, np.nan)
        if isinstance(fit, Fit):
            row |= {"law": fit.name} | fit.params
            fitted = 1 - fit.law.failure_chance(start, ages - start)
        risks.append(row)
        curves.append((names, {"incidence": incidence[: len(ages)], "fitted_survival": fitted}))
    together = {
        "age_days": ages,
        "survival": member.curve.at(ages).estimate,
        "combined_survival": np.prod([own["fitted_survival"] for _, own in curves], axis=0),
    }
    return risks, [row for names, own in curves for row in rows_of(names, own | together)]


def _law_of(cause: str, alone: Member) -> tuple[str, Fit | NoFit]:
    if alone.best is None:
        return "too_few_failures", fit_law(alone.data, "exponential")
    if cause == "sudden":
        return "ok", alone.fits["exponential"]
    if cause == "gradual":
        wear_out = best_wear_out_fit(alone.fits)
        return ("ok", wear_out) if wear_out else ("no_wear_out", alone.best)
    return "ok", alone.best
