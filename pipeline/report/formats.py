"""Numbers and dates as a language writes them, rounded to what the data supports."""

import math
import re
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal

from babel import Locale
from babel.dates import format_date
from babel.numbers import format_decimal

MISSING = "—"
NO_BREAK = "\u00a0"

_DATES = {
    "date": {"en": "d MMMM y", "ru": "d MMMM y 'г.'"},
    "day": {"en": "d MMM y", "ru": "dd.MM.y"},
    "month": {"en": "LLLL y", "ru": "LLLL y 'г.'"},
    "mon": {"en": "LLL y", "ru": "LLL y"},
    "mon_only": {"en": "LLL", "ru": "LLL"},
}
_PERCENT_SIGNS = {"en": "%", "ru": f"{NO_BREAK}%"}


def rounded(value: float, style: str) -> Decimal:
    """Styles: `int`, `0` to `9` decimals, `auto` (one decimal under 100), `exact`, `sig3`
    (three figures) and `sig` (the same, but two under 10).
    """
    number = Decimal(f"{value:.12g}")
    if style == "exact":
        return number
    if style in ("sig", "sig3"):
        figures = 2 if style == "sig" and abs(value) < 10 else 3
        # Rounding may carry into a new digit, as 9.996 does.
        leading = Context(figures, ROUND_HALF_UP).plus(number).adjusted()
        places = min(figures - 1 - leading, 6) if value else 0
    elif style == "auto":
        places = 1 if 0 < abs(value) < 99.95 else 0
    else:
        places = 0 if style == "int" else int(style)
    return number.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


def number(value: float | None, style: str, language: str) -> str:
    """Beside the styles of `rounded`: `year`, `pct`, `pct1`, `pct2`, and `+` for a sign."""
    if value is None or not math.isfinite(value):
        return MISSING
    if style.startswith("+"):
        text = number(value, style[1:], language)
        return f"+{text}" if value > 0 and re.search("[1-9]", text) and "<" not in text else text
    if style == "year":
        return str(int(value))
    if style.startswith("pct"):
        return _percent(value, style.removeprefix("pct") or "0", language)
    if abs(value) >= 1e15:
        return ">" + NO_BREAK + "10¹⁵" if value > 0 else MISSING
    shown = rounded(value, style)
    places = max(0, -int(shown.as_tuple().exponent))
    pattern = "#,##0." + "0" * places if places else "#,##0"
    return format_decimal(shown or abs(shown), pattern, Locale(language)).replace("-", "−")


def day(value: date | None, style: str, language: str) -> str:
    if value is None:
        return MISSING
    return format_date(value, _DATES[style][language], language).replace(" ", NO_BREAK)


def is_date_style(style: str) -> bool:
    return style in _DATES


def plural_index(value: float, style: str, language: str) -> int:
    """Which of a word's forms goes with the number as printed: one, few, many, or any other."""
    form = Locale(language).plural_form(abs(rounded(value, style.removeprefix("+"))))
    return {"one": 0, "few": 1, "many": 2}.get(form, 3)


def _percent(share: float, places: str, language: str) -> str:
    sign, step = _PERCENT_SIGNS[language], 10.0 ** -int(places)
    # A small chance is not no chance, nor a large one a certainty.
    if 0 < share * 100 < step / 2:
        return f"<{number(step, places, language)}{sign}"
    if 100 - step / 2 <= share * 100 < 100 - 1e-9:
        return f">{number(100 - step, places, language)}{sign}"
    return number(share * 100, places, language) + sign
