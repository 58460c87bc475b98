"""The span that one stream covers in each field. A gap that the fields share is found in their
sum, where a small field alone would not show it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta

import numpy as np
from numpy.typing import ArrayLike

from pipeline.analysis.coverage.delays import Delays
from pipeline.analysis.coverage.gaps import Gap, gap_at_end, gap_at_start, yearly_wave
from pipeline.lifetimes.arrays import Array
from pipeline.settings.coverage import StatedSpan
from pipeline.warehouse.database import Row

# The log-likelihood ratio that chance gives a gap about once in 300 searches.
THRESHOLD = 6.5
# An edge moves to that of its month if the days between could be empty by chance.
_MOST_EVENTS_MISSED = 4
# A field with no event is not covered if the others' rate would have given it this many.
_FEWEST_EXPECTED = {"register": 30, "acts": 4, "stops": 8}
_LONG_SILENCE_DAYS = 60


@dataclass(frozen=True)
class Calendar:
    """Days as indices, from `first`."""

    first: date
    days: int

    def index(self, day: date) -> int:
        return int(np.clip((day - self.first).days, 0, self.days))

    def day(self, index: int) -> date:
        return self.first + timedelta(days=int(index))

    def month_start(self, index: int) -> int:
        return self.index(self.day(index).replace(day=1))

    def tally(self, rows: ArrayLike, days: ArrayLike, size: int, weights: ArrayLike = 1) -> Array:
        """A table by row and day. What falls after the last day is dropped."""
        table = np.zeros((size, self.days + 1))
        np.add.at(table, (np.asarray(rows), np.clip(days, 0, self.days).astype(int)), weights)
        return table[:, :-1]

    def at_risk(
        self, rows: ArrayLike, since: ArrayLike, until: ArrayLike, size: int, weights: ArrayLike = 1
    ) -> Array:
        """How many of the spells are going on each day."""
        change = self.tally(rows, since, size, weights) - self.tally(rows, until, size, weights)
        return np.asarray(change.cumsum(axis=1).round(9).clip(0))


@dataclass(frozen=True)
class Span:
    """The days from `since` up to `until`, with the gap that explains each edge."""

    since: int
    until: int
    before: Gap | None = None
    after: Gap | None = None
    is_stated: bool = False

    def emptied(self, kind: str, seen: float, expected: float) -> "Span":
        return Span(self.since, self.since, None, Gap(kind, 0, seen, expected))

    def as_row(self, calendar: Calendar) -> Row:
        row: Row = {"is_stated": self.is_stated}
        for name, index in (("since", self.since), ("until", self.until)):
            row[name] = datetime.combine(calendar.day(index), time())
        for side, gap in (("before", self.before), ("after", self.after)):
            row[f"gap_{side}"] = gap.kind if gap else ""
            row[f"seen_{side}"] = gap.seen if gap else 0
            row[f"expected_{side}"] = gap.expected if gap else 0
        return row


@dataclass(frozen=True)
class Stream:
    """Its `events` and `exposure`, by field and day."""

    name: str
    events: Array
    exposure: Array
    calendar: Calendar

    @property
    def own_threshold(self) -> float:
        """Each field is a search of its own."""
        return THRESHOLD + float(np.log(len(self.events)))

    def own(self, field: int, span: Span) -> tuple[Array, Array]:
        days = slice(span.since, span.until)
        return self.events[field, days], self.exposure[field, days]

    def pooled(self, spans: Mapping[int, Span]) -> tuple[Array, Array]:
        """Each field's exposure counts at its own rate, so that one that joins is no change."""
        sums = np.zeros((2, self.calendar.days))
        for field, span in spans.items():
            counts, at_risk = self.own(field, span)
            weight = (counts.sum() + 1) / max(at_risk.sum(), 1e-9) * at_risk.any()
            sums[:, span.since : span.until] += counts, weight * at_risk
        return sums[0], sums[1]


def find_spans(stream: Stream, spans: Sequence[Span], measured: Delays | None = None) -> list[Span]:
    """Each field's span, narrowed to what the stream covers."""
    spans = _without_empty_fields(stream, spans)
    seasons = yearly_wave(*stream.pooled(dict(enumerate(spans))))
    stream = replace(stream, exposure=stream.exposure * seasons)
    return _with_ends(stream, _with_starts(stream, spans), measured or Delays())


def _with_starts(stream: Stream, spans: Sequence[Span]) -> list[Span]:
    common = gap_at_start(*stream.pooled(dict(enumerate(spans))), THRESHOLD)
    found = []
    for field, span in enumerate(spans):
        series, begun = stream.own(field, span), _begun(stream, field, span, common, 0)
        if _has_own_records(*series, begun.since - span.since):
            begun = span
        gap = gap_at_start(*series, stream.own_threshold)
        # Within a month of the common start, a field's own first event says nothing more.
        if gap and span.since + gap.days > begun.since + 31 * (begun is not span):
            begun = _begun(stream, field, begun, gap, span.since)
        found.append(begun)
    return found


