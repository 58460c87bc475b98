"""A text's labels: its findings weighed against each other."""

from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from pipeline.classify.clauses import LAPSES, MENTION, NO_PART, Finding, read_sentence
from pipeline.classify.lexicon import Lexicon
from pipeline.classify.signs import Part, Signs
from pipeline.classify.taxonomy import UNKNOWN, depth, load_taxonomy
from pipeline.classify.words import sentences, tidy
from pipeline.workspace import Workspace

# What a cue does to the weight of the findings in its clause.
_CUE_WEIGHTS = {
    "primary": 1.8,
    "because": 1.3,
    "after": 1.1,
    "therefore": 0.8,
    "maybe": 0.8,
    "secondary": 0.4,
    "minor": 0.35,
    # The ties of a circumstance.
    "lapse": 1.0,
    "harm": 0.75,
    "nearby": 0.6,
    "distant": 0.55,
}
_INHERITED = 0.7
_HINT = 0.2
# The plainness of a hint: its label falls below the default threshold of review.
_GUESS = 0.4
_MENTION_BLAME = 0.75
_LET_WATER_IN = 3.8
_LEAST_BLAME = 0.7
_LEAST_WEIGHT = 0.15
# Every finding after the strongest adds this share of its weight.
_CORROBORATION = 0.12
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
# A rotor or a winding is the motor's, unless the act is speaking of one of these.
_OTHER_OWNER = {"rotor": "intake", "winding": "transformer"}
_ASSEMBLY_OF = {"current_lead": "winding", "bearing": "rotor", "shaft": "rotor"}


class Label(NamedTuple):
    code: str = UNKNOWN
    confidence: float = 0.0
    words: str = ""
    # Empty while nothing has given a label.
    source: str = ""


_NO_LABEL = Label()


class Reading(NamedTuple):
    # By axis. The onset is only what the words say, not yet the cause's default.
    labels: dict[str, Label]
    # The first component that is named, even with nothing said against it.
    named_component: str
    assembly: str | None
    failure_order: str | None
    is_intermittent: bool
    # Every mode and cause that the text supports, and the components that it calls healthy.
    supported: frozenset[str]
    healthy: frozenset[str]


class _Claim(NamedTuple):
    """One finding's vote for one code."""

    weight: float
    code: str
    part: Part
    words: str
    # From 0 to 1: how plainly the act says it. It sets the confidence, and not the choice.
    plainness: float = 1.0


@dataclass
class _Votes:
    components: list[_Claim]
    modes: list[_Claim]
    causes: list[_Claim]
    mentions: list[_Claim]
    # How much each component's blame is lessened by what is said in its favour.
    relief: dict[str, float]
    denied_causes: set[str]
    motor_is_wet: bool = False


