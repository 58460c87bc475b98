"""What a production meeting asks of the reports, against counts of the simulated truth."""

import zipfile
from pathlib import Path

import pytest

from pipeline.common.errors import WrongCallError
from pipeline.common.workspace import Workspace
from pipeline.report.render import render_report
from pipeline.run.historical_reports import write_report
from pipeline.settings.report import ReportSettings
from tests.report.fleets import (
    MARKUP_PARTY,
    bad_batch,
    in_language,
    no_failures,
    ordinary,
    ordinary_fleet,
    published,
    sixty_fields,
    three_wells,
)
from tests.report.reading import Report, figure, indices
from tests.support import rows, staged

both_languages = pytest.mark.parametrize("language", ["en", "ru"])


def failed_in_2025():
    fleet = ordinary_fleet()
    runs = fleet.runs.query("outcome == 'failed' and stopped_at >= '2025-01-01'")
    acts = fleet.acts.drop(columns="mode").rename(columns={"occurred_at": "stopped_at"})
    runs = runs.merge(acts, on=["field", "well", "stopped_at"])
    return runs.assign(
        age=(runs["stopped_at"].dt.normalize() - runs["started_at"].dt.normalize()).dt.days
    )


def rendered(root, build, language="en", month=None, warn=pytest.fail, **options):
    settings = in_language(build, language)
    if options:
        settings = settings.model_copy(update={"report": ReportSettings(**options)})
    given = Workspace(root), settings, build.db, build.db
    return Report(render_report(*given, 2025, month, warn=warn))


@both_languages
def test_each_shop_stands_beside_its_plan(report, language):
    pdf = report(ordinary, language)
    for shop, target in (("East", 100), ("West", 5000)):
        year = indices(ordinary(), "year", "2025-01-01", shop)
        mtbf, low, high = (
            figure(year[f"mtbf{end}_days"], language) for end in ("", "_low", "_high")
        )
        assert pdf.says(str(year["failures"]), f"{mtbf} ({low}–{high})", figure(target, language))


def test_a_target_within_its_interval_is_said_to_be_so_without_a_new_run(tmp_path):
    target = round(indices(ordinary(), "year", "2025-01-01")["mtbf_days"]) + 5
    pdf = rendered(tmp_path, ordinary(), targets={"mtbf_days": target})
    assert pdf.says(f"Target of {target} missed, within chance", page=1)
    plan = pdf.sheet("Plan")
    assert set(plan["Plan"]) == {target}
    assert plan.query("Level == 'Whole fleet'")["Against plan"].item() == "Missed, within chance"


@both_languages
def test_parties_and_claims_are_those_of_the_acts(report, language):
    pdf, failed = report(ordinary, language), failed_in_2025()
    theirs = failed[failed["responsible"] == MARKUP_PARTY]
    claims = theirs[theirs["age"] <= 200]
    assert pdf.says(MARKUP_PARTY, {"en": "maker", "ru": "завод"}[language], str(len(theirs)))
    assert pdf.says(figure(claims["repair_cost"].sum() / 1e6, language, 1), page=1)
    sheet = pdf.sheet({"en": "Warranty claims", "ru": "Гарантийные отказы"}[language])
    listed = sheet[sheet.iloc[:, 1] == MARKUP_PARTY]
    assert sorted(listed.iloc[:, 7]) == sorted(claims["stopped_at"])


def test_the_second_total_of_failures_is_given_once(report):
    pdf, total = report(ordinary, "en"), len(failed_in_2025())
    counted = indices(ordinary(), "year", "2025-01-01")["failures"]
    assert counted < total
    assert pdf.says(f"MTBF counts {counted} failures.")
    assert pdf.says(f"shown for all {total}.")
    assert f"{total} failures" not in pdf.text


def test_actions_stand_in_order_of_worth():
    query = "from marts.top_actions where year = 2025 and key = 'all' order by action_rank"
    actions = rows(ordinary(), query)
    assert {action["source"] for action in actions[2:]} == {"measure", "recommended"}
    worths = [action["yearly_worth"] for action in actions]
    assert worths == sorted(worths, reverse=True)


def test_the_well_that_fails_most_heads_the_often_repaired(report):
    counts = failed_in_2025().groupby(["field", "well"]).size()
    pdf = report(ordinary, "en")
    assert pdf.says(f"{counts.max()} failures in 2025")
    assert any(
        pdf.says(f"well {well} ({field})", page=1)
        for field, well in counts[counts == counts.max()].index
    )


def test_a_maker_is_named_only_where_it_differs(report):
    assert report(bad_batch, "en").says("One maker has a bad batch. Units from Alpha", page=1)
    assert report(ordinary, "en").says("No maker or contractor differs from the others")


