"""What earlier forecasts say of the next: how far to trust it, and how far to widen it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from pipeline.analysis.forecast.renewal import summarised
from pipeline.analysis.hazard.history import History, ages_on
from pipeline.lifetimes.arrays import Array, Interval, floats, normal_deviate

# What is weighed, with the chance of each before any backtest: the model's weight against last
# year's rate, and the deviation of the log count that the model does not know of.
_WEIGHTS = {1.0: 0.98, 0.5: 0.015, 0.0: 0.005}
_DEVIATIONS = {0.0: 0.85, 0.05: 0.04, 0.1: 0.03, 0.2: 0.03, 0.4: 0.02, 0.8: 0.02, 1.6: 0.01}
# Each year further back counts for this much less.
_MEMORY = 0.7
_SHORTEST_RECORD_DAYS = 180


class Outcome(NamedTuple):
    """A year's counted failures, and the model's forecast of them before any correction."""

    actual: float
    expected: float
    variance: float
    at_last_years_rate: float


class Trust(NamedTuple):
    model_weight: float = 1
    extra_deviation: float = 0

    def scale(self, expected: float, at_last_years_rate: float) -> float:
        """What the model's figures are multiplied by."""
        if np.isnan(at_last_years_rate):
            return 1
        return float(((at_last_years_rate + 0.5) / (expected + 0.5)) ** (1 - self.model_weight))

    def widened(self, draws: Array, confidence: float, years: Array | float = 1) -> Interval:
        """The mean and bounds of draws that end so many years ahead."""
        mean, low, high = summarised(draws, confidence)
        extra = normal_deviate(confidence) * self.extra_deviation * np.sqrt(years)
        with np.errstate(divide="ignore", invalid="ignore"):
            below, above = (np.hypot(np.log(bound / mean), extra) for bound in (low, high))
            low, high = (np.where(mean > 0, mean * np.exp(x), mean) for x in (-below, above))
        return Interval(mean, np.minimum(low.round(), mean), np.maximum(high.round(), mean))


def trust_after(outcomes: Sequence[Outcome]) -> Trust:
    """By Bayes' rule, from outcomes in order of time."""
    if not outcomes:
        return Trust()
    actual, expected, variance, by_rate = floats(outcomes).T[:, :, None, None]
    by_rate = np.where(np.isnan(by_rate), expected, by_rate)
    weights, deviations = floats(list(_WEIGHTS))[:, None], floats(list(_DEVIATIONS))
    errors = np.log((actual + 0.5) / (expected + 0.5) ** weights / (by_rate + 0.5) ** (1 - weights))
    spread = (variance + 0.5) / (expected + 0.5) ** 2 + (1 - weights) ** 2 / (by_rate + 0.5)
    spread = spread + deviations**2
    memory = _MEMORY ** np.arange(len(outcomes))[::-1]
    logliks = -np.tensordot(memory, errors**2 / spread + np.log(spread), 1) / 2
    priors = np.outer(list(_WEIGHTS.values()), list(_DEVIATIONS.values()))
    chances = softmax(logliks + np.log(priors))
    return Trust(float((chances * weights).sum()), float((chances * deviations).sum()))


def at_last_years_rate(history: History) -> float:
    """The next year's failures if today's wells in service failed as often as wells did in the
    last. Nan with too short a record."""
    life, wells, days = history.life, history.wells, -history.days_to(years=-1)
    if not (life["observed_day"] <= -_SHORTEST_RECORD_DAYS).any():
        return np.nan
    running = np.diff(ages_on(life, floats([[-days], [0]])), axis=0).sum()
    failures = (life["failed"] & (life["stop_day"] >= -days)).sum()
    return float(failures / running * wells["is_running"].sum() * days) if running else np.nan
