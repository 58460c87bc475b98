"""Wells on one calendar: each a strip of its runs, with a mark where a run failed."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from pipeline.report.charts.canvas import (
    FULL_WIDTH,
    GREY,
    RULE,
    Canvas,
    Palette,
    fitted,
    text_width,
)

_NAMES, _REMARKS, _PITCH, _BAR = 92, 118, 20, 10
_FAILURE = "#a8361c"


@dataclass(frozen=True)
class Run:
    first: date
    last: date
    has_failed: bool
    text: str


@dataclass(frozen=True)
class Well:
    name: str
    place: str
    runs: Sequence[Run]
    finding: str
    remark: str


def run_strips(
    wells: Sequence[Well],
    months: Sequence[tuple[date, str]],
    last: date,
    colours: Palette,
    legend: tuple[str, str] | None,
) -> Canvas:
    """`months` are the calendar's marks, from its first day. `legend` names a run and a failure."""
    top, right, first = 24 if legend else 13, FULL_WIDTH - _REMARKS, months[0][0]
    bottom = top + len(wells) * _PITCH
    canvas = Canvas(FULL_WIDTH, bottom)

    def x(day: date) -> float:
        share = (day - first).days / max((last - first).days, 1)
        return _NAMES + (right - _NAMES) * min(max(share, 0), 1)

    canvas.lines([[(x(day), top - 2), (x(day), bottom)] for day, _ in months], RULE, 0.5)
    for day, name in months:
        canvas.label(x(day), top - 7, name, "left", "muted")
    for row, well in enumerate(wells):
        y = top + (row + 0.5) * _PITCH
        canvas.label(0, y - 4.5, fitted(well.name, _NAMES - 6, strong=True), style="strong")
        canvas.label(0, y + 4.5, fitted(well.place, _NAMES - 6), style="muted")
        canvas.label(right + 9, y - 4.5, well.finding, style="strong")
        canvas.label(right + 9, y + 4.5, fitted(well.remark, _REMARKS - 9), style="muted")
        canvas.line([(x(well.runs[0].first), y), (x(well.runs[-1].last), y)], GREY, 0.3)
        for run in well.runs:
            start, end = x(run.first), x(run.last)
            canvas.box(start, y - _BAR / 2, max(end - start, 0.4), _BAR, colours.light)
            if text_width(run.text) + 4 < end - start:
                canvas.label((start + end) / 2, y, run.text, "center")
        ends = [x(run.last) for run in well.runs if run.has_failed]
        canvas.lines([[(at, y - 7), (at, y + 7)] for at in ends], _FAILURE, 1.4)

    if legend:
        canvas.box(_NAMES, 1, 9, 7, colours.light)
        canvas.label(_NAMES + 13, 4.5, legend[0])
        mark = _NAMES + text_width(legend[0]) + 30
        canvas.line([(mark, 0), (mark, 9)], _FAILURE, 1.4)
        canvas.label(mark + 5, 4.5, legend[1])
    return canvas
