"""The rows of the review workbook: groups of like acts, those with most at stake first."""

from collections import Counter, defaultdict
from math import prod

from pipeline.classify.batch import labeller_for
from pipeline.classify.confidence import UNKNOWN_BESIDE_STRANGE_WORDS, UNKNOWN_IS_RIGHT
from pipeline.classify.labels import act_of
from pipeline.classify.likeness import Wording, likeness
from pipeline.classify.taxonomy import MAIN_AXES, STATED_AXES, UNKNOWN
from pipeline.common.code_lists import CodeLists
from pipeline.common.shipped import SQL_DIR
from pipeline.warehouse.database import Connection, Row, fetch_rows

_SUMMED = {"loss": 0, "repair_cost": 0, "lost_oil_t": 1, "downtime_hours": 1}
_OTHER_WORDINGS_SHOWN = 5
_CONTRADICTION_IS_HARMLESS = 0.5
_RESTARTS_PER_FAILURE = 10


def rows_to_review(
    db: Connection, code_lists: CodeLists, below: float, everything: bool
) -> list[Row]:
    """The groups of doubtful acts; with `everything`, each act alone, costliest first."""
    query = (SQL_DIR / "queries" / "review" / "acts_to_review.sql").read_text("utf-8")
    acts = fetch_rows(db, query, {"below": below, "everything": everything})
    if everything:
        return [_row([act], act["decision"] and act["decision"].get("scope")) for act in acts]
    lexicon = labeller_for(code_lists).reader.lexicon
    groups: dict[Wording, list[Row]] = defaultdict(list)
    alone = []
    for row in acts:
        act = act_of(row)
        if act.description.strip() or act.columns:
            groups[likeness(act, [row[axis] for axis in MAIN_AXES], lexicon)].append(row)
        else:
            alone.append(row)
    failures, money = sum(map(_failures, acts)), sum(map(_money, acts)) or 1

    def at_stake(group: list[Row], has_strange_words: bool) -> float:
        """The share of failures and of money in it, times the chance that a label is wrong."""
        share = sum(map(_failures, group)) / failures + sum(map(_money, group)) / money
        return share * (1 - _chance_right(group[0], has_strange_words))

    ranked = [
        *(
            (at_stake(group, bool(key.unknown)), _row(group, "like"))
            for key, group in groups.items()
        ),
        *((at_stake([row], False), _row([row], None)) for row in alone),
    ]
    return [row for _, row in sorted(ranked, key=lambda each: -each[0])]


def _failures(act: Row) -> float:
    return 1 if act["role"] == "failure" else 1 / _RESTARTS_PER_FAILURE


def _money(act: Row) -> float:
    return float(act["loss"] or act["repair_cost"] or 0)


def _chance_right(act: Row, has_strange_words: bool) -> float:
    of_unknown = UNKNOWN_BESIDE_STRANGE_WORDS if has_strange_words else UNKNOWN_IS_RIGHT
    chances = [of_unknown if act[a] == UNKNOWN else act[f"{a}_confidence"] for a in MAIN_AXES]
    return float(prod(chances)) * (_CONTRADICTION_IS_HARMLESS if act["contradiction"] else 1)


def _row(group: list[Row], scope: str | None) -> Row:
    """The costliest act stands for its group. The keys are the workbook's columns."""
    first, decision = group[0], group[0]["decision"] or {}
    wordings = Counter(act["description"] for act in group)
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
        **of_first(*(f"{axis}_text" for axis in STATED_AXES), "detail"),
        **of_first("field", "well", "occurred_at", "act_no"),
        **of_first("source_file", "source_sheet", "source_row", "act_key"),
    }
