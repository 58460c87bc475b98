"""Dates and times as people write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Literal, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from pipeline.ingest.cells import LETTER, Texts, as_mask, matching
from pipeline.ingest.spelling import in_one_script

Moments: TypeAlias = NDArray[np.datetime64]
DateOrder: TypeAlias = Literal["day_first", "month_first"]

# Enough to tell a column of dates from one of numbers or words.
LOOKS_LIKE_DATE = (
    rf"^\d{{1,4}}[./-]\d\d?[./-]\d\d|^\W?\d\d?(\W+de)?\W*{LETTER}{{3,}}(\W+del?)?\W*\d\d"
)
LOOKS_LIKE_DATE += rf"|^{LETTER}{{3,9}}\.? \d\d?,? \d{{4}}|^(19|20)\d\d[01]\d[0-3]\d$"
LOOKS_LIKE_SERIAL = r"^\d{5}([.,]\d+)?$"
# What accounting systems and databases write for a date that is not filled in.
_EMPTY_DATES = (
    r"0+|0+[./-]0+[./-]0+|[_ ]*[./][_ ]*[./][_ ]*|00?:00(:00)?",
    # The day before a spreadsheet's first, and the first days of other calendars.
    r"0?[01][./-]0?[01][./-](1900|0001|0100|1753|1970)|(1900|0001|0100|1753|1970)-01-0[01]",
    r"(0?1[./-]0?0|0?0[./-]0?1)[./-]00|0?[01]-[Jj](an|AN)-1900|0?0-[Jj](an|AN)-00|19000101",
    r"3[01][./-]12[./-]1899|12[/-]3[01][/-]1899|1899-12-3[01]",
)
NO_DATE = rf"^({'|'.join(_EMPTY_DATES)})([ T][0:. ]*| 12:00(:00)? ?[Aa][Mm])?$"
# The cells of a column that show each order, and those that could be in either.
ORDER_SIGNS: dict[DateOrder, str] = {
    "day_first": r"^(1[3-9]|2\d|3[01]) ?[/-] ?(0?[1-9]|1[0-2]) ?[/-] ?\d\d",
    "month_first": r"^(0?[1-9]|1[0-2]) ?[/-] ?(1[3-9]|2\d|3[01]) ?[/-] ?\d\d",
}
NEEDS_ORDER = r"^(0?[1-9]|1[0-2]) ?[/-] ?(0?[1-9]|1[0-2]) ?[/-] ?\d\d"
SAME_IN_EITHER_ORDER = "^(" + "|".join(f"0?{n} ?[/-] ?0?{n}" for n in range(1, 13)) + ") ?[/-]"

# Only what surely exists, as one impossible date would fail the cast of the whole column.
_SURE_ISO = (
    r"^[12]\d{3}-((0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)"
    r"([ T]([01]\d|2[0-3]):[0-5]\d(:[0-5]\d)?)?$"
)
_MONTHS = (
    "янв jan ene", "фев feb", "мар mar", "апр apr abr", "май мая may", "июн jun",
    "июл jul", "авг aug ago", "сен sep set", "окт oct", "ноя nov", "дек dec dic",
)  # fmt: skip
_MONTH_NUMBERS = {name: at for at, names in enumerate(_MONTHS, 1) for name in names.split()}
_YEAR = r"(?P<year>\d{4}|\d\d)(?![\d:])"
_NAME = r"(?P<month>[a-zа-я]{3,9})"
_DAY = r"(?P<day>\d\d?)(?:(?:st|nd|rd|th)(?: of)?|-?го)?"
_DATE_FORMS = tuple(
    re.compile(form + r"(?P<rest>.*)", re.DOTALL)
    for form in (
        r"(?P<year>\d{4})[./-](?P<month>\d\d?)[./-](?P<day>\d\d?)(?!\d)",
        rf"(?P<day>\d\d?) ?[.,] ?(?P<month>\d\d?) ?[.,] ?{_YEAR}",
        r"(?P<day>\d\d) (?P<month>\d\d) (?P<year>\d{4})(?![\d:])",
        rf"(?P<first>\d\d?) ?[/-] ?(?P<second>\d\d?) ?[/-] ?{_YEAR}",
        rf"\W{{0,2}}{_DAY}\W*{_NAME}\W*{_YEAR}",
        rf"{_NAME}\W*{_DAY}\W+{_YEAR}",
        rf"(?P<year>\d{{4}})\W{_NAME}\W(?P<day>\d\d?)(?!\d)",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)(?!\d)",
    )
)
_MONTH_FORMS = (
    re.compile(r"(?P<year>(?:19|20)\d\d)[./ -]?(?P<month>\d\d?)"),
    re.compile(r"(?P<month>\d\d?)[./ -](?P<year>\d{4})"),
    re.compile(rf"{_NAME}\W*(?:de )?{_YEAR}\W*г?\.?"),
)
_MENTIONED = re.compile(
    r"(?<!\d)(?:\d{4}[.-]\d\d[.-]\d\d|\d\d?[./-]\d\d?[./-](?:\d{4}|\d\d)|20\d{6}"
    r"|\d\d?[ -](?:de )?[^\W\d]{3,9}[ -](?:de )?\d{4}|[^\W\d]{3,9}\.? \d\d?, \d{4})(?!\d)"
)
_WEEKDAY = re.compile(
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|пн|вт|ср|чт|пт|сб|вс"
    r"|(?:пон|вто|сре|чет|пят|суб|вос)[а-я]*)\W+"
)
_CLOCK_FIRST = re.compile(r"^(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?),?\s+(.+)")
_BEFORE_CLOCK = re.compile(r"^\s*(?:года?|г)?[.,]?\s*(?:в |at |t)?\s*")
_CLOCK = re.compile(
    r"(\d\d?)(?:(?:[:.,-]| ?ч[а-я]*\.? ?)(\d\d)(?: ?м(?:ин[а-я]*)?\.?|[:.-](\d\d)(?:[.,]\d+)?)?"
    r"|(?= ?(?:ч|[ap]\.?m)))\s*(?:([ap])\.? ?m\.?)?\s*(?:ч(?:ас[а-я]*)?\.?)?"
    r"\s*\(?(?:z|utc|gmt|мск|msk)?(?:(?<![a-z] )\s?[+-]\d\d?(?::?\d\d)?)?\)?"
)
_SERIAL = re.compile(r"(?:0|[1-9]\d{0,5}|[1-9]\d \d{3})(?:[.,]\d+)?")
_FRACTION = re.compile(r"0([.,]\d+)?")
_FIRST_YEAR_OF_LAST_CENTURY = 60
_FIRST_DAYS = ("1900-01-01", "1904-01-02")
_DAY_SECONDS = 86_400


def parse_dates(texts: Texts, order: DateOrder, counts_from_1904: bool = False) -> Moments:
    """NaT for a blank, and for what is no date. `order` is for slashes; dots are day-first."""
    # A workbook's own dates are all ISO text. A failed cast is slow, so one cell is tried first.
    first = texts.drop_null()[:1].to_pylist()
    if first and re.match(_SURE_ISO, first[0]):
        with suppress(pa.ArrowInvalid):
            return np.array(texts.cast(pa.timestamp("s")).to_numpy(zero_copy_only=False))
    moments = np.full(len(texts), "NaT", "datetime64[s]")
    left = np.flatnonzero(as_mask(texts.is_valid()))
    slashed = r"\3-\2-\1" if order == "day_first" else r"\3-\1-\2"
    common_forms = (
        None,
        (r"^(\d\d)\.(\d\d)\.(\d{4})", r"\3-\2-\1"),
        (r"^(\d\d)/(\d\d)/(\d{4})", slashed),
    )
    for rewriting in common_forms:
        iso = texts.take(left)
        iso = pc.replace_substring_regex(iso, *rewriting) if rewriting else iso
        sure = matching(iso, _SURE_ISO)
        moments[left[sure]] = iso.filter(sure).cast(pa.timestamp("s")).to_numpy()
        left = left[~sure]
        if not left.size:
            return moments
    rare = texts.take(left).dictionary_encode()
    epoch = datetime(1904, 1, 1) if counts_from_1904 else datetime(1899, 12, 30)
    parsed = [_parse_date(text, order, epoch) for text in rare.dictionary.to_pylist()]
    moments[left] = np.array(parsed, "datetime64[s]")[rare.indices.to_numpy()]
    return moments


def parse_clocks(texts: Texts) -> NDArray[np.timedelta64]:
    """Times of day that stand in a column of their own."""
    clocks = texts.fill_null("").dictionary_encode()
    written = clocks.dictionary.to_pylist()
    # 0.25 is six o'clock among fractions of a day, and 00:25 among times such as 14.30.
    are_fractions = not any(re.fullmatch(r"(0?[1-9]|[12]\d|00)[.,]\d\d?", t) for t in written)
    # A workbook keeps 24:00 as the first day of its calendar. Some exports put all times on it.
    on_first_day = [text for text in written if text.startswith(_FIRST_DAYS)]
    if all(text[10:] in ("", " 00:00:00") for text in on_first_day):
        written = ["24:00" if text in on_first_day else text for text in written]
    parsed = [_parse_lone_clock(text, are_fractions) for text in written]
    return np.array(parsed, "timedelta64[s]")[clocks.indices.to_numpy()]  # type: ignore[no-any-return]


def first_of_month(text: str) -> str | None:
    """`2024-03`, `03.2024`, `202403` and `март 2024` are all `2024-03-01`."""
    for form in _MONTH_FORMS:
        if found := form.fullmatch(text.casefold()):
            with suppress(ValueError, KeyError):
                moment = _moment(found.groupdict() | {"day": "1", "rest": ""}, "day_first")
                return f"{moment:%Y-%m-%d}"
    return None


def latest_date_in(texts: Iterable[str]) -> str | None:
    """Of the dates that titles or a file's name mention, if their order is beyond doubt."""
    mentioned = (found for text in texts for found in _MENTIONED.findall(text.replace("_", "-")))
    written = pa.array(list(mentioned), pa.string())
    day_first, month_first = (parse_dates(written, order) for order in ORDER_SIGNS)
    moments = np.fmax(day_first, month_first)
    sure = moments[~np.isnat(moments) & (moments == np.fmin(day_first, month_first))]
    return str(sure.max().astype("datetime64[D]")) if sure.size else None


