"""Rows of strips on one calendar, each filled over the days that it covers."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from pipeline.report.charts.canvas import WHITE, Canvas, fitted, text_width

_LABELS, _TOP, _STRIP, _BETWEEN_ROWS = 96, 14, 3.6, 3.5
# Pale red, as grey is too like the lightest strip.
UNCOVERED = "#f3c9c2"


@dataclass(frozen=True)
class Strip:
    colour: str
    first: date | None
    last: date | None


def calendar_strips(
    rows: Sequence[tuple[str, Sequence[Strip]]],
    first: date,
    last: date,
    width: float,
    legend: Sequence[tuple[str, str]],
) -> Canvas:
    """`legend` has colours with their names. Days that a strip does not cover are `UNCOVERED`."""
    count = len(rows[0][1])
    strip = max(_STRIP, 7 / count)
    pitch = count * strip + _BETWEEN_ROWS
    bottom = _TOP + len(rows) * pitch
    canvas = Canvas(width, bottom + 11)

    def x(day: date, after: int = 0) -> float:
        days = (last - first).days + 1
        return _LABELS + (width - _LABELS) * min(max((day - first).days + after, 0), days) / days

    for place, (name, strips) in enumerate(rows):
        top = _TOP + place * pitch
        canvas.label(0, top + count * strip / 2, fitted(name, _LABELS - 6))
        for number, each in enumerate(strips):
            canvas.box(_LABELS, top + number * strip, width - _LABELS, strip - 0.5, UNCOVERED)
            if each.first and each.last:
                left, right = x(each.first), x(each.last, 1)
                canvas.box(left, top + number * strip, right - left, strip - 0.5, each.colour)

    years = range(first.year, last.year + 1)
    months = [date(year, month, 1) for year in years for month in range(1, 13)]
    for days, weight in ((months, 0.4), (months[::12], 1.6)):
        edges = [x(day) for day in days if first < day <= last]
        canvas.lines([[(edge, _TOP), (edge, bottom)] for edge in edges], WHITE, weight)
    for year in years:
        middle = (x(date(year, 1, 1)) + x(date(year, 12, 31), 1)) / 2
        canvas.label(middle, bottom + 4, str(year), "center", "muted")
    left = float(_LABELS)
    for colour, name in legend:
        canvas.box(left, 2, 9, 6, colour)
        canvas.label(left + 12, 5, name)
        left += text_width(name) + 24
    return canvas
