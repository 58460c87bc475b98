"""A text's findings, resolved against the sentences around them."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.classify.clauses import Finding, Sentence
from pipeline.classify.parts import NO_PART, Assemblies, Part

_INHERITED = frozenset({"inherited"})


def in_context(sentences: Sequence[Sentence], assemblies: Assemblies) -> list[Finding]:
    """A sign with no part of its own is said of the last one named; a guess may be withdrawn."""
    findings: list[Finding] = []
    last, has_guessed = NO_PART, False
    for sentence in _without_history(sentences):
        # What was found healthy is not the subject of the next sentence.
        last = NO_PART if findings and findings[-1].negated else last
        is_carried_over = True
        for finding in sentence.findings:
            part = finding.part
            if "place" in finding.cues:
                last, is_carried_over = NO_PART, False
            elif part.component:
                if "unowned" in finding.cues and assemblies.can_hold(last, part):
                    finding = replace(finding, part=Part(last.component, part.detail))
                last = NO_PART if finding.negated and finding.sign == "fault" else finding.part
                is_carried_over = False
            elif part.detail and not last.component:
                last, is_carried_over = part, False
            elif (
                last != NO_PART
                and not _stands_alone(finding, is_carried_over)
                and assemblies.can_hold(last, part)
            ):
                finding = _said_of(finding, last)
            has_guessed = has_guessed or "maybe" in finding.cues
            if finding.negated and has_guessed:
                findings = [each for each in findings if not _withdraws(finding, each)]
            elif has_guessed and "actually" in finding.cues and finding.sign:
                findings = [each for each in findings if "maybe" not in each.cues]
            findings.append(finding)
    if findings and findings[-1].kind == "mention":
        return _with_part_named_last(findings)
    return findings


def _said_of(finding: Finding, owner: Part) -> Finding:
    part = Part(owner.component, finding.part.detail or owner.detail)
    return Finding(
        finding.kind, finding.sign, part, finding.negated, finding.cues | _INHERITED, finding.words
    )


def _with_part_named_last(findings: list[Finding]) -> list[Finding]:
    """In `Sheared; intake coupling`, the signs are said of the only part, which follows them."""
    *signs, named = findings
    if "handled" in named.cues or "place" in named.cues or any(any(f.part) for f in signs):
        return findings
    said = (f if f.kind == "context" or f.negated else _said_of(f, named.part) for f in signs)
    return [*said, named]


def _without_history(sentences: Sequence[Sentence]) -> list[Sentence]:
    """Leave out what stands between `The previous run:` and `This time`."""
    kept: list[Sentence] = []
    past_from = None
    for sentence in sentences:
        if sentence.returns_to_present and past_from is not None:
            del kept[past_from:]
            past_from = None
        kept.append(sentence)
        if sentence.ends_in_past and past_from is None:
            past_from = len(kept)
    return kept


def _stands_alone(finding: Finding, opens_sentence: bool) -> bool:
    """A symptom or a negation in a sentence of its own is about the whole unit."""
    if finding.kind == "context":
        return True
    return opens_sentence and (finding.kind == "mode" or finding.negated)


def _withdraws(negation: Finding, guess: Finding) -> bool:
    if "maybe" not in guess.cues:
        return False
    same_part = negation.part.component == guess.part.component
    return negation.sign == guess.sign or (same_part and negation.kind == "healthy")
