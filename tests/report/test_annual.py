"""The yearly report of an ordinary fleet, read back from the PDF and matched to the warehouse."""

import re

import pytest

from pipeline.common.workspace import Workspace
from pipeline.run.historical_reports import write_report
from tests.report.fleets import MARKUP_COMPANY, MARKUP_FIELD, bad_batch, ordinary, relabelled
from tests.report.reading import Report, figure, indices, percent
from tests.support import rows

both_languages = pytest.mark.parametrize("language", ["en", "ru"])
TILES = {
    "en": ("(MTBF)", "ESP failures", "Availability", "(SAIFI)", "(SAIDI)", "A year earlier:"),
    "ru": ("на один отказ", "Отказы УЭЦН", "готовности", "(SAIFI)", "(SAIDI)", "Годом ранее:"),
}


def name(axis, code, language):
    query = f"select name_{language} from core.taxonomy where axis = ? and code = ?"
    return ordinary().value(query, [axis, code])


@both_languages
def test_the_summary_has_the_years_figures_beside_last_years(report, language):
    pdf = report(ordinary, language)
    now, before = (indices(ordinary(), "year", f"{year}-01-01") for year in (2025, 2024))
    mtbf, failures, availability, saifi, saidi, earlier = TILES[language]
    for title, column, places in ((failures, "failures", 0), (saifi, "saifi", 2)):
        values = [figure(year[column], language, places) for year in (now, before)]
        assert pdf.says(title, values[0], earlier, values[1], page=1)
    assert pdf.says(mtbf, figure(now["mtbf_days"], language), page=1)
    assert pdf.says(saidi, figure(now["saidi_hours"], language), page=1)
    assert pdf.says(availability, percent(now["availability"], language, 2), page=1)
    millions = figure(now["loss"] / 1e6, language)
    assert pdf.says(f"{millions}m RUB" if language == "en" else f"{millions} млн руб.", page=1)


def test_targets_are_judged_in_the_right_direction(report):
    pdf = report(ordinary, "en")
    assert pdf.says("Target of 5,000 missed", page=1)
    assert pdf.says("Target of 50.00 met", page=1)


def test_a_difference_within_chance_is_not_called_a_change(report):
    query = "select verdict from marts.index_changes where key = 'all' and index_name = 'mtbf_days'"
    query += " and period_kind = 'year' and period_start = '2025-01-01'"
    assert ordinary().value(query) == "within_chance"
    summary = report(ordinary, "en").pages[0]
    assert "The difference is within chance" in summary
    assert not any(word in summary for word in ("improved", "worsened", "rose", "fell"))


@both_languages
def test_the_top_action_is_given_with_its_worth(report, language):
    query = "from marts.top_actions where year = 2025 and key = 'all' and source = 'recommended'"
    action = rows(ordinary(), query + " order by action_rank")[0]
    pdf = report(ordinary, language)
    assert pdf.says(action[f"action_{language}"], page=1)
    assert pdf.says(figure(action["yearly_worth"] / 1e6, language, 1), page=1)


@both_languages
def test_the_table_of_years_and_the_table_of_fields(report, language):
    pdf = report(ordinary, language)
    years = [indices(ordinary(), "year", f"{year}-01-01") for year in (2023, 2024, 2025)]
    for column in ("saifi", "caifi"):
        assert pdf.says(*(figure(year[column], language, 2) for year in years))
    field = indices(ordinary(), "year", "2025-01-01", "Северное")
    counts = [figure(field[name], language) for name in ("wells_served", "failures", "mtbf_days")]
    assert pdf.says("Северное", *counts, figure(field["saifi"], language, 2))


@both_languages
def test_the_pareto_and_the_fishbones_count_the_failed_runs(report, language):
    pdf = report(ordinary, language)

    def commonest(axis):
        query = f"""select {axis} as code, count(*) as n, n / sum(n) over () as share
                    from core.runs where outcome = 'failed' and year(stopped_at) = 2025
                    group by code order by n desc"""
        return rows(ordinary(), query)[0]

    part = commonest("component")
    assert pdf.says(str(part["n"]), f"({percent(part['share'], language)})")
    for axis in ("mode", "category"):
        bone = commonest(axis)
        assert pdf.says(name(axis, bone["code"], language), str(bone["n"]))


