"""Signs, within one table, that it has been misread. What they cannot settle is asked."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.common.messages import message
from pipeline.ingest import columns, contents
from pipeline.ingest.cells import Flags, Texts, as_mask, blanked, matching
from pipeline.ingest.columns import STARTS, STOPS
from pipeline.ingest.conventions import Column
from pipeline.ingest.dates import Moments
from pipeline.ingest.questions import DATE_ROLES, LEAVE_OUT, OTHER_ROLES
from pipeline.ingest.reader import Reader
from pipeline.ingest.records import ROUNDED_NUMBER, Records
from pipeline.ingest.roles import LeftOutError
from pipeline.ingest.row_rules import DateLimits, Fault, implausible, usable_rows
from pipeline.ingest.vocabulary import HOURS

_FEWEST = 3
_NAT = np.datetime64("NaT")
_USUAL_WAIT_DAYS = 45


def check_cells(records: Records, reader: Reader, limits: DateLimits) -> None:
    """Before the rows are judged one by one. An answer may change `records`."""
    if "well" in records.texts:
        _check_rounded_wells(records)
    if records.table.roles.kind in columns.RUN_KINDS:
        _check_blank_wells(records, reader)
        _check_placeholders(records, limits)
        _check_unclaimed_dates(records)
        _check_lengths(records)
        _check_last_stops(records, reader)
        _check_unclaimed_outcomes(records, reader)
        _check_reasons_of_running_units(records, reader)
        _check_overlaps(records, reader)


def check_rejections(records: Records, faults: list[Fault]) -> None:
    """Losing most rows, or all running units, leaves a fleet that is not the operator's."""
    if records.table.roles.kind not in (*columns.RUN_KINDS, "acts"):
        return
    questions = records.table.questions
    if questions.awaits("placeholder"):
        return
    stops = records.date(*STOPS)
    is_esp = usable_rows((each for each in faults if each.issue == "not_esp"), len(records))
    classes = {"most": is_esp}
    if records.table.roles.kind != "acts":
        # A row with no dates at all is no sign of a running unit, unless no start is ever given.
        has_started = ~np.isnat(records.date(*STARTS)) | (not records.table.roles.has(*STARTS))
        is_blank = np.ones(len(records), bool)
        for name in filter(records.table.roles.has, STOPS):
            is_blank &= ~records.unreadable[name]
        classes |= {"running": is_esp & np.isnat(stops) & has_started & is_blank}
        classes |= {"stopped": is_esp & (~np.isnat(stops) | ~is_blank)}
    for name, members in classes.items():
        for fault in (each for each in faults if each.rejects and each.issue != "not_esp"):
            lost = fault.rows & members
            is_class = lost.sum() * 2 > members.sum() if name == "most" else (lost == members).all()
            if is_class and lost.sum() >= _FEWEST and not _are_set_aside(records, fault):
                rule = message(f"issue.rejected.{fault.issue}")
                text = message(f"question.rejected_{name}", column=fault.column or "", rule=rule)
                answer = questions.ask("rejection", name, text, meanwhile="set_aside", among=lost)
                if answer == LEAVE_OUT:
                    raise LeftOutError(message("reading.left_out"))
                return


def overlapping(wells: list[Texts], starts: Moments, stops: Moments, days: float) -> Flags:
    """The runs that go on for over `days` after a later one of their well has started."""
    keys = [contents.codes(texts) for texts in wells]
    order = np.lexsort((starts, *keys))
    is_same = np.all([np.diff(key[order]) == 0 for key in keys], axis=0)
    is_same &= starts[order][1:] > starts[order][:-1]
    found = np.zeros(len(starts), bool)
    found[order[:-1]] = is_same & (
        contents.days_between(starts[order][1:], stops[order][:-1]) > days
    )
    return found


def well_columns(records: Records) -> list[Texts]:
    return [records.texts[name] for name in ("field", "well") if name in records.texts]


def _are_set_aside(records: Records, fault: Fault) -> bool:
    """The user has already been asked about these very cells."""
    questions, column = records.table.questions, records.table.roles.named.get(fault.column or "")
    value = column.texts[int(np.argmax(fault.rows))].as_py() if column else None
    if fault.issue == "missing_well":
        return any(
            questions.answer(t) or questions.awaits(t) for t in ("rounded_wells", "blank_wells")
        )
    return bool(questions.answer("placeholder", value or ""))


def _check_rounded_wells(records: Records) -> None:
    wells = records.texts["well"]
    if (rounded := matching(wells, ROUNDED_NUMBER)).any():
        example = records.table.roles.named["well"].first(rounded)
        text = message("question.rounded_wells", example=example)
        answer = records.table.questions.ask(
            "rounded_wells", "", text, meanwhile="as_written", among=rounded
        )
        if answer == "set_aside":
            records.texts["well"] = blanked(wells, rounded)


