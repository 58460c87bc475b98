"""A text's labels: its votes weighed against each other."""

from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter, itemgetter
from typing import NamedTuple

from pipeline.classify.clauses import Finding, read_sentence
from pipeline.classify.context import in_context
from pipeline.classify.lexicon import Lexicon
from pipeline.classify.signs import Signs
from pipeline.classify.taxonomy import UNKNOWN, depth, load_taxonomy
from pipeline.classify.votes import BARE_MENTION, CLEARED, Claim, Votes, count_votes
from pipeline.classify.words import sentences, tidy
from pipeline.common.code_lists import CodeLists

# Blame is on the scale of data/signs.csv.
_LEAST_BLAME = 0.7
_PLAIN_BLAME = 3
_BLAME_FOR_WATER = 3.8
_SURFACE_BESIDE_DOWNHOLE = 0.7
_LET_WATER_IN = ("protector", "seal_leak")
# Failures of these are left out of MTBF, so it takes more than a mention to name them.
_OUTSIDE_ESP = ("tubing", "surface")
_ELECTRICAL = ("insulation_drop", "winding_short", "open_circuit")
_MECHANICAL = ("seized", "shaft_break", "parted", "low_flow")
_CANNOT_SHOW = {
    "cable": (*_MECHANICAL, "power_loss"),
    "sensor": (*_MECHANICAL, "power_loss"),
    "pump": (*_ELECTRICAL, "power_loss"),
    "intake": (*_ELECTRICAL, "power_loss"),
    "tubing": (*_ELECTRICAL, "power_loss", "seized", "shaft_break"),
    "surface": (*_ELECTRICAL, *_MECHANICAL),
}
_ASSEMBLY_OF = {"current_lead": "winding", "bearing": "rotor", "shaft": "rotor"}
# What is found on the failed part counts for more, and a cause found on another for less.
_OWN_MODE, _OWN_CAUSE, _OTHERS_CAUSE = 1.3, 1.05, 0.6
# The least weight of a cause; and where it lies on another part, or the act calls it unknown.
_LEAST_CAUSE, _LEAST_OTHERS_CAUSE, _LEAST_DOUBTED_CAUSE = 0.15, 0.3, 0.5
# Every finding after the strongest adds this share of its weight.
_CORROBORATION = 0.12
_CODE, _SCORE = attrgetter("code"), itemgetter(0)


class Label(NamedTuple):
    code: str = UNKNOWN
    confidence: float = 0.0
    words: str = ""
    # Empty while nothing has given a label.
    source: str = ""


_NO_LABEL = Label()


@dataclass(slots=True)
class Reading:
    # By axis. The onset is only what the words say, not yet the cause's default.
    labels: dict[str, Label]
    # Those that are not denied.
    findings: list[Finding]
    votes: Votes

    @property
    def named_component(self) -> str:
        """The first one that is named, even with nothing said against it."""
        return next((each.part.component for each in self.findings if each.part.component), UNKNOWN)

    def motor_details(self) -> list[str]:
        """The motor's parts that are spoken of, as assemblies, the most blamed first."""
        claims = sorted(self.votes.components + self.votes.mentions, reverse=True)
        details = (claim.part.detail for claim in claims if claim.code == "motor")
        return [_ASSEMBLY_OF.get(detail, detail) for detail in details]

    def supports(self, mode_or_cause: str) -> bool:
        return any(claim.code == mode_or_cause for claim in self.votes.modes + self.votes.causes)

    def calls_healthy(self, component: str) -> bool:
        is_blamed = component == self.labels["component"].code
        return self.votes.relief.get(component, 0) >= CLEARED and not is_blamed


