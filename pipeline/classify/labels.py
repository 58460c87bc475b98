"""One act's labels from its own columns and its text, and all that follows from them."""

from dataclasses import dataclass
from functools import lru_cache

from pipeline.classify.reading import Label, Reader, Reading
from pipeline.classify.taxonomy import STATED_AXES, UNKNOWN, Taxonomy, codes_by_name, name_key
from pipeline.workspace import Workspace

MAIN_AXES = ("component", "mode", "cause")
# The highest first.
SOURCES = ("review", "column", "text", "model")
_COLUMN_CONFIDENCE = 0.95
# A default onset is less sure than the cause that it is taken from.
_DEFAULT_ONSET_SHARE = 0.8
# A text that is less sure than this contradicts nothing.
_SURE = 0.6

ROW_COLUMNS = (
    *STATED_AXES,
    *(f"{axis}_confidence" for axis in STATED_AXES),
    *("assembly", "branch", "category", "cause_group", "origin"),
    *("label_source", "confidence", "evidence", "contradiction"),
    *("failure_order", "is_intermittent"),
)


@dataclass(frozen=True, slots=True)
class ActLabels:
    by_axis: dict[str, Label]
    from_text: dict[str, Label]
    # The source of the act's assembly, order of failure and intermittence.
    reading: Reading
    contradictions: dict[str, str]

    def with_labels(self, labels: dict[str, Label]) -> "ActLabels":
        """An engineer's decision also settles a contradiction on its axis."""
        unsettled = {axis: text for axis, text in self.contradictions.items() if axis not in labels}
        return ActLabels(self.by_axis | labels, self.from_text, self.reading, unsettled)


class Labeller:
    def __init__(self, workspace: Workspace | None = None) -> None:
        self._reader = Reader(workspace)
        self.taxonomy = self._reader.taxonomy
        self._codes = codes_by_name(self.taxonomy)
        self._column_label = lru_cache(20_000)(self._read_column)

    def label(self, description: str, columns: dict[str, str] | None = None) -> ActLabels:
        """`columns` holds the cells of the act's own that are not blank, by axis."""
        text = self._reader.read(description)
        if not columns:
            return ActLabels(text.labels, text.labels, text, {})
        own = {axis: self._column_label(axis, cell) for axis, cell in columns.items()}
        own = {axis: label for axis, label in own.items() if label.code != UNKNOWN}
        # A column may say more than its heading asks: `Cause: motor burnt, hole in tubing`.
        wordings = [cell for axis, cell in columns.items() if cell not in self.taxonomy[axis]]
        whole = self._reader.read("\n".join([*wordings, description])) if wordings else text
        filled = {
            axis: label._replace(source="column")
            for axis, label in whole.labels.items()
            if label.code not in (UNKNOWN, text.labels[axis].code)
        }
        contradictions = {
            axis: contradiction
            for axis, label in own.items()
            if (contradiction := _contradiction(axis, label, text))
        }
        return ActLabels(text.labels | filled | own, text.labels, whole, contradictions)

    def _read_column(self, axis: str, cell: str) -> Label:
        code = self._codes[axis].get(name_key(cell))
        if code is None:
            reading = self._reader.read(cell)
            code = reading.labels[axis].code
            if axis == "component" and code == UNKNOWN:
                code = reading.named_component
        return Label(code, _COLUMN_CONFIDENCE, cell, "column")


def _contradiction(axis: str, column: Label, text: Reading) -> str | None:
    said = text.labels[axis]
    opening = f"the {axis} column says {column.code} ({column.words}), but the text"
    if axis == "component" and column.code in text.healthy:
        return f"{opening} calls that part healthy"
    # A column may well name a symptom or a nearer cause that the text has too.
    if said.confidence >= _SURE and column.code not in (said.code, *text.supported):
        return f"{opening} says {said.code} ({said.words})"
    return None


def as_row(act: ActLabels, taxonomy: Taxonomy) -> tuple[object, ...]:
    """The values of ROW_COLUMNS."""
    component, mode, cause, onset = labels = [act.by_axis[axis] for axis in STATED_AXES]
    sources = {label.source for label in labels}
    evidence = "; ".join(
        [f"{axis}: {label.words}" for axis, label in act.by_axis.items() if label.words]
    )
    implied = taxonomy["cause"][cause.code].cells
    if onset.code == UNKNOWN and onset.source != "review":
        onset = Label(implied["onset"], round(cause.confidence * _DEFAULT_ONSET_SHARE, 2))
    return (
        *(component.code, mode.code, cause.code, onset.code),
        *(component.confidence, mode.confidence, cause.confidence, onset.confidence),
        act.reading.assembly if component.code == "motor" else None,
        taxonomy["mode"][mode.code]["branch"],
        *(implied["category"], implied["cause_group"], implied["origin"]),
        min(sources - {""}, key=SOURCES.index, default="text"),
        round((component.confidence + mode.confidence + cause.confidence) / 3, 2),
        evidence,
        "; ".join(act.contradictions.values()) or None,
        act.reading.failure_order,
        act.reading.is_intermittent,
    )
