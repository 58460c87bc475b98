"""Changes in the fleet's hazard: a cohort of starts, a stretch of the calendar, or a drift."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from pipeline.analysis import DAYS_PER_YEAR
from pipeline.lifetimes.arrays import Array, Indices, allow_nonfinite, floats

# The chance, before the records are seen, of one change of each kind.
_CHANCE_OF_LASTING, _CHANCE_OF_PASSING, _CHANCE_OF_DRIFT = 0.1, 0.05, 0.1
_USUAL_LOG_RATIO = 0.5
# About what one more parameter takes off the log evidence.
_COST_OF_A_SLOPE = 1.5
ANY_MAKER = -1


@dataclass(frozen=True)
class Change:
    """A `cohort` is of units started between the two days, and a `period` of all that ran then.
    In a `drift`, units of each year are better or worse than those of the last."""

    kind: str
    since: float = -np.inf
    until: float = np.inf
    maker: int = ANY_MAKER
    log_prior: float = np.log(_CHANCE_OF_DRIFT)

    @property
    def name(self) -> str:
        """Among the model's effects."""
        return f"{self.kind} of {self.maker} from {self.since} to {self.until}"

    def column(self, start: Array, maker: Indices, day: Array | float) -> Array:
        """For units that started on these days, as they run on this one."""
        if self.kind == "drift":
            return floats(start.clip(min=self.since)[:, None] / DAYS_PER_YEAR)
        when = start if self.kind == "cohort" else np.broadcast_to(day, start.shape)
        is_of_maker = (maker == self.maker) | (self.maker == ANY_MAKER)
        return floats((self.since <= when) & (when < self.until) & is_of_maker)[:, None]


@allow_nonfinite
def best_span(
    kind: str, observed: Array, expected: Array, edges: Array, makers: Indices | None = None
) -> tuple[float, Change] | None:
    """The run of quarters that stands out most, with its log odds of being real.

    The counts are by quarter; with `makers`, by maker too. `edges` are the quarters' first days.
    """
    failures, total = observed.sum(), expected.sum()
    seen = np.flatnonzero(np.atleast_2d(expected).sum(axis=0) > 0)
    if len(seen) < 2 or not failures:
        return None
    first, last = (seen[0] + each for each in np.triu_indices(seen[-1] - seen[0] + 1))
    first, last = first[first > seen[0]], last[first > seen[0]]

    def inside(counts: Array) -> Array:
        sums = np.atleast_2d(counts).cumsum(axis=1)[slice(None) if makers is None else makers]
        return floats(sums[:, last] - sums[:, first - 1])

    count, share = inside(observed), inside(expected) / total
    rest = failures - count
    gain = xlogy(count, count / failures / share) + xlogy(rest, rest / failures / (1 - share))
    gain -= np.log1p(_USUAL_LOG_RATIO**2 * failures * share * (1 - share)) / 2
    lasts = last == seen[-1]
    chances = np.where(lasts, _CHANCE_OF_LASTING / lasts.sum(), _CHANCE_OF_PASSING / len(lasts))
    log_priors = np.log(chances / len(count))
    odds = np.where(np.isfinite(gain), gain + log_priors, -np.inf)
    row, span = np.unravel_index(odds.argmax(), odds.shape)
    until = np.inf if lasts[span] else edges[last[span] + 1]
    maker = ANY_MAKER if makers is None else int(makers[row])
    return odds[row, span], Change(kind, edges[first[span]], until, maker, log_priors[span])


def candidates(
    by_cohort: tuple[Array, Array], by_period: tuple[Array, Array], edges: Array
) -> Iterator[tuple[float, Change]]:
    """The likeliest change of each kind, from failures and expected failures by quarter.

    `by_cohort` has a row for each maker, and a last one for units of no known maker. The odds
    hold the rest of the model fixed, so they are too low, and serve only to spare fits.
    """
    observed, expected = by_cohort
    makers = np.flatnonzero(observed[:-1].sum(axis=1))
    spans = [
        best_span("cohort", observed.sum(axis=0), expected.sum(axis=0), edges),
        best_span("cohort", observed, expected, edges, makers) if len(makers) > 1 else None,
        best_span("period", *by_period, edges),
    ]
    yield from filter(None, spans)
    observed, expected = by_period
    if np.count_nonzero(expected) > 1:
        time = np.arange(len(edges)) - np.average(np.arange(len(edges)), weights=expected)
        drift = Change("drift", edges[max(np.flatnonzero(expected)[0], 1)])
        gain = float((time @ observed) ** 2 / (time**2 @ expected)) / 2
        yield gain - _COST_OF_A_SLOPE + drift.log_prior, drift
