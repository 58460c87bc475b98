"""The indices by the book, slowly, in plain Python, from staged runs and acts.

It shares no code with the pipeline and goes another way: it cuts a well's history at every moment
when anything happens, and asks of each piece what the well was doing.
"""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cache
from itertools import pairwise

from scipy.stats import chi2

DAY, HOUR = timedelta(days=1), timedelta(hours=1)
MAX_IDLE, MATCH, MOMENTARY = 90 * DAY, 3 * DAY, timedelta(minutes=5)
_chi2 = cache(chi2.ppf)


@dataclass
class Event:
    run: dict
    began: datetime
    ended: datetime | None
    is_failure: bool
    is_open: bool
    is_timed: bool
    cost: float | None
    until: datetime


def indices(runs, acts, observed_from, as_of_end, margin, workover_cost):
    """{(period_kind, period_start, level, key): figures}; `observed_from` is by field."""
    tallies, waits = defaultdict(list), []
    for field, well in {(run["field"], run["well"]) for run in runs}:
        history = _history([run for run in runs if _on(run, field, well)], as_of_end)
        own_acts = [act for act in acts if _on(act, field, well) and act["occurred_at"] < as_of_end]
        for run, moment, amounts in _tally(
            history, own_acts, observed_from[field], as_of_end, workover_cost
        ):
            waits += [amounts] if "wait" in amounts else []
            for level, key in _members(run):
                for kind, start in _periods(moment, level, as_of_end):
                    tallies[kind, start.date(), level, key].append(amounts)
    for amounts in waits:
        amounts |= _repair(*amounts["wait"], [each["wait"] for each in waits])
    figures = {}
    for (kind, start, level, key), amounts in tallies.items():
        begins = datetime.combine(start, time())
        ends = _months_on(begins, 1 if kind == "month" else 12)
        in_one_field = level in ("field", "pad", "well")
        first = observed_from[key.split("/")[0]] if in_one_field else min(observed_from.values())
        hours = (min(ends, as_of_end) - max(begins, first)) / HOUR
        figures[kind, start, level, key] = _figures(amounts, hours, margin)
    return figures


def _repair(wait, is_open, _, waits):
    """A parked well is no repair. An unfinished one is as the older waits that outlasted it."""
    if wait > MAX_IDLE:
        return {}
    if not is_open:
        return {"repairs": 1, "repair_hours": wait / HOUR, "repaired_hours": wait / HOUR}
    longer = [(other, never) for other, never, age in waits if other > wait and age > MAX_IDLE]
    if len(longer) < 5:
        return {"repair_hours": wait / HOUR}
    repairs = [other / HOUR for other, never in longer if not never and other <= MAX_IDLE]
    return {"repairs": len(repairs) / len(longer), "repair_hours": sum(repairs) / len(longer)}


def _on(record, field, well):
    return (record["field"], record["well"]) == (field, well)


def _history(runs, as_of_end):
    history = [dict(run) for run in runs if run["started_at"] < as_of_end]
    for run, following in pairwise([*history, None]):
        run["next_start"] = following and following["started_at"]
        if run["stopped_at"] is None or run["stopped_at"] >= as_of_end:
            run.update(stopped_at=None, stop_kind=None, served_until=as_of_end)
        elif run["stop_kind"] == "planned" and not following:
            run["served_until"] = run["stopped_at"]
        else:
            run["served_until"] = min(run["stopped_at"] + MAX_IDLE, run["next_start"] or as_of_end)
    return history


def _has_time(moment):
    return moment.time() != time()


def _stop_of(act, history, as_of_end):
    occurred, restored = act["occurred_at"], _seen(act["restored_at"], as_of_end)
    candidates = [
        run
        for run in history
        if run["stopped_at"]
        and abs(occurred - run["stopped_at"]) <= MATCH
        and not (restored and restored < run["stopped_at"])
        and not (run["next_start"] and occurred > run["next_start"])
        and occurred.date() >= run["started_at"].date()
    ]
    return min(
        candidates,
        key=lambda run: (abs(occurred - run["stopped_at"]), run["stop_kind"] == "planned"),
        default=None,
    )


def _seen(moment, as_of_end):
    return moment if moment and moment < as_of_end else None


