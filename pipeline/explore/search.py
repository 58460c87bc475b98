"""Finding a well, a serial number, or words in the acts."""

import re

from starlette.datastructures import QueryParams

from pipeline.explore.choice import BadParameterError
from pipeline.explore.page import Page
from pipeline.explore.queries import query
from pipeline.explore.site import Site
from pipeline.explore.tables import Table
from pipeline.ingest.names import tidy_number
from pipeline.report.context import ReportContext

_LONGEST, _MOST_WORDS = 100, 8


def search(site: Site, report: ReportContext, given: QueryParams) -> Page:
    text = " ".join(given.get("q", "").split())
    words = text.split()
    if len(text) > _LONGEST or len(words) > _MOST_WORDS or not text.isprintable():
        raise BadParameterError("too_many", "q")
    values = {"text": text, "phrase": _pattern(text), "number": _pattern(tidy_number(text) or text)}
    values |= {f"word_{number}": _pattern(word) for number, word in enumerate(words)}
    tests = (f"regexp_matches(words, $word_{number})" for number in range(len(words)))
    acts = query("found_acts", values, {"every_word": "\n    and ".join(tests)})
    tables = {
        "found_wells": Table(query("found_wells", values), rows_a_page=20),
        "found_runs": Table(query("found_runs", values), rows_a_page=20),
        "found_acts": Table(acts, rows_a_page=20, hidden=("started_at", "stopped_at")),
    }
    return Page("search.html", tables if words else {}, lambda _: {"text": text})


def _pattern(text: str) -> str:
    """The text itself, in any case, and with ё or е."""
    escaped = re.sub(r"[\\^$.|?*+()\[\]{}]", r"\\\g<0>", text)
    return "(?i)" + re.sub("[еёЕЁ]", "[её]", escaped)
