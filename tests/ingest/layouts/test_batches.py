"""One synthetic fleet in 72 layouts, which models wrote without sight of the reader."""

import pytest

from tests.ingest.layouts import first_batch, second_batch, third_batch
from tests.ingest.layouts.score import verdict

BATCHES = (first_batch, second_batch, third_batch)
# Runs side by side in one row are refused, and a "planned" date may be one that is yet to come.
ASKED = ("runs_across_the_page", "en_one_row_per_well", "merged_well_history")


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