def _check_blank_wells(records: Records, reader: Reader) -> None:
    """A history by well may name each well once, above its other runs."""
    wells, stops = records.texts["well"], records.date(*STOPS)
    blank = ~as_mask(records.table.roles.named["well"].texts.is_valid())
    blank &= ~np.isnat(records.date(*STARTS))
    if blank.sum() < max(_FEWEST, 0.2 * len(blank)) or blank[0]:
        return
    filled, starts = pc.fill_null_forward(wells), records.date(*STARTS)
    is_named_once = len(wells.drop_null().unique()) >= 0.8 * (~blank).sum()
    overlaps = overlapping(
        [pa.array(np.cumsum(~blank).astype(str))], starts, stops, reader.settings.max_overlap_days
    )
    if not is_named_once or overlaps.sum() * 20 > blank.sum():
        text = message("question.blank_wells")
        answer = records.table.questions.ask(
            "blank_wells", "", text, meanwhile="set_aside", among=blank
        )
        if answer == "set_aside":
            return
    records.texts["well"] = pc.if_else(blank, filled, wells)
    for name in filter(records.texts.__contains__, ("field", "pad")):
        texts = records.texts[name]
        records.texts[name] = pc.if_else(
            blank | (name == "field"), pc.fill_null_forward(texts), texts
        )


def _check_placeholders(records: Records, limits: DateLimits) -> None:
    """One value that is no date, where running units would have a blank."""
    for name in filter(records.table.roles.has, STOPS):
        texts = records.table.roles.named[name].texts
        faulty = records.unreadable[name] | implausible(records, name, limits)
        running = (np.isnat(records.date(*STOPS)) & ~faulty).sum()
        for counted in pc.value_counts(texts.filter(faulty)).to_pylist():
            value, count = counted["values"], counted["counts"]
            if count < (_FEWEST if running else 2) or count < running / 4 or value.startswith("#"):
                continue
            cells = as_mask(pc.equal(texts, value))
            text = message("question.placeholder", value=value, header=_header(records, name))
            answer = records.table.questions.ask(
                "placeholder", value, text, meanwhile="set_aside", among=cells
            )
            if answer == "no_date":
                records.dates[name][cells], records.unreadable[name][cells] = _NAT, False


def _check_unclaimed_dates(records: Records) -> None:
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
    is_constant = filled.sum() >= _FEWEST and len(np.unique(dates[filled])) == 1
    ages = contents.days_between(starts, dates)[filled]
    if not filled.any() or is_constant or np.mean(ages >= 0) < 0.8:
        return None
    # A fixed term from the start is a warranty.
    if len(ages) >= _FEWEST and np.ptp(ages) <= 1 and ages[0] > _USUAL_WAIT_DAYS:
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


def _check_lengths(records: Records) -> None:
    """Fits use the stated length, so it must be one, and in days."""
    roles = records.table.roles
    if not roles.has("run_days"):
        return
    lengths = records.numbers["run_days"]
    spans = contents.days_between(records.date(*STARTS), records.date(*STOPS))
    known = (spans > 10) & ~np.isnan(lengths)
    ratio = float(np.median(lengths[known] / spans[known])) if known.any() else 1
    if 0.2 <= ratio <= 1.5 or not (known.sum() >= _FEWEST or _is_a_counter(records)):
        return
    unit = roles.unit("run_days")
    if not unit.name and 22 <= ratio <= 25:
        answer = "hours"
    elif _is_a_counter(records) and not roles.is_own("run_days"):
        answer = "ignore"
    else:
        column = roles.named["run_days"]
        text = message("question.length", header=column.header, ratio=ratio)
        answer = records.table.questions.ask("length", column.subject, text, meanwhile="days")
    if answer == "hours" and unit.times == 1:
        records.numbers["run_days"] = lengths / 24
        roles.set_unit("run_days", HOURS)
    elif answer == "ignore":
        del records.numbers["run_days"], records.unreadable["run_days"]
        roles.discard("run_days")


def _is_a_counter(records: Records) -> bool:
    """It goes up by one from each run of a well to the next."""
    keys = [contents.codes(texts) for texts in well_columns(records)]
    order = np.lexsort((records.date(*STARTS), *keys))
    is_same = np.all([np.diff(key[order]) == 0 for key in keys], axis=0)
    steps = np.diff(records.numbers["run_days"][order])[is_same]
    return bool(steps.size and np.mean(steps == 1) >= 0.8)


