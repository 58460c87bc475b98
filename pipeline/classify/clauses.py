"""A sentence as findings: each sign with the part that it is said of, and how it is said."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from pipeline.classify.lexicon import Lexicon
from pipeline.classify.limits import COMPARING, with_limits_compared
from pipeline.classify.negation import CLAUSE_ENDS, mark_negations, without_history
from pipeline.classify.parts import NO_PART, Assemblies, Part, named_part
from pipeline.classify.terms import CONTEXT_KINDS, PART_KINDS, SIGN_KINDS, Term
from pipeline.classify.words import is_russian, tokens

# The sign of a part that is named with nothing said of it.
MENTION = ""
HUMAN_ERRORS = frozenset({"poor", "defective", "misassembled", "omitted", "instead"})
_LINKS = frozenset({"because", "after", "therefore", "but"})
_TENSES = frozenset({"earlier", "now", "advice"})
_FIGURES_ALONE = frozenset({"zero", "few", "number", "comma"})
_AND_DISTANCE = 6
_OBJECT_WINDOW = 5
_OF_OR_IN = frozenset({" в", " во", " у", " на", " of", " of the", " in", " in the", " on the"})


@dataclass(slots=True)
class Finding:
    kind: str
    sign: str
    part: Part
    negated: bool
    # The cues that qualify it, such as `because`, `minor` or `maybe`.
    cues: frozenset[str]
    words: str


@dataclass(slots=True, eq=False)
class Sentence:
    findings: list[Finding]
    # The words that found no partner, such as a `flow` of which nothing readable is said.
    lone_words: list[str]
    returns_to_present: bool
    ends_in_past: bool


@dataclass(slots=True)
class _Subject:
    """A run of words that names one part, such as `вал верхней секции насоса`."""

    part: Part
    # Its component is named, and not merely the usual owner of its detail.
    is_owned: bool
    is_place: bool
    start: int
    end: int
    signs: tuple[Term, ...] = ()


def read_sentence(lexicon: Lexicon, sentence: str) -> Sentence | None:
    """Null for a sentence of figures alone, such as a well's number and its run life."""
    words = tokens(sentence)
    # `НА` is a diffuser, except where every word is in capitals.
    read = [" на" if word == " НА" else word for word in words] if sentence.isupper() else words
    terms = lexicon.phrases(read)
    codes = {term.code for term in terms}
    if codes <= _FIGURES_ALONE:
        return None
    if not codes.isdisjoint(COMPARING):
        terms = with_limits_compared(terms, words)
    terms, lone_words = lexicon.with_pairs(terms)
    tenses = []
    if not codes.isdisjoint(_TENSES):
        tenses = [term.code for term in terms if term.code in ("earlier", "now")]
        terms = without_history(terms)
    mark_negations(terms, words)
    findings: list[Finding] = []
    link = ""
    for clause in _clauses(terms):
        signs, contexts, cue_codes, has_part = [], [], [], False
        for term in clause:
            if term.kind in PART_KINDS:
                has_part = True
            elif term.kind in SIGN_KINDS:
                signs.append(term)
            elif term.kind in CONTEXT_KINDS:
                contexts.append(term)
            else:
                cue_codes.append(term.code)
                if term.code == "intermittent":
                    signs.append(term)
        link = _link(link, clause[0].code, cue_codes, has_part)
        cues = _cue_set(link, *cue_codes)
        subjects = _subjects(clause, words, lexicon.assemblies) if has_part else []
        findings += _findings(clause, subjects, signs, cues, words)
        for term in contexts:
            if relevance := _relevance(term, clause, terms):
                quoted = _quote(words, clause[0].start, clause[-1].end)
                its_cues = cues | {relevance}
                findings.append(Finding("context", term.code, NO_PART, False, its_cues, quoted))
    return Sentence(findings, lone_words, tenses[:1] == ["now"], tenses[-1:] == ["earlier"])


def _link(last: str, opening: str, cue_codes: list[str], has_part: bool) -> str:
    """The causal cue that governs a clause. Most carry on until another part is named."""
    if opening in _LINKS:
        return opening
    if "actually" in cue_codes:
        return "actually"
    return "" if has_part and last not in ("therefore", "actually") else last


