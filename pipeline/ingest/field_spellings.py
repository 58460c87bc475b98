"""Two names that may be one field: a short form of the other, or the other with a slip."""

import re
from collections.abc import Collection, Iterator, Mapping
from difflib import SequenceMatcher
from itertools import combinations
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from pipeline.common.messages import message
from pipeline.ingest.names import each_distinct
from pipeline.ingest.questions import OPTIONS, SAMPLE_ROWS, Answer, Question, question_key
from pipeline.ingest.spelling import fold, words
from pipeline.ingest.well_histories import overlapping

_SHORTEST_WITH_A_SLIP = 5
_MOST_FIELDS = 500
_OVERLAP_DAYS = 3


def merge_fields(
    rows: Any, answers: Mapping[str, Answer], established: Collection[int], current: Collection[int]
) -> tuple[Any, list[Question]]:
    """The column `field` of `raw.rows` in one spelling a field, and what is left to ask.

    `established` and `current` are arrivals: read before questions were asked, and not overwritten.
    """
    counted = rows["field"].drop_null().value_counts().to_pylist()
    counts = {each["values"]: each["counts"] for each in counted[:_MOST_FIELDS]}
    names = sorted(counts, key=lambda name: (-counts[name], -len(name), name))
    same: dict[str, str] = {}
    questions = []
    for usual, rare in combinations(names, 2):
        if rare in same or usual in same or not _are_alike(usual, rare):
            continue
        key = question_key("spelling", *sorted((usual, rare)))
        choice = answers[key].choice if key in answers else None
        if choice is None:
            pair = rows.filter(pc.is_in(rows["field"], pa.array([usual, rare])))
            own = pair.filter(pc.equal(pair["field"], rare))
            choice = _likelier(pair, counts[rare] / counts[usual], rare)
            arrivals = set(own["arrival"].unique().to_pylist())
            if choice and not arrivals.isdisjoint(established):
                choice = "other_field"
            if choice == "other_field" or (choice and not arrivals.isdisjoint(current)):
                questions.append(_question(key, usual, rare, choice, own))
        if choice == "same_field":
            same[rare] = usual
    fields = rows["field"].combine_chunks()
    return each_distinct(fields, lambda name: same.get(name, name)), questions


def _are_alike(first: str, second: str) -> bool:
    if re.findall(r"\d+", first) != re.findall(r"\d+", second):
        return False
    one, other = (re.findall(r"\w+", fold(" ".join(words(name)))) for name in (first, second))
    if len(one) != len(other):
        return False
    return all(
        a.startswith(b) or b.startswith(a) or _differ_by_a_slip(a, b)
        for a, b in zip(one, other, strict=True)
    )


def _differ_by_a_slip(first: str, second: str) -> bool:
    """One letter is added, left out, replaced, or has changed places."""
    kept = sum(block.size for block in SequenceMatcher(None, first, second).get_matching_blocks())
    return kept >= _SHORTEST_WITH_A_SLIP - 1 and kept >= max(len(first), len(second)) - 1


def _likelier(pair: Any, relative_size: float, rare: str) -> str | None:
    """Null where the records show two fields beyond doubt."""
    wells, fields = (pair[name].combine_chunks() for name in ("well", "field"))
    starts = pc.coalesce(pair["started_at"], pair["installed_at"]).to_numpy()
    stops = pc.coalesce(pair["stopped_at"], pair["occurred_at"], pair["pulled_at"]).to_numpy()
    together = overlapping([wells], starts, stops, _OVERLAP_DAYS).sum()
    if together > overlapping([wells, fields], starts, stops, _OVERLAP_DAYS).sum():
        return None
    is_rare = pc.equal(fields, rare)
    own = set(wells.filter(is_rare).to_pylist())
    others = set(wells.filter(pc.invert(is_rare)).to_pylist())
    if len(own & others) * 2 > len(own):
        return "same_field"
    is_cut_short = any(re.search(r"\.|^\w{1,3}-", name) for name in fields.unique().to_pylist())
    return "other_field" if relative_size <= 0.2 or is_cut_short else None


def _question(key: str, usual: str, rare: str, assumed: str, own: Any) -> Question:
    first = own.slice(0, SAMPLE_ROWS).to_pylist()
    text = message("question.spelling", rare=rare, usual=usual)
    samples = tuple(_samples(first))
    place = first[0]["source_sheet"], first[0]["source_file"]
    return Question(key, rare, text, OPTIONS["spelling"], assumed, len(own), samples, *place)


def _samples(rows: list[dict[str, Any]]) -> Iterator[str]:
    for row in rows:
        cells = (row[name] for name in ("field", "well", "started_at", "stopped_at", "occurred_at"))
        shown = " | ".join(str(cell).removesuffix(" 00:00:00") for cell in cells if cell)
        yield message("question.sample", row=row["source_row"], cells=shown)
