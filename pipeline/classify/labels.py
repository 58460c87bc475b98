"""One act's labels from an engineer's decision, its own columns and its text."""

from collections.abc import Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from pipeline.classify.reading import Label, Reader, Reading
from pipeline.classify.taxonomy import UNKNOWN, codes_by_name, name_key
from pipeline.common.code_lists import CodeLists

# The highest first.
_SOURCES = ("review", "column", "text", "model")
_COLUMN_CONFIDENCE = 0.95
# A default onset is less sure than the cause that it is taken from.
_DEFAULT_ONSET_SHARE = 0.8
# A text that is less sure than this contradicts nothing.
_SURE = 0.6


class Act(NamedTuple):
    description: str
    # By axis: the act's own cells that are not blank, and the labels that overrule all others.
    columns: Mapping[str, str] = {}
    decided: Mapping[str, Label] = {}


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
    component_source: str
    mode_source: str
    cause_source: str
    component_by_text: str
    mode_by_text: str
    cause_by_text: str


class Labeller:
    def __init__(self, code_lists: CodeLists) -> None:
        self._reader = Reader(code_lists)
        self._taxonomy = self._reader.taxonomy
        self._codes = codes_by_name(self._taxonomy)
        self._column_label = lru_cache(20_000)(self._read_column)

    def label(self, act: Act) -> ActLabels:
        text = self._reader.read(act.description)
        if not act.columns:
            return self._with_implied({**text.labels, **act.decided}, text, text, [])
        own = {axis: self._column_label(axis, cell) for axis, cell in act.columns.items()}
        own = {axis: label for axis, label in own.items() if label.code != UNKNOWN}
        # A column may say more than its heading asks: `Cause: motor burnt, hole in tubing`.
        wordings = [cell for axis, cell in act.columns.items() if cell not in self._taxonomy[axis]]
        whole = self._reader.read("\n".join([*wordings, act.description])) if wordings else text
        filled = {
            axis: label._replace(source="column")
            for axis, label in whole.labels.items()
            if label.code not in (UNKNOWN, text.labels[axis].code)
        }
        # An engineer's decision settles a contradiction on its axis.
        contradictions = [
            contradiction
            for axis, label in own.items()
            if axis not in act.decided and (contradiction := _contradiction(axis, label, text))
        ]
        labels = {**text.labels, **filled, **own, **act.decided}
        return self._with_implied(labels, text, whole, contradictions)

    def _read_column(self, axis: str, cell: str) -> Label:
        code = self._codes[axis].get(name_key(cell))
        if code is None:
            reading = self._reader.read(cell)
            code = reading.labels[axis].code
            if axis == "component" and code == UNKNOWN:
                code = reading.named_component
        return Label(code, _COLUMN_CONFIDENCE, cell, "column")

    def _with_implied(
        self, labels: dict[str, Label], text: Reading, whole: Reading, contradictions: list[str]
    ) -> ActLabels:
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
    if said.confidence >= _SURE and column.code != said.code and not text.supports(column.code):
        return f"{opening} says {said.code} ({said.words})"
    return None