def _relevance(context: Term, clause: list[Term], sentence: list[Term]) -> str | None:
    """How closely a time, place or person (`during make-up`) is tied to what went wrong."""
    absent = {term.code for term in clause if term.negated}
    present = {term.code for term in clause if not term.negated}
    if absent & {"fault", "blamed", *HUMAN_ERRORS}:
        return None
    if present & HUMAN_ERRORS:
        return "human_error"
    # The party that is blamed is not yet the cause.
    if "blamed" in present:
        return "nearby"
    if context.kind == "background" or present & {"handled", "noticed", "replaced"}:
        return "distant"
    if any(term.kind == "damage" and not term.negated for term in clause):
        return "harm"
    tells_more = any(
        term.kind in PART_KINDS
        or term.code in ("not", "no")
        or (term.kind in SIGN_KINDS and not term.negated)
        for term in sentence
    )
    return "nearby" if tells_more and not absent else "distant"


@lru_cache(10_000)
def _cue_set(*codes: str) -> frozenset[str]:
    """One set for each mix of cues, so that it is hashed only once."""
    return frozenset(codes)


def _clauses(terms: list[Term]) -> list[list[Term]]:
    clauses: list[list[Term]] = []
    clause: list[Term] = []
    for term in terms:
        # `The shaft then broke` is one clause.
        if not clause or (
            term.code in CLAUSE_ENDS and not (term.code == "therefore" and _only_parts(clause))
        ):
            clause = []
            clauses.append(clause)
        clause.append(term)
    return _with_lists_joined(clauses) if len(clauses) > 1 else clauses


def _with_lists_joined(clauses: list[list[Term]]) -> list[list[Term]]:
    """The commas of `ГС, ГЗ, ПЭД - норма` and `износ ЭЦН, ГС` do not end a clause."""
    for at in range(len(clauses) - 1, 0, -1):
        before, clause = clauses[at - 1], clauses[at]
        between_parts = (
            clause[0].code == "comma"
            and len(clause) > 1
            and clause[1].kind in PART_KINDS
            and before[-1].kind in PART_KINDS
            and clause[0].start == before[-1].end
        )
        if between_parts and (_only_parts(before) or _only_parts(clause)):
            clause[0].code = "and"
            before += clauses.pop(at)
    return clauses


def _only_parts(clause: list[Term]) -> bool:
    named = [term for term in clause if term.code not in ("comma", "and")]
    return bool(named) and all(term.kind in PART_KINDS for term in named)


def _findings(
    clause: list[Term],
    subjects: list[_Subject],
    signs: list[Term],
    cues: frozenset[str],
    words: list[str],
) -> list[Finding]:
    if not signs and not subjects:
        is_ranked = "primary" in cues or "secondary" in cues
        return [Finding("cue", MENTION, NO_PART, False, cues, "")] if is_ranked else []
    found = []
    conjunctions = [term.start for term in clause if term.code == "and"] if "and" in cues else []
    for sign in signs:
        if not subjects or sign.kind in ("onset", "cue"):
            quoted = _quote(words, sign.start, sign.end)
            found.append(Finding(sign.kind, sign.code, NO_PART, sign.negated, cues, quoted))
        else:
            _subject_of(sign, subjects, signs, conjunctions, words).signs += (sign,)
    if conjunctions and len(subjects) > 1:
        _share_signs(subjects, conjunctions)
    for subject in subjects:
        part, start, end = subject.part, subject.start, subject.end
        its_cues = cues if subject.is_owned else cues | {"place" if subject.is_place else "unowned"}
        if not subject.signs:
            quoted = _quote(words, start, end)
            found.append(Finding("mention", MENTION, part, False, its_cues, quoted))
        for sign in subject.signs:
            quoted = _quote(words, min(sign.start, start), max(sign.end, end))
            found.append(Finding(sign.kind, sign.code, part, sign.negated, its_cues, quoted))
    return found


def _quote(words: list[str], start: int, end: int) -> str:
    return "".join(words[start:end]).lstrip(" \t\r,(.:-–—=\"«»'+/*")


def _subjects(clause: list[Term], words: list[str], assemblies: Assemblies) -> list[_Subject]:
    """The parts that a clause is about, without mere locations such as `above the pump`."""
    subjects: list[_Subject] = []
    location_end, is_between, needs_owner = -1, False, False
    for term in clause:
        if term.code == "beyond" or (is_between and term.code == "and"):
            location_end, is_between = term.end + 2, False
            needs_owner = needs_owner and term.code == "and"
        elif term.code == "between" and subjects:
            location_end, is_between = term.end + 2, True
            needs_owner = not subjects[-1].part.component
        elif term.kind in PART_KINDS:
            if term.start <= location_end:
                location_end = term.end
                if needs_owner and (owner := named_part(term.kind, term.code).component):
                    # `The coupling between the separator and the pump` is counted to the first.
                    subjects[-1].part = Part(owner, subjects[-1].part.detail)
                    needs_owner = term.kind != "component"
                continue
            kind, part = term.kind, named_part(term.kind, term.code)
            subject = _Subject(part, kind == "component", kind == "place", term.start, term.end)
            if not (subjects and _merge(subjects[-1], subject, words)):
                subjects.append(subject)
    if len(subjects) > 1:
        _find_owners(subjects, assemblies)
    return subjects