def _parse_date(text: str, order: DateOrder, epoch: datetime) -> datetime | None:
    if not text.isascii():
        text = re.sub(r"[^\W\d]{3,}", lambda word: in_one_script(word[0]), text)
    text = _CLOCK_FIRST.sub(r"\2 \1", _WEEKDAY.sub("", text.casefold().removeprefix("'")))
    text = re.sub(r" del? ", " ", text)
    if _SERIAL.fullmatch(text):
        return epoch + _days(text)
    for form in _DATE_FORMS:
        if found := form.match(text):
            with suppress(ValueError, KeyError, OverflowError):
                return _moment(found.groupdict(), order)
    return None


def _moment(parts: dict[str, str], order: DateOrder) -> datetime | None:
    if "first" in parts:
        pair = parts["first"], parts["second"]
        parts["day"], parts["month"] = pair if order == "day_first" else pair[::-1]
    year, month = int(parts["year"]), parts["month"]
    if len(parts["year"]) == 2:
        year += 2000 if year < _FIRST_YEAR_OF_LAST_CENTURY else 1900
    number = int(month) if month.isdigit() else _MONTH_NUMBERS[month[:3]]
    day = datetime(year, number, int(parts["day"]))
    rest = _BEFORE_CLOCK.sub("", parts["rest"])
    clock = _parse_clock(rest) if rest else timedelta()
    return None if clock is None else day + clock