class Reader:
    def __init__(self, workspace: Workspace | None = None) -> None:
        self.taxonomy = load_taxonomy(workspace)
        lexicon = Lexicon(self.taxonomy, workspace)
        self._signs = Signs(self.taxonomy, lexicon, workspace)
        self._depths = {
            code: depth(line)
            for axis in ("mode", "cause")
            for code, line in self.taxonomy[axis].items()
        }
        # Acts repeat whole sentences far more often than whole texts.
        self._findings = lru_cache(50_000)(lambda sentence: read_sentence(sentence, lexicon))

    def read(self, text: str) -> Reading:
        findings = _in_context([self._findings(each) for each in sentences(tidy(text)) if each])
        votes = self._votes(findings)
        component = _component(votes)
        present = [finding for finding in findings if not finding.denied]
        cues = frozenset().union(*(finding.cues for finding in present))
        return Reading(
            {
                "component": component,
                "mode": self._mode(votes.modes, component.code),
                "cause": self._cause(votes, component.code),
                "onset": _onset(present),
            },
            next((each.part.component for each in present if each.part.component), UNKNOWN),
            self._assembly(votes.components + votes.mentions),
            "primary" if "primary" in cues else "secondary" if "secondary" in cues else None,
            "intermittent" in cues,
            frozenset(claim.code for claim in (*votes.modes, *votes.causes)),
            frozenset(name for name, relief in votes.relief.items() if relief >= 2)
            - {component.code},
        )

    def _votes(self, findings: list[Finding]) -> _Votes:
        votes = _Votes([], [], [], [], {}, set())
        has_lapse = any(each.sign in LAPSES and not each.denied for each in findings)
        for kind, sign, part, denied, cues, words in findings:
            if "distant" in cues and not has_lapse:
                continue
            if denied:
                votes.denied_causes.add(sign)
                relief = 2 if sign == "fault" else 0 if kind == "cause" else 1
                if part.detail not in ("", "section") and sign != "insulation_drop":
                    relief *= 0.25
                votes.relief[part.component] = max(relief, votes.relief.get(part.component, 0))
            elif kind == "mention":
                if part.component and ("primary" in cues or _is_suggestive(part, cues)):
                    blame = 4 if "primary" in cues else 2 if "because" in cues else _MENTION_BLAME
                    votes.mentions.append(_Claim(blame, part.component, part, words))
            elif kind not in ("onset", "cue"):
                weight = _weight(cues)
                plainness = _GUESS if cues & {"nearby", "distant"} else 0.7 if "harm" in cues else 1
                votes.motor_is_wet |= sign == "fluid" and part.component in ("motor", "")
                blame, component, mode, cause = self._signs[sign, part]
                if component and blame:
                    inherited = _INHERITED if "inherited" in cues else 1
                    votes.components.append(
                        _Claim(blame * weight * inherited, component, part, words)
                    )
                for code, claims in ((mode, votes.modes), (cause, votes.causes)):
                    if code:
                        if code[-1] == "?":
                            claims.append(_Claim(weight * _HINT, code[:-1], part, words, _GUESS))
                        else:
                            claims.append(_Claim(weight, code, part, words, plainness))
        return votes

    def _mode(self, claims: list[_Claim], component: str) -> Label:
        scored = []
        for weight, code, part, words, plainness in claims:
            is_own = part.component in (component, "")
            if plainness < 1 and not is_own and component != "protector":
                continue
            if code == "power_loss" and component not in ("surface", "sensor", UNKNOWN):
                continue
            # A mode is what happened, so being the end of a chain takes nothing from it.
            stated = 1 if plainness == 1 else weight
            own = 1.3 if part.component == component else 1
            scored.append(_Claim(self._depths[code] * stated * own, code, part, words, plainness))
        return _winner(scored)

    def _cause(self, votes: _Votes, component: str) -> Label:
        scored = []
        is_left_open = any(claim.code == UNKNOWN for claim in votes.causes)
        least = 0.5 if is_left_open else _LEAST_WEIGHT
        for weight, code, part, words, plainness in votes.causes:
            if plainness < 1 and (is_left_open or code in votes.denied_causes):
                continue
            if part.component and component != UNKNOWN:
                weight *= 1.05 if part.component == component else 0.6
            if (
                weight >= least
                and code != UNKNOWN
                and not (part.component != component and part.component and weight < 0.3)
            ):
                scored.append(_Claim(self._depths[code] * weight, code, part, words, plainness))
        return _winner(scored)

    def _assembly(self, claims: list[_Claim]) -> str | None:
        for _, code, part, _, _ in sorted(claims, reverse=True):
            assembly = _ASSEMBLY_OF.get(part.detail, part.detail)
            if code == "motor" and assembly in self.taxonomy["assembly"]:
                return assembly
        return None


def _is_suggestive(mentioned: Part, cues: frozenset[str]) -> bool:
    """A part that was only pulled or tested, or on whose outside something lies, is no suspect."""
    return mentioned.detail != "housing" and not cues & {"handled", "no"}


