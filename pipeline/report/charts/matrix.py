"""The risk matrix: severity against occurrence, both scored from 1 to 10."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.report.charts.canvas import WHITE, Canvas, Palette, fitted, text_width

_SCORES = range(1, 11)


@dataclass(frozen=True)
class Risk:
    mark: str
    severity: int
    occurrence: int
    is_critical: bool


def risk_matrix(
    risks: Sequence[Risk], width: float, colours: Palette, titles: tuple[str, str]
) -> Canvas:
    """Risks with the same scores share a cell, which is dark if any of them is critical."""
    left, top, tall = 14, 14, 12.5
    wide, bottom = (width - left) / 10, top + 10 * tall
    canvas = Canvas(width, bottom + 24)

    def middle(occurrence: int, severity: int) -> tuple[float, float]:
        return left + (occurrence - 0.5) * wide, bottom - (severity - 0.5) * tall

    canvas.box(left, top, 10 * wide, 10 * tall, colours.wash)
    for score in _SCORES:
        # The shading only leads the eye to the corner where both scores are high.
        shaded = sum(score * severity >= 40 for severity in _SCORES)
        canvas.box(left + (score - 1) * wide, top, wide, shaded * tall, colours.light)
        x, y = middle(score, score)
        canvas.label(x, bottom + 7, str(score), "center", "muted")
        canvas.label(left - 4, y, str(score), "right", "muted")
    grid = [[(left + at * wide, top), (left + at * wide, bottom)] for at in _SCORES]
    grid += [[(left, top + at * tall), (width, top + at * tall)] for at in _SCORES]
    canvas.lines(grid, WHITE, 0.8)
    canvas.label(0, 5, titles[1], style="muted")
    canvas.label(left + 5 * wide, bottom + 19, titles[0], "center", "muted")

    cells: dict[tuple[int, int], list[Risk]] = {}
    for risk in risks:
        cells.setdefault((risk.occurrence, risk.severity), []).append(risk)
    for scores, sharing in cells.items():
        (x, y), is_critical = middle(*scores), any(risk.is_critical for risk in sharing)
        marks = ",".join(risk.mark for risk in sharing)
        if text_width(marks, strong=True) > wide:
            marks = fitted(f"{sharing[0].mark}…", wide)
        canvas.box(x - wide / 2, y - tall / 2, wide, tall, colours.dark)
        if not is_critical:
            canvas.box(x - wide / 2 + 0.8, y - tall / 2 + 0.8, wide - 1.6, tall - 1.6, WHITE)
        canvas.label(x, y, marks, "center", "strong inverse" if is_critical else "strong")
    return canvas
