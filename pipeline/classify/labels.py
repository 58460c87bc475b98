"""One act's labels from an engineer's decision, its own columns and its text."""

from collections.abc import Container, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from pipeline.classify.confidence import SURE
from pipeline.classify.reading import Label, Reader, Reading
from pipeline.classify.stated import StatedValues
from pipeline.classify.taxonomy import STATED_AXES, UNKNOWN, name_key
from pipeline.classify.wording import Wording, wording
from pipeline.common.code_lists import CodeLists

# The highest first.
_SOURCES = ("review", "column", "text", "model")
_ONE_FINDING = ("component", "further_text", "mode")
# A plain statement ranks between these: 1, or a mode's depth.
_RANK_OF_A_GUESS, _RANK_OF_A_DECISION = 0.5, 100.0
# A default onset is less sure than the cause that it is taken from.
_DEFAULT_ONSET_SHARE = 0.8


class Act(NamedTuple):
    description: str
    # The act's own cells that are not blank: by axis, and `further_text`.
    columns: Mapping[str, str] = {}
    # By axis: the labels that overrule all others.
    decided: Mapping[str, Label] = {}
    stop_reason: str = ""

    @property
    def has_words(self) -> bool:
        return bool(self.description.strip() or self.columns)


def act_of(row: Mapping[str, Any]) -> Act:
    """From a row of `staging.acts`. That of an earlier format has fewer columns."""
    cells = {axis: row[f"{axis}_text"] for axis in STATED_AXES} | {
        "further_text": row.get("further_text")
    }
    columns = {name: cell for name, cell in cells.items() if cell}
    reason = row.get("stop_reason") if row.get("stop_reason") != row["description"] else None
    return Act(row["description"] or "", columns, {}, reason or "")


class ActLabels(NamedTuple):
    """The columns of `staging.act_labels`, and after them what learning needs to know."""

    component: str
    mode: str
    cause: str
    onset: str
    component_confidence: float
    mode_confidence: float
    cause_confidence: float
    onset_confidence: float
    assembly: str | None
    branch: str
    category: str
    cause_group: str
    origin: str
    label_source: str
    confidence: float
    evidence: str
    contradiction: str | None
    failure_order: str | None
    is_intermittent: bool
    component_rank: float
    mode_rank: float
    cause_rank: float
    component_source: str
    mode_source: str
    cause_source: str
    component_by_text: str
    mode_by_text: str
    cause_by_text: str


