"""Which rows are failures, from the header of their column and the values in it."""

import re
from collections.abc import Collection, Sequence

import pyarrow as pa

from pipeline.commands.fit.headers import listed, meaning_of
from pipeline.common.code_lists import CodeLists
from pipeline.common.errors import RunlifeError, WrongCallError
from pipeline.ingest.phrases import Phrases
from pipeline.ingest.plain_table import PlainTable, shipped_vocabulary
from pipeline.ingest.stop_reasons import StopReasons
from pipeline.lifetimes.arrays import Array, floats

ONLY_EXACT = "fit takes exact times of failure and right-censored times only"
# Only the pair makes these clear: F is a failure in one table, and false in the next.
_PAIRED_SIGNS = ({"t", "f"}, {"+", "-"}, {"д", "н"})
_NEGATION = re.compile(r"\b(no|not|non|never|without|не|нет|без|sin)\b|n't")


def read_outcomes(
    table: PlainTable, position: int, time: int, failed_values: Sequence[str]
) -> tuple[Array, list[str]]:
    """1 for each failure, and a note on how the values were read unless that is plain."""
    header, texts = table.headings[position].name, table.texts(position)
    words = {text: _plain(text) for text in dict.fromkeys(texts)}
    held = set(words.values())
    if failed_values:
        for value in failed_values:
            if _plain(value) not in held:
                raise WrongCallError(
                    f"{table.path}: {header} is never {value!r}. It holds {_shown(words)}."
                )
        failures = set(map(_plain, failed_values))
        return floats([words[text] in failures for text in texts]), []
    sense = meaning_of("failed", position, table.headings, time)
    if sense is None:
        is_doubtful = Phrases(listed("doubtful_header")).occur_in(header)
        sense = "coded" if is_doubtful else "status"
    if sense != "censored" and _states_opposite_coding(header):
        sense = "coded"
    flags = _flags(held, sense)
    # R's survival package: 1 is censored and 2 an event. Elsewhere 1 and 2 mean anything.
    if held == {"1", "2"} and header == "status" and table.headings[time].name in ("time", "stop"):
        meanings = {"1": False, "2": True}
    elif sense in ("coded", "state"):
        meanings = _words(held - flags.keys(), sense)
    else:
        meanings = _words(held - flags.keys(), sense)
        meanings |= {word: says_yes != (sense == "censored") for word, says_yes in flags.items()}
    for text, word in words.items():
        if word not in meanings:
            raise RunlifeError(
                f"{table.place(texts.index(text), position)}: {header} is "
                f"{repr(text) if text else 'blank'}, and nothing shows whether that is a failure. "
                f"The column holds {_shown(words)}. "
                "Name the values that mean a failure with --failed-value."
            )
    failed = floats([meanings[words[text]] for text in texts])
    usual = flags | dict.fromkeys(listed("failure_word"), True) | {"censored": False}
    if meanings.items() <= usual.items():
        return failed, []
    yes, no = ([t for t in words if meanings[words[t]] == side] for side in (True, False))
    return failed, [
        f"in {header!r}, a failure is {_shown(yes, 30)}; no failure is {_shown(no, 30)}."
    ]


def require_exact(table: PlainTable, position: int) -> None:
    """Whatever the options say, since any of them would fit such a row as something else."""
    header, texts = table.headings[position].name, table.texts(position)
    words = {text: _plain(text) for text in dict.fromkeys(texts)}
    inexact = set(listed("inexact_word"))
    if header == "c":
        inexact |= {"-1", "2"}
    if set(words.values()) <= set("fscrli"):
        inexact |= {"l", "i"}
    for text, word in words.items():
        if word in inexact:
            raise RunlifeError(
                f"{table.place(texts.index(text), position)}: {header} is {text!r}, which marks a "
                f"left- or interval-censored life; {ONLY_EXACT}."
            )


def _states_opposite_coding(header: str) -> bool:
    """As `Status (1 = censored)` and `Event (0: failure)` do."""
    stated = re.findall(r"\b([01]) ?[-–—=:] ?(\w+)", header.casefold())
    meanings = _words({word for _, word in stated}, "coded")
    return any(meanings.get(word) == (digit == "0") for digit, word in stated)


def _flags(held: set[str], sense: str) -> dict[str, bool]:
    """The values that say yes or no."""
    has_signs = sense in ("failed", "censored") and held in _PAIRED_SIGNS
    words = [word for word in held if has_signs or len(word) > 1 or word in set("01yn")]
    yes, no = shipped_vocabulary().flags(pa.array(words, pa.string()))
    flags = {word: bool(yes[at]) for at, word in enumerate(words) if yes[at] or no[at]}
    flags |= dict.fromkeys(held.intersection(listed("yes_word")), True)
    return flags | dict.fromkeys(held.intersection(listed("no_word")), False)


def _words(held: set[str], sense: str) -> dict[str, bool]:
    """The values that name an outcome, whatever their header."""
    meanings = dict.fromkeys(listed("failure_word"), True)
    meanings |= dict.fromkeys(listed("survival_word"), False)
    letters = held - meanings.keys()
    if letters <= set("fsc") and (sense == "state" or ("f" in letters and len(letters) > 1)):
        meanings |= {"f": True, "s": False, "c": False}
    reasons = StopReasons(CodeLists(), {})
    for word in held - meanings.keys():
        kind = reasons.kind(word)
        # `No flow` is a failure, and `no leak` is not one.
        is_denied = _NEGATION.search(word) and reasons.kind(_NEGATION.sub("", word)) == kind
        if shipped_vocabulary().words["running"].equal(pa.array([word]))[0]:
            meanings[word] = False
        elif kind and not is_denied:
            meanings[word] = kind == "failure"
    return {word: meanings[word] for word in held & meanings.keys()}


def _shown(texts: Collection[str], most: int = 8) -> str:
    shown = ", ".join(map(repr, list(texts)[:most])) or "nothing"
    return shown + (f" and {len(texts) - most} more" if len(texts) > most else "")


def _plain(text: str) -> str:
    """In one case, and with 1, 1.0 and 1,00 alike."""
    try:
        return repr(float(text.removeprefix("'").replace(",", ".")) + 0).removesuffix(".0")
    except ValueError:
        return re.sub(r"(?<=[^\W\d])[-_](?=cens)", " ", text.strip().casefold())
