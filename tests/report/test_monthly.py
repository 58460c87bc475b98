import pandas as pd
import pytest

from pipeline.common.workspace import Workspace
from pipeline.report.render import render_report
from tests.report.fleets import (
    MARKUP_PARTY,
    in_language,
    no_failures,
    ordinary,
    ordinary_fleet,
    published,
    three_wells,
)
from tests.report.reading import Report, figure, indices
from tests.support import rows, staged


@pytest.mark.parametrize(("language", "mtbf"), [("en", "(MTBF)"), ("ru", "на один отказ")])
def test_the_brief_has_the_month_the_rolling_year_and_the_watch_list(report, language, mtbf):
    pdf, build = report(ordinary, language, monthly=True), ordinary()
    assert pdf.files[0].name == f"monthly-2025-12-{language}.pdf"
    rolling = indices(build, "rolling_12m", "2025-01-01")
    assert pdf.says(mtbf, figure(rolling["mtbf_days"], language))
    months = [indices(build, "month", f"{year}-12-01") for year in (2025, 2024)]
    assert pdf.says(*(figure(month["saifi"], language, 2) for month in months))
    unit = rows(build, "from marts.watch_list where rank = 1")[0]
    assert pdf.says(unit["well"], unit["field"])


def test_the_rolling_year_of_june_starts_in_july(report):
    assert report(three_wells, "en", monthly=True).says("last 12 months is 236 days")


def test_a_month_with_no_failure_says_so_and_has_no_annex(report):
    pdf = report(no_failures, "en", monthly=True)
    assert pdf.says("No failure is on record for this month", page=1)
    assert len(pdf.files) == 1


def test_every_failure_of_the_month_is_listed_with_its_party_and_warranty(report):
    pdf, fleet = report(ordinary, "en", monthly=True), ordinary_fleet()
    failed = fleet.runs.query("outcome == 'failed' and stopped_at >= '2025-12-01'")
    failed = failed.merge(
        fleet.acts.rename(columns={"occurred_at": "stopped_at"}), on=["field", "well", "stopped_at"]
    )
    assert pdf.says(f"The commission has {len(failed)} failures to review")
    assert pdf.says(f"{failed['responsible'].isna().sum()} failures have no party yet")
    for run in failed.itertuples():
        days = (run.stopped_at - run.started_at) / pd.Timedelta(days=1)
        assert pdf.says(f"{run.stopped_at.day} Dec 2025", run.shop, f"{days:,.0f}")
        if run.responsible == MARKUP_PARTY:
            assert pdf.says(
                MARKUP_PARTY, f"Act {run.act_no}", "Yes: claim" if days <= 200 else "Expired"
            )


def test_failures_past_a_page_go_to_the_annex_and_a_stale_annex_is_removed(tmp_path):
    first = {"started_at": "2025-01-01", "stopped_at": "2025-12-10"}
    runs = [
        run | {"well": f"={well}"}
        for well in range(45)
        for run in (first, {"started_at": "2025-12-11"})
    ]

    def brief(build):
        given = Workspace(tmp_path), build.settings, build.db, build.db
        return Report(render_report(*given, 2025, 12, warn=pytest.fail))

    pdf = brief(published(staged(runs, as_of="2025-12-31")))
    assert pdf.says("Shown: 28 of 45. The rest are in the monthly annex, monthly-2025-12-en.xlsx")
    wells = pdf.sheet("Failures")["Well"]
    assert sorted(wells) == sorted(f"={well}" for well in range(45))
    brief(no_failures())
    assert not pdf.files[1].exists()


def test_many_alerts_and_restatements_are_cut_and_say_so(tmp_path):
    build = ordinary()
    build.db.execute(
        """begin;
        insert into marts.failure_alerts by name
        select date '2025-12-01' as month, 'pump_type' as level, 'ЭЦН-' || n as key,
            17 as failures, 2.5 as expected_failures, n / 1000 as p_value
        from range(9) as each(n);
        insert into marts.restatements by name
        select 'month' as period_kind, make_date(2025, n, 1) as period_start,
            last_day(period_start) as period_end, 'company' as level, 'all' as key,
            'saifi' as index_name, 0.25 as previous_value, 0.375 as value, 'records' as reason
        from range(1, 10) as each(n);
        update marts.restatement_summary set status = 'restated', previous_as_of = '2025-11-30',
            late_records = 4, corrected_records = 1, withdrawn_records = 0"""
    )
    try:
        given = Workspace(tmp_path), in_language(build, "ru"), build.db, build.db
        pdf = Report(render_report(*given, 2025, 12, warn=pytest.fail))
    finally:
        build.db.rollback()
    assert pdf.says("Показано 4 из 9") and pdf.says("Показано 5 из 9")
    assert pdf.says("В 9 группах")
    assert pdf.says("Тип насоса: ЭЦН-0 17 2,5")
    assert pdf.says("0,25 0,38 Новые или исправленные записи")
