"""The whole job on the synthetic fleet, whose truth is known."""

import math
from collections import Counter
from datetime import date, datetime

import pandas as pd
import pytest

from pipeline.demo import truth
from pipeline.demo.company import demo_fleet
from pipeline.demo.files import BAD_ROWS
from tests.cli import query, runlife

BAD_MAKER, LATE_FIELD, DECEMBER = "Talwick Pumps", "Birchwood", datetime(2025, 12, 1)


@pytest.fixture(scope="module")
def fleet():
    return demo_fleet(500, 5, 1, "en")


def is_late(rows, column):
    return (rows["field"] == LATE_FIELD) & (rows[column] >= DECEMBER)


def test_it_shows_progress_then_paths_and_figures(demo):
    out, err = (demo.with_suffix(suffix).read_text("utf-8") for suffix in (".out", ".err"))
    stages = ["Reading the inbox", "Classifying", "Fitting", "Checking", "Publishing", "Rendering"]
    assert sorted(stages, key=err.index) == stages
    assert str(demo / "warehouse.duckdb") in out
    assert str(demo / "reports" / "annual-2025-en.pdf") in out
    assert "MTBF" in out
    assert (demo / "reports" / "annual-2025-en.pdf").read_bytes().startswith(b"%PDF")


def test_every_run_comes_back_with_its_outcome(demo, fleet):
    columns = ["field", "well", "started_at", "outcome", "motor_group", "pump_type"]
    found = query(demo, f"select {', '.join(columns)} from core.runs")
    runs = fleet.runs[~is_late(fleet.runs, "started_at")]
    runs = runs.assign(outcome=runs["outcome"].mask(is_late(runs, "stopped_at"), "running"))
    assert Counter(found) == Counter(runs[columns].itertuples(index=False, name=None))


def test_every_act_comes_back_with_its_labels(demo, fleet):
    columns = ["field", "well", "occurred_at", "component", "mode", "cause"]
    found = query(demo, f"select {', '.join(columns)} from core.incidents")
    acts = fleet.acts[~is_late(fleet.acts, "occurred_at")]
    assert Counter(found) == Counter(acts[columns].itertuples(index=False, name=None))


def test_only_the_bad_rows_are_rejected_and_only_the_late_field_fails_a_check(demo):
    assert query(demo, "select count(*) from meta.rejected_rows") == [(BAD_ROWS,)]
    [(report,)] = query(demo, "select report from meta.check_results where offenders > 0")
    assert f"{LATE_FIELD}. Nothing regular after 2025-11-30" in report


def test_mtbf_equals_a_count_over_the_simulated_runs(demo, fleet):
    ends = pd.Series(fleet.end, fleet.runs.index).mask(fleet.runs["field"] == LATE_FIELD, DECEMBER)
    year = datetime(2025, 1, 1), ends
    stops = fleet.runs["stopped_at"].fillna(fleet.end)
    days = (stops.clip(*year) - fleet.runs["started_at"].clip(*year)).dt.total_seconds() / 86400
    too_short = (fleet.runs["outcome"] == "failed") & (
        (stops - fleet.runs["started_at"]).dt.total_seconds() < 48 * 3600
    )
    esp_acts = fleet.acts[fleet.acts["component"].isin(truth.COMPONENT_SHARES)]
    failed = fleet.runs[~too_short & (stops >= year[0]) & (stops < ends)].merge(
        esp_acts, left_on=["field", "well", "stopped_at"], right_on=["field", "well", "occurred_at"]
    )
    [(failures, mtbf)] = query(
        demo,
        """select failures, mtbf_days from marts.reliability_indices
           where level = 'company' and period_kind = 'year' and year(period_start) = 2025""",
    )
    assert failures == len(failed)
    assert mtbf == pytest.approx(days[~too_short].sum() / len(failed), rel=1e-3)


@pytest.mark.parametrize("group", ["45 kW", "56 kW", "63 kW", "90 kW"])
def test_the_weibull_shapes_are_recovered(demo, group):
    [(shape, failures)] = query(
        demo,
        """select shape, n_failures from marts.lifetime_fits
           where level = 'motor_group' and key = ? and law = 'weibull'""",
        [group],
    )
    # Three standard errors, and a little more: unequal wells flatten the pooled hazard.
    assert abs(math.log(shape / truth.MOTORS[group].first)) < 3 * 0.85 / failures**0.5 + 0.05


def test_the_conditions_that_shorten_life_are_found(demo):
    found = query(
        demo, "select factor, life_ratio, step from marts.life_ratios where verdict = 'shortens'"
    )
    per_unit = {factor: ratio ** (1 / step) for factor, ratio, step in found if step}
    assert per_unit["temperature_c"] ** 10 == pytest.approx(truth.LIFE_RATIO_PER_10_C, abs=0.07)
    assert per_unit["solids_mg_l"] ** 100 == pytest.approx(truth.LIFE_RATIO_PER_100_MG_L, abs=0.07)
    assert not {"depth_m", "contractor", "shop"} & {factor for factor, _, _ in found}


def test_the_bad_batch_is_found_and_its_maker_named(demo):
    changes = "select kind, manufacturer, first_day, last_day, verdict from marts.hazard_changes"
    assert query(demo, changes) == [("cohort", BAD_MAKER, date(2024, 7, 1), None, "worse")]
    assert query(
        demo,
        """select key from marts.life_contrasts
           where level = 'manufacturer' and verdict = 'shorter_life'""",
    ) == [(BAD_MAKER,)]


def test_the_late_month_is_found_and_its_failures_estimated(demo, fleet):
    assert query(
        demo,
        "select field, stream, complete_to from marts.record_coverage where status <> 'complete'",
    ) == [(LATE_FIELD, "register", date(2025, 11, 30))]
    [(month, field, recorded, low, high)] = query(
        demo,
        """select month, key, recorded_failures, low, high from marts.provisional_months
           where level = 'field'""",
    )
    late = fleet.acts[is_late(fleet.acts, "occurred_at")]
    assert (month, field, recorded) == (DECEMBER.date(), LATE_FIELD, 0)
    assert low <= late["component"].isin(truth.COMPONENT_SHARES).sum() <= high


def test_pad_wide_trips_are_common_causes(demo, fleet):
    together = (
        fleet.acts[~is_late(fleet.acts, "occurred_at")].groupby(["field", "occurred_at"]).size()
    )
    [(found,)] = query(demo, "select count(*) from marts.common_causes")
    assert found == pytest.approx((together >= 3).sum(), rel=0.02)


def test_synthetic_rows_never_join_a_folder_that_holds_other_files(tmp_path):
    (tmp_path / "acts.csv").write_text("well\n")
    answer = runlife("demo", tmp_path)
    assert answer.status == 2
    assert "holds other files" in answer.err
    assert [path.name for path in tmp_path.iterdir()] == ["acts.csv"]