@both_languages
def test_lives_risks_and_the_outlook_match_their_marts(report, language):
    pdf, build = report(ordinary, language), ordinary()

    def figures(query):
        return [figure(value, language) for value in rows(build, query)[0].values()]

    median, low, high, b10 = figures(
        "select median_days, median_low_days, median_high_days, b10_days "
        "from marts.lifetime_summary where key = '45 kW'"
    )
    assert pdf.says(f"{median} ({low}–{high}) {b10}")
    assert pdf.says(
        *figures(
            "select failures, severity, occurrence, detection, rpn from marts.risk_ranking "
            "where year = 2025 and key = 'all' and rpn_rank = 1"
        )
    )
    expected, low, high = figures(
        "select expected, low, high from marts.failure_forecast "
        "where key = 'all' and horizon_months = 12"
    )
    assert pdf.says(f"{expected} ({low}–{high})")
    unit = rows(build, "from marts.watch_list where rank = 1")[0]
    assert pdf.says(figure(unit["age_days"], language), percent(unit["chance_90d"], language))


@both_languages
def test_contents_and_bookmarks_lead_to_the_sections(report, language):
    pdf = report(ordinary, language)
    sections = [mark for mark in pdf.pdf.outline if not isinstance(mark, list)]
    pages = [pdf.pdf.get_destination_page_number(mark) + 1 for mark in sections]
    assert (len(sections), pages[0]) == (13, 1)
    for number, (mark, page) in enumerate(zip(sections[1:], pages[1:], strict=True), start=1):
        assert pdf.says(
            str(number), re.sub(r"^(Appendix:|Приложение\.)", "", mark.title), page=page
        )
    for mark, page in zip(sections[1:8], pages[1:8], strict=True):
        assert pdf.says(mark.title, str(page), page=1)


def test_users_text_is_printed_as_typed(report):
    pdf = report(ordinary, "en")
    assert pdf.says(MARKUP_COMPANY, page=1)
    assert pdf.pdf.metadata.author == MARKUP_COMPANY
    assert pdf.says(MARKUP_FIELD)
    assert pdf.says("Dose <wax>")


@pytest.mark.parametrize(("language", "notice"), [("en", "Synthetic"), ("ru", "Синтетические")])
def test_every_page_of_a_synthetic_fleet_says_so(report, language, notice):
    assert all(notice in page for page in report(ordinary, language).pages)


def test_a_past_year_of_one_field_shows_that_years_fleet_and_fits(tmp_path):
    build = ordinary()
    given = Workspace(tmp_path), build.settings, build.db
    pdf = Report(write_report(*given, 2024, field=MARKUP_FIELD, warn=pytest.fail)[0])
    assert [file.parent for file in pdf.files] == [tmp_path / "reports"] * 2
    assert pdf.says("Field:", MARKUP_FIELD, page=1)
    year = indices(build, "year", "2024-01-01", MARKUP_FIELD)
    assert pdf.says("(MTBF)", figure(year["mtbf_days"], "en"), page=1)
    query = "select count(*) from core.runs where field = ? and is_counted"
    query += " and stopped_at < '2025-01-01'"
    assert pdf.says(
        f"{build.value(query, [MARKUP_FIELD])} failures on record up to 31 December 2024"
    )
    assert pdf.says("In the 12 months after 31 December 2024")


def test_a_bad_batch_is_named_and_makers_stand_plain_beside_adjusted(report):
    pdf, build = report(bad_batch, "en"), bad_batch()
    assert pdf.says("Units from Alpha started since 1 January 2025 fail", page=1)
    (alpha,) = rows(build, "from marts.life_contrasts where key = 'Alpha'")
    columns = [f"{name}_ratio{end}" for name in ("rate", "hazard") for end in ("", "_low", "_high")]
    assert pdf.says(
        "{:.2f} ({:.2f}–{:.2f}) {:.2f} ({:.2f}–{:.2f})".format(*map(alpha.get, columns))
    )


def test_relabelled_pulls_are_no_improvement_and_a_useless_list_is_not_printed(report):
    pdf, build = report(relabelled, "en"), relabelled()
    assert pdf.says("but more units were pulled as planned instead", page=1)
    assert "improved" not in pdf.text
    assert pdf.says("No watch list is given")
    assert not pdf.says("needs watching most")
    assert report(relabelled, "en", monthly=True).says("No watch list is given")
    (result,) = rows(build, "from marts.measure_results")
    assert pdf.says(f"{result['pulls']} {result['expected_pulls']:.1f}")
