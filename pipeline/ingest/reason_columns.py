"""Finding a column of stop reasons or outcomes by its words, under any header."""

import numpy as np

from pipeline.ingest import columns, contents
from pipeline.ingest.columns import STOPS
from pipeline.ingest.conventions import Column
from pipeline.ingest.reader import Reader
from pipeline.ingest.roles import Roles
from pipeline.ingest.spelling import words
from pipeline.ingest.stop_reasons import StopReasons


def find_reasons(roles: Roles, reader: Reader) -> None:
    reasons = reader.reasons
    if roles.has("cause") and _holds_stop_reasons(roles.named["cause"], reasons):
        roles.named.setdefault("stop_reason", roles.named["cause"])
    others = [*roles.unnamed, *(roles.named[n] for n in ("remark", "job_type") if roles.has(n))]
    for column in others:
        if roles.has("status"):
            break
        texts = reader.vocabulary.without_blanks(column.texts)
        kinds, states = contents.shares(texts, reasons.kind), contents.shares(texts, reader.state)
        known, has_both = 1 - states[None], kinds["planned"] or states["pulled"]
        if not kinds["failure"] or not _is_of_stopped_units(column, roles, reader):
            continue
        if (
            not roles.has(*columns.OUTCOMES)
            and known >= 0.7
            and (has_both or kinds["failure"] > 0.5)
        ):
            roles.claim(column, "status" if states["pulled"] > kinds["planned"] else "stop_reason")
        elif known >= 0.9 and has_both:
            roles.claim(column, "status")


def _holds_stop_reasons(causes: Column, reasons: StopReasons) -> bool:
    """With planned pulls among them, a wording that is not known need not be a failure."""
    plans = contents.share(causes.texts, reasons.begins_a_plan)
    brief = contents.share(causes.texts, reasons.states_a_plan)
    is_bare = len(words(causes.header)) == 1
    return plans - brief >= 0.05 or (brief > 0 and (is_bare or plans > brief))


def _is_of_stopped_units(column: Column, roles: Roles, reader: Reader) -> bool:
    """Why a unit was run in reads like a reason too, but running units have it as well."""
    stops = [contents.moments(roles.named[name].texts) for name in STOPS if roles.has(name)]
    is_open = np.isnat(stops).all(axis=0) if stops else np.zeros(0, bool)
    if not is_open.any():
        return True
    told = column.texts[: contents.SAMPLE].filter(is_open).fill_null("")
    return contents.share(told, reader.reasons.kind) < 0.5
