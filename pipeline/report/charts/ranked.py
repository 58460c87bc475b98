"""Charts with a named row for each thing: bars, Pareto charts, and estimates with intervals."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.report.charts.canvas import GREY, INK, PALE, RULE, Canvas, Palette, fitted, text_width
from pipeline.report.charts.plot import Axis, spaced

_HEAD = 14


@dataclass(frozen=True)
class Bar:
    name: str
    value: float
    text: str
    stressed: bool = False
    cumulative: float | None = None
    cumulative_text: str = ""


@dataclass(frozen=True)
class Estimate:
    name: str
    value: float | None
    low: float | None
    high: float | None
    text: str
    stressed: bool = False


def bar_chart(
    bars: Sequence[Bar], width: float, colours: Palette, unit: str, cumulative_title: str = ""
) -> Canvas:
    """With cumulative shares it is a Pareto chart: they run down a panel of their own."""
    canvas, start, middles = _rows([bar.name for bar in bars], width, foot=0)
    panel = max(width * 0.24, text_width(cumulative_title)) if cumulative_title else 0
    end = width - panel - max(text_width(bar.text, strong=True) for bar in bars) - 8
    longest = max(bar.value for bar in bars) or 1
    canvas.label(start, 5, fitted(unit, width - panel - start - 4), style="muted")
    for bar, y in zip(bars, middles, strict=True):
        length = (end - start) * max(bar.value, 0) / longest
        canvas.box(start, y - 4.5, length, 9, colours.dark if bar.stressed else PALE)
        canvas.label(start + length + 3, y, bar.text, style="strong" if bar.stressed else "")
    canvas.line([(start, _HEAD), (start, canvas.height)], GREY)
    if cumulative_title:
        left, right = width - panel, width - 29
        canvas.label(left, 5, cumulative_title, style="muted")
        canvas.lines([[(x, _HEAD), (x, canvas.height)] for x in (left, right)], RULE)
        points = [
            (left + (right - left) * (bar.cumulative or 0), y)
            for bar, y in zip(bars, middles, strict=True)
        ]
        canvas.line(points, colours.dark, 1)
        canvas.dots(points, colours.dark, 1.8)
        for bar, y in zip(bars, middles, strict=True):
            canvas.label(width, y, bar.cumulative_text, "right")
    return canvas


def interval_chart(
    estimates: Sequence[Estimate],
    width: float,
    colours: Palette,
    axis: Axis,
    reference: tuple[float, str] | None,
) -> Canvas:
    """A filled dot marks a stressed row. An interval that runs off the axis ends in an arrow."""
    canvas, start, middles = _rows([each.name for each in estimates], width, foot=24)
    end = width - max(text_width(each.text, strong=True) for each in estimates) - 14
    bottom = canvas.height - 24

    def x(value: float) -> float:
        return start + axis.share(value) * (end - start)

    ticks = spaced([(x(value), text) for value, text in axis.ticks])
    canvas.lines([[(at, _HEAD), (at, bottom)] for at, _ in ticks], RULE, 0.5)
    canvas.line([(start, bottom), (end, bottom)], GREY)
    for at, text in ticks:
        canvas.label(at, bottom + 8, text, "center", "muted")
    canvas.label((start + end) / 2, bottom + 19, axis.title, "center", "muted")
    if reference:
        at = x(reference[0])
        canvas.line([(at, _HEAD - 3), (at, bottom)], INK, 0.7, dashed=True)
        canvas.label(at, 5, reference[1], "center")
    for each, y in zip(estimates, middles, strict=True):
        colour = colours.dark if each.stressed else GREY
        if each.low is not None:
            is_open = each.high is None or each.high > axis.high
            far = end if each.high is None else x(each.high)
            canvas.line([(x(each.low), y), (far, y)], colour, 1.2)
            if is_open:
                canvas.area([(end - 1, y - 2.4), (end + 4, y), (end - 1, y + 2.4)], colour)
        if each.value is not None and each.value <= axis.high:
            canvas.dots([(x(each.value), y)], colour, 2.7, hollow=not each.stressed)
        canvas.label(width, y, each.text, "right", "strong" if each.stressed else "")
    return canvas


def _rows(names: Sequence[str], width: float, foot: float) -> tuple[Canvas, float, list[float]]:
    """A canvas with the names down its left; where the drawing starts; each row's middle."""
    room = min(max(map(text_width, names)) + 1, width * 0.4)
    labels = [fitted(name, room, lines=2) for name in names]
    heights = [21 if "\n" in label else 14.5 for label in labels]
    canvas = Canvas(width, _HEAD + sum(heights) + foot)
    middles = [_HEAD + sum(heights[:row]) + height / 2 for row, height in enumerate(heights)]
    for label, y in zip(labels, middles, strict=True):
        canvas.label(0, y, label)
    return canvas, room + 7, middles
