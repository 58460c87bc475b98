"""The shop as a level of the indices, and each level against its plan."""

import pytest
from scipy.stats import chi2

from tests.support import make, offenders, rows, staged

YEAR = "period_kind = 'year' and period_start = '2025-01-01'"
START = {"observation_start": "2025-01-01"}


def indices(build, level):
    query = f"from marts.reliability_indices where {YEAR} and level = ?"
    return {
        row["key"]: row for row in rows(make(build, "marts.reliability_indices"), query, [level])
    }


def test_a_shop_may_span_fields_and_a_well_may_change_shops():
    runs = [
        {
            "field": "N",
            "well": "1",
            "started_at": "2025-01-01",
            "stopped_at": "2025-04-11",
            "shop": "A",
        },
        {"field": "N", "well": "1", "started_at": "2025-04-11", "shop": "B"},
        {"field": "S", "well": "1", "started_at": "2025-01-01", "shop": "A"},
        # A run that names no shop has its well's.
        {"field": "S", "well": "2", "started_at": "2025-01-01", "stopped_at": "2025-02-01"},
        {"field": "S", "well": "2", "started_at": "2025-02-01", "shop": "B"},
        {"field": "S", "well": "3", "started_at": "2025-01-01"},
    ]
    build = staged(runs, as_of="2025-12-31", settings=START)
    found = {key: (r["operating_days"], r["failures"]) for key, r in indices(build, "shop").items()}
    assert found == {"A": (100 + 365, 1), "B": (265 + 365, 1), "unknown": (365, 0)}
    assert offenders(build, "members_add_up_to_company") == []


def test_records_without_shops_have_no_such_level():
    assert (
        indices(staged([{"well": "1", "started_at": "2025-01-01"}], as_of="2025-12-31"), "shop")
        == {}
    )


def test_a_shop_is_covered_as_its_own_fields_are():
    runs = [
        {"field": field, "well": "1", "started_at": "2024-01-01", "shop": shop}
        for field, shop in (("N", "A"), ("S", "B"))
    ]
    settings = START | {"field_observation_start": {"S": "2025-07-01"}}
    shops = indices(staged(runs, as_of="2025-12-31", settings=settings), "shop")
    found = {
        key: (r["observed_days"], r["wells_served"], r["is_partial"]) for key, r in shops.items()
    }
    assert found == {"A": (365, 1, False), "B": (184, 1, True)}


def judged(report, where=YEAR):
    """Two shops of 20 wells. In A each fails once, on 1 July; in B none does."""
    a, b = ({"field": name, "shop": name, "started_at": "2025-01-01"} for name in "AB")
    runs = [
        run | {"well": str(well)}
        for well in range(20)
        for run in (a | {"stopped_at": "2025-07-01"}, a | {"started_at": "2025-07-01"}, b)
    ]
    build = staged(runs, as_of="2025-12-31", settings=START | {"report": report})
    found = rows(make(build, "marts.target_results"), f"from marts.target_results where {where}")
    return {(row["level"], row["key"], row["index_name"]): row for row in found}


LOW, HIGH = 2 * 7300 / chi2.ppf(0.95, 42), 2 * 7300 / chi2.ppf(0.05, 40)


@pytest.mark.parametrize(
    ("target", "verdict"),
    [
        (LOW - 1, "met"),
        (LOW + 1, "met_within_chance"),
        (HIGH - 1, "missed_within_chance"),
        (HIGH + 1, "missed"),
    ],
)
def test_a_target_that_the_interval_holds_is_neither_plainly_met_nor_missed(target, verdict):
    result = judged({"shop_targets": {"a": {"mtbf_days": target}}})["shop", "A", "mtbf_days"]
    assert (result["value"], result["verdict"]) == (365, verdict)
    assert result["shortfall"] == pytest.approx(1 - 365 / target)


def test_the_companys_rates_stand_for_a_part_but_its_totals_do_not():
    own = {"field_targets": {"B": {"mtbf_days": 900}}}
    results = judged({"targets": {"mtbf_days": 100, "failures": 5}} | own)
    assert {key: row["target"] for key, row in results.items()} == {
        ("company", "all", "failures"): 5,
        ("company", "all", "mtbf_days"): 100,
        ("shop", "A", "mtbf_days"): 100,
        ("shop", "B", "mtbf_days"): 100,
        ("field", "A", "mtbf_days"): 100,
        ("field", "B", "mtbf_days"): 900,
    }
    assert results["company", "all", "failures"]["verdict"] == "missed"
    # No failure in 7,300 days puts MTBF above 2,436.
    assert results["field", "B", "mtbf_days"]["verdict"] == "met"


def test_a_months_plan_is_the_failures_that_the_target_allows():
    july = "period_kind = 'month' and period_start = '2025-07-01'"
    result = judged({"targets": {"mtbf_days": 310}}, july)["shop", "A", "failures"]
    assert (result["target"], result["value"], result["verdict"]) == (2, 20, "missed")
