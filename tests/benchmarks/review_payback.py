"""How many wrongly labelled acts are left after a simulated review of a fleet's texts.

    python -m tests.benchmarks.review_payback [FILE.csv ...]

A file has the columns of `classification_accuracy`, and the `count` of acts with each text. The
reviewer sees only the workbook's first rows, and gives each the true labels of the text shown.
A row that needs no change counts as a decision too. Costs are random.
"""

import sys
from pathlib import Path

import numpy as np

from pipeline.classify.decisions import LIKE_TEXTS
from pipeline.classify.review_groups import rows_to_review
from pipeline.classify.taxonomy import MAIN_AXES
from pipeline.common.code_lists import CodeLists
from pipeline.settings import Settings
from tests.benchmarks.classification_accuracy import TEXTS, read_texts
from tests.support import make, rows, staged

FLEETS = sorted((TEXTS / "fleets").glob("*.csv"))


def wrong_acts(texts, decisions=50):
    """Before the review, after it, and those among the latter that were right before."""
    truth = {text["description"]: text for text in texts}
    descriptions = [text["description"] for text in texts for _ in range(int(text["count"]))]
    before = _labelled(descriptions, [])
    listed = rows_to_review(before.db, CodeLists(), Settings().classification.review_below, False)
    decided = [_decision(row, truth[row["description"]]) for row in listed[:decisions]]
    first, last = (_wrong(build, truth) for build in (before, _labelled(descriptions, decided)))
    return len(first), len(last), len(last - first)


def _labelled(descriptions, decisions):
    costs = np.random.default_rng(0).lognormal(14, 0.5, len(descriptions))
    wells = [{"well": str(number)} for number in range(len(descriptions))]
    runs = [well | {"started_at": "2021-01-01", "stopped_at": "2021-06-01"} for well in wells]
    acts = [
        well | {"occurred_at": "2021-06-01", "description": text, "repair_cost": cost}
        for well, text, cost in zip(wells, descriptions, costs, strict=True)
    ]
    build = staged(runs, acts, labelled=False, review_decisions=decisions)
    return make(build, "core.event_losses")


def _decision(row, truth):
    right = {axis: truth[axis].split("|") for axis in MAIN_AXES}
    labels = {axis: row[axis] if row[axis] in right[axis] else right[axis][0] for axis in MAIN_AXES}
    shown = {name: row[name] for name in ("act_key", "description", "source_row")}
    return labels | shown | {"scope": LIKE_TEXTS["en"], "source_file": "review.xlsx"}


def _wrong(build, truth):
    return {
        act["act_key"]
        for act in rows(build, "from core.incidents")
        if any(act[axis] not in truth[act["description"]][axis].split("|") for axis in MAIN_AXES)
    }


def main():
    for path in map(Path, sys.argv[1:] or FLEETS):
        texts = read_texts(path)
        before, after, spoilt = wrong_acts(texts)
        print(
            f"{path.name}: {sum(int(text['count']) for text in texts):,} acts, {before} wrong; "
            f"after 50 decisions {after} ({after / before - 1:+.0%}), {spoilt} of them newly"
        )


if __name__ == "__main__":
    main()
