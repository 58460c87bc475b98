"""The comparison as a person reads it in a terminal."""

import math
from collections.abc import Iterator

from pipeline.commands.fit.comparison import DEFAULTS, LIFE_FIGURES, Comparison
from pipeline.commands.fit.reading import Lives
from pipeline.lifetimes import Fit, Interval, NoFit, fit_mixture, log_rank, mtbf
from pipeline.lifetimes.comparisons import LEAST_EXPECTED, log_rank_expected
from pipeline.lifetimes.goodness import extrapolated

_STATUSES = {
    "no_failures": "no failures",
    "no_exposure": "no time at risk",
    "zero_life": "cannot fail at time 0",
    "no_maximum": "no finite maximum",
}
_FIT_VERDICTS = {
    "fits": "it fits",
    "close": "rejected, yet close to the data",
    "no_law_fits": "rejected: no law fits well",
}
_HAZARD_VERDICTS = {
    "early_failures": "early failures: it falls with age",
    "random": "random failures: no clear rise or fall with age",
    "wear_out": "wear-out: it rises with age",
}


def describe(comparison: Comparison) -> Iterator[str]:
    data = comparison.data
    yield f"{comparison.group}: {data.n_runs:,} runs, {data.n_failures:,} failed"
    yield ""
    yield from _table(comparison)
    yield ""
    yield f"  With {100 * comparison.confidence:g} % intervals, in the file's unit of time:"
    for label, finding in _findings(comparison):
        yield f"  {label:<18}{finding}"
    yield ""


def difference(lives: Lives) -> str:
    _, group = lives.data.labelled(lives.group_of_row)
    compared = log_rank_expected(lives.data, group) >= LEAST_EXPECTED
    rows = compared[group]
    test = log_rank(lives.data.subset(rows), group[rows]).overall if compared.sum() > 1 else None
    if test is None or not test.df:
        return "The groups have too few failures at common ages to be compared."
    verdict = "differ" if test.p_value <= DEFAULTS.significance else "differ by no more than chance"
    return (
        f"Log-rank test of {compared.sum()} groups: chi-square {test.chi2:.2f} on {test.df} df, "
        f"p = {test.p_value:.2g}. Their lives {verdict}."
    )


def _table(comparison: Comparison) -> Iterator[str]:
    rows = [["  law", "parameters", "loglik", "AICc", "ΔAICc", "mean", "median", "B10"]]
    fits = comparison.fits.values()
    fitted = [fit for fit in fits if isinstance(fit, Fit)]
    for fit in sorted(fitted, key=lambda fit: (round(fit.aicc, 6), round(fit.aic, 6))):
        criteria = (fit.loglik, fit.aicc, comparison.delta_aicc(fit))
        rows.append(
            [
                f"{'*' if fit is comparison.best else ' '} {fit.name}",
                ", ".join(f"{name} {_figure(value)}" for name, value in fit.params.items()),
                *(f"{value:.2f}" if math.isfinite(value) else "-" for value in criteria),
                *map(_figure, (float(fit.law.mean()), *fit.law.quantile([0.5, 0.1]))),
            ]
        )
    rows += [
        [f"  {fit.name}", _STATUSES[fit.status], *[""] * 6]
        for fit in fits
        if isinstance(fit, NoFit)
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, "<<>>>>>>", widths, strict=True)
        yield "  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip()


def _findings(comparison: Comparison) -> Iterator[tuple[str, str]]:
    data, best = comparison.data, comparison.best
    yield "time per failure", _bounded(mtbf(data.n_failures, data.exposure, comparison.confidence))
    if best is None:
        return
    yield "chosen law (*)", best.name
    beyond = extrapolated(data, best.law)
    for name, interval in comparison.intervals(best).items():
        label = name.replace("b10", "B10") + (" life" if name in LIFE_FIGURES else "")
        yield f"  {label}", _bounded(interval) + (", extrapolated" if name in beyond else "")
    if verdict := _FIT_VERDICTS.get(comparison.fit_verdict):
        distance, p_value, _ = comparison.kolmogorov
        yield "  Kolmogorov", f"D = {distance:.3f}, p = {p_value:.2g}: {verdict}"
    if pearson := comparison.pearson:
        yield (
            "  Pearson",
            f"chi-square {pearson.chi2:.2f} on {pearson.df} df, p = {pearson.p_value:.2g}",
        )
    if verdict := _HAZARD_VERDICTS.get(comparison.hazard_verdict):
        yield "hazard", verdict
    if mixture := fit_mixture(data, comparison.fits.values()):
        early, wear = (
            f"Weibull shape {_figure(float(law.shape))}, scale {_figure(float(law.scale))}"
            for law in (mixture.early, mixture.wear)
        )
        yield "two populations", f"{mixture.early_share:.0%} early ({early}); the rest {wear}"


def _bounded(interval: Interval) -> str:
    estimate, low, high = map(float, interval)
    if math.isfinite(high):
        return f"{_figure(estimate)} ({_figure(low)} to {_figure(high)})"
    return _figure(estimate) + (f" (at least {_figure(low)})" if math.isfinite(low) else "")


def _figure(value: float) -> str:
    if not math.isfinite(value):
        return "-"
    return f"{value:.0f}" if 1e3 <= abs(value) < 1e9 else f"{value:.4g}"