def _events(history, acts, as_of_end):
    stops = [_stop_of(act, history, as_of_end) for act in acts]
    for run in history:
        if run["stop_kind"] == "failure":
            own = [act for act, stop in zip(acts, stops, strict=True) if stop is run]
            yield _failure(run, own, as_of_end)
    restarts = defaultdict(list)
    for number, (act, stop) in enumerate(zip(acts, stops, strict=True)):
        if stop is None and not act["planned"]:
            restarts[act["occurred_at"] if _has_time(act["occurred_at"]) else number].append(act)
    for same in restarts.values():
        began = same[0]["occurred_at"]
        restored = max((act["restored_at"] for act in same if act["restored_at"]), default=None)
        ended = _seen(restored, as_of_end)
        latest = began if _has_time(began) else began + DAY - timedelta(seconds=1)
        started = [run for run in history if run["started_at"] <= latest]
        if started and began < started[-1]["served_until"]:
            is_open = restored is not None and ended is None
            until = max(ended or (as_of_end if is_open else began), began)
            cost = next((act["repair_cost"] for act in same if act["repair_cost"]), None)
            is_timed = _is_timed(began, ended)
            yield Event(started[-1], began, ended, False, is_open, is_timed, cost, until)


def _is_timed(began, ended):
    return bool(ended) and _has_time(ended) and (_has_time(began) or ended - began <= MOMENTARY)


def _standing(act):
    return act["planned"], act["component"] == "surface"


def _failure(run, acts, as_of_end):
    stop = run["stopped_at"]
    acts = sorted(acts, key=lambda act: (_standing(act), abs(act["occurred_at"] - stop)))
    lead = acts[0] if acts else None
    peers = [act for act in acts if _standing(act) == _standing(lead)]
    restored = next((act["restored_at"] for act in peers if act["restored_at"]), None)
    ended = _seen(restored, as_of_end) or run["next_start"]
    cost = next((act["repair_cost"] for act in acts if act["repair_cost"] is not None), None)
    run["is_counted"] = stop - run["started_at"] >= 48 * HOUR and not (
        lead and lead["component"] in ("tubing", "surface")
    )
    is_timed = _is_timed(stop, ended)
    return Event(run, stop, ended, True, ended is None, is_timed, cost, ended or as_of_end)


def _merged(events):
    groups = []
    for event in sorted(events, key=lambda event: (event.began, event.until)):
        if groups and any(
            event.began < other.until or (event.began == other.began and _has_time(event.began))
            for other in groups[-1]
        ):
            groups[-1].append(event)
        else:
            groups.append([event])
    return groups


def _length(group):
    return max(event.until for event in group) - group[0].began


def _is_momentary(group):
    measured = [event for event in group if event.is_timed or event.until > event.began]
    return bool(measured) and all(e.is_timed for e in measured) and _length(group) <= MOMENTARY


def _tally(history, acts, observed_from, as_of_end, workover_cost):
    """Yield (run, moment, amounts) for all that happened on one well."""
    events = list(_events(history, acts, as_of_end))
    groups = _merged(events)
    for group in groups:
        run, began = group[0].run, group[0].began
        if began < observed_from:
            continue
        if _is_momentary(group):
            yield run, began, {"momentary": 1}
        else:
            well = (run["field"], run["well"])
            yield run, began, {"interruptions": 1, "well": well, "no_length": not _length(group)}
    for event in events:
        if event.began >= observed_from:
            yield event.run, event.began, _event_amounts(event, history, workover_cost, as_of_end)
    for run in history:
        if run["stopped_at"] is not None and run["stopped_at"] >= observed_from:
            yield run, run["stopped_at"], {"pulls": 1}
    sustained = [event for group in groups if not _is_momentary(group) for event in group]
    yield from _pieces(history, sustained, observed_from, as_of_end)


def _event_amounts(event, history, workover_cost, as_of_end):
    if not event.is_failure:
        return {"cost": event.cost or 0}
    run = event.run
    days = (run["stopped_at"] - run["started_at"]) / DAY
    before = [None, *history][[other is run for other in history].index(True)]
    return {
        "cost": workover_cost if event.cost is None else event.cost,
        "all_failures": 1,
        "failures": run["is_counted"],
        "failed_days": days * run["is_counted"],
        "premature": days <= 180,
        "repeat": days <= 30 and before is not None and before["stop_kind"] == "failure",
        "wait": (event.until - event.began, event.is_open, as_of_end - event.began),
    }


