"""Finding any of a list of wordings in a cell."""

import re
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.ingest.cells import Flags, Texts, as_mask
from pipeline.ingest.spelling import words


class Phrases:
    """A list of wordings, in which * stands for any ending."""

    def __init__(self, phrases: Iterable[str]) -> None:
        self._phrases = [phrase.strip() for phrase in phrases]
        self._has_figures = any(phrase[:1].isdigit() for phrase in self._phrases)

    def span_in(self, text: str) -> tuple[int, int] | None:
        """Where the first and longest of them stands, counted over the text's words alone."""
        found = self._pattern.search(" ".join(words(text)))
        return found.span() if found else None

    def occur_in(self, text: str) -> bool:
        return self.span_in(text) is not None

    def begin(self, text: str) -> bool:
        span = self.span_in(text)
        return span is not None and span[0] == 0

    def begin_each(self, texts: Texts) -> Flags:
        if not len(texts):
            return np.zeros(0, bool)
        found = [text for text in texts.unique().drop_null().to_pylist() if self.begin(text)]
        return as_mask(pc.is_in(texts, pa.array(found, pa.string())))

    def equal(self, texts: Texts) -> Flags:
        """The cells that are one of the wordings and nothing else."""
        # Looking up a text costs far more than measuring it, and most are too long or are figures.
        found = as_mask(pc.less_equal(pc.binary_length(texts), self._longest))
        if found.any():
            short = texts if found.sum() * 2 > len(found) else texts.filter(found)
            least, greatest = (each.as_py() or "0" for each in pc.min_max(short).values())
            if least[0].isdigit() and greatest < ":" and not self._has_figures:
                return np.zeros(len(texts), bool)
            found[slice(None) if short is texts else found] = as_mask(
                pc.is_in(short, self._spellings)
            )
        return found

    @cached_property
    def _longest(self) -> Any:
        return pc.max(pc.binary_length(self._spellings))

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        patterns = (
            re.escape(" ".join(words(phrase))) + (r"\w*" if phrase.endswith("*") else "")
            for phrase in sorted(self._phrases, key=len, reverse=True)
            if words(phrase)
        )
        return re.compile(rf"(?<!\S)(?:{'|'.join(patterns) or '(?!)'})(?!\S)")

    @cached_property
    def _spellings(self) -> Texts:
        cases = (str, str.lower, str.upper, str.capitalize, str.title)
        spellings = {case(each) for each in self._phrases for case in cases}
        with_stops = {f"{each}." for each in spellings if each[-1:].isalpha()}
        return pa.array(spellings | with_stops, pa.string())