class Labeller:
    def __init__(self, code_lists: CodeLists) -> None:
        self.reader = Reader(code_lists)
        self.stated = StatedValues(self.reader)
        self._taxonomy = self.reader.taxonomy

    def label(self, act: Act) -> ActLabels:
        text = whole = self.reader.read(act.description)
        labels, contradictions = text.labels, []
        if act.columns:
            said = act.columns.items()
            cells = {name: cell for name, cell in said if not self.stated.says_not_known(cell)}
            answers = {axis: it for axis, it in act.decided.items() if it.source == "column"}
            own = self.stated.labels(cells) | answers
            whole = self._with_columns(cells, act.description) or text
            # A column may say more than its heading asks: `Cause: motor burnt, hole in tubing`.
            filled = {
                axis: label._replace(source="column")
                for axis, label in whole.labels.items()
                if label.code not in (UNKNOWN, text.labels[axis].code)
            }
            # An engineer's decision settles a contradiction on its axis.
            contradictions = [
                contradiction
                for axis, label in own.items()
                if (axis in answers or axis not in act.decided)
                and (contradiction := _contradiction(axis, label, text))
            ]
            labels = {**labels, **filled}
            act = act._replace(decided={**own, **act.decided})
        if act.stop_reason:
            labels = self._with_stop_reason(labels, act.stop_reason)
        return self._with_implied(act.decided, labels, text, whole, contradictions)

    def likeness(self, act: Act, codes: Sequence[str]) -> Wording:
        """Acts are alike if their wording is, and their own cells and their labels are the same."""
        stated = frozenset((name, name_key(cell)) for name, cell in act.columns.items())
        of_text = wording(act.description, self.reader.lexicon)
        return of_text._replace(known=(of_text.known, stated, tuple(codes)))

    def _with_columns(self, stated: Mapping[str, str], description: str) -> Reading | None:
        cells = {
            axis: cell for axis, cell in stated.items() if cell not in self._taxonomy.get(axis, ())
        }
        finding = " ".join([cells.pop(name) for name in _ONE_FINDING if name in cells])
        sentences = [finding, *cells.values(), description]
        return self.reader.read("\n".join(sentences)) if finding or cells else None

    def _with_stop_reason(self, labels: dict[str, Label], reason: str) -> dict[str, Label]:
        """`core.runs` weighs a register's reason against a separate act by the same ranks."""
        labels = dict(labels)
        for axis, label in self.stated.read(reason).labels.items():
            ours, its = self._rank(axis, labels[axis]), self._rank(axis, label)
            if its > ours or (axis == "mode" and its == ours > 0):
                labels[axis] = label._replace(source="column")
        return labels

    def _rank(self, axis: str, label: Label, decided: Container[str] = ()) -> float:
        if axis in decided and label.source != "model":
            return _RANK_OF_A_DECISION
        if label.confidence < SURE:
            return _RANK_OF_A_GUESS if label.confidence else 0
        return self.reader.mode_depths[label.code] if axis == "mode" else 1

    def _with_implied(
        self,
        decided: Mapping[str, Label],
        labels: dict[str, Label],
        text: Reading,
        whole: Reading,
        contradictions: list[str],
    ) -> ActLabels:
        labels = {**labels, **decided} if decided else labels
        component, mode, cause, onset = labels.values()
        source = _highest(component.source, mode.source, cause.source, onset.source)
        implied = self._taxonomy["cause"][cause.code].cells
        if onset.code == UNKNOWN and onset.source != "review":
            onset = Label(implied["onset"], round(cause.confidence * _DEFAULT_ONSET_SHARE, 2))
        cues = frozenset().union(*[finding.cues for finding in whole.findings])
        # By position: naming two dozen arguments takes longer than weighing the votes.
        return ActLabels(
            component.code,
            mode.code,
            cause.code,
            onset.code,
            component.confidence,
            mode.confidence,
            cause.confidence,
            onset.confidence,
            self._assembly(whole, mode.code) if component.code == "motor" else None,
            self._taxonomy["mode"][mode.code].cells["branch"],
            implied["category"],
            implied["cause_group"],
            implied["origin"],
            source,
            round((component.confidence + mode.confidence + cause.confidence) / 3, 2),
            "; ".join([f"{axis}: {label.words}" for axis, label in labels.items() if label.words]),
            "; ".join(contradictions) or None,
            "primary" if "primary" in cues else "secondary" if "secondary" in cues else None,
            "intermittent" in cues,
            self._rank("component", component, decided),
            self._rank("mode", mode, decided),
            self._rank("cause", cause, decided),
            component.source,
            mode.source,
            cause.source,
            text.labels["component"].code,
            text.labels["mode"].code,
            text.labels["cause"].code,
        )

    def _assembly(self, reading: Reading, mode: str) -> str | None:
        details = [*reading.motor_details(), *(["winding"] if mode == "winding_short" else [])]
        return next((each for each in details if each in self._taxonomy["assembly"]), None)


@cache
def _highest(*sources: str) -> str:
    return next((each for each in _SOURCES if each in sources), "text")


def _contradiction(axis: str, column: Label, text: Reading) -> str | None:
    said = text.labels[axis]
    opening = f"the {axis} column says {column.code} ({column.words}), but the text"
    if axis == "component" and text.calls_healthy(column.code):
        return f"{opening} calls that part healthy"
    # A column may well name a symptom or a nearer cause that the text has too.
    if said.confidence >= SURE and column.code != said.code and not text.supports(column.code):
        return f"{opening} says {said.code} ({said.words})"
    return None