def _pieces(history, sustained, observed_from, as_of_end):
    cuts = {observed_from, as_of_end, *(_months_on(observed_from, n) for n in range(60))}
    cuts |= {run[name] for run in history for name in ("started_at", "stopped_at", "served_until")}
    cuts |= {moment for event in sustained for moment in (event.began, event.until)}
    for start, end in pairwise(sorted(c for c in cuts if c and observed_from <= c <= as_of_end)):
        run = next((r for r in history if r["started_at"] <= start < r["served_until"]), None)
        if run is None:
            continue
        hours = (end - start) / HOUR
        down = next((event for event in sustained if event.began <= start < event.until), None)
        if down:
            state = {"downtime": hours, "oil": hours / 24 * down.run["oil_rate_tpd"]}
        elif run["stopped_at"] is None or start < run["stopped_at"]:
            state = {"operating": hours}
        else:
            state = {"planned": hours * (run["stop_kind"] == "planned")}
        yield run, start, {"service": hours, **state}


def _members(run):
    yield "company", "all"
    yield "field", run["field"]
    yield "pad", f"{run['field']}/{run['pad'] or 'unknown'}"
    yield "well", f"{run['field']}/{run['well']}"
    yield "motor_group", run["motor_group"]
    yield "pump_type", run["pump_type"]


def _months_on(moment, months):
    year, month = divmod(moment.year * 12 + moment.month - 1 + months, 12)
    return datetime(year, month + 1, 1)


def _periods(moment, level, as_of_end):
    yield "year", datetime(moment.year, 1, 1)
    if level != "well":
        yield "month", _months_on(moment, 0)
        for ahead in range(12):
            if _months_on(moment, ahead) < as_of_end:
                yield "rolling_12m", _months_on(moment, ahead - 11)


def _over(numerator, denominator):
    return None if numerator is None or not denominator else numerator / denominator


def _figures(amounts, observed_hours, margin):
    total = defaultdict(float)
    for each in amounts:
        for name in each.keys() - {"well", "wait"}:
            total[name] += each[name]
    wells = len({each["well"] for each in amounts if "well" in each})
    served, failures, days = (
        total["service"] / observed_hours,
        total["failures"],
        total["operating"] / 24,
    )
    is_unknown = total["no_length"] and not total["downtime"]
    downtime = None if is_unknown else total["downtime"]
    mtbf = _over(days or None, failures)
    mttr = _over(total["repair_hours"], total["repairs"]) if total["repaired_hours"] else None
    unavailability = _over(downtime, total["service"])
    return {
        "service_hours": total["service"],
        "wells_served": served,
        "interruptions": total["interruptions"],
        "momentary_interruptions": total["momentary"],
        "wells_interrupted": wells,
        "downtime_hours": downtime,
        "saifi": _over(total["interruptions"], served),
        "saidi_hours": _over(downtime, served),
        "caidi_hours": _over(downtime, total["interruptions"]),
        "caifi": _over(total["interruptions"], wells),
        "ctaidi_hours": _over(downtime, wells),
        "asai": None if unavailability is None else 1 - unavailability,
        "failures": failures,
        "all_failures": total["all_failures"],
        "pulls": total["pulls"],
        "mtbp_days": _over(days or None, total["pulls"]),
        "operating_days": days,
        "mtbf_days": mtbf,
        "mtbf_low_days": 2 * days / _chi2(0.95, 2 * failures + 2) if days else None,
        "mtbf_high_days": 2 * days / _chi2(0.05, 2 * failures) if mtbf else None,
        "failure_flow_per_year": _over(failures, days / 365.25),
        "mean_failed_run_days": _over(total["failed_days"], failures),
        "mttr_hours": mttr,
        "availability": mtbf * 24 / (mtbf * 24 + mttr) if mtbf and mttr else None,
        "technical_use": _over(total["operating"], total["service"]),
        "planned_downtime_ratio": _over(total["planned"], total["service"]),
        "premature_failures": total["premature"],
        "repeat_failures": total["repeat"],
        "lost_oil_t": None if is_unknown else total["oil"],
        "loss": None if is_unknown else total["cost"] + total["oil"] * margin,
    }
