"""Whether a stop's reason tells of a failure or of a planned pull."""

import re
from collections.abc import Mapping
from copy import copy

from pipeline.common.code_lists import CodeLists
from pipeline.ingest.names import name_key
from pipeline.ingest.phrases import Phrases
from pipeline.ingest.questions import Answer, question_key

_KINDS = ("failure", "planned")
# `Клин после ГРП` and `после ГРП клин` both tell of the seizure.
_EARLIER_EVENT = re.compile(r"\b(?:после|after|following|después de|tras)\s+\w+", re.IGNORECASE)
_MOST_WORDS_OF_A_PLAN = 2


def reason_key(reason: str) -> str:
    """An answer about a reason holds in every file."""
    return question_key("reason", reason)


class StopReasons:
    def __init__(self, code_lists: CodeLists, own: Mapping[str, str]) -> None:
        self._own = {name_key(reason.strip()): kind for reason, kind in own.items()}
        self._answers: Mapping[str, Answer] = {}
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
        if answer := self._answers.get(reason_key(reason)):
            return answer.choice if answer.choice in _KINDS else None
        reason = _EARLIER_EVENT.sub("", reason)
        found = [
            (span[0], -span[1], kind)
            for kind, phrases in self._phrases.items()
            if (span := phrases.span_in(reason))
        ]
        return min(found)[2] if found else None

    def begins_a_plan(self, text: str) -> bool:
        return self._phrases["planned"].begin(text) and not self._phrases["failure"].occur_in(text)

    def states_a_plan(self, text: str) -> bool:
        """For a cause or a description: `ГТМ` alone is a plan, and a story about one is not."""
        if own := self._own.get(name_key(text)):
            return own == "planned"
        length = sum(len(word) > 2 for word in text.split())
        return length <= _MOST_WORDS_OF_A_PLAN and self.begins_a_plan(text)

    def tells_of_failure(self, text: str) -> bool:
        return self._phrases["failure"].occur_in(text)

    def with_answers(self, answers: Mapping[str, Answer]) -> "StopReasons":
        answered = copy(self)
        answered._answers = answers
        return answered
