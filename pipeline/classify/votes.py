"""What each finding says for a component, a mode and a cause, and with what weight."""

from dataclasses import dataclass, field
from functools import cache
from math import prod

from pipeline.classify.clauses import HUMAN_ERRORS, Finding
from pipeline.classify.parts import Part
from pipeline.classify.signs import Signs

# What a cue does to the weight of the findings in its clause.
_CUE_WEIGHTS = {
    "primary": 1.8,
    "because": 1.3,
    "after": 1.1,
    "therefore": 0.8,
    "maybe": 0.8,
    "secondary": 0.4,
    "minor": 0.35,
    "despite": 0.1,
}
# A guess is used where nothing better is said, with a confidence low enough to ask for a review.
GUESS = 0.4
# The weight and the certainty of a circumstance, by how near the text puts it to the damage.
_RELEVANCE = {
    "human_error": (1.05, 1.0),
    "harm": (0.75, 0.7),
    "nearby": (0.6, GUESS),
    "distant": (0.55, GUESS),
}
_HINT_WEIGHT = 0.2
_QUANTITIES = {
    "low_flow": {"flow", "flow_verb", "liquid"},
    "power_loss": {"voltage", "power"},
    "insulation_drop": {"reading"},
}
_STOPS = ("trip", "false_trip", "halted", "underload")
_INHERITED_BLAME = 0.7
# The blame of a part that is named with nothing said of it.
BARE_MENTION = 0.75
_MENTION_AS = {"primary": 4.0, "because": 2.0}
# Taken off a part's blame when the act calls it healthy. One passed test takes off half as much.
HEALTHY = 2.0
_SHARE_OF_DETAIL = 0.25


@dataclass(slots=True, order=True)
class Vote:
    """One finding's vote for one code."""

    weight: float
    code: str
    part: Part
    words: str
    # From 0 to 1: how explicitly the act says it.
    certainty: float = 1.0


@dataclass(slots=True)
class Votes:
    components: list[Vote] = field(default_factory=list)
    modes: list[Vote] = field(default_factory=list)
    # These count only if the act tells of a stop, or speaks of the mode's quantity.
    possible_modes: list[Vote] = field(default_factory=list)
    causes: list[Vote] = field(default_factory=list)
    mentions: list[Vote] = field(default_factory=list)
    # By component: the evidence that it is healthy, which is taken off its blame.
    healthy: dict[str, float] = field(default_factory=dict)
    negated_signs: set[str] = field(default_factory=set)
    motor_is_wet: bool = False
    # The act says that one thing led to another.
    has_chain: bool = False


def count_votes(findings: list[Finding], signs: Signs, lone_words: list[str]) -> Votes:
    votes = Votes()
    for finding in findings:
        if finding.negated:
            _add_negation(votes, finding)
        elif finding.kind == "mention":
            _add_mention(votes, finding)
        elif finding.kind not in ("onset", "cue") and (
            "distant" not in finding.cues or _has_human_error(findings)
        ):
            _add_sign(votes, finding, signs)
    for vote in votes.possible_modes:
        if not _QUANTITIES.get(vote.code, set()).isdisjoint(lone_words) or _has_stopped(findings):
            votes.modes.append(vote)
    return votes


def _has_human_error(findings: list[Finding]) -> bool:
    return any(each.sign in HUMAN_ERRORS and not each.negated for each in findings)


def _has_stopped(findings: list[Finding]) -> bool:
    return any(each.sign in _STOPS and not each.negated for each in findings)


def _add_negation(votes: Votes, finding: Finding) -> None:
    component, detail = finding.part
    votes.negated_signs.add(finding.sign)
    # `IGBT blown, the rest is fine` does not clear the part that it has just blamed.
    if "inherited" in finding.cues and any(
        each.code == component and each.weight >= BARE_MENTION for each in votes.components
    ):
        return
    weight = 0 if finding.kind == "cause" else HEALTHY if finding.sign == "fault" else HEALTHY / 2
    if detail not in ("", "section") and finding.sign != "insulation_drop":
        weight *= _SHARE_OF_DETAIL
    votes.healthy[component] = max(weight, votes.healthy.get(component, 0))


def _add_mention(votes: Votes, finding: Finding) -> None:
    part, cues = finding.part, finding.cues
    # A part that was only pulled or tested, or on whose outside something lies, is no suspect.
    is_suspect = part.detail != "housing" and cues.isdisjoint(("handled", "no"))
    if part.component and (is_suspect or "primary" in cues):
        votes.mentions.append(Vote(_mention_blame(cues), part.component, part, finding.words))


@cache
def _mention_blame(cues: frozenset[str]) -> float:
    return next((blame for cue, blame in _MENTION_AS.items() if cue in cues), BARE_MENTION)


def _add_sign(votes: Votes, finding: Finding, signs: Signs) -> None:
    sign, part, cues, words = finding.sign, finding.part, finding.cues, finding.words
    weight, certainty = _cue_effect(cues)
    blame, component, mode, cause = signs[sign, part]
    if component and blame:
        blame *= _INHERITED_BLAME if "inherited" in cues else 1
        votes.components.append(Vote(blame * weight, component, part, words))
    if mode:
        modes = votes.possible_modes if mode[-2:] == "??" else votes.modes
        modes.append(_vote(weight, mode, part, words, certainty))
    if cause:
        votes.causes.append(_vote(weight, cause, part, words, certainty))
    if sign == "fluid" and part.component in ("motor", ""):
        votes.motor_is_wet = True
    if "because" in cues or "therefore" in cues:
        votes.has_chain = True


def _vote(weight: float, code: str, part: Part, words: str, certainty: float) -> Vote:
    if code[-1] == "?":
        return Vote(weight * _HINT_WEIGHT, code.rstrip("?"), part, words, GUESS)
    return Vote(weight, code, part, words, certainty)


@cache
def _cue_effect(cues: frozenset[str]) -> tuple[float, float]:
    """The weight and the certainty that these cues give to a finding."""
    weight, certainty = next((pair for cue, pair in _RELEVANCE.items() if cue in cues), (1.0, 1.0))
    return weight * prod(factor for cue, factor in _CUE_WEIGHTS.items() if cue in cues), certainty
