"""The first page: how we did, why, what to do, and what it is worth."""

import math
from collections.abc import Iterator
from itertools import chain, islice

from pipeline.report.context import WHOLE_FLEET, ReportContext
from pipeline.report.excerpts import first
from pipeline.report.sections import (
    failures,
    fleet,
    indices,
    life_factors,
    makers,
    outlook,
    plan,
    responsibility,
    risks,
    wells,
)
from pipeline.report.sections.scorecard import mtbf_statement, tiles
from pipeline.report.wording import plain
from pipeline.warehouse.database import Row

# A finding is a statement, and a sentence that backs it.
Finding = tuple[str, str]
_ACTIONS, _FEWEST_FINDINGS, _MOST_FINDINGS = 4, 3, 6
# The room that the page has under its tiles, in lines, and the letters that a line holds.
_LINES, _LETTERS = 29, 105


def section(report: ReportContext) -> Row:
    year = report.indices(report.whole_year)
    headline = mtbf_statement(report, "summary.headline", report.whole_year)
    caveats = fleet.caveats(report, year)
    room = _LINES - 1.5 * _lines(headline, 70) - (_lines(" ".join(caveats)) if caveats else 0)
    actions = first(_actions(report), _ACTIONS - (room < 20))
    room -= sum(_lines(f"{each['head']} {each['text']}", 70) for each in actions)
    findings: list[Finding] = []
    for finding in islice(_findings(report, year), _MOST_FINDINGS):
        needed = _lines(" ".join(finding))
        if needed <= room or len(findings) < _FEWEST_FINDINGS - 1:
            findings.append(finding)
            room -= needed
    findings += islice(_plain_facts(report, year), max(0, _FEWEST_FINDINGS - len(findings)))
    return {
        "year": year,
        "headline": headline,
        "caveats": caveats,
        "tiles": tiles(report, report.whole_year),
        "findings": findings,
        "actions": actions,
        # Thin records leave room on the page, and then what they lack is the main news.
        "gaps": fleet.gaps(report, year)[: max(0, int(room - 4) // 2)],
        "sources": sorted({row["source"] for row in actions}),
    }


def _lines(text: str, letters: int = _LETTERS) -> float:
    """The height of a paragraph, with the space under it."""
    return math.ceil(len(text) / letters) + 0.6


def _findings(report: ReportContext, year: Row) -> Iterator[Finding]:
    """The most important first. Each kind is given only where the data supports it."""
    return chain(
        islice(chain(_behind_plan(report), _weak_fields(report, year)), 1),
        islice(chain(_bad_batch(report), _weak_supplier(report)), 1),
        _costliest_mode(report),
        _parties(report),
        _often_repaired(report),
        _forecast(report),
        _leading_component(report, year),
        _life_factor(report),
        _interruptions(report),
        _leading_cause(report),
    )


def _behind_plan(report: ReportContext) -> Iterator[Finding]:
    table = plan.against_plan(report, report.whole_year)
    if table["behind"]:
        worst = max((row["result"] for row in table["behind"]), key=lambda row: row["shortfall"])
        name = report.words.member(worst["level"], worst["key"], 24)
        yield table["title"], report.words("finding.behind", worst, name=name)


def _weak_supplier(report: ReportContext) -> Iterator[Finding]:
    rows = makers.suppliers(report)
    if rows and rows[0]["verdict"] == "shorter_life":
        yield makers.statement(report, rows), report.words("finding.supplier")


def _parties(report: ReportContext) -> Iterator[Finding]:
    if statement := responsibility.statement(report, responsibility.parties(report)):
        summary = responsibility.claims(report, report.whole_year)
        yield statement, report.words("finding.parties", summary)


def _often_repaired(report: ReportContext) -> Iterator[Finding]:
    if rows := wells.often_repaired(report):
        yield (
            report.words("wells.title", count=len(rows)),
            wells.worst_statement(report, rows) + ".",
        )


def _bad_batch(report: ReportContext) -> Iterator[Finding]:
    for row in outlook.changes(report):
        if (row["kind"], row["verdict"], row["last_day"]) == ("cohort", "worse", None):
            key = "finding.batch" if row["manufacturer"] else "outlook.change.head"
            yield report.words(key), outlook.change_sentence(report, row)
            return


def _weak_fields(report: ReportContext, year: Row) -> Iterator[Finding]:
    words = report.words
    company = report.published.row("marts.reliability_indices", **report.whole_year, **WHOLE_FLEET)
    for row in indices.compared_fields(report):
        is_ours = row["key"] == report.field and row["versus_other_fields"] == "better"
        is_weak = report.field in (None, row["key"]) and row["versus_other_fields"] == "worse"
        if row["value"] is not None and (is_ours or is_weak):
            name = words.member("field", row["key"])
            yield (
                words(f"finding.field.{row['versus_other_fields']}", name=name),
                words("finding.field.text", row, company=company["mtbf_days"]),
            )
            return


def _costliest_mode(report: ReportContext) -> Iterator[Finding]:
    known = [row for row in risks.by_loss(report) if row["mode"] != "unknown"]
    if known and known[0]["loss_basis"] != "events" and known[0]["loss_share"]:
        top, words = known[0], report.words
        text = words(f"finding.loss.{top['loss_basis']}", top)
        if top["leading_cause"] != "unknown":
            text += " " + words(
                "finding.loss.cause", name=words.term("cause", top["leading_cause"])
            )
        yield risks.loss_statement(report, known), text


def _leading_component(report: ReportContext, year: Row) -> Iterator[Finding]:
    if statement := failures.component_statement(report):
        yield statement, report.words("finding.premature", year)


def _leading_cause(report: ReportContext) -> Iterator[Finding]:
    rows = report.of_year("marts.failure_breakdown", "pareto_rank", kind="failure", axis="cause")
    words = report.words
    ranked = [
        (words.term("cause", row["code"]), row["events"])
        for row in rows
        if row["code"] != "unknown"
    ]
    if ranked:
        yield report.leader("finding.cause.head", ranked), words("finding.cause.text", rows[0])


def _forecast(report: ReportContext) -> Iterator[Finding]:
    row = report.outlook.row("marts.failure_forecast", horizon_months=12, **WHOLE_FLEET)
    if row and row["units_running"] and report.lists_running_units:
        key = (
            "finding.forecast.plain"
            if row["cost"] is None or report.is_downtime_assumed
            else "finding.forecast.cost"
        )
        yield report.words("finding.forecast.head", row), report.words(key, row)


def _life_factor(report: ReportContext) -> Iterator[Finding]:
    if row := life_factors.worst_factor(report):
        name = life_factors.factor_name(report.words, row)
        words = report.words
        yield (
            words("life.factors.title.found", row, name=name),
            words("finding.factor", cut=-row["life_change_pct"]),
        )


def _interruptions(report: ReportContext) -> Iterator[Finding]:
    change = report.changes(report.whole_year).get("saifi", {})
    if change.get("verdict") in ("better", "worse"):
        words = report.words
        compared = change.get("compared_value", change["value"])
        text = words("finding.saifi.text", change, value=compared)
        yield words(f"finding.saifi.{change['verdict']}"), text


def _plain_facts(report: ReportContext, year: Row) -> Iterator[Finding]:
    """What can be said of any fleet, however little is known of it."""
    words, census = report.words, fleet.census(report)
    if census:
        yield words("finding.fleet.head", census), words("finding.fleet.text", census)
    yield words("finding.stops.head", year), words("finding.stops.text", year)
    yield words("finding.time.head", year), words("finding.time.text", year)


def _actions(report: ReportContext) -> list[Row]:
    """In order of worth. The year's claims take their place among the others."""
    words, is_assumed = report.words, report.is_downtime_assumed
    # A warehouse of format 1 ranks the measures first, whatever their worth.
    order = "yearly_worth desc nulls last, action_rank"
    rows = report.of_year(
        "marts.top_actions", "events_saved desc, action_rank" if is_assumed else order
    )
    actions = [_action(report, row) for row in rows]
    claims = responsibility.claims(report, report.whole_year)
    if cost := claims.get("claimable_cost"):
        place = 0 if is_assumed else sum((row["yearly_worth"] or 0) > cost for row in rows)
        texts = {key: words(f"claims.action.{key}", claims) for key in words.names("claims.action")}
        actions.insert(place, texts | {"source": "claim"})
    return actions


def _action(report: ReportContext, row: Row) -> Row:
    words = report.words
    axis = next((axis for axis in ("cause", "mode") if row[axis]), None)
    is_measure = row["source"] == "measure"
    text = plain(row[f"action_{words.language}"] or "", 80 if is_measure else 170)
    if is_measure:
        head = text
        effect = "measure" if row["payback_years"] and not report.is_downtime_assumed else "saves"
        text = words(f"action.{effect if row['events_saved'] else 'shortens'}", row)
    else:
        head = words.term(axis, row[axis]) if axis else ""
    worths = () if report.is_downtime_assumed else ("yearly_worth", "oil_saved_t", "hours_saved")
    basis = next((column for column in worths if row[column]), "events_saved")
    return {
        "source": row["source"],
        "head": head.rstrip("."),
        "text": text.rstrip("."),
        "worth": words(f"action.worth.{basis}", row),
        "unit": words(f"action.unit.{basis}"),
    }
