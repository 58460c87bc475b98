"""Charts on two axes: curves, bands, columns and points."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from pipeline.report.charts.canvas import GREY, RULE, Canvas, Point, fitted, text_width

Value = float | None
Mark = Literal["line", "dashed", "box", "dot", "ring"]


@dataclass(frozen=True)
class Axis:
    title: str
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]
    stretch: Callable[[float], float] = float

    def share(self, value: float) -> float:
        """How far along the axis the value is; one beyond an end stays at that end."""
        low, high = self.stretch(self.low), self.stretch(self.high)
        return (self.stretch(min(max(value, self.low), self.high)) - low) / (high - low)


def linear_axis(
    title: str,
    values: Iterable[Value],
    show: Callable[[float], str],
    *,
    steps: int = 5,
    whole: bool = False,
) -> Axis:
    """From zero, or below it, to a round number that holds every value."""
    known = [value for value in values if value is not None]
    low, high = min([0.0, *known]), max([0.0, *known])
    rough = max((high - low or 1) / steps, 1 if whole else 0)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * size for size in (1, 2, 5, 10) if power * size >= rough * 0.999)
    first = math.floor(low / step)
    last = max(math.ceil(high / step - 1e-9), first + 1)
    ticks = [(index * step, show(index * step)) for index in range(first, last + 1)]
    return Axis(title, first * step, last * step, ticks)


def log_axis(title: str, values: Iterable[Value], show: Callable[[float], str]) -> Axis:
    known = [value for value in values if value] or [1.0]
    low, high = min(known) / 1.1, max(known) * 1.1
    sizes = (1,) if high / low > 300 else (1, 2, 5) if high / low > 5 else (1, 1.5, 2, 3, 5, 7)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    marks = [size * 10.0**power for power in powers for size in sizes]
    ticks = [(mark, show(mark)) for mark in marks if low <= mark <= high]
    return Axis(title, low, high, ticks, math.log)


def slot_axis(names: Sequence[str], title: str = "") -> Axis:
    """Slot 0, 1, 2 … for each name; an empty name leaves its slot unlabelled."""
    return Axis(title, -0.5, len(names) - 0.5, [tick for tick in enumerate(names) if tick[1]])


class Plot:
    """The y axis is titled across the top, with the legend under that, so no text is turned."""

    def __init__(
        self,
        width: float,
        height: float,
        x: Axis,
        y: Axis,
        legend: Sequence[tuple[Mark, str, str]] = (),
    ) -> None:
        self.canvas, self.x, self.y = Canvas(width, height), x, y
        self.canvas.label(0, 5, fitted(y.title, width), style="muted")
        self.top = self._legend(legend, text_width(y.title) + 16) + 13
        self.left = max((text_width(text) for _, text in y.ticks), default=0) + 5
        self.right = width - 8
        self.bottom = height - (24 if x.title else 13)
        self._frame()

    def at(self, x: float, y: float) -> Point:
        return (
            self.left + self.x.share(x) * (self.right - self.left),
            self.bottom - self.y.share(y) * (self.bottom - self.top),
        )

    def curve(
        self,
        points: Iterable[tuple[float, Value]],
        colour: str,
        weight: float = 1.4,
        *,
        dashed: bool = False,
    ) -> None:
        """The line breaks where a value is missing."""
        strokes: list[list[Point]] = [[]]
        for x, y in points:
            if y is None:
                strokes.append([])
            else:
                strokes[-1].append(self.at(x, y))
        self.canvas.lines(strokes, colour, weight, dashed=dashed)

    def band(self, points: Iterable[tuple[float, Value, Value]], colour: str) -> None:
        """A missing upper end reaches the top of the chart."""
        known = [(x, low, high) for x, low, high in points if low is not None]
        upper = [self.at(x, self.y.high if high is None else high) for x, _, high in known]
        self.canvas.area(upper + [self.at(x, low) for x, low, _ in reversed(known)], colour)

    def column(self, start: float, end: float, value: Value, colour: str, base: float = 0) -> None:
        if value is not None:
            (left, top), (right, bottom) = self.at(start, value), self.at(end, base)
            self.canvas.box(left, top, max(right - left - 0.6, 0.4), bottom - top, colour)

    def whiskers(self, points: Iterable[tuple[float, Value, Value]], colour: str) -> None:
        strokes = [
            (self.at(x, low), self.at(x, self.y.high if high is None else high))
            for x, low, high in points
            if low is not None
        ]
        self.canvas.lines(strokes, colour, 0.8)

    def dots(
        self,
        points: Iterable[tuple[float, Value]],
        colour: str,
        radius: float = 2.2,
        *,
        hollow: bool = False,
    ) -> None:
        known = [self.at(x, y) for x, y in points if y is not None]
        self.canvas.dots(known, colour, radius, hollow=hollow)

    def _frame(self) -> None:
        levels = [self.at(self.x.low, value)[1] for value, _ in self.y.ticks]
        self.canvas.lines([[(self.left, y), (self.right, y)] for y in levels], RULE, 0.5)
        for y, (_, text) in zip(levels, self.y.ticks, strict=True):
            self.canvas.label(self.left - 4, y, text, "right", "muted")
        self.canvas.line([(self.left, self.bottom), (self.right, self.bottom)], GREY)
        places = spaced([(self.at(value, self.y.low)[0], text) for value, text in self.x.ticks])
        marks = [[(x, self.bottom), (x, self.bottom + 2)] for x, _ in places]
        self.canvas.lines(marks, GREY)
        for x, text in places:
            self.canvas.label(x, self.bottom + 8, text, "center", "muted")
        middle = (self.left + self.right) / 2
        self.canvas.label(middle, self.bottom + 19, self.x.title, "center", "muted")

    def _legend(self, entries: Sequence[tuple[Mark, str, str]], title_end: float) -> float:
        """Beside the title where it fits, else under it. Returns the last line's height."""
        widths = [text_width(text) + 24 for _, _, text in entries]
        x, y = self.canvas.width - sum(widths) + 8, 5.0
        if entries and x < title_end:
            x, y = 0, 16
        for (mark, colour, text), width in zip(entries, widths, strict=True):
            if x > 0 and x + width - 9 > self.canvas.width:
                x, y = 0, y + 10
            if mark == "box":
                self.canvas.box(x + 3, y - 3, 9, 6, colour)
            elif mark in ("dot", "ring"):
                self.canvas.dots([(x + 8, y)], colour, 2.2, hollow=mark == "ring")
            else:
                self.canvas.line([(x, y), (x + 12, y)], colour, 1.3, dashed=mark == "dashed")
            self.canvas.label(x + 15, y, text)
            x += width
        return y


def spaced(ticks: Sequence[tuple[float, str]]) -> Sequence[tuple[float, str]]:
    """Every tick, or every second, third … as keeps neighbouring labels apart."""
    for stride in range(1, len(ticks)):
        kept = ticks[::stride]
        if all(
            right - left >= (text_width(first) + text_width(second)) / 2 + 6
            for (left, first), (right, second) in pairwise(kept)
        ):
            return kept
    return ticks[:1]
