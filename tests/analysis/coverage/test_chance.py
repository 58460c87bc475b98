"""What the seasons, the units' ages or a few bad wells explain is no alert and no verdict."""

import numpy as np
import pandas as pd

from tests.analysis.coverage import scoring
from tests.analysis.coverage.history import simulate
from tests.support import make, staged


def alerted_months(**options):
    runs = simulate(np.random.default_rng(1), wells=3000, seasons=0.5, **options).runs
    build = make(staged(runs, as_of="2025-12-31"), "marts.failure_alerts")
    months = build.frame("select distinct month from marts.failure_alerts order by month")
    return [f"{month:%Y-%m}" for month in months["month"]]


def test_a_usual_summer_raises_no_alert():
    assert alerted_months() == []


def test_a_bad_winter_raises_one_though_it_is_below_the_yearly_mean():
    # The hazard in December is 0.6 of the yearly mean, and 1.6 × 0.6 is still under 1.
    assert alerted_months(change=("2025-12-01", 1.6)) == ["2025-12"]


def test_a_batch_that_wears_out_is_older_and_not_worse():
    lives = np.ceil(700 * np.random.default_rng(0).weibull(4, 600))
    start = pd.Timestamp("2024-01-01")
    stops = pd.Series(start + pd.to_timedelta(lives, "D")).where(lives < 730)
    runs = {"well": map(str, range(600)), "started_at": start, "stopped_at": stops}
    settings = {"observation_start": start.date()}
    build = make(staged(runs, as_of="2025-12-31", settings=settings), "marts.index_changes")
    query = """select verdict from marts.index_changes
               where level = 'company' and period_kind = 'year' and period_start = '2025-01-01'
                   and index_name = 'mtbf_days'"""
    assert build.value(query) == "explained_by_age"


def test_fields_do_not_differ_by_the_chance_of_a_few_bad_wells():
    def claimed(seed, **options):
        runs = simulate(np.random.default_rng(seed), wells=200, uneven=1, **options).runs
        said = scoring.claims(staged(runs, as_of="2025-12-31"))
        return said["a field's MTBF"] + said["the fields' lives"]

    # If runs were taken as independent, three of these eight tests would find a difference.
    assert sum(claimed(seed) for seed in range(4)) <= 1
    assert claimed(0, field_life={"West": 0.3}) == 2
