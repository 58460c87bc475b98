"""A text's labels: its votes weighed against each other."""

from dataclasses import dataclass
from functools import lru_cache, partial
from operator import attrgetter, itemgetter
from typing import NamedTuple

from pipeline.classify.clauses import Finding, Sentence, read_sentence
from pipeline.classify.confidence import confidence
from pipeline.classify.context import in_context
from pipeline.classify.lexicon import Lexicon
from pipeline.classify.signs import Signs
from pipeline.classify.taxonomy import UNKNOWN, depth, load_taxonomy
from pipeline.classify.votes import BARE_MENTION, HEALTHY, Vote, Votes, count_votes
from pipeline.classify.words import tidy
from pipeline.common.code_lists import CodeLists

# Blame is on the scale of data/signs.csv.
_LEAST_BLAME = 0.7
_STRONG_BLAME = 3
_WET_MOTOR_BLAME = 3.8
_SURFACE_BESIDE_DOWNHOLE = 0.7
_PROTECTOR_LEAK = ("protector", "seal_leak")
# Failures of these are left out of MTBF, so it takes more than a mention to name them.
_OUTSIDE_ESP = ("tubing", "surface")
_ELECTRICAL = ("insulation_drop", "winding_short", "open_circuit")
_MECHANICAL = ("seized", "shaft_break", "parted", "low_flow")
_IMPOSSIBLE_MODES = {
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
# The least weight of a cause: as a rule, when found on another part, when the act says `unknown`.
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


NO_LABEL = Label()


@dataclass(slots=True)
class Reading:
    # By axis. The onset is only what the words say, not yet the cause's default.
    labels: dict[str, Label]
    # Without the negated ones.
    findings: list[Finding]
    votes: Votes

    @property
    def named_component(self) -> str:
        """The first one that is named, even with nothing said against it."""
        return next((each.part.component for each in self.findings if each.part.component), UNKNOWN)

    def motor_details(self) -> list[str]:
        """The motor's parts that are spoken of, as assemblies, the most blamed first."""
        ranked = sorted(self.votes.components + self.votes.mentions, reverse=True)
        details = (vote.part.detail for vote in ranked if vote.code == "motor")
        return [_ASSEMBLY_OF.get(detail, detail) for detail in details]

    def supports(self, mode_or_cause: str) -> bool:
        return any(vote.code == mode_or_cause for vote in self.votes.modes + self.votes.causes)

    def calls_healthy(self, component: str) -> bool:
        is_blamed = component == self.labels["component"].code
        return self.votes.healthy.get(component, 0) >= HEALTHY and not is_blamed


class Reader:
    def __init__(self, code_lists: CodeLists) -> None:
        self.taxonomy = load_taxonomy(code_lists)
        lexicon = self.lexicon = Lexicon(self.taxonomy, code_lists)
        self._signs = Signs(self.taxonomy, lexicon, code_lists)
        self.mode_depths, self._cause_depths = (
            {code: depth(line) for code, line in self.taxonomy[axis].items()}
            for axis in ("mode", "cause")
        )
        # Acts repeat whole sentences far more often than whole texts.
        self._sentence = lru_cache(10_000)(partial(read_sentence, lexicon))
        self._reading = lru_cache(2_000)(self._weigh)

    def read(self, text: str) -> Reading:
        return self._reading(*filter(None, map(self._sentence, self.lexicon.sentences(tidy(text)))))

    def _weigh(self, *sentences: Sentence) -> Reading:
        findings = in_context(sentences, self.lexicon.assemblies)
        votes = count_votes(findings, self._signs, [w for s in sentences for w in s.lone_words])
        component = _component(votes)
        present = [finding for finding in findings if not finding.negated]
        labels = {
            "component": component,
            "mode": self._mode(votes, component.code),
            "cause": self._cause(votes, component.code),
            "onset": _onset(present),
        }
        return Reading(labels, present, votes)

    def _mode(self, votes: Votes, component: str) -> Label:
        scored = []
        for vote in votes.modes:
            code, part, certainty = vote.code, vote.part, vote.certainty
            # A failed protector shows its symptoms on the motor.
            if certainty < 1 and part.component not in (component, "") and component != "protector":
                continue
            # A protection that is set wrong trips on a sound unit too.
            if (
                certainty < 1
                and code == "low_flow"
                and "protection_fault" in map(_CODE, votes.causes)
            ):
                continue
            if code == "power_loss" and component not in ("surface", "sensor", UNKNOWN):
                continue
            # Cues such as `secondary` weaken a cause, but not a mode that is stated outright.
            score = self.mode_depths[code] * (1 if certainty == 1 else vote.weight)
            score *= _OWN_MODE if part.component == component else 1
            scored.append((score, vote))
        return _winner(scored)

    def _cause(self, votes: Votes, component: str) -> Label:
        scored = []
        is_doubted = UNKNOWN in map(_CODE, votes.causes)
        for vote in votes.causes:
            weight, code, part = vote.weight, vote.code, vote.part
            if code == UNKNOWN or (
                vote.certainty < 1 and (is_doubted or code in votes.negated_signs)
            ):
                continue
            least = _LEAST_CAUSE
            if part.component == component:
                weight *= _OWN_CAUSE
            elif part.component and component != UNKNOWN and (component, code) != _PROTECTOR_LEAK:
                if not (votes.has_chain or _can_spread(code, component)):
                    continue
                weight, least = weight * _OTHERS_CAUSE, _LEAST_OTHERS_CAUSE
            if weight >= (_LEAST_DOUBTED_CAUSE if is_doubted else least):
                scored.append((self._cause_depths[code] * weight, vote))
        return _winner(scored)


def _can_spread(cause: str, component: str) -> bool:
    """Whether a cause found on some other part explains this one's failure by itself."""
    if cause in ("scale", "wax", "solids"):
        return component in ("pump", "intake", "protector", "motor")
    return cause not in ("wear", "corrosion", "insulation_ageing")


def _component(votes: Votes) -> Label:
    symptoms = [vote for vote in votes.modes if vote.certainty == 1]
    mentions = [
        vote
        for vote in votes.mentions
        if vote.weight > BARE_MENTION
        or (vote.code not in votes.healthy and (symptoms or vote.code not in _OUTSIDE_ESP))
    ]
    scored = []
    for vote in votes.components + mentions:
        blame, code = vote.weight, vote.code
        if code in votes.healthy:
            # Clear damage counts even where the same part passes some other test.
            blame -= votes.healthy[code] * (0.2 if blame >= _STRONG_BLAME else 1)
        elif code == "protector" and votes.motor_is_wet:
            blame = max(blame, _WET_MOTOR_BLAME)
        if code == "surface" and _fails_downhole(votes):
            blame *= _SURFACE_BESIDE_DOWNHOLE
        if symptoms:
            blame *= _symptom_factor(symptoms, code, vote.words, blame)
        # Weak evidence names a part only if the text also gives a symptom.
        if blame >= _LEAST_BLAME or (symptoms and blame > 0):
            scored.append((blame, vote))
    return _winner(scored, _LEAST_BLAME, _STRONG_BLAME)


def _fails_downhole(votes: Votes) -> bool:
    return any(each.weight >= _STRONG_BLAME and each.code != "surface" for each in votes.components)


def _symptom_factor(symptoms: list[Vote], component: str, words: str, blame: float) -> float:
    """A part that could not have given any of the symptoms is unlikely to be the failed one."""
    impossible = _IMPOSSIBLE_MODES.get(component, ())
    for symptom in symptoms:
        if symptom.code not in impossible or symptom.words == words:
            return 1.2
    return 0.9 if blame >= _STRONG_BLAME else 0.3


def _onset(findings: list[Finding]) -> Label:
    """Where a text says both, as in a slow decline and then a trip, gradual wins."""
    stated = {finding.sign: finding.words for finding in findings if finding.kind == "onset"}
    if not stated:
        return NO_LABEL
    code = "gradual" if "gradual" in stated else next(iter(stated))
    return Label(code, 0.9 if len(stated) == 1 else 0.6, stated[code], "text")


def _winner(scored: list[tuple[float, Vote]], least: float = 0, certain_at: float = 0) -> Label:
    """The code with the most votes. Confidence grows with certainty and the lead over the next.

    For a part, a score below `certain_at` lowers the certainty in proportion.
    """
    if not scored:
        return NO_LABEL
    if len(scored) == 1:
        return _label(*scored[0], 1, certain_at) if scored[0][0] >= least else NO_LABEL
    scored.sort(key=_SCORE, reverse=True)
    totals: dict[str, float] = {}
    for score, vote in scored:
        code = vote.code
        totals[code] = totals[code] + _CORROBORATION * score if code in totals else score
    best = second = 0.0
    top_score, top = scored[0]
    for score, vote in scored:
        # A code's first vote is its strongest, and gives the evidence.
        total = totals.pop(vote.code, 0)
        if total > best:
            best, second, top_score, top = total, best, score, vote
        elif total > second:
            second = total
    if best < least:
        return NO_LABEL
    lead = min(0.4 + 1.5 * (1 - second / best), 1) if second else 1
    return _label(top_score, top, lead, certain_at)


def _label(score: float, vote: Vote, lead: float, certain_at: float) -> Label:
    certainty = score / certain_at if score < certain_at else vote.certainty
    return Label(vote.code, confidence(certainty * lead, certain_at > 0), vote.words, "text")
