"""Reports on records that lack things. The three wells' figures are worked out by hand."""

import pytest

from tests.report.fleets import (
    no_failures,
    pulled_units_only,
    silent_field,
    sixty_fields,
    three_wells,
)
from tests.report.reading import figure, indices


@pytest.mark.parametrize(
    ("language", "phrases"),
    [
        ("en", ["(MTBF) 236", "(SAIFI) 0.67", "only 2 failures", "cover 181 days", "Supply acts"]),
        (
            "ru",
            ["на один отказ 236", "(SAIFI) 0,67", "всего по 2 отказам", "(181 сут)", "Нужны акты"],
        ),
    ],
)
def test_three_wells_in_half_a_year(report, language, phrases):
    # They ran 60 + 111 + 120 + 181 = 472 days, with two failures.
    pdf = report(three_wells, language)
    assert [phrase for phrase in phrases if not pdf.says(phrase, page=1)] == []


def test_a_figure_that_can_only_grow_may_miss_its_target_but_not_meet_it(report):
    pdf = report(three_wells, "en")
    assert pdf.says("Target: 5.00", "Counts failures only", page=1)
    assert pdf.says("Target for the whole year: 900", page=1)
    assert pdf.says("Target of 1 missed, within chance", page=1)


def test_a_section_without_data_shrinks_to_what_to_supply(report):
    pdf = report(three_wells, "en")
    assert pdf.says("What failed", "No failure has a known part, mode or cause.")
    assert pdf.says("Laws of life by ESP type", "With 2 failures on record, no law of life")
    assert pdf.says("Lost oil — Needs the wells' oil rates", page=1)
    assert not pdf.says("Synthetic")


def test_with_no_failure_mtbf_has_only_a_lower_bound(report):
    # 2 · 5 · 365 days ÷ χ²(0.95; 2), which is 5.991.
    pdf = report(no_failures, "ru")
    assert pdf.says("не ниже 609 сут", page=1)
    assert pdf.says("строить прогноз не на чем")


def test_a_register_of_pulled_units_yields_no_verdict_trend_or_loss_ranking(report):
    pdf = report(pulled_units_only, "en")
    assert pdf.says("These records cannot give the fleet's mean time between failures", page=1)
    assert pdf.says("Send the running units too.", page=1)
    assert pdf.says("(SAIDI) — Needs the running units", page=1)
    assert pdf.says("modes and wells are not ranked by loss")
    assert pdf.says("there is nothing to forecast")
    for claim in ("Worse", "Better", "most clearly", "rolling", "unusual", "largest source"):
        assert claim not in pdf.text


def test_a_silent_field_is_named_on_the_summary_and_is_not_the_best(report):
    pdf = report(silent_field, "en")
    assert pdf.says("West: nothing regular has come in the register of runs since 30 April", page=1)
    assert pdf.says("Send the rest.", page=1)
    assert pdf.says("The records have gaps, and those days are left out")
    for claim in ("Worse", "Better", "less often"):
        assert claim not in pdf.text
    assert report(silent_field, "en", monthly=True).says("This month is provisional.", page=1)


def test_sixty_fields_without_prices_in_an_unfinished_year(report):
    pdf, year = report(sixty_fields, "ru"), indices(sixty_fields(), "year", "2025-01-01")
    assert len(pdf.pages) <= 20
    assert pdf.says("Показаны 10 из 60 месторождений")
    assert pdf.says("Недобор нефти", figure(float(f"{year['lost_oil_t']:.3g}"), "ru"), "т", page=1)
    assert pdf.says("За те же дни годом ранее", page=1)
    # The chart ends with the last whole rolling year, and its title must be of that point.
    rolling = indices(sixty_fields(), "rolling_12m", "2024-09-01")
    assert pdf.says("На скважину приходится", figure(rolling["saifi"], "ru", 2))
