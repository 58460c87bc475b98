"""What an act's own columns state, as labels."""

from collections.abc import Mapping
from functools import lru_cache

from pipeline.classify.reading import NO_LABEL, Label, Reader
from pipeline.classify.taxonomy import UNKNOWN, codes_by_name, name_key
from pipeline.classify.wording import wording

_BY_NAME = 0.99
_BY_MENTION = 0.97


class StatedValues:
    def __init__(self, reader: Reader) -> None:
        self._codes = codes_by_name(reader.taxonomy)
        self._lexicon = reader.lexicon
        self.says_not_known = lru_cache(20_000)(self._says_not_known)
        self.read = lru_cache(20_000)(reader.read)

    def labels(self, cells: Mapping[str, str]) -> dict[str, Label]:
        """By axis, for the cells that give a label on their own axis."""
        part = " ".join(filter(None, (cells.get("component"), cells.get("further_text"))))
        labels = {
            axis: self.label(axis, cell) for axis, cell in cells.items() if axis in self._codes
        }
        if part and not labels.get("component", NO_LABEL).source:
            labels["component"] = self.label("component", part)
        # `Слом` and `Пробой` are modes only beside the part that they are said of.
        if part and "mode" in cells and labels["mode"].confidence < _BY_NAME:
            mode = self.label("mode", f"{part}: {cells['mode']}")
            labels["mode"] = mode if mode.source else labels["mode"]
        return {axis: label for axis, label in labels.items() if label.source}

    def label(self, axis: str, cell: str) -> Label:
        if code := self._codes[axis].get(name_key(cell)):
            return NO_LABEL if code == UNKNOWN else Label(code, _BY_NAME, cell, "column")
        reading = self.read(cell)
        code, confidence, *_ = reading.labels[axis]
        if axis == "component":
            code, confidence = reading.named_component if code == UNKNOWN else code, _BY_MENTION
        return NO_LABEL if code == UNKNOWN else Label(code, confidence, cell, "column")

    def _says_not_known(self, cell: str) -> bool:
        """`Не установлена` must not be read as a part that was not fitted."""
        if any(codes.get(name_key(cell)) == UNKNOWN for codes in self._codes.values()):
            return True
        readings = (self.read(f"{word} {cell}") for word in ("причина", "cause"))
        return any([finding.sign for finding in each.findings] == [UNKNOWN] for each in readings)

    def is_understood(self, axis: str, cell: str) -> bool:
        """Of a cell that gives no label on its axis: it says something else, or `not known`."""
        if self.says_not_known(cell) or any(
            name_key(cell) in each for each in self._codes.values()
        ):
            return True
        reading = self.read(cell)
        if reading.labels["mode"].source or reading.labels["cause"].source:
            return True
        # A column of modes often holds the kind of damage, such as `Засорение`.
        return not wording(cell, self._lexicon).unknown and any(
            any(finding.part) or (axis == "mode" and finding.kind == "damage")
            for finding in reading.findings
        )
