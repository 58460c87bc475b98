"""The cells of review workbooks as labels, and those that cannot be used."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pipeline.classify.labels import Act, Labeller, act_of
from pipeline.classify.reading import Label
from pipeline.classify.taxonomy import STATED_AXES, UNKNOWN, Taxonomy, codes_by_name, name_key
from pipeline.classify.wording import Wording
from pipeline.common.names import nearest
from pipeline.warehouse.database import Row

# Users' workbooks hold these words, so they must not change.
# A blank row erases nothing, since it may come from an older copy of the workbook. This does.
WITHDRAWAL = {"en": "Leave to runlife", "ru": "Оставить runlife"}
LIKE_TEXTS = {"en": "All like texts", "ru": "Все похожие тексты"}
THIS_ACT = {"en": "This act only", "ru": "Только этот акт"}
_WITHDRAWN = {"", *map(name_key, WITHDRAWAL.values())}
_FOR_LIKE_TEXTS = set(map(name_key, LIKE_TEXTS.values()))
_SCOPES = {"", *_FOR_LIKE_TEXTS, *map(name_key, THIS_ACT.values())}
_PLACE = ("act_key", "source_file", "source_sheet", "source_row")
# The engineer has not seen every text that a decision reaches.
_LIKE_TEXT_CONFIDENCE = 0.95


class Decision(NamedTuple):
    # Of `staging.review_decisions`, with the act's id and its own cells.
    row: Row
    labels: dict[str, Label]
    # The axes on which this act alone is left to runlife, whatever its group's decision.
    withdrawn: list[str]


def read_decisions(rows: Iterable[Row], taxonomy: Taxonomy) -> tuple[list[Decision], list[Row]]:
    """The decisions, and the rows of `meta.review_problems`."""
    codes = codes_by_name(taxonomy)
    decisions, problems = [], []
    for row in rows:
        cells = {
            axis: row[axis] for axis in STATED_AXES if name_key(row[axis] or "") not in _WITHDRAWN
        }
        if cells and row["act_id"] is None:
            reason = "No act has this key: it was changed, or the act has been withdrawn."
            problems.append(_problem(row, "act_key", row["act_key"], reason))
            continue
        if name_key(row["scope"] or "") not in _SCOPES:
            reason = "This is no choice of the list, so the decision holds for its own act alone."
            problems.append(_problem(row, "review_scope", row["scope"], reason))
        labels = {}
        for axis, cell in cells.items():
            if code := codes[axis].get(name_key(cell)):
                labels[axis] = Label(code, float(code != UNKNOWN), f"{code}, by review", "review")
            else:
                hint = nearest(name_key(cell), codes[axis])
                reason = f'There is no such {axis}, so it is not used. The nearest is "{hint}".'
                problems.append(_problem(row, f"review_{axis}", cell, reason))
        if row["act_id"] is not None:
            left = [axis for axis in STATED_AXES if row[axis] and axis not in cells]
            decisions.append(Decision(row, labels, [] if _is_for_like_texts(row) else left))
    return decisions, problems


def for_like_texts(
    decisions: Iterable[Decision],
    acts: Sequence[Act],
    codes: Iterable[Sequence[str]],
    labeller: Labeller,
) -> tuple[dict[int, dict[str, Label]], list[Row]]:
    """The labels that decisions give to like acts, by position, and the problems with that.

    `codes` are each act's component, mode and cause as they stand without those decisions.
    """
    read_as = set()
    groups: dict[Wording, list[Decision]] = defaultdict(list)
    for decision in decisions:
        example = act_of(decision.row)
        if _is_for_like_texts(decision.row) and example.has_words:
            its_codes = labeller.label(example)[:3]
            read_as.add(its_codes)
            groups[labeller.likeness(example, its_codes)].append(decision)
    problems: list[Row] = []
    labels = {key: dict(_agreed(group, problems)) for key, group in groups.items()}
    reached = {
        at: found
        for at, (act, its_codes) in enumerate(zip(acts, codes, strict=True))
        if its_codes in read_as and (found := labels.get(labeller.likeness(act, its_codes)))
    }
    return reached, problems


def _is_for_like_texts(row: Row) -> bool:
    return name_key(row["scope"] or "") in _FOR_LIKE_TEXTS


def _agreed(group: list[Decision], problems: list[Row]) -> Iterator[tuple[str, Label]]:
    """Where decisions on like texts differ, the text does not decide that axis."""
    for axis in STATED_AXES:
        given = [(row, labels[axis].code) for row, labels, _ in group if axis in labels]
        if not given:
            continue
        first, code = given[0]
        if others := [row for row, other in given if other != code]:
            reason = (
                f"Row {first['source_row']} of {first['source_file']} gives a like text another "
                f"{axis}, so each holds for its own act alone."
            )
            problems += [_problem(row, f"review_{axis}", row[axis], reason) for row in others]
        else:
            words = f"{code}, by review of a like text"
            yield axis, Label(code, _LIKE_TEXT_CONFIDENCE * (code != UNKNOWN), words, "review")


def _problem(row: Row, column: str, value: str, reason: str) -> Row:
    place = {name: row[name] for name in _PLACE}
    return place | {"column_name": column, "value": value, "reason": reason}
