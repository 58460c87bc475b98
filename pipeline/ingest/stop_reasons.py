"""Whether a stop's reason tells of a failure or of a planned pull."""

import re
from collections.abc import Mapping

from pipeline.common.code_lists import CodeLists
from pipeline.ingest.names import name_key
from pipeline.ingest.vocabulary import Phrases

_KINDS = ("failure", "planned")
# `Клин после ГРП` and `после ГРП клин` both tell of the seizure.
_EARLIER_EVENT = re.compile(r"\b(?:после|after|following)\s+\w+", re.IGNORECASE)
_MOST_WORDS_OF_A_PLAN = 2


class StopReasons:
    def __init__(self, code_lists: CodeLists, own: Mapping[str, str]) -> None:
        self._own = {name_key(reason.strip()): kind for reason, kind in own.items()}
        listed: dict[str, list[str]] = {kind: [] for kind in _KINDS}
        for line in code_lists.read("stop_reasons.csv", ("kind", "wordings")):
            listed[line.choice("kind", _KINDS)] += line["wordings"].split("|")
        self._phrases = {kind: Phrases(wordings) for kind, wordings in listed.items()}

    @property
    def kind_of_a_blank(self) -> str | None:
        return self._own.get("")

    def kind(self, reason: str) -> str | None:
        if own := self._own.get(name_key(reason)):
            return own
        reason = _EARLIER_EVENT.sub("", reason)
        found = [
            (span[0], -span[1], kind)
            for kind, phrases in self._phrases.items()
            if (span := phrases.span_in(reason))
        ]
        return min(found)[2] if found else None

    def states_a_plan(self, text: str) -> bool:
        """For a cause or a description: `ГТМ` alone is a plan, and a story about one is not."""
        if own := self._own.get(name_key(text)):
            return own == "planned"
        is_short = len(text.split()) <= _MOST_WORDS_OF_A_PLAN
        return (
            is_short
            and self._phrases["planned"].begin(text)
            and not self._phrases["failure"].occur_in(text)
        )
