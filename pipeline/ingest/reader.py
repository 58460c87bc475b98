"""Everything that the reading of one file goes by."""

from dataclasses import dataclass, field

from pipeline.ingest.questions import FileQuestions
from pipeline.ingest.stop_reasons import StopReasons
from pipeline.ingest.vocabulary import Vocabulary
from pipeline.settings.reading import ReadingSettings

_STATE_WORDS = {
    "installed": ("installed",),
    "running": ("running", "started", "cyclic"),
    "idle": ("idle",),
    "pulled": ("pulled",),
    "stopped": ("stopped",),
}


@dataclass(frozen=True)
class Reader:
    vocabulary: Vocabulary
    reasons: StopReasons
    settings: ReadingSettings
    file_name: str = ""
    questions: FileQuestions = field(default_factory=FileQuestions)
    # Acts that give the run's length are the only record of their runs.
    runs_from_acts: bool = False

    def state(self, text: str) -> str | None:
        """What a status or an event says: a key of `_STATE_WORDS`, `failure` or `planned`."""
        words, bare = self.vocabulary.words, self.vocabulary.without_fillers(text)
        found = [
            (span[1], state)
            for state, meanings in _STATE_WORDS.items()
            for meaning in meanings
            if (span := words[meaning].span_in(bare)) and span[0] == 0
        ]
        return max(found)[1] if found else self.reasons.kind(text)
