"""The line on coverage that `run` and `status` print."""

import pytest

from pipeline.run.covered_time import coverage_lines
from tests.analysis.coverage.fleets import COMPLETE, TABLE
from tests.support import make, staged


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("wells_60", ["the register is complete from 2021-01-01 to 2025-12-31."]),
        ("silent_field", ["1 of 4. West.", "after 2025-04-30: send", "Provisional from 2025-05"]),
        ("stopped_only", ["no MTBF. Send the running units too."]),
    ],
)
def test_the_line_names_the_gap_and_what_to_send(name, phrases):
    build = staged((TABLE | COMPLETE)[name](0).runs, as_of="2025-12-31")
    (line,) = coverage_lines(make(build, "marts.record_coverage", "marts.provisional_months").db)
    assert [phrase for phrase in phrases if phrase not in line] == []
