import pytest

from pipeline.common.workspace import Workspace
from pipeline.report.render import render_report
from tests.report.fleets import in_language, no_failures, ordinary, three_wells
from tests.report.reading import Report, figure, indices
from tests.support import rows


@pytest.mark.parametrize(("language", "mtbf"), [("en", "(MTBF)"), ("ru", "(МРП)")])
def test_the_brief_has_the_month_the_rolling_year_and_the_watch_list(report, language, mtbf):
    pdf, build = report(ordinary, language, monthly=True), ordinary()
    assert [file.name for file in pdf.files] == [f"monthly-2025-12-{language}.pdf"]
    assert len(pdf.pages) == 2
    rolling = indices(build, "rolling_12m", "2025-01-01")
    assert pdf.says(mtbf, figure(rolling["mtbf_days"], language), page=1)
    months = [indices(build, "month", f"{year}-12-01") for year in (2025, 2024)]
    assert pdf.says(*(figure(month["saifi"], language, 2) for month in months), page=1)
    unit = rows(build, "from marts.watch_list where rank = 1")[0]
    assert pdf.says(unit["well"], unit["field"], page=2)


def test_the_rolling_year_of_june_starts_in_july(report):
    assert report(three_wells, "en", monthly=True).says("last 12 months is 236 days")


def test_a_brief_with_nothing_for_its_second_page_has_one(report):
    assert len(report(no_failures, "en", monthly=True).pages) == 1


def test_many_alerts_and_restatements_still_fit_two_pages(tmp_path):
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
    assert len(pdf.pages) == 2
    assert pdf.says("В 9 группах", page=2)
    assert pdf.says("Тип насоса: ЭЦН-0 17 2,5", page=2)
    assert pdf.says("0,25 0,38 Новые или исправленные записи", page=2)
