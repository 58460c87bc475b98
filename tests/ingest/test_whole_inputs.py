"""The synthetic fleet against its truth, any split of the same rows, and two public files."""

import random
from datetime import datetime, timedelta

import pandas as pd
import pytest

from pipeline.demo.files import BAD_ROWS, write_inbox
from pipeline.demo.fleet import simulate_fleet
from tests.ingest.support import Office, csv_text, xlsx
from tests.support import make, offenders, shared_file

RUNS = ["field", "well", "started_at", "stopped_at", "stop_reason"]
ACTS = ["field", "well", "occurred_at", "restored_at", "act_no", "description"]


def test_the_demos_files_give_back_the_fleet(office):
    fleet = simulate_fleet(25, 1, seed=3)
    write_inbox(fleet, office.root / "inbox")
    office.configure("[reading]\nsettle_seconds = 0").deliver()
    assert len(office.rejected()) == BAD_ROWS
    of_runs = (
        "started_at stopped_at pad motor_type motor_group pump_type repairs_before oil_rate_tpd"
    )
    for table, truth, names in (
        ("staging.runs", fleet.runs, of_runs),
        ("staging.acts", fleet.acts, "occurred_at act_no restored_at description repair_cost"),
    ):
        columns = ["field", "well", *names.split()]
        found = make(office.build, table).frame(f"from {table}")
        found, truth = (f[columns].sort_values(columns, ignore_index=True) for f in (found, truth))
        pd.testing.assert_frame_equal(found, truth, check_dtype=False)
    assert offenders(office.build, "every_row_is_accounted_for") == []


def random_records(rng):
    runs, acts = [], []
    for field, well in ((field, well) for field in "АБ" for well in range(1, 7)):
        start = datetime(2021, 1, 1) + timedelta(rng.randrange(100))
        for left in reversed(range(rng.randint(1, 4))):
            stop = start + timedelta(rng.choice([0, 1, 20, 200])) if left else None
            runs.append([field, well, start, stop, stop and rng.choice(["R=0", "ГТМ", None])])
            if stop:
                number = rng.choice([None, len(acts) + 1])
                acts.append([field, well, stop, stop + timedelta(hours=5), number, f"{len(acts)}"])
                start = stop + timedelta(rng.choice([1, 9]))
    return runs, acts


@pytest.mark.parametrize("seed", range(3))
def test_any_split_or_repetition_of_the_rows_gives_the_same_tables(tmp_path, seed):
    rng = random.Random(seed)
    runs, acts = random_records(rng)
    files = []
    for header, rows in ((RUNS, runs), (ACTS, acts)):
        parts = [[] for _ in range(rng.randint(2, 4))]
        for row in rng.sample(rows, len(rows)):
            for part in rng.choices(parts, k=rng.randint(1, 3)):
                part.append(row)
        files += [rng.choice([xlsx, csv_text])([header, *part]) for part in parts]
    rng.shuffle(files)
    cut = rng.randrange(1, len(files))
    split = Office(tmp_path / "split")
    for delivery in (files[:cut], files[cut:]):
        split.deliver({f"{rng.random()}.dat": content for content in delivery})
    whole = Office(tmp_path / "whole").deliver(a=csv_text([RUNS, *runs]), b=csv_text([ACTS, *acts]))

    everything = "* exclude (source_file, source_sheet, source_row)"
    assert (len(whole.runs()), len(whole.acts())) == (len(runs), len(acts))
    assert split.runs(everything) == whole.runs(everything)
    assert split.acts(everything) == whole.acts(everything)
    assert split.select("*", "meta.corrections") == split.rejected() == []
    assert offenders(split.build, "every_row_is_accounted_for") == []


def test_the_teardown_register_needs_no_settings(office):
    office.deliver({"teardown.xls": shared_file("data/esp_teardown/teardown.xls").read_bytes()})
    assert len(office.runs()) == len(office.acts()) == 35
    assert office.rejected("reason_code") == [("missing_date",)] * 16


def test_every_row_of_the_titan_register_is_accounted_for(office):
    office.configure(
        """columns = {location = "well", insert = "started_at", remove = "stopped_at", \
            SN = "motor_serial", event = "stop_reason"}
        stop_reasons = {DBE = "failure", OTB = "failure", "" = "planned"}"""
    ).deliver(titan=shared_file("data/titan_gpu/gc_full.csv").read_bytes())
    # 37,343 rows and 1,158 without a start are the data's own figures; pandas finds 13 overlaps.
    assert office.select(
        "reason_code, count(*)", "meta.rejected_rows", "group by 1 order by 1"
    ) == [
        ("missing_date", 1158),
        ("overlapping_run", 13),
    ]
    assert office.select("count(stop_kind)", "staging.runs") == [(37_343 - 1158 - 13,)]
    assert offenders(office.build, "every_row_is_accounted_for") == []
