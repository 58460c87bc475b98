"""One synthetic fleet in 144 layouts, which models wrote without sight of the reader."""

import pytest

from tests.ingest.layouts import (
    fifth_batch,
    first_batch,
    fourth_batch,
    second_batch,
    sixth_batch,
    third_batch,
)
from tests.ingest.layouts.score import verdict

BATCHES = (first_batch, second_batch, third_batch, fourth_batch, fifth_batch, sixth_batch)
# Each has a column of dates that may or may not be the stop, or shorthand that may mean anything.
ASKED = (
    "merged_well_history",
    "en_north_sea_register",
    "en_vendor_pulls_and_actives",
    "en_reliability_input",
    "en_vendor_review",
    "en_foreman_sheet_and_rig_jobs",
)


@pytest.mark.parametrize(
    ("layout", "has_stops"),
    [
        pytest.param(each, each in batch.WITH_STOPS, id=each.__name__)
        for batch in BATCHES
        for each in batch.LAYOUTS
    ],
)
def test_a_layout_gives_back_the_fleet_or_is_asked_about(layout, has_stops, tmp_path):
    expected = "asked" if layout.__name__ in ASKED else "right"
    assert verdict(layout, has_stops, tmp_path) == expected
