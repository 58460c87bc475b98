"""MTTR with unfinished repairs and parked wells, worked out by hand."""

import pandas as pd
import pytest

from tests.support import make, rows, staged


def year_2025(waits):
    """A well for each failure's date and the days until its restart, None if it still waits."""
    runs = []
    for well, (day, wait) in enumerate(waits):
        runs.append({"well": str(well), "started_at": "2023-01-01", "stopped_at": day})
        if wait:
            restart = pd.Timestamp(day) + pd.Timedelta(days=wait)
            runs.append({"well": str(well), "started_at": f"{restart:%Y-%m-%d}"})
    build = staged(runs, as_of="2025-12-31", settings={"coverage": {"detect": False}})
    query = """from marts.reliability_indices
               where level = 'company' and period_kind = 'year' and period_start = '2025-01-01'"""
    return rows(make(build, "marts.reliability_indices"), query)[0]


def test_a_parked_well_is_no_repair_whether_or_not_it_has_run_again():
    year = year_2025([("2025-01-10", 10), ("2025-01-10", 200), ("2025-02-01", None)])
    assert (year["failures"], year["restorations"], year["mttr_hours"]) == (3, 1, 240)


def test_with_few_repairs_an_unfinished_one_adds_its_time_but_no_repair():
    year = year_2025([("2025-03-01", 10), ("2025-04-01", 20), ("2025-12-20", None)])
    assert year["mttr_hours"] == (10 + 20 + 12) / 2 * 24


def test_an_unfinished_repair_counts_as_the_earlier_ones_that_lasted_as_long():
    earlier = [("2024-03-01", wait) for wait in (5, 5, 5, 20, 30, 40, 50, 300)]
    year = year_2025([*earlier, ("2025-06-01", 4), ("2025-12-20", None)])
    # Five waits were longer than its 12 days. Four were repairs, of 140 days in all.
    assert year["open_repairs"] == pytest.approx(4 / 5)
    assert year["mttr_hours"] == pytest.approx((4 + 140 / 5) / (1 + 4 / 5) * 24)
