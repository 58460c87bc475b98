"""Whole sets of texts: model-labelled ones, the demo's, and the real teardown acts."""

import numpy as np
import pandas as pd
import pytest

from pipeline.classify import batch
from pipeline.classify.labels import Act
from pipeline.common.code_lists import CodeLists
from pipeline.demo.stories import pick_story, trip_story
from tests.benchmarks.classification_accuracy import TUNING_FILES, accuracy, by_runlife, read_texts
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
SEIZED_PUMP_ROWS = (5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 23, 27, 28, 29, 33)


@pytest.mark.parametrize("path", TUNING_FILES, ids=lambda path: path.stem)
def test_the_tuning_sets_stay_right(path):
    texts = read_texts(path)
    assert min(accuracy(texts, by_runlife(texts)).values()) >= 0.94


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


def test_no_healthy_part_of_the_real_acts_is_named_as_failed():
    sheet = pd.read_excel(
        shared_file("data/esp_teardown/teardown.xls"), header=None, engine="calamine"
    )
    texts = sheet.iloc[2:, -1].dropna()
    answers = by_runlife([{"description": text} for text in texts])
    by_row = dict(zip(texts.index + 1, answers, strict=True))
    assert len(by_row) == 35
    for row, healthy in HEALTHY_IN_ROW.items():
        assert by_row[row]["component"] not in healthy.split(), texts[row - 1]
    for row in SEIZED_PUMP_ROWS:
        assert (by_row[row]["component"], by_row[row]["mode"]) == ("pump", "seized")
    assert (by_row[37]["component"], by_row[37]["cause"]) == ("protector", "corrosion")


def test_labels_do_not_depend_on_order_or_on_the_number_of_processes(monkeypatch):
    acts = [Act(text["description"]) for text in read_texts(TUNING_FILES[0])]
    alone = batch.label_all(acts, CodeLists()).to_pylist()
    monkeypatch.setattr(batch, "_HEAD_START", len(acts) // 4)
    monkeypatch.setattr(batch, "_ACTS_AT_A_TIME", 50)
    assert batch.label_all(acts[::-1], CodeLists()).to_pylist() == alone[::-1]
