"""FMEA, losses, measures and actions."""

import pytest
from pydantic import ValidationError
from pytest import approx
from scipy import stats

from pipeline.common.errors import RunlifeError
from pipeline.settings.risk import RiskSettings
from tests.analysis.indices.support import (
    PRICES,
    act,
    build_of,
    only,
    pick,
    run,
    running_wells,
    table,
    trip,
)
from tests.support import make, offenders, worked_example


def ranking(build, **equal):
    return table(build, "marts.risk_ranking", level="company", **equal)


def pulled_twice(**settings):
    """Well 1 loses 20 t to scale and 40 t to wear; well 2 loses 1 t in a trip."""
    runs = [
        run("2015-01-01", "2023-03-01", oil_rate_tpd=10, pad="7"),
        run("2023-03-03", "2023-05-01", oil_rate_tpd=10, pad="7"),
        run("2023-05-05", pad="7"),
        run("2015-01-01", well="2", oil_rate_tpd=24),
    ]
    acts = [
        act("2023-03-01", mode="seized", cause="scale", repair_cost=3000),
        act("2023-05-01", mode="seized", cause="wear"),
        trip(20, well="2", mode="power_loss"),
    ]
    return build_of(runs, acts, **settings)


def with_table(root, name, text, acts=()):
    (root / "data").mkdir(exist_ok=True)
    (root / "data" / name).write_text(text, "utf-8")
    return build_of(running_wells(10), acts, root=root)


def test_the_published_fmea_comes_out():
    given, expected = worked_example("fmea")
    # So many events on 1,000 wells give each occurrence score.
    events = {9: 500, 8: 200, 6: 20, 5: 5, 4: 1}
    modes = [mode for mode, (_, occurrence, _) in given.items() for _ in range(events[occurrence])]
    acts = [trip(n % 360, well=str(n), mode=mode) for n, mode in enumerate(modes)]
    risks = sorted(ranking(build_of(running_wells(1000), acts)), key=lambda row: row["rpn_rank"])
    assert {
        row["mode"]: [*pick(row, "severity", "occurrence", "detection")] for row in risks
    } == given
    assert [row["rpn"] for row in risks] == expected["rpn"]
    shares = [row["cumulative_rpn_share"] for row in risks]
    assert shares == approx(expected["cumulative_share"], abs=5e-5)
    assert all(row["is_critical"] for row in risks)


def test_the_unknown_mode_has_its_loss_but_no_scores():
    acts = [trip(1, 5), trip(9, mode="seized")]
    seized, unknown = ranking(build_of(running_wells(10, oil_rate_tpd=24), acts))
    assert pick(unknown, "severity", "occurrence", "detection", "rpn", "rpn_rank") == (None,) * 5
    assert pick(unknown, "status", "expected_lost_oil_t", "loss_rank") == ("unclassified", 5, 1)
    assert pick(seized, "rpn_rank", "cumulative_rpn_share", "failure_share") == (1, 1, 0.5)


def test_a_mode_that_a_workspace_adds_is_ranked_once_it_has_scores(tmp_path):
    taxonomy = (
        "axis,code,name_en,name_ru,branch,depth\nmode,gas_lock,Gas lock,Срыв,technological,3\n"
    )
    acts = [trip(1, mode="gas_lock"), trip(9, mode="seized")]
    build = with_table(tmp_path, "taxonomy.csv", taxonomy, acts)
    assert pick(ranking(build)[0], "status", "occurrence", "rpn") == ("not_scored", 7, None)
    assert "gas_lock" in offenders(build, "modes_have_scores")[0]
    build = with_table(tmp_path, "fmea_scores.csv", "mode;severity;detection\ngas_lock;2;3\n", acts)
    assert [row["rpn"] for row in ranking(build)] == [2 * 7 * 3, 7 * 7 * 8]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("fmea_scores.csv", "mode,severity,detection\nseized,11,3", "line 2: severity is 11"),
        ("fmea_scores.csv", "mode,severity,detection\nseized,7.5,3", "line 2: .* whole number"),
        ("fmea_scores.csv", "mode,severity,detection\nsiezed,7,3", "line 2: mode is 'siezed'"),
        ("fmea_scores.csv", "mode,severity,detection\nparted,1,1\nparted,2,2", "already on line 2"),
        ("fmea_occurrence.csv", "occurrence,one_in\n10,20\n9,3", "line 2: a higher occurrence"),
        ("actions.csv", "axis,code,action_en\ncause,scale,", "line 2: write the action"),
    ],
)
def test_a_slip_in_an_edited_table_is_named_with_its_line(tmp_path, name, text, message):
    with pytest.raises(RunlifeError, match=f"{name}.*{message}"):
        make(with_table(tmp_path, name, text), "work.fmea_scores")


def test_every_shipped_mode_and_cause_has_its_scores_and_actions():
    build = make(build_of(running_wells(1)), "work.actions")
    known = (
        "select axis, code from core.taxonomy where axis in ('mode', 'cause') and code <> 'unknown'"
    )
    assert build.db.sql(f"{known} except select axis, code from work.actions").fetchall() == []
    unscored = f"from ({known}) anti join work.fmea_scores on code = mode where axis = 'mode'"
    assert build.db.sql(unscored).fetchall() == []


def test_the_change_from_last_year_and_the_rare_severe_event():
    acts = [trip(day, mode="seized", cause="scale") for day in (1, 400, 410, 420)]
    acts += [trip(430, mode="seized"), trip(440, mode="parted")]
    build = build_of(running_wells(10), acts, as_of="2024-12-31")
    parted, seized = ranking(build, year=2024)
    assert pick(seized, "previous_rpn", "rpn_change", "leading_cause") == (392, 56, "scale")
    assert pick(parted, "previous_failures", "previous_rpn") == (0, None)
    assert ranking(build, year=2023)[0]["previous_failures"] is None
    assert pick(only(build, "marts.severe_events"), "mode", "source_row") == ("parted", 7)


