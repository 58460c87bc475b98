"""The Ishikawa diagram: bones slanting off a spine, and ribs off each bone."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.report.charts.canvas import (
    FULL_WIDTH,
    LINE_HEIGHT,
    Canvas,
    Palette,
    fitted,
    text_width,
)

_HEAD_WIDTH, _SLANT, _WIDEST_PITCH = 54, 26, 170
_NECK = FULL_WIDTH - _HEAD_WIDTH
_BANNER_HEIGHT, _TITLE_HEIGHT, _RIB_PADDING, _CLEARANCE, _SHORTEST_BONE = 18, 23, 7.5, 10, 52


@dataclass(frozen=True)
class Bone:
    """Counts are as they are to be printed. A rib is a name and its count."""

    name: str
    count: str
    ribs: Sequence[tuple[str, str]] = ()


@dataclass(frozen=True)
class Side:
    """The bones on one side of the spine, the first nearest the head."""

    bones: Sequence[Bone]
    banner: str = ""


def fishbone(head: str, above: Side, below: Side, colours: Palette) -> Canvas:
    """Each bone has a slanting lane to itself, as long as its text needs: labels cannot collide."""
    lanes = max(len(above.bones), len(below.bones))
    pitch = min((_NECK - _SLANT - 4) / lanes, _WIDEST_PITCH)
    spine = _height(above, pitch)
    canvas = Canvas(FULL_WIDTH, spine + _height(below, pitch))
    for side, edge, inwards in ((above, 0.0, 1), (below, canvas.height, -1)):
        if side.banner:
            middle = edge + inwards * (_BANNER_HEIGHT - 4) / 2
            canvas.box(0, middle - 7, _NECK - 16, 14, colours.wash)
            canvas.label(5, middle, fitted(side.banner, _NECK - 26, strong=True), style="strong")
            edge += inwards * _BANNER_HEIGHT
        for lane, bone in enumerate(side.bones):
            joint = (_NECK - 4 - lane * pitch, spine)
            _draw_bone(canvas, bone, joint, edge + inwards * _TITLE_HEIGHT, pitch, colours)
    _draw_body(canvas, head, spine, colours)
    return canvas


def _ribs(bone: Bone, pitch: float) -> list[tuple[str, str, float]]:
    """Each rib's name, broken into lines; its count; and its height."""
    ribs = []
    for name, count in bone.ribs:
        text = fitted(name, pitch - text_width(count, strong=True) - 19, lines=3)
        ribs.append((text, count, len(text.splitlines()) * LINE_HEIGHT + _RIB_PADDING))
    return ribs


def _height(side: Side, pitch: float) -> float:
    lengths = [sum(height for *_, height in _ribs(bone, pitch)) for bone in side.bones]
    if not lengths:
        return _HEAD_WIDTH / 2
    length = max(_SHORTEST_BONE, max(lengths) + _CLEARANCE)
    return length + _TITLE_HEIGHT + (_BANNER_HEIGHT if side.banner else 0)


def _draw_bone(
    canvas: Canvas,
    bone: Bone,
    joint: tuple[float, float],
    tip: float,
    pitch: float,
    colours: Palette,
) -> None:
    joint_x, spine = joint
    tip_x, is_below = joint_x - _SLANT, tip > spine
    top, right = tip if is_below else tip - _TITLE_HEIGHT, tip_x + 6
    left, middle = right - pitch + 5, top + _TITLE_HEIGHT / 2
    canvas.box(left, top, right - left, _TITLE_HEIGHT, colours.dark)
    room = right - left - text_width(bone.count, strong=True) - 11
    canvas.label(left + 4, middle, fitted(bone.name, room, 2, strong=True), style="strong inverse")
    canvas.label(right - 4, middle, bone.count, "right", "strong inverse")
    canvas.line([(tip_x, tip), joint], colours.dark, 1.6)

    y = spine + 3 if is_below else tip
    for text, count, height in _ribs(bone, pitch):
        y += height
        meets_bone, above_rib = (tip_x + _SLANT * (at - tip) / (spine - tip) for at in (y, y - 10))
        start = meets_bone - pitch + 9
        canvas.line([(start, y), (meets_bone, y)], colours.mid)
        canvas.label(start, y - 1.5 - (height - _RIB_PADDING) / 2, text)
        canvas.label(
            min(meets_bone, above_rib) - 4, y - 1.5 - LINE_HEIGHT / 2, count, "right", "strong"
        )


def _draw_body(canvas: Canvas, head: str, spine: float, colours: Palette) -> None:
    canvas.area([(0, spine - 12), (18, spine), (0, spine + 12), (5, spine)], colours.dark)
    canvas.line([(12, spine), (_NECK + 1, spine)], colours.dark, 3)
    brow = FULL_WIDTH - 18
    jaw = [(_NECK, spine - 27), (brow, spine - 20), (FULL_WIDTH, spine), (brow, spine + 20)]
    canvas.area([*jaw, (_NECK, spine + 27)], colours.dark)
    lines = "\n".join(head.split())
    canvas.label(_NECK + _HEAD_WIDTH / 2 - 4, spine, lines, "center", "strong inverse")
