"""The groups of runs that are analysed, and the laws fitted to each."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pipeline.analysis.hazard.history import as_life_data
from pipeline.lifetimes import Fit, LifeData, NoFit, best_fit, fit_laws, fit_mixture, kaplan_meier
from pipeline.lifetimes.mixture import Mixture
from pipeline.lifetimes.nonparametric import MIN_AT_RISK, KaplanMeier
from pipeline.settings.lifetimes import LifetimeSettings
from pipeline.settings.rules import RuleSettings
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import arrow, derived

GROUPING_LEVELS = ("motor_group", "pump_type", "field", "manufacturer", "repair_state")

# Every run with its levels' keys, so that a member exists even with no run in the sample.
_LIVES = """
    select
        run_id,
        'all' as company,
        runs.motor_group,
        runs.pump_type,
        runs.field,
        well_id as well_number,
        manufacturer,
        repair_shop,
        contractor,
        case when repairs_before = 0 then 'new' when repairs_before > 0 then 'repaired' end
            as repair_state,
        if(failed, component, '') as component,
        if(failed, onset, '') as onset,
        life.run_id is not null as is_in_sample,
        coalesce(time_days, 0) as time_days,
        coalesce(failed, false) as failed,
        coalesce(is_compared, false) as is_compared,
        coalesce(life.entry_days, 0) as entry_days
    from core.runs as runs
    join work.run_facts using (run_id)
    left join core.life_data as life using (run_id)
    order by time_days, run_id
"""
LIVES = derived(lambda table=arrow(_LIVES): table.to_pandas())


@dataclass(frozen=True)
class Member:
    """A group of runs, with the settings that it is analysed under."""

    level: str
    key: str
    data: LifeData
    rules: RuleSettings
    settings: LifetimeSettings
    size_rank: int = 1

    @property
    def names(self) -> Row:
        return {"level": self.level, "key": self.key}

    @property
    def counts(self) -> Row:
        return {"n_runs": self.data.n_runs, "n_failures": self.data.n_failures}

    @cached_property
    def fits(self) -> dict[str, Fit | NoFit]:
        return fit_laws(self.data, min_failures=self.settings.min_failures)

    @cached_property
    def best(self) -> Fit | None:
        return best_fit(self.fits.values())

    @property
    def is_detailed(self) -> bool:
        return self.size_rank <= self.settings.detailed_members

    @cached_property
    def mixture(self) -> Mixture | None:
        is_sought = self.is_detailed and self.level != "component"
        return fit_mixture(self.data, self.fits.values()) if is_sought else None

    @cached_property
    def curve(self) -> KaplanMeier:
        return kaplan_meier(self.data, min_at_risk=MIN_AT_RISK)


def split(lives: pd.DataFrame, level: str) -> Iterator[tuple[str, LifeData, NDArray[np.intp]]]:
    """Each key of the level, its life data, and the indices of those rows in `lives`."""
    everything, in_sample = as_life_data(lives), lives["is_in_sample"].to_numpy()
    for key, rows in sorted(lives.groupby(level).indices.items()):
        kept = np.asarray(rows)[in_sample[rows]]
        yield str(key), everything.subset(kept), kept


def all_members(
    lives: pd.DataFrame, rules: RuleSettings, settings: LifetimeSettings
) -> Iterator[Member]:
    """Level by level, parents before their children, and the largest first within a level."""

    def ranked(level: str, samples: dict[str, LifeData]) -> Iterator[Member]:
        keys = sorted(samples, key=lambda k: (-samples[k].n_failures, -samples[k].n_runs, k))
        for rank, key in enumerate(keys, start=1):
            yield Member(level, key, samples.pop(key), rules, settings, rank)

    for level in ("company", *GROUPING_LEVELS):
        yield from ranked(level, {key: data for key, data, _ in split(lives, level)})
    sample = lives[lives["is_in_sample"]]
    everything, component = as_life_data(sample), sample["component"]
    failed = filter(None, component.unique())
    yield from ranked("component", {k: everything.censor_except(component == k) for k in failed})
