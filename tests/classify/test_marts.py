"""Four failures in one year, counted by hand."""

import pytest

from tests.support import make, offenders, rows, staged

STOPS = {"1": "2021-01-21", "2": "2021-02-10", "3": "2021-11-01", "4": "2021-12-01"}
TEXTS = {
    "1": "Пробой кабеля, повреждение при спуске",
    "2": "Клин насоса, соли",
    "3": "Клин насоса, соли",
}
COMPANY = "year = 2021 and level = 'company'"


def fleet(**settings):
    runs = [
        {"well": well, "started_at": "2021-01-01", "stopped_at": day} for well, day in STOPS.items()
    ]
    acts = [
        {"well": well, "occurred_at": STOPS[well], "description": text}
        for well, text in TEXTS.items()
    ]
    return staged(runs, acts, labelled=False, as_of="2021-12-31", settings=settings)


@pytest.fixture(scope="module")
def build():
    marts = ("failure_breakdown", "cause_tree", "premature_causes", "label_coverage")
    return make(fleet(), *(f"marts.{name}" for name in marts))


def test_shares_and_rates_put_unknown_last(build):
    found = build.db.execute(
        "select code, events, share, cumulative_share, events_per_well_year "
        f"from marts.failure_breakdown where {COMPANY} and axis = 'component' order by pareto_rank"
    ).fetchall()
    well_years = (20 + 40 + 304 + 334) / 365.25
    assert found == [
        ("pump", 2, 0.5, 0.5, pytest.approx(2 / well_years)),
        ("cable", 1, 0.25, 0.75, pytest.approx(1 / well_years)),
        ("unknown", 1, 0.25, 1, pytest.approx(1 / well_years)),
    ]


def test_the_tree_runs_from_branch_to_mode_to_cause(build):
    query = f"select branch, mode, cause, events, all_events from marts.cause_tree where {COMPANY}"
    assert sorted(build.db.execute(query).fetchall()) == [
        ("electrical", "insulation_drop", "trip_damage", 1, 4),
        ("technological", "seized", "scale", 2, 4),
        ("unknown", "unknown", "unknown", 1, 4),
    ]


def test_premature_failures_are_the_two_early_ones(build):
    query = f"select cause_group, failures, group_share from marts.premature_causes where {COMPANY}"
    assert sorted(build.db.execute(query).fetchall()) == [("geological", 1, 0.5), ("human", 1, 0.5)]


def test_a_high_share_of_unknown_labels_warns(build):
    (coverage,) = rows(build, f"from marts.label_coverage where {COMPANY}")
    assert (coverage["from_text"], coverage["without_act"]) == (3, 1)
    assert offenders(build, "unknown_labels") == []
    (warning,) = offenders(fleet(classification={"max_unknown_share": 0.2}), "unknown_labels")
    assert warning.startswith("Of 4 failures in 2021, the component is unknown in 25 %")
