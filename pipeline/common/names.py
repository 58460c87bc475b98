"""Matching a name that a person typed against the known ones."""

import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

from pipeline.common.errors import WrongCallError

# Letters that look the same in both alphabets, in the same order.
LATIN_LOOKALIKES, CYRILLIC_LOOKALIKES = "abcehkmoptxy", "авсенкмортху"


def find_name(name: str, known: Iterable[str]) -> str | None:
    """The known spelling of a name, whatever its case, and with ё or е."""
    matches = [each for each in known if _folded(each) == _folded(name)]
    return name if name in matches else next(iter(matches), None)


def require_name(level: str, name: str, known: list[str]) -> str:
    """For a field or a shop that is named on the command line."""
    if found := find_name(name, known):
        return found
    advice = "The register needs a column such as ЦДНГ or Production shop, and then `runlife run`"
    choices = advice if level == "shop" and not known else f"Choose from: {', '.join(known)}"
    raise WrongCallError(f"There is no {level} {name!r}. {choices}.")


def nearest(name: str, known: Iterable[str]) -> str:
    """What to suggest for a name that is not known. `known` must not be empty."""
    return get_close_matches(name, list(known), n=1, cutoff=0)[0]


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip().casefold().replace("ё", "е")