def test_a_section_with_nothing_to_say_says_what_to_supply(report):
    pdf = report(three_wells, "en")
    for advice in ("add a column such as “Production shop”", "Add a column “Responsible party”"):
        assert pdf.says(advice)
    assert pdf.says("How makers compare", "To compare makers and contractors, name each run's")


def test_the_largest_tables_are_cut_and_say_so(report):
    pdf = report(sixty_fields, "ru")
    assert pdf.says("Цеха. Показано 10 из 20")
    assert pdf.says("Показано 14 из 60")


def test_a_shops_report_holds_its_own_runs_and_agrees_with_the_companys(tmp_path):
    build = ordinary()
    given = Workspace(tmp_path), build.settings, build.db
    pdf = Report(write_report(*given, 2025, shop="East", warn=pytest.fail)[0])
    assert pdf.files[0].name == "annual-2025-shop-East-en.pdf"
    year = indices(build, "year", "2025-01-01", "East")
    assert pdf.says("Shop: East", page=1)
    assert pdf.says("(MTBF)", figure(year["mtbf_days"], "en"), page=1)
    assert pdf.says("(SAIFI)", figure(year["saifi"], "en", 2), page=1)
    assert pdf.says("Target of 100 met", page=1)
    own = failed_in_2025().query("shop == 'East'")
    assert sorted(pdf.sheet("Failures")["Stopped"]) == sorted(own["stopped_at"])


def test_a_closed_shop_is_reported_for_its_years_and_refused_after_them(tmp_path):
    old = {"started_at": "2024-01-01", "stopped_at": "2024-07-19", "shop": "Old"}
    new = {"started_at": "2024-07-19", "shop": "New"}
    runs = [run | {"well": str(well)} for well in range(3) for run in (old, new)]
    build = published(
        staged(runs, as_of="2025-12-31", settings={"observation_start": "2024-01-01"})
    )
    given = Workspace(tmp_path), build.settings, build.db
    pdf = Report(write_report(*given, 2024, shop="Old", warn=pytest.fail)[0])
    assert pdf.says("Mean time between failures was 200 days in 2024", page=1)
    with pytest.raises(WrongCallError, match="Old has no well in service from 2025-01-01"):
        write_report(*given, 2025, shop="Old", warn=pytest.fail)


def test_the_whole_may_be_behind_plan_where_no_part_clearly_is(tmp_path):
    target = round(indices(ordinary(), "year", "2025-01-01")["mtbf_high_days"]) + 1
    query = (
        "select distinct level, key from marts.reliability_indices where level in ('shop', 'field')"
    )
    easy = {f"{level}_targets": {} for level in ("shop", "field")}
    for row in rows(ordinary(), query):
        easy[f"{row['level']}_targets"][row["key"]] = {"mtbf_days": 10}
    pdf = rendered(tmp_path, ordinary(), targets={"mtbf_days": target}, **easy)
    assert pdf.says("Run life fell short of plan:")


def test_a_target_for_a_name_that_the_records_lack_is_named(tmp_path):
    build, warnings = no_failures(), []
    options = ReportSettings(shop_targets={"Норд": {"mtbf_days": 400}})
    settings = build.settings.model_copy(update={"report": options})
    write_report(Workspace(tmp_path), settings, build.db, 2025, 12, warn=warnings.append)
    assert ["Норд" in each for each in warnings] == [True]


def test_the_russian_report_uses_the_companys_names_for_the_figures(tmp_path):
    pdf = rendered(tmp_path, ordinary(), "ru", figure_names={"mtbp_days": "МРП"})
    year = indices(ordinary(), "year", "2025-01-01")
    assert pdf.says("СНО составила", figure(year["mtbf_days"], "ru"), page=1)
    assert pdf.says("(МРП):", figure(year["mtbp_days"], "ru"), page=1)
    assert pdf.text.count("МРП") == pdf.text.count("(МРП)")


@pytest.mark.parametrize(("language", "month"), [("ru", None), ("en", 12)])
def test_every_template_and_sentence_of_the_last_release_still_applies(tmp_path, language, month):
    zipfile.ZipFile(Path(__file__).parents[1] / "formats/1-templates.zip").extractall(tmp_path)
    own = tmp_path / "report_templates" / ("monthly.html" if month else "sections/risks.html")
    own.write_text(own.read_text("utf-8").replace("<figure>", "<figure>Ours!", 2), "utf-8")
    pdf = rendered(tmp_path, ordinary(), language, month)
    assert pdf.says("Ours!")
    assert month or pdf.says("Виновные стороны")
