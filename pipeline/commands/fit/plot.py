"""The failures and the chosen laws on Weibull paper."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from pipeline.commands.fit.comparison import Comparison
from pipeline.common.files import replacing
from pipeline.lifetimes import Fit, kaplan_meier
from pipeline.lifetimes.arrays import floats
from pipeline.lifetimes.nonparametric import MIN_AT_RISK, weibull_paper

_MOST_GROUPS = 10
_MOST_POINTS = 200
_PER_CENTS = floats([0.001, 0.01, 0.1, 0.3, 1, 2, 5, 10, 20, 30, 50, 70, 90, 99, 99.99])


def save_plot(comparisons: Sequence[Comparison], path: Path) -> None:
    # A group's name is text, even between dollar signs.
    with rc_context({"text.parse_math": False}), replacing(path) as draft:
        probability_plot(comparisons).savefig(draft, format=path.suffix[1:].lower(), dpi=150)


def probability_plot(comparisons: Sequence[Comparison]) -> Figure:
    figure = Figure(figsize=(8, 5.5), layout="constrained")
    FigureCanvasAgg(figure)
    axes = figure.subplots()
    axes.set(xscale="log", xlabel="Age", ylabel="Share failed, %")
    axes.set_yticks(weibull_paper(_PER_CENTS / 100), [f"{share:g}" for share in _PER_CENTS])
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid(which="both", color="0.9")
    fitted = [(each, each.best) for each in comparisons if each.best]
    shown = sorted(fitted, key=lambda pair: -pair[0].data.n_failures)[:_MOST_GROUPS]
    marks = [_draw(axes, *pair, f"C{number}") for number, pair in enumerate(shown)]
    if marks:
        axes.legend(marks, [f"{each.group[:40]}: {fit.name}" for each, fit in shown], loc=2)
    youngest, oldest = axes.get_xlim()
    if oldest < 1000 * youngest:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    heights = [height for mark in marks for height in floats(mark.get_ydata())] or [-3, 1]
    axes.set_ylim(min(heights) - 0.7, max(heights) + 0.7)
    title = f"Chosen law and its {100 * comparisons[0].confidence:g} % band, on Weibull paper"
    if len(shown) < len(fitted):
        title += f"\nThe {len(shown)} of {len(fitted)} groups with the most failures"
    axes.set_title(title)
    return figure


def _draw(axes: Axes, comparison: Comparison, fit: Fit, colour: str) -> Line2D:
    curve = kaplan_meier(comparison.data, min_at_risk=MIN_AT_RISK)
    ages, shares = curve.plotting_positions(_MOST_POINTS)
    if len(ages):
        # Like the points, the line is of units that reached the curve's start.
        grid = np.geomspace(max(ages[0] / 1.5, curve.start), ages[-1] * 1.5, 100)
        chance = fit.interval(
            lambda law: law.failure_chance(curve.start, grid - curve.start), comparison.confidence
        )
        line, low, high = weibull_paper(np.clip(chance, 1e-15, 1 - 1e-15))
        axes.plot(grid, line, color=colour)
        axes.fill_between(grid, low, high, color=colour, alpha=0.12, linewidth=0)
    return axes.plot(ages, weibull_paper(shares), "o", color=colour, markersize=3.5)[0]
