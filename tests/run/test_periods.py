from datetime import date

import pytest

from pipeline.run.periods import months_to_close, year_to_report


@pytest.mark.parametrize(
    ("start", "as_of", "year"),
    [
        ("2021-01-01", "2025-12-31", 2025),
        ("2021-01-01", "2025-12-30", 2024),
        ("2024-01-01", "2025-03-01", 2024),
        ("2024-02-01", "2025-03-01", 2025),
        ("2025-02-01", "2025-12-31", 2025),
    ],
)
def test_the_latest_complete_year_is_reported_else_the_current(start, as_of, year):
    assert year_to_report(date.fromisoformat(start), date.fromisoformat(as_of)) == year


@pytest.mark.parametrize(
    ("briefs", "months"),
    [
        ([], ["2024-02-29"]),
        (["2024-01"], ["2024-02-29"]),
        (["2023-05", "2023-11"], ["2023-12-31", "2024-01-31", "2024-02-29"]),
        (["2024-03"], ["2024-02-29"]),
    ],
)
def test_missed_months_are_made_up_oldest_first(tmp_path, briefs, months):
    for month in briefs:
        (tmp_path / f"monthly-{month}-ru.pdf").touch()
    assert [str(end) for end in months_to_close(date(2024, 3, 3), tmp_path)] == months
