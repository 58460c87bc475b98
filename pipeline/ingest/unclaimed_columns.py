"""Columns with an unknown header that could change a register's runs or their outcomes."""

import numpy as np

from pipeline.common.messages import message
from pipeline.ingest import columns, contents
from pipeline.ingest.cells import Flags, as_mask
from pipeline.ingest.columns import STARTS, STOPS
from pipeline.ingest.conventions import Column
from pipeline.ingest.questions import DATE_ROLES
from pipeline.ingest.reader import Reader
from pipeline.ingest.records import Records

_MOST_CODES = 40
_USUAL_WAIT_DAYS = 45


def check_unclaimed_dates(records: Records) -> None:
    roles = records.table.roles
    for column in roles.unnamed:
        if contents.holds_dates(column) and (doubt := _doubt_about(records, column)):
            records.table.questions.ask(
                "column",
                column.subject,
                message(f"question.may_be_{doubt}", header=column.header),
                meanwhile="ignore",
                blocks=doubt == "stop",
                among=as_mask(column.texts.is_valid()),
                options=DATE_ROLES,
            )


def _doubt_about(records: Records, column: Column) -> str | None:
    """`stop` or `start`, if these dates fit that part and would change the runs by taking it."""
    roles, dates = records.table.roles, contents.moments(column.texts, None)
    starts, stops = records.date(*STARTS), records.date(*STOPS)
    filled = ~np.isnat(dates) & ~np.isnat(starts)
    is_constant = filled.sum() >= contents.FEWEST_TO_JUDGE and len(np.unique(dates[filled])) == 1
    ages = contents.days_between(starts, dates)[filled]
    if not filled.any() or is_constant or np.mean(ages >= 0) < 0.8:
        return None
    # A fixed term from the start is a warranty.
    if len(ages) >= contents.FEWEST_TO_JUDGE and np.ptp(ages) <= 1 and ages[0] > _USUAL_WAIT_DAYS:
        return None
    if np.quantile(ages, 0.8) <= 15 and filled.mean() > 0.8:
        is_start = not roles.has("started_at") and ages.any()
        return "start" if is_start else None if roles.has(*STOPS) else "stop"
    both = filled & ~np.isnat(stops)
    if not both.any():
        return "stop"
    delays = contents.days_between(stops, dates)[both]
    ends_a_running_unit = (filled & np.isnat(stops)).any()
    if np.mean(delays >= 0) >= 0.8:
        # A date that most running units have too, such as a warranty's end, is no stop.
        is_of_all = (filled & np.isnat(stops)).sum() > max(2, 0.9 * np.isnat(stops).sum())
        is_of_all &= np.median(delays) > _USUAL_WAIT_DAYS
        marks_failures = not roles.has("occurred_at", *columns.OUTCOMES) and not delays.any()
        is_partial = marks_failures and both.sum() < (~np.isnat(stops)).sum()
        return "stop" if (ends_a_running_unit and not is_of_all) or is_partial else None
    # Before the pull, it may be the stop itself, or mark the failures among the stops.
    is_near = np.median(delays) >= -_USUAL_WAIT_DAYS or not ends_a_running_unit
    has_only_a_pull = np.isnat(records.date(*STOPS[:2])) & both
    may_be_failure = is_near and not roles.has("occurred_at", *columns.OUTCOMES)
    return "stop" if may_be_failure or has_only_a_pull.sum() * 2 > both.sum() else None


def check_unclaimed_outcomes(records: Records, reader: Reader) -> None:
    """Where nothing gives outcomes, a column may that tells running units from stopped ones."""
    roles, has_stop = records.table.roles, ~np.isnat(records.date(*STOPS))
    if roles.has(*columns.OUTCOMES, *columns.ACT_CONTENT) or "dates_kind" in records.texts:
        return
    for column in roles.unnamed:
        if reader.vocabulary.holds_only_flags(column.texts):
            yes, _ = reader.vocabulary.flags(column.texts)
            is_likely = (yes & has_stop).any() and not (yes & ~has_stop).any()
            is_likely |= (~yes & has_stop).any() and (~has_stop).any() and yes[~has_stop].all()
            what, options = "flag", ["failure_flag", "planned_flag", "ignore"]
        else:
            is_likely = not contents.holds_dates(column) and _are_codes_of_stops(column, has_stop)
            what, options = "reason", ["status", "ignore"]
        if is_likely:
            text = message(f"question.may_be_{what}", header=column.header)
            records.table.questions.ask(
                "column", column.subject, text, meanwhile="ignore", among=has_stop, options=options
            )


def _are_codes_of_stops(column: Column, has_stop: Flags) -> bool:
    """Running units share one value, or a blank, and stopped ones have a few others."""
    codes = contents.codes(column.texts)
    if (~has_stop).sum() < contents.FEWEST_TO_JUDGE:
        return False
    of_running = codes == np.bincount(codes[~has_stop]).argmax()
    kinds = len(np.unique(codes[has_stop & ~of_running]))
    is_short_list = 1 < kinds <= min(has_stop.sum() / 3, _MOST_CODES)
    return bool(is_short_list and np.mean(of_running != has_stop) > 0.9)