def _merge(first: _Subject, second: _Subject, words: list[str]) -> bool:
    """Make one subject of two that stand together: `pump shaft`, `подшипник ротора ПЭД`."""
    if second.start > first.end:
        if not _is_part_of(first, second, words):
            return False
        head, other = first, second
    elif words[second.start][0] in "+/&":
        return False
    else:
        # The head of a noun phrase comes first in Russian and last in English.
        head, other = (first, second) if is_russian(words[first.start]) else (second, first)
    if head.is_place and head.part.detail != "unit":
        part = head.part
    elif head.is_place or other.is_place:
        part = other.part if head.is_place else head.part
    elif head.is_owned:
        component, detail = head.part
        if detail in ("", "transformer") and other.part.component in (component, ""):
            detail = other.part.detail or detail
        part = Part(component, detail)
    else:
        part = _owned_by(head.part, other.part)
    first.part, first.end = part, second.end
    first.is_owned = first.is_owned or second.is_owned
    first.is_place = first.is_place and second.is_place
    return True


def _is_part_of(first: _Subject, second: _Subject, words: list[str]) -> bool:
    """`Вал в насосе`, `the winding of the motor`."""
    if first.is_place or not second.is_owned or second.start - first.end > 2:
        return False
    if first.is_owned and (first.part.component != second.part.component or second.part.detail):
        return False
    return "".join(words[first.end : second.start]).lower() in _OF_OR_IN


def _owned_by(detail: Part, owner: Part) -> Part:
    # The bearing of a rotor, or the insulation of a winding, fails as that assembly.
    is_generic = owner.detail in ("", "section", "stage", "seal", "conductor")
    keeps_own = is_generic or detail.detail in ("shaft", "housing")
    return Part(owner.component or detail.component, detail.detail if keeps_own else owner.detail)


def _find_owners(subjects: list[_Subject], assemblies: Assemblies) -> None:
    """`The shaft in the protector`: a detail belongs to the nearest component of its clause."""
    for subject in subjects:
        if subject.is_owned or subject.is_place:
            continue
        owners = [each for each in subjects if each.is_owned]
        if owners := [each for each in owners if assemblies.can_hold(each.part, subject.part)]:
            nearest = min(owners, key=lambda owner: abs(owner.start - subject.start))
            subject.part = Part(nearest.part.component, subject.part.detail)
            subject.is_owned = True


def _has_object(sign: Term, words: list[str]) -> bool:
    """`A surge on the feeder punctured the winding`: the harm is done to the part that follows."""
    following = words[sign.end : sign.end + 1]
    return sign.kind in ("damage", "mode") and following in ([" the"], [" its"], [" THE"])


def _subject_of(
    sign: Term,
    subjects: list[_Subject],
    signs: list[Term],
    conjunctions: list[int],
    words: list[str],
) -> _Subject:
    if len(subjects) == 1:
        return subjects[0]
    before = after = None
    for subject in subjects:
        if subject.end > sign.start:
            after = subject
            break
        before = subject
    if before is None or after is None:
        return before or subjects[0]
    back, forth = sign.start - before.end, after.start - sign.end
    # In `Rкаб 0` the part stands inside the pair.
    if forth < 0 or (forth <= _OBJECT_WINDOW and _has_object(sign, words)):
        return after
    if conjunctions:
        back += _AND_DISTANCE * any(before.end <= at < sign.start for at in conjunctions)
        forth += _AND_DISTANCE * any(sign.end <= at < after.start for at in conjunctions)
    if after.is_place and not before.signs and back == 0:
        return before
    if forth == 0:
        # `ПЭД R=0 кабель норма`: the next part has a sign of its own.
        has_own_sign = signs[-1].start >= after.end and not before.signs and back == 0
        return before if has_own_sign else after
    awaits_sign = not before.signs and back < _AND_DISTANCE
    return before if awaits_sign or back < forth else after


def _share_signs(subjects: list[_Subject], conjunctions: list[int]) -> None:
    """In `motor and protector OK`, what is said of one is said of the other."""
    neighbours = [
        (first, second)
        for first, second in pairwise(subjects)
        if second.start - first.end <= 3
        and any(first.end <= at < second.start for at in conjunctions)
    ]
    for first, second in reversed(neighbours):
        first.signs = first.signs or second.signs
    for first, second in neighbours:
        second.signs = second.signs or first.signs
