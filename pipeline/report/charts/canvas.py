"""A drawing in points: SVG shapes under HTML labels.

WeasyPrint sets SVG text letter by letter, which is slow and cannot be searched in the PDF.
Labels placed over the shapes are ordinary text in the page's font.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Literal

from markupsafe import Markup, escape
from PIL import ImageFont

from pipeline.common.shipped import TEMPLATES_DIR

Point = tuple[float, float]
Anchor = Literal["left", "center", "right"]

# These agree with the page's margins in report.css, and with charts.css.
FULL_WIDTH, HALF_WIDTH = 493.0, 236.0
FONT_SIZE, LINE_HEIGHT = 7.5, 9.0

INK, GREY, PALE, RULE, WHITE = "#1c2530", "#6b7683", "#c3c9d0", "#e4e7eb", "#ffffff"


@dataclass(frozen=True)
class Palette:
    """Steps of one colour, far enough apart in lightness to survive a greyscale printer."""

    dark: str
    mid: str
    light: str
    wash: str


def palette(colour: str) -> Palette:
    """A pale house colour is darkened until white text on it, and it on white, can be read."""
    rgb = [float(byte) for byte in bytes.fromhex(colour[1:])]
    lightness = 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2]
    dark = [channel * min(1, 105 / max(lightness, 1)) for channel in rgb]

    def tint(white: float) -> str:
        return "#" + bytes(round(channel + (255 - channel) * white) for channel in dark).hex()

    return Palette(tint(0), tint(0.45), tint(0.78), tint(0.94))


@dataclass(frozen=True)
class Label:
    text: str
    left: float
    top: float
    width: float
    anchor: Anchor
    style: str


@dataclass
class Canvas:
    width: float
    height: float
    shapes: list[str] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def line(
        self, points: Sequence[Point], colour: str, weight: float = 0.6, *, dashed: bool = False
    ) -> None:
        self.lines([points], colour, weight, dashed=dashed)

    def lines(
        self,
        strokes: Iterable[Sequence[Point]],
        colour: str,
        weight: float = 0.6,
        *,
        dashed: bool = False,
    ) -> None:
        dashes = ' stroke-dasharray="3 2"' if dashed else ""
        pen = f'fill="none" stroke="{colour}" stroke-width="{weight}" stroke-linejoin="round"'
        self._path("".join(map(_through, strokes)), pen + dashes)

    def area(self, points: Sequence[Point], colour: str) -> None:
        self._path(_through(points) and _through(points) + "Z", f'fill="{colour}"')

    def box(self, left: float, top: float, width: float, height: float, colour: str) -> None:
        right, bottom = left + width, top + height
        self.area([(left, top), (right, top), (right, bottom), (left, bottom)], colour)

    def dots(
        self, points: Iterable[Point], colour: str, radius: float = 2.4, *, hollow: bool = False
    ) -> None:
        paint = f'fill="{WHITE}" stroke="{colour}"' if hollow else f'fill="{colour}"'
        self.shapes += [
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" {paint}/>' for x, y in points
        ]

    def label(
        self, x: float, y: float, text: str, anchor: Anchor = "left", style: str = ""
    ) -> None:
        """Text whose lines are centred on `y`. Styles: `strong`, `muted`, `inverse`."""
        lines = text.split("\n")
        width = max(text_width(line, strong="strong" in style) for line in lines)
        left = x - width * {"left": 0, "center": 0.5, "right": 1}[anchor]
        left = max(0, min(left, self.width - width))
        if text:
            top = y - len(lines) * LINE_HEIGHT / 2
            self.labels.append(Label(text, left, top, width, anchor, style))

    def __html__(self) -> Markup:
        size = f"width:{self.width:.0f}pt;height:{self.height:.0f}pt"
        labels = "".join(
            f'<span class="{label.anchor} {label.style}" style="left:{label.left:.1f}pt;'
            f'top:{label.top:.1f}pt;width:{label.width:.1f}pt">{escape(label.text)}</span>'
            for label in self.labels
        )
        return Markup(
            f'<div class="chart" style="{size}"><svg style="{size}" '
            f'viewBox="0 0 {self.width:.0f} {self.height:.0f}">{"".join(self.shapes)}</svg>'
            f"{labels}</div>"
        )

    def _path(self, outline: str, paint: str) -> None:
        if outline:
            self.shapes.append(f'<path d="{outline}" {paint}/>')


def _through(points: Sequence[Point]) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points) if len(points) > 1 else ""


@cache
def _font(strong: bool) -> ImageFont.FreeTypeFont:
    name = f"IBMPlexSans-{'SemiBold' if strong else 'Regular'}.woff"
    content = (TEMPLATES_DIR / "fonts" / name).open("rb")
    with content:
        return ImageFont.truetype(content, 200, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(maxsize=1024)
def _letter_width(letter: str, strong: bool) -> float:
    return _font(strong).getlength(letter) * FONT_SIZE / 200


def text_width(text: str, *, strong: bool = False) -> float:
    return sum(_letter_width(letter, strong) for letter in text)


def fitted(text: str, width: float, lines: int = 1, *, strong: bool = False) -> str:
    """The text broken into at most this many lines; what still does not fit ends in an ellipsis."""
    rest = text.strip()
    broken: list[str] = []
    while rest and len(broken) < lines:
        line = rest
        while len(line) > 1 and text_width(line, strong=strong) > width:
            line = line[:-1]
        if line != rest and len(broken) == lines - 1:
            return "\n".join([*broken, line[:-2].rstrip() + "…"])
        if line != rest and " " in rest[: len(line) + 1]:
            line = rest[: len(line) + 1].rsplit(" ", 1)[0]
        broken.append(line)
        rest = rest[len(line) :].lstrip()
    return "\n".join(broken)
