"""The first page: how things stand, what was found, and what to do."""

from collections.abc import Iterator
from itertools import chain, islice

from pipeline.report.context import WHOLE_FLEET, Edition, Row
from pipeline.report.sections import failures, fleet, indices, life_factors, risks
from pipeline.report.sections.scorecard import mtbf_statement, tiles
from pipeline.report.wording import plain

# A finding is a statement, and a sentence that backs it.
Finding = tuple[str, str]
_LINES = 9


def section(edition: Edition) -> Row:
    year = edition.indices(edition.whole_year)
    caveats = fleet.caveats(edition, year)
    findings = list(islice(_findings(edition, year), 4 if len(caveats) > 1 else 5))
    findings += islice(_plain_facts(edition, year), max(0, 3 - len(findings)))
    order = "events_saved desc, action_rank" if edition.is_downtime_assumed else "action_rank"
    actions = edition.of_year("marts.top_actions", order, 3 if caveats else 4)
    return {
        "year": year,
        "headline": mtbf_statement(edition, "summary.headline", edition.whole_year),
        "caveats": caveats,
        "tiles": tiles(edition, edition.whole_year),
        "findings": findings,
        "actions": [_action(edition, row) for row in actions],
        # Thin records leave room on the page, and then what they lack is the main news.
        "gaps": fleet.gaps(edition, year)[
            : max(0, _LINES - len(findings) - len(actions) - len(caveats))
        ],
        "sources": sorted({row["source"] for row in actions}),
    }


def _findings(edition: Edition, year: Row) -> Iterator[Finding]:
    """Most telling first. Each kind speaks only where the data bears it out."""
    return chain(
        _weak_fields(edition, year),
        _costliest_mode(edition),
        _leading_component(edition, year),
        _forecast(edition),
        _life_factor(edition),
        _interruptions(edition),
        _leading_cause(edition),
    )


def _weak_fields(edition: Edition, year: Row) -> Iterator[Finding]:
    words = edition.words
    company = edition.published.row(
        "marts.reliability_indices", **edition.whole_year, **WHOLE_FLEET
    )
    for row in indices.compared_fields(edition):
        is_ours = row["key"] == edition.field and row["versus_other_fields"] == "better"
        is_weak = edition.field in (None, row["key"]) and row["versus_other_fields"] == "worse"
        if row["value"] is not None and (is_ours or is_weak):
            name = words.member("field", row["key"])
            yield (
                words(f"finding.field.{row['versus_other_fields']}", name=name),
                words("finding.field.text", row, company=company["mtbf_days"]),
            )
            return


def _costliest_mode(edition: Edition) -> Iterator[Finding]:
    known = [row for row in risks.by_loss(edition) if row["mode"] != "unknown"]
    if known and known[0]["loss_basis"] != "events" and known[0]["loss_share"]:
        top, words = known[0], edition.words
        text = words(f"finding.loss.{top['loss_basis']}", top)
        if top["leading_cause"] != "unknown":
            text += " " + words(
                "finding.loss.cause", name=words.term("cause", top["leading_cause"])
            )
        yield risks.loss_statement(edition, known), text


def _leading_component(edition: Edition, year: Row) -> Iterator[Finding]:
    if statement := failures.component_statement(edition):
        yield statement, edition.words("finding.premature", year)


def _leading_cause(edition: Edition) -> Iterator[Finding]:
    rows = edition.of_year("marts.failure_breakdown", "pareto_rank", kind="failure", axis="cause")
    words = edition.words
    ranked = [
        (words.term("cause", row["code"]), row["events"])
        for row in rows
        if row["code"] != "unknown"
    ]
    if ranked:
        yield edition.leader("finding.cause.head", ranked), words("finding.cause.text", rows[0])


def _forecast(edition: Edition) -> Iterator[Finding]:
    row = edition.outlook.row("marts.failure_forecast", horizon_months=12, **WHOLE_FLEET)
    if row and row["units_running"] and edition.lists_running_units:
        key = (
            "finding.forecast.plain"
            if row["cost"] is None or edition.is_downtime_assumed
            else "finding.forecast.cost"
        )
        yield edition.words("finding.forecast.head", row), edition.words(key, row)


def _life_factor(edition: Edition) -> Iterator[Finding]:
    if row := life_factors.worst_factor(edition):
        name = life_factors.factor_name(edition.words, row)
        words = edition.words
        yield (
            words("life.factors.title.found", row, name=name),
            words("finding.factor", cut=-row["life_change_pct"]),
        )


def _interruptions(edition: Edition) -> Iterator[Finding]:
    change = edition.changes(edition.whole_year).get("saifi", {})
    if change.get("verdict") in ("better", "worse"):
        words = edition.words
        yield words(f"finding.saifi.{change['verdict']}"), words("finding.saifi.text", change)


def _plain_facts(edition: Edition, year: Row) -> Iterator[Finding]:
    """What can be said of any fleet, however little is known of it."""
    words, census = edition.words, fleet.census(edition)
    if census:
        yield words("finding.fleet.head", census), words("finding.fleet.text", census)
    yield words("finding.stops.head", year), words("finding.stops.text", year)
    yield words("finding.time.head", year), words("finding.time.text", year)


def _action(edition: Edition, row: Row) -> Row:
    words = edition.words
    axis = next((axis for axis in ("cause", "mode") if row[axis]), None)
    is_measure = row["source"] == "measure"
    text = plain(row[f"action_{words.language}"] or "", 80 if is_measure else 170)
    if is_measure:
        head = text
        effect = "measure" if row["payback_years"] and not edition.is_downtime_assumed else "saves"
        text = words(f"action.{effect if row['events_saved'] else 'shortens'}", row)
    else:
        head = words.term(axis, row[axis]) if axis else ""
    worths = () if edition.is_downtime_assumed else ("yearly_worth", "oil_saved_t", "hours_saved")
    basis = next((column for column in worths if row[column]), "events_saved")
    return {
        "source": row["source"],
        "head": head.rstrip("."),
        "text": text.rstrip("."),
        "worth": words(f"action.worth.{basis}", row),
        "unit": words(f"action.unit.{basis}"),
    }
