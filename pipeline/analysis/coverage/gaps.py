"""Where one stream of records begins and ends, from its events and its exposure, day by day.

Within the covered span, events are Poisson at a rate per unit of exposure. A gap is a stretch
where they fall to almost nothing. A real change of the rate, by half or so, is no gap.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from pipeline.lifetimes.arrays import Array

# A day counts as covered once this share of its events has arrived.
COMPLETE_SHARE = 0.95
# The share of the usual rate that stray rows are taken to have, and the most that they may have.
_STRAY_SHARE, _MOST_STRAY_SHARE = 0.05, 0.2
_FEWEST_EVENT_DAYS = 10
_SHORTEST_HOLE_DAYS = 60
# The usual rate is taken from this many days beside a gap. The shorter serves after a real change.
_REFERENCE_DAYS = (730, 270)
_DELAYS = np.geomspace(4, 420, 24)
# A fall to one of these shares of the rate is a real change, and a delay must fit better than it.
_REAL_LEVELS = np.array([0.45, 0.6, 0.75])
_BIN_DAYS = 14


@dataclass(frozen=True)
class Gap:
    """So many days at one end of a series, with the events that they have and should have."""

    kind: str
    days: int
    seen: float
    expected: float
    # At a series' end: the share of each day's events that has arrived, the last day first.
    completeness: Array | None = None


def gap_at_start(events: Array, exposure: Array, threshold: float) -> Gap | None:
    """Up to the end of the last stretch that is all but empty: `sparse`, or `hole` if it has
    full records before it. `threshold` is the log-likelihood ratio that a gap must reach."""
    found, edge = None, 0
    while stretch := _emptiest_stretch(events[edge:], exposure[edge:], threshold):
        begin, end, expected = edge + stretch[0], edge + stretch[1], stretch[2]
        is_hole = np.count_nonzero(events[edge:begin]) >= _FEWEST_EVENT_DAYS
        if is_hole and end - begin < _SHORTEST_HOLE_DAYS:
            break
        found = Gap("hole" if is_hole else "sparse", end, events[begin:end].sum(), expected)
        edge = end
    return found


def gap_at_end(
    events: Array, exposure: Array, threshold: float, measured: Array | None = None
) -> Gap | None:
    """`silent` where events cease, and `late` where they thin out towards the end.

    A `measured` completeness is accepted as `delayed` unless the last days speak against it.
    """
    events, exposure = events[::-1], exposure[::-1]
    silence = _leading_silence(events, exposure)
    for reference in _REFERENCE_DAYS:
        counts, time = events[: silence + reference], exposure[: silence + reference]
        if np.count_nonzero(counts) < _FEWEST_EVENT_DAYS:
            continue
        lags = np.arange(len(counts), dtype=float)
        dispersion = _dispersion(counts[silence:], time[silence:])
        curves = _completeness_curves(lags, silence, reference)
        gains = _gains(curves, counts, time) / dispersion
        # A delay has one more parameter than plain silence.
        best = int(np.argmax(gains - (np.arange(len(gains)) > 0)))
        kind = "late" if best else "silent"
        curve = _likely_delay(curves[1:], gains[1:]) if best else curves[0]
        changes = np.where(lags < _DELAYS[:, None], _REAL_LEVELS[:, None, None], 1)
        rival = _gains(changes.reshape(-1, len(lags)), counts, time).max() / dispersion
        is_found = gains[best] > max(threshold, rival - 1)
        if measured is not None:
            known = np.pad(measured, (0, len(lags)), constant_values=1)[: len(lags)]
            gain = _gains(known.clip(_STRAY_SHARE / 2)[None], counts, time)[0] / dispersion
            if gain > max(gains[best] - threshold, 0):
                kind, curve, is_found = "delayed", known, True
        days = int(np.count_nonzero(curve < COMPLETE_SHARE))
        if is_found and days > _usual_spacing(counts[days:]) * (kind != "delayed"):
            rate = counts.sum() / (curve @ time)
            return Gap(kind, days, counts[:days].sum(), rate * time[:days].sum(), curve)
    return None


def yearly_wave(events: Array, exposure: Array) -> Array:
    """Each day's seasonal factor, so that a quiet winter is no gap; 1 unless seasons are plain.

    It is the median of the years' own waves, as a gap bends that of the year it falls in.
    """
    turn = np.exp(2j * np.pi * np.arange(len(events)) / 365.25)
    years = [slice(end - 365, end) for end in range(len(events), 364, -365)]
    years = [year for year in years if events[year].sum() >= 30 and exposure[year].all()]
    if len(years) < 3:
        return np.ones(len(events))
    shares = [
        events[year] / events[year].sum() - exposure[year] / exposure[year].sum() for year in years
    ]
    waves = np.array([2 * share @ turn[year] for share, year in zip(shares, years, strict=True)])
    wave = complex(np.median(waves.real), np.median(waves.imag))
    # Without seasons this is about χ² on 2 degrees of freedom.
    is_plain = abs(wave) ** 2 * sum(events[year].sum() for year in years) / np.pi > 9
    return np.asarray(1 + is_plain * (wave * turn.conj()).real).clip(0.2)


def _emptiest_stretch(
    events: Array, exposure: Array, threshold: float
) -> tuple[int, int, float] | None:
    """Its first day, the day after it, and the events that the rate after it would give it."""
    if np.count_nonzero(events) < _FEWEST_EVENT_DAYS or not exposure.any():
        return None
    # Silence at the very end is no start, so it is not searched.
    last = np.flatnonzero(events)[-_FEWEST_EVENT_DAYS]
    rate = events.sum() / exposure.sum()
    for _ in range(3):
        score = _emptiness(events[:last], rate * exposure[:last])
        end = int(np.argmax(score - np.minimum.accumulate(score)))
        begin, after = int(np.argmin(score[: end + 1])), slice(end, end + _REFERENCE_DAYS[0])
        if not exposure[after].any():
            return None
        rate = events[after].sum() / exposure[after].sum()
    has_records_before = events[:begin].sum() > 2
    before = slice(max(begin - _REFERENCE_DAYS[0], 0), begin)
    if np.count_nonzero(events[before]) >= _FEWEST_EVENT_DAYS:
        # A hole is judged by the quieter of its two sides.
        rate = min(rate, events[before].sum() / max(exposure[before].sum(), 1e-9))
    seen, expected = events[begin:end].sum(), rate * exposure[begin:end].sum()
    if seen >= _MOST_STRAY_SHARE * expected or end - begin <= _usual_spacing(events[after]):
        return None
    window = slice(begin, after.stop)
    curve = np.where(np.arange(len(events[window])) < end - begin, max(seen / expected, 1e-9), 1)
    gain = _gains(curve[None], events[window], exposure[window])[0]
    # A stretch that may lie anywhere is easier to find by chance than one at the start.
    needed = threshold + 6 * has_records_before
    is_real = gain / _dispersion(events[after], exposure[after]) > needed
    return (begin, end, expected) if is_real else None


def _emptiness(events: Array, expected: Array) -> Array:
    """The running log-likelihood ratio of strays alone against full records, from 0."""
    return np.append(0, np.cumsum((1 - _STRAY_SHARE) * expected + np.log(_STRAY_SHARE) * events))


def _leading_silence(events: Array, exposure: Array) -> int:
    """The days before the events become regular."""
    rate = events.sum() / max(exposure.sum(), 1e-9)
    return int(np.argmax(_emptiness(events, rate * exposure)))


def _completeness_curves(lags: Array, silence: int, reference: int) -> Array:
    """By days before the end: silence first, then uniform, exponential and log-logistic delays."""
    delays = _DELAYS[0.6 * reference > _DELAYS, None]
    curves = [(lags >= silence)[None]]
    for offset in sorted({0, silence}):
        scaled = np.maximum(lags + 0.5 - offset, 0) / delays
        curves += [scaled, -np.expm1(-3 * scaled), 1 - 1 / (1 + 19 * scaled**1.5)]
    return np.vstack(curves).clip(_STRAY_SHARE / 2, 1)


def _likely_delay(curves: Array, gains: Array) -> Array:
    """Of delays that fit about as well the shorter wins, as it leaves out fewer good months."""
    lengths = np.count_nonzero(curves < COMPLETE_SHARE, axis=1)
    return np.asarray(curves[np.argmax(gains - 2 * np.log1p(lengths))])


def _gains(curves: Array, events: Array, exposure: Array) -> Array:
    """The log-likelihood ratio of a rate that follows each curve, against a steady rate."""
    days = np.flatnonzero(events)
    mean_share = curves @ exposure / max(exposure.sum(), 1e-9)
    return np.asarray(np.log(curves[:, days]) @ events[days] - xlogy(events.sum(), mean_share))


def _dispersion(events: Array, exposure: Array) -> float:
    """How much more than Poisson the counts vary. Successive differences leave out the seasons,
    and a cap leaves out a rare campaign of pulls."""
    starts = np.arange(0, len(events) - _BIN_DAYS, _BIN_DAYS)
    if len(starts) < 4 or not exposure.any():
        return 1
    expected = np.add.reduceat(exposure, starts) * events.sum() / exposure.sum()
    residuals = (np.add.reduceat(events, starts) - expected) / np.sqrt(expected + 1e-9)
    squares = np.diff(residuals[expected > 0.2 * expected.mean()]) ** 2 / 2
    capped = np.minimum(squares, np.quantile(squares, 0.9)) if len(squares) else np.ones(1)
    return max(float(capped.mean()), 1)


def _usual_spacing(events: Array) -> float:
    """No gap is this short: records may be dated by the week or the month."""
    spacings = np.diff(np.flatnonzero(events))
    return 1.5 * float(np.quantile(spacings, 0.9)) if len(spacings) else np.inf