def test_a_severe_mode_is_listed_while_it_is_rare_and_a_marked_one_always():
    modes = ["winding_short"] * 3 + ["insulation_drop"] * 4 + ["parted"] * 4 + ["low_flow"]
    build = build_of(running_wells(10), [trip(day, mode=mode) for day, mode in enumerate(modes)])
    listed = [row["mode"] for row in table(build, "marts.severe_events")]
    assert listed == ["winding_short"] * 3 + ["parted"] * 4


def test_losses_rank_modes_wells_and_pads():
    build = pulled_twice(**PRICES)
    power_loss, seized = ranking(build)
    assert pick(seized, "expected_loss", "mean_loss", "loss_rank") == (14000, 7000, 1)
    assert pick(power_loss, "expected_loss", "cumulative_loss_share") == approx((100, 1))
    worst = [
        pick(row, "level", "name", "company_rank", "loss")
        for row in table(build, "marts.loss_ranking")
    ]
    assert worst == [("pad", "7", 1, 14000), ("well", "1", 1, 14000), ("well", "2", 2, 100)]


def test_without_prices_risks_and_actions_are_in_tonnes():
    build = pulled_twice()
    seized = ranking(build)[1]
    assert pick(seized, "expected_loss", "expected_lost_oil_t", "loss_basis") == (
        None,
        60,
        "tonnes",
    )
    actions = table(build, "marts.top_actions", level="company")
    assert [pick(row, "cause", "mode", "oil_saved_t", "yearly_worth") for row in actions] == [
        ("wear", None, 8, None),
        ("scale", None, 4, None),
        (None, "power_loss", 0.2, None),
    ]


def test_equal_losses_have_the_poisson_interval_and_half_a_year_is_scaled():
    acts = [trip(day, mode="seized") for day in range(0, 70, 7)]
    build = build_of(running_wells(2, oil_rate_tpd=24), acts, as_of="2023-03-14", **PRICES)
    (risk,) = ranking(build)
    bounds = stats.chi2.ppf([0.05, 0.95], [20, 22]) / 2
    assert pick(risk, "is_partial", "yearly_frequency", "expected_loss") == (True, 50, 5000)
    assert pick(risk, "expected_loss_low", "expected_loss_high") == approx(tuple(500 * bounds))


def test_an_event_of_unknown_length_takes_the_mean_loss_of_its_like():
    acts = [trip(1, 2, mode="seized"), trip(9, 4, mode="seized"), act("2023-06-01", mode="seized")]
    (risk,) = ranking(build_of(running_wells(2, oil_rate_tpd=24), acts, **PRICES))
    assert pick(risk, "expected_loss", "loss_status") == (900, "incomplete")


def test_a_measure_shortens_only_the_repairs_that_it_does_not_prevent():
    measure = {"name": "Both", "cause": "wear", "cut_events_pct": 50, "shorten_repairs_pct": 50}
    futile = {"name": "Dear", "cause": "scale", "cut_events_pct": 1, "yearly_cost": 10**6}
    build = pulled_twice(**PRICES, risk={"measures": [measure | {"cost": 11000}, futile]})
    both, dear = table(build, "marts.measure_effects", level="company")
    assert pick(both, "failures_saved", "hours_saved", "oil_saved_t") == (0.5, 72, 30)
    assert pick(both, "net_profit_gain", "payback_years") == (5500, 2)
    assert pick(dear, "pays_back", "payback_years") == (False, None)
    actions = table(build, "marts.top_actions", level="company")
    assert [pick(row, "source", "cause", "yearly_worth") for row in actions] == [
        ("measure", "wear", 5500),
        ("recommended", "scale", 1000),
        ("recommended", None, 20),
    ]


def test_the_published_profit_example_comes_out():
    given, expected = worked_example("effect_of_measures")
    before, after = given["before"], given["after"]
    # The measure saves one tonne, which sells for the added revenue and costs the added costs.
    price = after["revenue"] - before["revenue"]
    measure = {"name": "M", "cut_events_pct": 100}
    measure["other_expenses_change"] = after["other_expenses"] - before["other_expenses"]
    risk = {f"yearly_{name}": value for name, value in before.items()}
    build = build_of(
        running_wells(2, oil_rate_tpd=24),
        [trip(5)],
        oil_margin_per_tonne=price - (after["costs"] - before["costs"]),
        risk=risk | {"oil_price_per_tonne": price, "measures": [measure]},
    )
    effect = only(build, "marts.measure_effects", level="company")
    assert effect["net_profit_gain"] == expected["net_gain"]
    for name in ("operating_profit", "net_profit", "profitability"):
        found = [effect[f"{name}_before"], effect[f"{name}_after"]]
        assert found == approx(expected[name], abs=5e-5)


def test_a_measure_on_a_misspelt_cause_is_refused():
    build = pulled_twice(risk={"measures": [{"name": "M", "cause": "scael", "cut_events_pct": 5}]})
    with pytest.raises(RunlifeError, match=r"'M' has cause = 'scael'.*scale"):
        make(build, "work.measures")


def test_a_measure_must_have_an_effect():
    with pytest.raises(ValidationError, match="needs cut_events_pct or shorten_repairs_pct"):
        RiskSettings(measures=[{"name": "M", "cost": 5}])
