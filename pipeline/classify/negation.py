"""Negation: which signs a sentence says are absent, and which belong to another run."""

import re

from pipeline.classify.terms import PART_KINDS, SIGN_KINDS, Term

CLAUSE_ENDS = frozenset(
    {"comma", "open", "close", "but", "despite", "because", "after", "therefore"}
)
# How many other words may stand between a negation and the sign after it.
_WINDOW = {"not": 1, "no": 2, "none": 3, "dismissed": 3, "refuted": 7}
# These negate the sign before them, if there is one: `износа нет`.
_POSTPOSED = ("none", "dismissed")
_MEASURED_SIGNS = ("loose", "vibration", "well_geometry")
_WINDOW_BACK = 6
_WINDOW_IN_LIST = 2
# `Соли`, `примеси` and `отложения` are used in the plural, so these forms are no genitives.
_GENITIVE = re.compile(r"(?:[аяиы]|ей|ов|ий|[А-Я]{2})$(?<![Сс]оли)(?<!меси)(?<!ложения)")


def without_history(terms: list[Term]) -> list[Term]:
    """Leave out accounts of earlier pulls, and advice for the next run."""
    kept: list[Term] = []
    # While terms are being skipped: the cues that end the skipping.
    resume: tuple[str, ...] = ()
    in_brackets = False
    for term in terms:
        if resume and (in_brackets or term.code not in resume):
            # Brackets within the skipped text are skipped whole.
            in_brackets = term.code == "open" or (in_brackets and term.code != "close")
            continue
        resume = ()
        if term.code == "advice":
            resume = ("now", "close")
        elif term.code == "earlier":
            clause = []
            while kept and kept[-1].code not in CLAUSE_ENDS:
                clause.append(kept.pop())
            # `Seized on the previous run` ends with its clause; `Previously: …` runs on.
            runs_on = not any(each.kind in SIGN_KINDS for each in clause)
            resume = ("now", "close", "but") if runs_on else ("now", *CLAUSE_ENDS)
        else:
            kept.append(term)
    return kept


def mark_negations(terms: list[Term], words: list[str]) -> None:
    """Mark the signs that are said to be absent. `Not healthy` is a sign that is present."""
    negations = []
    for at, term in enumerate(terms):
        if term.kind == "healthy":
            term.negated = True
            if at and term.code == "fault":
                _negate_normal_readings(terms, at)
        elif term.code in _WINDOW and term.kind == "cue" and not _means_until(term, words):
            negations.append(at)
    for at in negations:
        _negate(terms, at, words)
    for term in terms:
        if term.members and (term.members[0].negated or term.members[1].negated):
            term.negated = True


def _negate_normal_readings(terms: list[Term], at: int) -> None:
    """`Vibration normal` and `shaft play within limits` negate one sign, not all of them."""
    normal, before = terms[at], terms[at - 1]
    if before.kind == "cause" and normal.start - before.end <= 1:
        before.negated, normal.kind, normal.code = True, "cause", before.code
    if normal.end - normal.start > 1:
        for term in reversed(terms[:at]):
            if term.code in CLAUSE_ENDS:
                break
            term.negated = term.negated or term.code in _MEASURED_SIGNS


def _negate(terms: list[Term], at: int, words: list[str]) -> None:
    cue, signs = terms[at], []
    if cue.code in _POSTPOSED:
        signs = _negated_signs(cue, _said_before(terms, at), _WINDOW_BACK, words)
    if not signs and _closes_statement(terms, at, words):
        return
    signs = signs or _negated_signs(cue, terms[at + 1 :], _WINDOW[cue.code], words)
    if not signs and cue.code == "dismissed":
        signs = _dismissed_causes(terms, at)
    for sign in signs:
        sign.negated = sign.kind != "healthy"
    if not signs and cue.code in _POSTPOSED:
        # `The tubing was ruled out`
        cue.kind, cue.code, cue.negated = "healthy", "fault", True


def _means_until(cue: Term, words: list[str]) -> bool:
    """The `не` of `работал, пока вал не сломался` negates nothing."""
    return cue.code == "not" and " пока" in words[max(cue.start - 4, 1) : cue.start]