def _in_context(by_sentence: list[list[Finding]]) -> list[Finding]:
    """A sign with no part of its own is said of the last one named; a guess may be withdrawn."""
    findings: list[Finding] = []
    last = NO_PART
    for sentence in by_sentence:
        is_new_sentence = True
        for finding in sentence:
            kind, sign, part, denied, cues, words = finding
            if "unowned" in cues and _OTHER_OWNER.get(part.detail) in (last.component, last.detail):
                part = Part(last.component, part.detail)
                finding = finding._replace(part=part)
            if part.component or part.detail in ("unit", "casing", "well", "clamp"):
                last = NO_PART if denied and sign == "fault" else part
                is_new_sentence = False
            elif kind == "context":
                pass
            elif last.component and not (
                is_new_sentence and (kind == "mode" or (denied and findings[-1].kind != "mention"))
            ):
                part = Part(last.component, part.detail or last.detail)
                finding = Finding(kind, sign, part, denied, cues | {"inherited"}, words)
            if denied:
                findings = [each for each in findings if not _withdraws(finding, each)]
            findings.append(finding)
    return findings


def _withdraws(denial: Finding, guess: Finding) -> bool:
    if "maybe" not in guess.cues:
        return False
    same_part = denial.part.component == guess.part.component
    return denial.sign == guess.sign or (same_part and denial.kind == "healthy")


@lru_cache(1000)
def _weight(cues: frozenset[str]) -> float:
    weight = 1.0
    for cue, factor in _CUE_WEIGHTS.items():
        weight *= factor if cue in cues else 1
    return weight


def _component(votes: _Votes) -> Label:
    stated = [claim for claim in votes.modes if claim.plainness == 1]
    scored = []
    mentions = [
        claim
        for claim in votes.mentions
        if claim.weight > _MENTION_BLAME
        or (claim.code not in votes.relief and (stated or claim.code not in _OUTSIDE_ESP))
    ]
    for weight, code, part, words, _ in votes.components + mentions:
        if code == "protector" and votes.motor_is_wet and code not in votes.relief:
            # It is there to keep the well's fluid out.
            weight = max(weight, _LET_WATER_IN)
        weight -= votes.relief.get(code, 0) * (0.2 if weight >= 3 else 1)
        if stated:
            shown = any(
                mode.code not in _CANNOT_SHOW.get(code, ()) or mode.words == words
                for mode in stated
            )
            weight *= 1.2 if shown else 0.3 if weight < 3 else 0.9
        if weight > 0:
            scored.append(_Claim(weight, code, part, words, min(weight / 3, 1)))
    return _winner(scored, least=_LEAST_BLAME)


def _onset(findings: list[Finding]) -> Label:
    """What crept up and then tripped could have been seen coming: it is gradual."""
    stated = {finding.sign: finding.words for finding in findings if finding.kind == "onset"}
    if not stated:
        return _NO_LABEL
    code = "gradual" if "gradual" in stated else next(iter(stated))
    return Label(code, 0.9 if len(stated) == 1 else 0.6, stated[code], "text")


def _winner(claims: list[_Claim], least: float = 0) -> Label:
    """The heaviest code. Confidence grows with its weight and with its lead over the next."""
    if not claims:
        return _NO_LABEL
    scores: dict[str, float] = {}
    strongest: dict[str, _Claim] = {}
    for claim in sorted(claims, key=itemgetter(0), reverse=True):
        if claim.code in scores:
            scores[claim.code] += _CORROBORATION * claim.weight
        else:
            scores[claim.code], strongest[claim.code] = claim.weight, claim
    claim = strongest[max(scores, key=scores.__getitem__)]
    best = scores.pop(claim.code)
    if best < least:
        return _NO_LABEL
    lead = 1 - max(scores.values()) / best if scores else 1
    confidence = 0.25 + 0.7 * claim.plainness * min(0.4 + 1.5 * lead, 1)
    return Label(claim.code, round(confidence, 2), claim.words, "text")
