"""The Ishikawa diagram: bones off a spine, ribs off each bone, and twigs under each rib."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.report.charts.canvas import (
    FULL_WIDTH,
    GREY,
    LINE_HEIGHT,
    Canvas,
    Palette,
    fitted,
    text_width,
)

_HEAD_WIDTH, _TAIL_WIDTH, _TITLE_HEIGHT, _SLANT, _GAP = 62, 12, 14, 26, 5


@dataclass(frozen=True)
class Bone:
    """A branch of the tree at any depth, with its count as it is to be printed."""

    name: str
    count: str
    parts: Sequence["Bone"] = ()


@dataclass(frozen=True)
class _Line:
    text: str
    count: str
    is_rib: bool

    @property
    def height(self) -> float:
        return (self.text.count("\n") + 1) * LINE_HEIGHT + (_GAP + 2 if self.is_rib else 1)


def fishbone(head: str, bones: Sequence[Bone], colours: Palette) -> Canvas:
    """Bones alternate above and below the spine, the first nearest the head.

    Each has a column to itself and is as long as its text needs, so labels cannot collide.
    """
    columns = (len(bones) + 1) // 2
    pitch = min((FULL_WIDTH - _HEAD_WIDTH - _TAIL_WIDTH - 6) / columns, 250)
    texts = [_lines(bone, pitch - _SLANT - 8) for bone in bones]
    above, below = (
        max((sum(line.height for line in lines) + _TITLE_HEIGHT + 12 for lines in side), default=30)
        for side in (texts[0::2], texts[1::2])
    )
    canvas = Canvas(FULL_WIDTH, max(above, 30) + max(below, 30))
    spine, neck = max(above, 30), FULL_WIDTH - _HEAD_WIDTH
    for index, (bone, lines) in enumerate(zip(bones, texts, strict=True)):
        joint = neck - 6 - index // 2 * pitch
        tip = canvas.height - _TITLE_HEIGHT if index % 2 else _TITLE_HEIGHT
        _draw_bone(canvas, bone, lines, (joint, spine), tip, pitch, colours)
    _draw_body(canvas, head, spine, colours)
    return canvas


def _lines(bone: Bone, width: float) -> list[_Line]:
    lines = []
    for rib in bone.parts:
        room = width - text_width(rib.count, strong=True) - 5
        lines.append(_Line(fitted(rib.name, room, 3, strong=bool(rib.parts)), rib.count, True))
        lines += [_Line(fitted(twig.name, room - 6, 2), twig.count, False) for twig in rib.parts]
    return lines


def _draw_bone(
    canvas: Canvas,
    bone: Bone,
    lines: Sequence[_Line],
    joint: tuple[float, float],
    tip: float,
    pitch: float,
    colours: Palette,
) -> None:
    (joint_x, spine), left = joint, joint[0] - pitch + 6
    tip_x = joint_x - _SLANT

    title_top = tip if tip > spine else 0
    title_width, middle = tip_x + 12 - left, title_top + _TITLE_HEIGHT / 2
    canvas.box(left, title_top, title_width, _TITLE_HEIGHT, colours.dark)
    room = title_width - text_width(bone.count, strong=True) - 12
    canvas.label(left + 4, middle, fitted(bone.name, room, strong=True), style="strong inverse")
    canvas.label(left + title_width - 4, middle, bone.count, "right", "strong inverse")
    canvas.line([(tip_x, tip), joint], colours.dark, 1.6)

    has_twigs = any(not line.is_rib for line in lines)
    y = (spine + 4 if tip > spine else tip) + 2
    for line in lines:
        y += line.height
        if line.is_rib:
            centre, style = y - 2 - (line.height - _GAP - 2) / 2, "strong" if has_twigs else ""
            meets_bone = tip_x + _SLANT * (y - 1 - tip) / (spine - tip)
            canvas.line([(left, y - 1), (meets_bone, y - 1)], colours.mid if has_twigs else GREY)
            canvas.label(left, centre, line.text, style=style)
            canvas.label(tip_x - 3, centre, line.count, "right", "strong")
        else:
            centre = y - line.height / 2 + 0.5
            canvas.label(left + 6, centre, line.text, style="muted")
            canvas.label(tip_x - 3, centre, line.count, "right", "muted")


def _draw_body(canvas: Canvas, head: str, spine: float, colours: Palette) -> None:
    neck, nose = FULL_WIDTH - _HEAD_WIDTH, FULL_WIDTH
    tail = [(0, spine - 13), (_TAIL_WIDTH + 3, spine), (0, spine + 13), (4, spine)]
    canvas.area(tail, colours.dark)
    canvas.line([(_TAIL_WIDTH, spine), (neck, spine)], colours.dark, 3)
    jaw = [(neck, spine - 27), (nose - 20, spine - 21), (nose, spine), (nose - 20, spine + 21)]
    canvas.area([*jaw, (neck, spine + 27)], colours.dark)
    text = fitted(head, _HEAD_WIDTH - 12, 4, strong=True)
    canvas.label(neck + _HEAD_WIDTH / 2 - 4, spine, text, "center", "strong inverse")
