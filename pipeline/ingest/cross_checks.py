"""Signs, within one table, that it has been misread. What they cannot settle is asked."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.common.messages import message
from pipeline.ingest import columns, contents
from pipeline.ingest.cells import Texts, as_mask, blanked, matching
from pipeline.ingest.columns import STARTS, STOPS
from pipeline.ingest.questions import LEAVE_OUT, OTHER_ROLES
from pipeline.ingest.reader import Reader
from pipeline.ingest.records import ROUNDED_NUMBER, Records
from pipeline.ingest.roles import LeftOutError
from pipeline.ingest.row_rules import DateLimits, Fault, implausible, usable_rows
from pipeline.ingest.unclaimed_columns import check_unclaimed_dates, check_unclaimed_outcomes
from pipeline.ingest.vocabulary import HOURS
from pipeline.ingest.well_histories import overlapping, successive_rows

_LONG_RUN_DAYS = 1825
_NAT = np.datetime64("NaT")


def check_cells(records: Records, reader: Reader, limits: DateLimits) -> None:
    """Before the rows are judged one by one. An answer may change `records`."""
    if "well" in records.texts:
        _check_rounded_wells(records)
    if records.table.roles.kind in columns.RUN_KINDS:
        _check_blank_wells(records, reader)
        _check_placeholders(records, limits)
        check_unclaimed_dates(records)
        _check_lengths(records)
        _check_last_stops(records, reader)
        check_unclaimed_outcomes(records, reader)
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
            if (
                is_class
                and lost.sum() >= contents.FEWEST_TO_JUDGE
                and not _are_set_aside(records, fault)
            ):
                rule = message(f"issue.rejected.{fault.issue}")
                text = message(f"question.rejected_{name}", column=fault.column or "", rule=rule)
                answer = questions.ask("rejection", name, text, meanwhile="set_aside", among=lost)
                if answer == LEAVE_OUT:
                    raise LeftOutError
                return


def _well_columns(records: Records) -> list[Texts]:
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
    if blank.sum() < max(contents.FEWEST_TO_JUDGE, 0.2 * len(blank)) or blank[0]:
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
        column = records.table.roles.named[name]
        texts = column.texts
        faulty = records.unreadable[name] | implausible(records, name, limits)
        running = (np.isnat(records.date(*STOPS)) & ~faulty).sum()
        for counted in pc.value_counts(texts.filter(faulty)).to_pylist():
            value, count = counted["values"], counted["counts"]
            if (
                count < (contents.FEWEST_TO_JUDGE if running else 2)
                or count < running / 4
                or value.startswith("#")
            ):
                continue
            cells = as_mask(pc.equal(texts, value))
            text = message("question.placeholder", value=value, header=column.header)
            answer = records.table.questions.ask(
                "placeholder", value, text, meanwhile="set_aside", among=cells
            )
            if answer == "no_date":
                records.dates[name][cells], records.unreadable[name][cells] = _NAT, False


def _check_lengths(records: Records) -> None:
    """Fits use the stated length, so it must be one, and in days."""
    roles = records.table.roles
    if not roles.has("run_days"):
        return
    lengths = records.numbers["run_days"]
    spans = contents.days_between(records.date(*STARTS), records.date(*STOPS))
    known = (spans > 10) & ~np.isnan(lengths)
    ratio = float(np.median(lengths[known] / spans[known])) if known.any() else 1
    unit, column = roles.unit("run_days"), roles.named["run_days"]
    questions = records.table.questions
    if not roles.has(*STARTS):
        # No dates can confirm the unit, and few fleets' typical run lasts five years.
        if unit.name or (lengths > _LONG_RUN_DAYS).sum() <= (lengths <= _LONG_RUN_DAYS).sum():
            return
        text = message("question.long_lengths", header=column.header)
        options = ("days", "hours")
        answer = questions.ask("length", column.subject, text, meanwhile="days", options=options)
    elif 0.2 <= ratio <= 1.5 or not (
        known.sum() >= contents.FEWEST_TO_JUDGE or _is_a_counter(records)
    ):
        return
    elif not unit.name and 22 <= ratio <= 25:
        answer = "hours"
    elif _is_a_counter(records) and not roles.is_own("run_days"):
        answer = "ignore"
    else:
        text = message("question.length", header=column.header, ratio=ratio)
        answer = questions.ask("length", column.subject, text, meanwhile="days")
    if answer == "hours" and unit.times == 1:
        records.numbers["run_days"] = lengths / 24
        roles.set_unit("run_days", HOURS)
    elif answer == "ignore" and roles.has(*STARTS):
        del records.numbers["run_days"], records.unreadable["run_days"]
        roles.discard("run_days")


def _is_a_counter(records: Records) -> bool:
    """It goes up by one from each run of a well to the next."""
    earlier, later = successive_rows(_well_columns(records), records.date(*STARTS))
    steps = records.numbers["run_days"][later] - records.numbers["run_days"][earlier]
    return bool(steps.size and np.mean(steps == 1) >= 0.8)


def _check_last_stops(records: Records, reader: Reader) -> None:
    """Few units run, and many stop on the table's last day for no reason: the export's date."""
    stops = records.date(*STOPS)
    if np.isnat(stops).all() or reader.reasons.kind_of_a_blank:
        return
    day = stops[~np.isnat(stops)].max()
    is_in_doubt = any(map(records.table.questions.awaits, ("placeholder", "table")))
    if is_in_doubt or (records.date(*STARTS) > day).any():
        return
    last = stops == day
    for name in ("stop_reason", "status", "cause", "component"):
        if name in records.texts:
            texts = records.texts[name]
            told = [
                t for t in texts.filter(last).unique().drop_null().to_pylist() if reader.state(t)
            ]
            last &= ~as_mask(pc.is_in(texts, pa.array(told, pa.string())))
    if "failure_flag" in records.flags:
        last &= ~as_mask(records.flags["failure_flag"])
    if last.sum() >= max(
        contents.FEWEST_TO_JUDGE, 0.3 * len(records.texts["well"].unique()), np.isnat(stops).sum()
    ):
        text = message("question.last_stop", day=day.astype("datetime64[D]"))
        answer = records.table.questions.ask(
            "last_stop", "", text, meanwhile="really_stopped", among=last
        )
        if answer == "still_running":
            records.reopen(last)


def _check_reasons_of_running_units(records: Records, reader: Reader) -> None:
    """A reason beside every running unit may be why the unit before it was pulled."""
    roles, is_open = records.table.roles, np.isnat(records.date(*STOPS))
    if not roles.has("stop_reason") or roles.is_own("stop_reason") or is_open.all():
        return
    is_open &= ~np.isnat(records.date(*STARTS))
    reasons, column = records.texts["stop_reason"].filter(is_open), roles.named["stop_reason"]
    is_filled = is_open.sum() >= contents.FEWEST_TO_JUDGE and reasons.null_count * 5 <= len(reasons)
    if is_filled and column.subject and contents.share(reasons, reader.reasons.kind) > 0.5:
        text = message("question.reasons_of_running", header=column.header)
        options = ("stop_reason", "ignore")
        records.table.questions.ask(
            "column", column.subject, text, meanwhile="stop_reason", among=is_open, options=options
        )


def _check_overlaps(records: Records, reader: Reader) -> None:
    """Wells of several fields may share numbers, under a header for the field that is not known."""
    starts, stops, questions = records.date(*STARTS), records.date(*STOPS), records.table.questions
    wells, days = _well_columns(records), reader.settings.max_overlap_days
    found = overlapping(wells, starts, stops, days)
    if found.sum() < max(contents.FEWEST_TO_JUDGE, 0.15 * (~np.isnat(stops)).sum()):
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
        raise LeftOutError