class Reader:
    def __init__(self, code_lists: CodeLists) -> None:
        self.taxonomy = load_taxonomy(code_lists)
        lexicon = Lexicon(self.taxonomy, code_lists)
        self._signs = Signs(self.taxonomy, lexicon, code_lists)
        self._mode_depths, self._cause_depths = (
            {code: depth(line) for code, line in self.taxonomy[axis].items()}
            for axis in ("mode", "cause")
        )
        # Acts repeat whole sentences far more often than whole texts.
        self._sentence = lru_cache(10_000)(lambda sentence: read_sentence(sentence, lexicon))

    def read(self, text: str) -> Reading:
        findings = in_context([self._sentence(each) for each in sentences(tidy(text)) if each])
        votes = count_votes(findings, self._signs)
        component = _component(votes)
        present = [finding for finding in findings if not finding.denied]
        labels = {
            "component": component,
            "mode": self._mode(votes, component.code),
            "cause": self._cause(votes, component.code),
            "onset": _onset(present),
        }
        return Reading(labels, present, votes)

    def _mode(self, votes: Votes, component: str) -> Label:
        scored = []
        for claim in votes.modes:
            code, part, plainness = claim.code, claim.part, claim.plainness
            # A protector fails by what it lets happen to the motor.
            if plainness < 1 and part.component not in (component, "") and component != "protector":
                continue
            if code == "power_loss" and component not in ("surface", "sensor", UNKNOWN):
                continue
            # A mode is what happened, so being the end of a chain takes nothing from it.
            score = self._mode_depths[code] * (1 if plainness == 1 else claim.weight)
            score *= _OWN_MODE if part.component == component else 1
            scored.append((score, claim))
        return _winner(scored)

    def _cause(self, votes: Votes, component: str) -> Label:
        scored = []
        is_doubted = UNKNOWN in map(_CODE, votes.causes)
        for claim in votes.causes:
            weight, code, part = claim.weight, claim.code, claim.part
            if code == UNKNOWN or (
                claim.plainness < 1 and (is_doubted or code in votes.denied_signs)
            ):
                continue
            least = _LEAST_CAUSE
            if part.component == component:
                weight *= _OWN_CAUSE
            elif part.component and component != UNKNOWN and (component, code) != _LET_WATER_IN:
                if not (votes.has_chain or _can_spread(code, component)):
                    continue
                weight, least = weight * _OTHERS_CAUSE, _LEAST_OTHERS_CAUSE
            if weight >= (_LEAST_DOUBTED_CAUSE if is_doubted else least):
                scored.append((self._cause_depths[code] * weight, claim))
        return _winner(scored)


def _can_spread(cause: str, component: str) -> bool:
    """Whether a cause found on some other part explains this one's failure by itself."""
    if cause in ("scale", "wax", "solids"):
        return component in ("pump", "intake", "protector", "motor")
    return cause not in ("wear", "corrosion", "insulation_ageing")


def _component(votes: Votes) -> Label:
    symptoms = [claim for claim in votes.modes if claim.plainness == 1]
    mentions = [
        claim
        for claim in votes.mentions
        if claim.weight > BARE_MENTION
        or (claim.code not in votes.relief and (symptoms or claim.code not in _OUTSIDE_ESP))
    ]
    scored = []
    for claim in votes.components + mentions:
        blame, code = claim.weight, claim.code
        if code in votes.relief:
            # Plain damage stands even where the same part passes some other test.
            blame -= votes.relief[code] * (0.2 if blame >= _PLAIN_BLAME else 1)
        elif code == "protector" and votes.motor_is_wet:
            blame = max(blame, _BLAME_FOR_WATER)
        if code == "surface" and _fails_downhole(votes):
            blame *= _SURFACE_BESIDE_DOWNHOLE
        if symptoms:
            blame *= _fit_with(symptoms, code, claim.words, blame)
        # Faint marks add up to a failed part only where something is known to have failed.
        if blame >= _LEAST_BLAME or (symptoms and blame > 0):
            scored.append((blame, claim))
    return _winner(scored, _LEAST_BLAME, _PLAIN_BLAME)


def _fails_downhole(votes: Votes) -> bool:
    return any(each.weight >= _PLAIN_BLAME and each.code != "surface" for each in votes.components)


def _fit_with(symptoms: list[Claim], component: str, words: str, blame: float) -> float:
    """A part that could not have given any of the symptoms is unlikely to be the failed one."""
    impossible = _CANNOT_SHOW.get(component, ())
    for symptom in symptoms:
        if symptom.code not in impossible or symptom.words == words:
            return 1.2
    return 0.9 if blame >= _PLAIN_BLAME else 0.3


def _onset(findings: list[Finding]) -> Label:
    """What crept up and then tripped could have been seen coming: it is gradual."""
    stated = {finding.sign: finding.words for finding in findings if finding.kind == "onset"}
    if not stated:
        return _NO_LABEL
    code = "gradual" if "gradual" in stated else next(iter(stated))
    return Label(code, 0.9 if len(stated) == 1 else 0.6, stated[code], "text")


def _winner(scored: list[tuple[float, Claim]], least: float = 0, plain_from: float = 0) -> Label:
    """The heaviest code. Confidence grows with its plainness and with its lead over the next.

    With `plain_from`, a claim is as plain as its score is near to that figure.
    """
    if not scored:
        return _NO_LABEL
    scored.sort(key=_SCORE, reverse=True)
    totals: dict[str, float] = {}
    for score, claim in scored:
        code = claim.code
        totals[code] = totals[code] + _CORROBORATION * score if code in totals else score
    best = second = 0.0
    top_score, top = scored[0]
    for score, claim in scored:
        # A code's first claim is its strongest, and stands for it.
        total = totals.pop(claim.code, 0)
        if total > best:
            best, second, top_score, top = total, best, score, claim
        elif total > second:
            second = total
    if best < least:
        return _NO_LABEL
    plainness = top_score / plain_from if plain_from and top_score < plain_from else top.plainness
    lead = min(0.4 + 1.5 * (1 - second / best), 1) if second else 1
    return Label(top.code, round(0.25 + 0.7 * plainness * lead, 2), top.words, "text")