def _with_ends(stream: Stream, spans: Sequence[Span], measured: Delays) -> list[Span]:
    end, threshold = max(span.until for span in spans), stream.own_threshold
    alone = {
        field: gap_at_end(*stream.own(field, span), threshold, measured.own.get(field))
        for field, span in enumerate(spans)
        if span.until > span.since
    }
    # A field that fell silent long before the others, or has a delay of its own, is set apart.
    silences = {
        field: gap.days if gap and gap.kind == "silent" else 0 for field, gap in alone.items()
    }
    reporting = {
        field: spans[field]
        for field, days in silences.items()
        if days < min(silences.values()) + _LONG_SILENCE_DAYS and field not in measured.own
    }
    counts, at_risk = stream.pooled(reporting)
    common = gap_at_end(counts[:end], at_risk[:end], THRESHOLD, measured.common)
    found = []
    for field, span in enumerate(spans):
        gap, ended = alone.get(field), span
        if common and common.completeness is not None and field in reporting:
            counts, at_risk = stream.own(field, span)
            arrived = np.pad(common.completeness, (0, end), constant_values=1)[end - span.until :]
            # Only what the common delay does not explain is the field's own.
            if not gap_at_end(counts, at_risk * arrived[: len(counts)][::-1], threshold):
                gap = None
        if common and field not in measured.own:
            ended = _ended(span, common, end, stream.calendar)
        found.append(_ended(ended, gap, span.until, stream.calendar))
    return found


def _begun(stream: Stream, field: int, span: Span, gap: Gap | None, origin: int) -> Span:
    if gap is None or not span.since < (since := origin + gap.days) < span.until:
        return span
    counts, at_risk = stream.own(field, replace(span, since=since))
    month = max(stream.calendar.month_start(since), span.since)
    missed = stream.exposure[field, month:since].sum() * counts.sum() / max(at_risk.sum(), 1e-9)
    return replace(span, since=month if missed < _MOST_EVENTS_MISSED else since, before=gap)


def _ended(span: Span, gap: Gap | None, origin: int, calendar: Calendar) -> Span:
    if gap is None or (until := _month_end(gap, origin, calendar)) >= span.until:
        return span
    return replace(span, until=max(until, span.since), after=gap)


def as_stated(span: Span, stated: Sequence[StatedSpan], calendar: Calendar, first: int) -> Span:
    """The span with the dates that settings give it. `first` is where it would begin by default."""
    for each in stated:
        if each.complete_from:
            since = calendar.index(each.complete_from)
            span = replace(span, since=since, before=None, is_stated=True)
        if each.complete_to:
            since = span.since if span.until > span.since or each.complete_from else first
            until = calendar.index(each.complete_to + timedelta(days=1))
            after = Gap("stated", calendar.days - until, 0, 0) if until < calendar.days else None
            span = replace(span, since=since, until=until, after=after, is_stated=True)
    return replace(span, until=max(span.until, span.since))


def _without_empty_fields(stream: Stream, spans: Sequence[Span]) -> list[Span]:
    series = (stream.own(field, span) for field, span in enumerate(spans))
    events, exposure = np.array([(counts.sum(), at_risk.sum()) for counts, at_risk in series]).T
    if not events.any():
        return [
            span if stream.name == "register" else span.emptied("absent", 0, 0) for span in spans
        ]
    expected = exposure * events.sum() / max(exposure[events > 0].sum(), 1e-9)
    return [
        span.emptied("absent", 0, usual)
        if not seen and usual >= _FEWEST_EXPECTED[stream.name]
        else span
        for span, seen, usual in zip(spans, events, expected, strict=True)
    ]


def _has_own_records(events: Array, exposure: Array, days: int) -> bool:
    """Whether the first days of a field have events enough to be covered, whatever the others'."""
    rate = events[days:].sum() / max(exposure[days:].sum(), 1e-9)
    return bool(events[:days].sum() > max(5, rate * exposure[:days].sum() / 2))


def _month_end(gap: Gap, origin: int, calendar: Calendar) -> int:
    """Where the covered time ends. A long delay takes in whole months."""
    until = origin - gap.days
    if gap.kind != "silent":
        return calendar.month_start(until) if gap.days > 31 else until
    next_month = calendar.month_start(calendar.month_start(until - 1) + 31)
    missed = gap.expected * (next_month - until) / gap.days
    return next_month if until <= next_month < origin and missed < _MOST_EVENTS_MISSED else until
