"""The share of labelled texts that the classifier gets right, beside plain keyword matching.

    python -m tests.benchmarks.classification_accuracy [FILE.csv ...] [--mistakes]

A file has the columns description, component, mode, cause and onset; `a|b` accepts either.
`unknown` is wrong wherever the file gives an answer. The default files have been tuned on.
"""

import argparse
import csv
import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from pipeline.classify.batch import label_all
from pipeline.classify.confidence import SURE
from pipeline.classify.labels import Act
from pipeline.classify.taxonomy import MAIN_AXES, STATED_AXES, UNKNOWN, load_taxonomy
from pipeline.common.code_lists import CodeLists

TEXTS = Path(__file__).parents[1] / "classify" / "texts"
TUNING_FILES = sorted(TEXTS.glob("tuning_*.csv"))
TERSE_FILE = TEXTS / "terse.csv"
# The baseline: on each axis, the code whose keyword comes first in the text.
KEYWORDS = {
    "component": {
        "cable": r"кабел|удлинител|сростк|cable|splice|pothead|\bmle\b",
        "motor": r"пэд|двигател|обмотк|статор|motor|winding|stator",
        "protector": r"гидрозащит|\bгз\b|протектор|protector|seal section",
        "pump": r"насос|\bэцн|рабочих органов|pump|impeller",
        "intake": r"газосепаратор|\bгс\b|входно. модул|intake|separator",
        "sensor": r"\bтмс|датчик|телеметри|sensor|gauge",
        "tubing": r"\bнкт|лифт|tubing|check valve",
        "surface": r"тмпн|\bсу\b|трансформатор|электроэнерги|transformer|switchboard|v[sf]d|outage",
    },
    "mode": {
        "insulation_drop": r"r ?[=-] ?0|изоляци|пробой кабел|прогар|ground|insulation",
        "winding_short": r"\bкз\b|обмотк|межвитк|motor burn|winding",
        "open_circuit": r"звезд|open phase|open circuit",
        "power_loss": r"отключени|посадка напряжения|outage|power loss",
        "seized": r"клин|нет вращения|locked|stuck|seiz",
        "shaft_break": r"слом|shaft",
        "parted": r"пол[её]т|расчленени|обрыв|parted",
        "low_flow": r"подач|негерметичность (лифта|нкт)|no flow|low flow",
    },
    "cause": {
        "installation_error": r"монтаж|install",
        "trip_damage": r"при спуске|\bспо\b|running in|\brih\b",
        "operating_error": r"\bвнр\b|перегруз|расклин|operator|restart",
        "poor_repair": r"ремонт|repair",
        "wrong_sizing": r"подбор|siz(ed|ing)",
        "well_preparation": r"подготовк|мусор|debris|clean-?out",
        "design_flaw": r"конструк|design",
        "wear": r"износ|wear|worn",
        "vibration": r"вибраци|усталост|vibration|fatigue",
        "seal_leak": r"негерметич|leak",
        "overheating": r"перегрев|overheat",
        "manufacturing_defect": r"заводск|скрытый дефект|manufactur|factory",
        "insulation_ageing": r"старени|\bage(d|ing)|aging",
        "protection_fault": r"уставк|ложн|false trip|setting",
        "power_quality": r"гроз|напряжени|электроэнерги|lightning|surge|outage",
        "casing_leak": r"колонн|casing",
        "scale": r"\bсол[еиья]|кальцит|scale",
        "wax": r"аспо|парафин|wax|paraffin",
        "solids": r"примес|пес[ок]к|пропп?ант|квч|sand|solids",
        "corrosion": r"коррози|corro",
        "free_gas": r"\bгаза?\b|\bgas\b",
        "low_inflow": r"приток|inflow|pumped off",
        "well_geometry": r"кривизн|dogleg",
    },
    "onset": {"sudden": r"внезапн|резк|sudden", "gradual": r"постепенн|gradual"},
}


def read_texts(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def by_runlife(texts):
    return label_all([Act(text["description"]) for text in texts], CodeLists()).to_pylist()


def by_keywords(texts):
    causes = load_taxonomy(CodeLists())["cause"]
    answers = []
    for text in texts:
        answer = {axis: _first_keyword(axis, text["description"].lower()) for axis in STATED_AXES}
        if answer["onset"] == UNKNOWN:
            answer["onset"] = causes[answer["cause"]]["onset"]
        answers.append(answer)
    return answers


def _first_keyword(axis, text):
    found = ((re.search(pattern, text), code) for code, pattern in KEYWORDS[axis].items())
    return min(((match.start(), code) for match, code in found if match), default=(0, UNKNOWN))[1]


def wrong_axes(text, answer):
    return [axis for axis in STATED_AXES if answer[axis] not in text[axis].split("|")]


def accuracy(texts, answers):
    wrong = [wrong_axes(*pair) for pair in zip(texts, answers, strict=True)]
    right = {axis: sum(axis not in axes for axes in wrong) for axis in STATED_AXES}
    right["all three"] = sum(set(axes).isdisjoint(MAIN_AXES) for axes in wrong)
    return {name: count / len(texts) for name, count in right.items()}


def given_labels(texts, answers):
    """The confidence of each label other than `unknown`, and whether it is right."""
    return [
        (answer[f"{axis}_confidence"], axis not in wrong_axes(text, answer))
        for text, answer in zip(texts, answers, strict=True)
        for axis in MAIN_AXES
        if answer[axis] != UNKNOWN
    ]


def confidently_wrong(labels):
    return sum(confidence >= SURE and not is_right for confidence, is_right in labels) / len(labels)


def calibration(labels):
    """For each band of confidence: the labels in it, their mean confidence, and the share right."""
    for low, high in pairwise((0, 0.75, SURE, 0.95, 1.01)):
        if band := [label for label in labels if low <= label[0] < high]:
            yield len(band), *np.mean(band, axis=0)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", type=Path, default=[*TUNING_FILES, TERSE_FILE])
    parser.add_argument("--mistakes", action="store_true", help="list the texts that are wrong")
    arguments = parser.parse_args()
    labels = []
    for path in arguments.files:
        texts = read_texts(path)
        answers = by_runlife(texts)
        if arguments.mistakes:
            _list_mistakes(texts, answers)
        labels += (its_labels := given_labels(texts, answers))
        print(
            f"{path.name}, {len(texts)} texts, {confidently_wrong(its_labels):.1%} sure but wrong"
        )
        for name, given in (("runlife", answers), ("keywords", by_keywords(texts))):
            shares = accuracy(texts, given).items()
            print(f"  {name:<9}", *(f"{axis} {share:6.1%} " for axis, share in shares))
    for count, confidence, right in calibration(labels):
        print(f"{count:5} labels of confidence {confidence:.2f}: {right:.1%} right")


def _list_mistakes(texts, answers):
    for text, answer in zip(texts, answers, strict=True):
        if axes := wrong_axes(text, answer):
            mistakes = ", ".join(f"{axis} {answer[axis]}, not {text[axis]}" for axis in axes)
            print(f"{text['description']}\n    {mistakes}  [{answer['evidence']}]")


if __name__ == "__main__":
    main()
