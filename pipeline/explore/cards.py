"""The card of a well, and of a failure."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import partial
from itertools import groupby

from starlette.datastructures import QueryParams

from pipeline.explore import charts
from pipeline.explore.choice import BadParameterError, Choice
from pipeline.explore.page import NotFoundError, Page
from pipeline.explore.queries import query
from pipeline.explore.site import Site
from pipeline.explore.tables import Shown, Table, card_link, title, worded, written
from pipeline.report.context import ReportContext
from pipeline.report.wording import Words
from pipeline.warehouse.database import Row

_LABELS = ("component", "assembly", "mode", "cause", "category", "onset")
_FACTS = {
    "labels": _LABELS,
    "run": ("started_at", "stopped_at", "run_days", "stop_reason", "is_counted", "exclusion"),
    "party": ("responsible", "guarantor", "warranty_days", "claim"),
    "loss": ("downtime_hours", "lost_oil_t", "repair_cost", "loss"),
    "unit": (
        "pump_type",
        "motor_type",
        "motor_serial",
        "manufacturer",
        "repair_shop",
        "contractor",
    ),
}
_OF_A_WELL = (
    "well_runs", "well_equipment", "well_years", "well_stops", "well_conditions", "well_readings",
)  # fmt: skip
_AXIS = re.compile(r"(?:^|; )(component|mode|cause|onset): ")


def well(site: Site, report: ReportContext, given: QueryParams) -> Page:
    place, published = _place(given), report.published
    runs = published.rows("core.runs", "started_at desc, run_id desc", **place)
    if not runs:
        raise NotFoundError
    tables = {
        name: Table(query(name, place), rows_a_page=20, hidden=("field", "well"))
        for name in _OF_A_WELL
    }
    tables["well_years"] = replace(tables["well_years"], link=partial(_year_link, place))

    def values(_: dict[str, Shown]) -> Row:
        facts = _facts(report.words, runs[0], ("shop", "field", "pad"))
        return {
            "name": report.words.well(**place),
            "facts": facts,
            "time_line": charts.time_line(report, runs, published.row("meta.build")["as_of"]),
            "runs_left_out": max(0, len(runs) - charts.MOST_RUNS),
            "is_running": runs[0]["outcome"] == "running",
            "risk": published.row("marts.watch_list", where="chance_90d is not null", **place),
        }

    return Page("well.html", tables, values)


def failure(site: Site, report: ReportContext, given: QueryParams) -> Page:
    words, published = report.words, report.published
    days: Row = {"started_at": _moment(given, "start"), "stopped_at": _moment(given, "stop")}
    logged = published.row("marts.failure_log", "run_id", **_place(given), **days)
    if not logged:
        raise NotFoundError
    run = published.row("core.runs", run_id=logged["run_id"]) | logged
    acts = published.rows(
        "core.incidents", "role, act_id", run_id=run["run_id"], role=["failure", "same_failure"]
    )
    values = {
        "run": run,
        "name": words.well(run["field"], run["well"]),
        "well_link": card_link(run, "well"),
        "facts": {group: _facts(words, run, columns) for group, columns in _FACTS.items()},
        "acts": [_act(words, act) for act in acts],
    }
    return Page("failure.html", values=lambda _: values)


def marked(text: str, evidence: str) -> list[tuple[str, list[str]]]:
    """The text in pieces, each with the labels that it is the evidence for."""
    axes: list[list[str]] = [[] for _ in text]
    for axis, words in _evidence(evidence):
        for start, end in _spans(text, words):
            for at in range(start, end):
                axes[at] += [] if axis in axes[at] else [axis]
    pieces = groupby(zip(text, axes, strict=True), key=lambda pair: pair[1])
    return [("".join(letter for letter, _ in same), shared) for shared, same in pieces]


def _evidence(evidence: str) -> list[tuple[str, str]]:
    _, *parts = _AXIS.split(evidence)
    return list(zip(parts[::2], parts[1::2], strict=True))


def _spans(text: str, phrase: str) -> Iterator[tuple[int, int]]:
    """Where the phrase stands; or each of its words, if other words come between them."""
    words = [re.escape(word) for word in re.findall(r"\w+", phrase)]
    whole = words and re.search(r"(?<!\w)" + r"\W*".join(words), text, re.I)
    found = [whole] if whole else [re.search(rf"\b{word}\b", text, re.I) for word in words]
    return (match.span() for match in found if match)


def _year_link(place: Row, row: Row, column: str) -> str | None:
    own = (("well", f"{place['field']}/{place['well']}"),)
    year = Choice("well", date(row["year"], 1, 1), date(row["year"], 12, 31), own)
    links = {
        "operating_days": year.address("/runs"),
        "failures": year.address("/failures", counted=1),
        "all_failures": year.address("/failures"),
        "year": None,
    }
    # Stops, hours and losses come from the failures and from the stops with a restart.
    return links.get(column, "#well_runs")


def _act(words: Words, act: Row) -> Row:
    stated = ("component_text", "mode_text", "cause_text", "responsible", "restored_at")
    return act | {
        "pieces": [
            (text, ", ".join(title(words, axis) for axis in axes))
            for text, axes in marked(act["description"] or "", act["evidence"] or "")
        ],
        "facts": [
            *_facts(words, act, stated),
            *(
                (words("explore.evidence", name=title(words, axis)), phrase)
                for axis, phrase in _evidence(act["evidence"] or "")
            ),
            *_facts(words, act, ("label_source", "confidence", "contradiction")),
        ],
    }


def _facts(words: Words, row: Row, columns: Sequence[str]) -> list[tuple[str, str]]:
    return [
        (title(words, column), written(words, column, worded(words, column, row[column])))
        for column in columns
        if row[column] is not None
    ]


def _place(given: QueryParams) -> Row:
    if missing := [name for name in ("field", "well") if not given.get(name)]:
        raise BadParameterError("missing", missing[0])
    return {"field": given["field"], "well": given["well"]}


def _moment(given: QueryParams, name: str) -> datetime:
    try:
        return datetime.fromisoformat(given.get(name, "")).replace(tzinfo=None)
    except ValueError:
        raise BadParameterError("date", name, given.get(name, "")) from None