def _said_before(terms: list[Term], at: int) -> list[Term]:
    """Nearest first, past the end of an aside: `Следов, говорящих о перегреве, не выявлено`."""
    before = terms[:at][::-1]
    ends_aside = (
        at == len(terms) - 1
        and sum(term.code == "comma" for term in before) > 1
        and before[0].code == "comma"
        and before[0].end == terms[at].start < terms[at].end - 1
    )
    return before[1:] if ends_aside else before


def _dismissed_causes(terms: list[Term], at: int) -> list[Term]:
    """`Scale was present, but played no part`: a dismissal with no subject takes the last one."""
    start = next((each for each in range(at, -1, -1) if terms[each].code in CLAUSE_ENDS), 0)
    opening = terms[start]
    if opening.code != "but" and opening.end != terms[at].start:
        return []
    if any(term.kind in PART_KINDS for term in terms[start:at]):
        return []
    causes: list[Term] = []
    has_signs = False
    for term in reversed(terms[:start]):
        if has_signs and term.code in CLAUSE_ENDS:
            break
        has_signs = has_signs or term.kind in SIGN_KINDS
        if term.kind == "cause" or term.code == "deposit":
            causes.append(term)
    return causes


def _closes_statement(terms: list[Term], at: int, words: list[str]) -> bool:
    """In `Масла в ПЭД нет: не долили`, what follows the colon explains and is not negated."""
    follows_part = (
        terms[at].code == "none" and 0 < at < len(terms) - 1 and terms[at - 1].kind in PART_KINDS
    )
    is_short = terms[at].end - terms[at].start == 1
    return follows_part and is_short and _after_colon(terms[at], terms[at + 1], words)


def _negated_signs(cue: Term, onward: list[Term], window: int, words: list[str]) -> list[Term]:
    """The nearest sign, and those listed with it: `no sand, scale or wax`."""
    signs: list[Term] = []
    last, listed = cue, True
    for at, term in enumerate(onward):
        gap = max(term.start - last.end, last.start - term.end)
        if gap > window or (cue.code not in _POSTPOSED and _after_colon(last, term, words)):
            break
        if term.kind in SIGN_KINDS:
            touches = gap <= 0 and (last.kind in SIGN_KINDS or term.start < last.start)
            if term.kind == "healthy" and (signs or (cue.code == "no" and at)):
                break
            if signs and not (listed or touches):
                break
            signs.append(term)
            # In `will not turn and is full of wax`, the negation belongs to its verb alone.
            if cue.code == "not" and term.kind == "healthy":
                break
            listed, window = False, _WINDOW_IN_LIST
        elif cue.code == "not" and signs and words[term.start].strip().lower() in ("и", "and"):
            # `Was not stopped and burnt`, unlike `was not worn or burnt`.
            break
        elif term.code == "and" or (
            term.code == "comma" and signs and _continues_list(cue, signs, onward[at + 1 :], words)
        ):
            listed = True
        elif term.code in CLAUSE_ENDS or term.code in _WINDOW:
            break
        last = term
    return signs


def _after_colon(before: Term, term: Term, words: list[str]) -> bool:
    return any(word[0] == ":" for word in words[before.end : term.start + 1])


def _continues_list(cue: Term, signs: list[Term], onward: list[Term], words: list[str]) -> bool:
    """Past a comma, a negation covers only bare names of causes and damage."""
    end = next((at for at, term in enumerate(onward) if term.code in CLAUSE_ENDS), len(onward))
    item = onward[:end]
    if cue.code == "not" or not item or item[0].kind not in ("cause", "damage"):
        return False
    if any(term.code in _WINDOW or term.kind == "healthy" for term in item):
        return False
    has_conjunction = any(term.code == "and" for term in item)
    if any(term.kind in PART_KINDS for term in item):
        return has_conjunction and item[1].code == "and" and item[0].start > signs[0].start
    if _after_colon(cue, signs[0], words):
        return True
    name = words[item[0].end - 1]
    if name.isascii():
        return has_conjunction or len(signs) > 1 or any(term.code == "and" for term in onward[:4])
    return bool(_GENITIVE.search(name))
