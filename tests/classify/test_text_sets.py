"""Whole sets of texts: model-labelled ones, the demo's, and the real teardown acts."""

import numpy as np
import pandas as pd
import pytest

from pipeline.classify import batch
from pipeline.classify.labels import Act
from pipeline.common.code_lists import CodeLists
from pipeline.demo.stories import pick_story, trip_story
from tests.benchmarks.classification_accuracy import (
    TERSE_FILE,
    TEXTS,
    TUNING_FILES,
    accuracy,
    by_runlife,
    calibration,
    confidently_wrong,
    given_labels,
    read_texts,
)
from tests.benchmarks.review_payback import FLEETS, wrong_acts
from tests.support import shared_file

# The parts that each real act finds nothing wrong with, by its row in the sheet. Model-labelled.
HEALTHY_IN_ROW = {
    8: "intake protector motor",
    11: "protector motor cable",
    12: "intake protector motor cable",
    13: "intake protector motor cable tubing",
    15: "intake protector motor cable",
    25: "pump intake",
    27: "protector motor",
    29: "protector motor",
    31: "pump",
    35: "intake protector motor cable",
    37: "pump",
}
# The failed part and the symptom, where the act names them. Model-labelled.
NAMED_IN_ROWS = {
    ("pump", "seized"): (3, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 17, 23, 27, 28, 29, 33),
    ("pump", "unknown"): (4, 18, 21, 24, 26, 34, 35),
    ("intake", "shaft_break"): (16,),
    ("intake", "unknown"): (19,),
    ("tubing", "unknown"): (20, 32),
    ("protector", "unknown"): (37,),
    ("unknown", "unknown"): (22, 25, 30, 31, 36),
}


@pytest.mark.parametrize("path", [*TUNING_FILES, TERSE_FILE], ids=lambda path: path.stem)
def test_the_tuning_sets_stay_right(path):
    texts = read_texts(path)
    shares = accuracy(texts, by_runlife(texts))
    assert shares.pop("all three") >= 0.85
    assert min(shares.values()) >= 0.94


def test_every_known_kind_of_error_is_mended():
    texts = read_texts(TEXTS / "cases.csv")
    assert set(accuracy(texts, by_runlife(texts)).values()) == {1}


def test_labels_are_right_about_as_often_as_their_confidence_says():
    texts = [text for path in TEXTS.parent.glob("held_out*.csv") for text in read_texts(path)]
    labels = given_labels(texts, by_runlife(texts))
    assert confidently_wrong(labels) < 0.03
    for count, confidence, right in calibration(labels):
        standard_error = (confidence * (1 - confidence) / count) ** 0.5
        assert abs(right - confidence) < 0.02 + 2 * standard_error


def test_fifty_decisions_remove_half_of_a_fleets_errors():
    before, after, spoilt = wrong_acts(read_texts(FLEETS[-1]))
    assert (after <= before / 2, spoilt) == (True, 0)


def test_the_demos_stories_come_out_as_they_were_made():
    rng = np.random.default_rng(1)
    parts = ("cable", "motor", "protector", "pump", "intake", "tubing")
    stories = [pick_story(part, 100, rng) for part in parts for _ in range(1500)]
    stories += [trip_story(whole_pad, rng) for whole_pad in (True, False) for _ in range(200)]
    wrong = {
        (story["description"], axis, answer[axis])
        for story, answer in zip(stories, by_runlife(stories), strict=True)
        for axis in ("component", "mode", "cause")
        if answer[axis] != story[axis]
    }
    assert not wrong


def test_the_real_acts_give_what_they_name_and_blame_no_healthy_part():
    sheet = pd.read_excel(
        shared_file("data/esp_teardown/teardown.xls"), header=None, engine="calamine"
    )
    texts = sheet.iloc[2:, -1].dropna()
    answers = by_runlife([{"description": text} for text in texts])
    by_row = dict(zip(texts.index + 1, answers, strict=True))
    assert len(by_row) == 35
    for row, healthy in HEALTHY_IN_ROW.items():
        assert by_row[row]["component"] not in healthy.split(), texts[row - 1]
    assert {row: (each["component"], each["mode"]) for row, each in by_row.items()} == {
        row: labels for labels, rows in NAMED_IN_ROWS.items() for row in rows
    }
    assert (by_row[37]["component"], by_row[37]["cause"]) == ("protector", "corrosion")


def test_labels_do_not_depend_on_order_or_on_the_number_of_processes(monkeypatch):
    acts = [Act(text["description"]) for text in read_texts(TUNING_FILES[0])]
    alone = batch.label_all(acts, CodeLists()).to_pylist()
    monkeypatch.setattr(batch, "_HEAD_START", len(acts) // 4)
    monkeypatch.setattr(batch, "_ACTS_AT_A_TIME", 50)
    assert batch.label_all(acts[::-1], CodeLists()).to_pylist() == alone[::-1]
