"""The rows of the review workbook: groups of like acts, those with most at stake first."""

from collections import Counter, defaultdict

from pipeline.classify.batch import labeller_for
from pipeline.classify.confidence import SURE
from pipeline.classify.labels import Labeller, act_of
from pipeline.classify.taxonomy import MAIN_AXES, STATED_AXES
from pipeline.classify.wording import Wording
from pipeline.common.code_lists import CodeLists
from pipeline.common.shipped import SQL_DIR
from pipeline.warehouse.database import Connection, Row, fetch_rows

_SUMMED = {"loss": 0, "repair_cost": 0, "lost_oil_t": 1, "downtime_hours": 1}
_OTHER_WORDINGS_SHOWN = 5
_DOUBT_PER_PHRASE, _DOUBT_OF_A_CONTRADICTION = 0.01, 0.5
_RESTARTS_PER_FAILURE = 10


def rows_to_review(
    db: Connection, code_lists: CodeLists, below: float, everything: bool
) -> list[Row]:
    """The groups of doubtful acts; with `everything`, each act alone, costliest first."""
    query = (SQL_DIR / "queries" / "review" / "acts_to_review.sql").read_text("utf-8")
    acts = fetch_rows(db, query, {"below": below, "everything": everything})
    if everything:
        return [_row([act], act["decision"] and act["decision"].get("scope")) for act in acts]
    labeller = labeller_for(code_lists)
    groups: dict[Wording, list[Row]] = defaultdict(list)
    for row in acts:
        groups[_likeness(row, labeller)].append(row)
    failures, money = sum(map(_failures, acts)), sum(map(_money, acts)) or 1

    def at_stake(key: Wording) -> float:
        group = groups[key]
        share = sum(map(_failures, group)) / failures + sum(map(_money, group)) / money
        return share * _doubt(group[0], key)

    ranked = (groups[key] for key in sorted(groups, key=at_stake, reverse=True))
    return [_row(group, "like" if act_of(group[0]).has_words else None) for group in ranked]


def _likeness(row: Row, labeller: Labeller) -> Wording:
    """An act that says nothing is like no other."""
    act = act_of(row)
    if not act.has_words:
        return Wording(row["act_key"], frozenset(), 0)
    return labeller.likeness(act, [row[axis] for axis in MAIN_AXES])


def _failures(act: Row) -> float:
    return 1 if act["role"] == "failure" else 1 / _RESTARTS_PER_FAILURE


def _money(act: Row) -> float:
    return float(act["loss"] or act["repair_cost"] or 0)


def _doubt(act: Row, wording: Wording) -> float:
    """Roughly, the chance that a label is wrong. It only sets the order of the rows."""
    confidences = [act[f"{axis}_confidence"] for axis in MAIN_AXES]
    known, unknown = wording.known_count, len(wording.unknown)
    # Words that could not be read may hold the labels that are missing.
    missed = unknown / max(known + unknown, 1) * confidences.count(0) / len(MAIN_AXES)
    guessed = max((1 - each for each in confidences if 0 < each < SURE), default=0)
    contradicted = _DOUBT_OF_A_CONTRADICTION if act["contradiction"] else 0
    return float(_DOUBT_PER_PHRASE * max(known, 1) + missed + guessed / 2 + contradicted)


def _row(group: list[Row], scope: str | None) -> Row:
    """The costliest act in the commonest words stands for its group. The keys are columns."""
    wordings = Counter(act["description"] for act in group)
    first = max(group, key=lambda act: wordings[act["description"]])
    decision = first["decision"] or {}
    del wordings[first["description"]]

    def of_first(*names: str) -> Row:
        return {name: first.get(name) for name in names}

    def total(name: str, digits: int) -> float | None:
        figures = [act[name] for act in group if act[name] is not None]
        return round(sum(figures), digits) if figures else None

    return {
        "like_acts": len(group),
        **of_first("description", *STATED_AXES),
        **{f"review_{axis}": decision.get(axis) for axis in STATED_AXES},
        "review_scope": scope,
        "also_worded": "\n".join(t or "" for t, _ in wordings.most_common(_OTHER_WORDINGS_SHOWN)),
        **of_first("doubt", "confidence", "evidence", "contradiction"),
        **{name: total(name, digits) for name, digits in _SUMMED.items()},
        **of_first(*(f"{axis}_text" for axis in STATED_AXES), "further_text"),
        **of_first("field", "well", "occurred_at", "act_no"),
        **of_first("source_file", "source_sheet", "source_row", "act_key"),
    }