def _check_last_stops(records: Records, reader: Reader) -> None:
    """No unit runs, and many stop on the table's last day for no reason: the export's date."""
    stops = records.date(*STOPS)
    if np.isnat(stops).any() or not len(stops) or reader.reasons.kind_of_a_blank:
        return
    if records.table.questions.awaits("placeholder"):
        return
    last = stops == stops.max()
    for name in ("stop_reason", "status", "cause", "component"):
        if name in records.texts:
            texts = records.texts[name]
            told = [
                t for t in texts.filter(last).unique().drop_null().to_pylist() if reader.state(t)
            ]
            last &= ~as_mask(pc.is_in(texts, pa.array(told, pa.string())))
    if "failure_flag" in records.flags:
        last &= ~as_mask(records.flags["failure_flag"])
    if last.sum() >= max(_FEWEST, 0.3 * len(records.texts["well"].unique())):
        text = message("question.last_stop", day=stops.max().astype("datetime64[D]"))
        answer = records.table.questions.ask(
            "last_stop", "", text, meanwhile="really_stopped", among=last
        )
        if answer == "still_running":
            for name in filter(records.dates.__contains__, STOPS):
                records.dates[name][last] = _NAT


def _check_unclaimed_outcomes(records: Records, reader: Reader) -> None:
    """Where nothing gives outcomes, a column may that only stopped units have, or say yes in."""
    roles, has_stop = records.table.roles, ~np.isnat(records.date(*STOPS))
    if roles.has(*columns.OUTCOMES, *columns.ACT_CONTENT) or "dates_kind" in records.texts:
        return
    for column in roles.unnamed:
        texts = reader.vocabulary.without_blanks(column.texts)
        marked = as_mask(texts.is_valid())
        if is_flag := reader.vocabulary.holds_only_flags(column.texts):
            yes, no = reader.vocabulary.flags(column.texts)
            is_likely = (yes & has_stop).any() and not (yes & ~has_stop).any()
            marked = yes | no
        else:
            is_of_stops = (~has_stop).sum() >= _FEWEST and np.mean(marked == has_stop) > 0.9
            is_of_stops &= marked[~has_stop].sum() * 10 <= (~has_stop).sum()
            is_a_code = len(texts.unique()) * 2 < marked.sum() and not contents.holds_dates(column)
            is_likely = is_of_stops and is_a_code and column.subject in records.attributes
        if is_likely:
            what = "flag" if is_flag else "reason"
            records.table.questions.ask(
                "column",
                column.subject,
                message(f"question.may_be_{what}", header=column.header),
                meanwhile="ignore",
                among=has_stop & marked,
                options=(
                    *(("failure_flag", "planned_flag") if is_flag else ("stop_reason",)),
                    "ignore",
                ),
            )


def _check_reasons_of_running_units(records: Records, reader: Reader) -> None:
    """A reason beside every running unit may be why the unit before it was pulled."""
    roles, is_open = records.table.roles, np.isnat(records.date(*STOPS))
    if not roles.has("stop_reason") or roles.is_own("stop_reason") or is_open.all():
        return
    is_open &= ~np.isnat(records.date(*STARTS))
    reasons, column = records.texts["stop_reason"].filter(is_open), roles.named["stop_reason"]
    is_filled = is_open.sum() >= _FEWEST and reasons.null_count * 5 <= len(reasons)
    if is_filled and column.subject and contents.share(reasons, reader.reasons.kind) > 0.5:
        text = message("question.reasons_of_running", header=column.header)
        options = ("stop_reason", "ignore")
        records.table.questions.ask(
            "column", column.subject, text, meanwhile="stop_reason", among=is_open, options=options
        )


def _check_overlaps(records: Records, reader: Reader) -> None:
    """Wells of several fields may share numbers, under a header for the field that is not known."""
    starts, stops, questions = records.date(*STARTS), records.date(*STOPS), records.table.questions
    wells, days = well_columns(records), reader.settings.max_overlap_days
    found = overlapping(wells, starts, stops, days)
    if found.sum() < max(_FEWEST, 0.15 * (~np.isnat(stops)).sum()):
        return
    for column in () if records.table.roles.has("field") else records.table.roles.unnamed:
        is_coarse = len(column.texts.unique()) <= len(records.texts["well"].unique())
        if (
            is_coarse
            and overlapping([*wells, column.texts], starts, stops, days).sum() * 10 < found.sum()
        ):
            text = message("question.may_be_field", header=column.header)
            questions.ask(
                "column", column.subject, text, meanwhile="ignore", among=found, options=OTHER_ROLES
            )
            return
    text = message("question.overlaps")
    if (
        questions.ask("rejection", "overlaps", text, meanwhile="set_aside", among=found)
        == LEAVE_OUT
    ):
        raise LeftOutError(message("reading.left_out"))


def _header(records: Records, name: str) -> str:
    return records.table.roles.named[name].header