def _parse_clock(text: str) -> timedelta | None:
    found = _CLOCK.fullmatch(text)
    if found is None:
        return None
    hours, minutes, seconds = (int(part or 0) for part in found.groups()[:3])
    if found[4]:
        if hours > 12:
            return None
        hours = hours % 12 + (12 if found[4] == "p" else 0)
    clock = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return clock if max(minutes, seconds) < 60 and clock <= timedelta(days=1) else None


def _days(text: str) -> timedelta:
    return timedelta(seconds=round(float(text.replace(",", ".").replace(" ", "")) * _DAY_SECONDS))


def _parse_lone_clock(text: str, are_fractions: bool) -> timedelta | None:
    # A time that has lost its format is a fraction of a day.
    if are_fractions and _FRACTION.fullmatch(text):
        return _days(text)
    # A workbook keeps 14.00 as 14, and 14.30 as 14.3. Beside fractions, 1 may be a whole day.
    if re.fullmatch(r"\d\d?", text) and not (are_fractions and text == "1"):
        text += ":00"
    elif re.fullmatch(r"\d\d?[.,][0-4]", text):
        text += "0"
    elif text in _FIRST_DAYS:
        text = "00:00"
    return _parse_clock(re.sub(r"^\d{4}-\d\d-\d\d[ T]", "", text).casefold())
