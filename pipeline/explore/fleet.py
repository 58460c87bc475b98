"""The fleet by any cut, and the lists of runs and failures behind its figures."""

from dataclasses import replace

from starlette.datastructures import QueryParams

from pipeline.explore import charts
from pipeline.explore.choice import Choice, filter_text, read_choice, read_number
from pipeline.explore.page import Page
from pipeline.explore.queries import Query, query
from pipeline.explore.site import Site
from pipeline.explore.tables import Link, Shown, Table, title, value_name
from pipeline.report.context import ReportContext
from pipeline.report.sections import coverage
from pipeline.warehouse import dictionary
from pipeline.warehouse.database import Row

_USUAL = (
    "company", "shop", "field", "pad", "well", "manufacturer", "repair_shop", "contractor",
    "motor_group", "motor_type", "pump_type", "motor_power_kw", "repairs_before",
)  # fmt: skip
_KNOWN_AT_THE_START = (*_USUAL, "motor_serial", "oil_rate_tpd", "started_at", "run_id")
_OF_THE_FILES = ("source_file", "source_sheet", "source_row")


def fleet(site: Site, report: ReportContext, given: QueryParams) -> Page:
    choice = _choice(site, report, given)
    tables = {
        "cut": Table(_query("cut", choice), _cut_link(choice), by=choice.by),
        "components": Table(_query("components", choice), _label_link(choice, "component")),
        "causes": Table(_query("causes", choice), _label_link(choice, "cause")),
    }

    def values(shown: dict[str, Shown]) -> Row:
        cut, db = shown["cut"].rows, report.published.db
        whole = next(iter(_query("cut", replace(choice, by="company")).rows(db)), None)
        return _form(site, choice) | {
            "whole": whole,
            "caveats": _caveats(report, choice),
            "mtbf_chart": charts.mtbf(report, choice.by, cut, whole),
            "survival_chart": charts.survival(report, choice.by, cut, _query("lives", choice)),
            "component_chart": charts.failures(report, "component", shown["components"].rows),
            "cause_chart": charts.failures(report, "cause", shown["causes"].rows),
        }

    return Page("fleet.html", tables, values)


def runs(site: Site, report: ReportContext, given: QueryParams) -> Page:
    choice = _choice(site, report, given)
    table = Table(_query("runs", choice))
    return Page("list.html", {"runs": table}, lambda _: _described(site, choice))


def failures(site: Site, report: ReportContext, given: QueryParams) -> Page:
    choice, counted = _choice(site, report, given), read_number(given, "counted", range(2))
    table = Table(_query("failures", choice, counted_only=bool(counted)))
    name = "counted_failures" if counted else "failures"
    return Page("list.html", {name: table}, lambda _: _described(site, choice))


def _choice(site: Site, report: ReportContext, given: QueryParams) -> Choice:
    return read_choice(given, site.attributes, report.published.row("meta.build")["as_of"])


def _query(name: str, choice: Choice, **more: object) -> Query:
    return query(name, choice.values | more, choice.clauses)


def _cut_link(choice: Choice) -> Link:
    def link(row: Row, column: str) -> str:
        narrowed = choice.narrowed(choice.by, row["value"])
        if column in ("value", "runs", "operating_days"):
            return narrowed.address("/" if column == "value" else "/runs")
        return narrowed.address("/failures", counted=int(column != "all_failures"))

    return link


def _label_link(choice: Choice, axis: str) -> Link:
    return lambda row, column: choice.narrowed(axis, row[axis]).address(
        "/failures", counted=int(column == "failures")
    )


def _follows_the_stop(attribute: str) -> bool:
    """Runs chosen by how they ended say nothing of how long runs last."""
    columns = {column.name for column in dictionary.tables()["core.runs"].columns}
    return attribute in columns - {*_KNOWN_AT_THE_START, *_OF_THE_FILES}


def _caveats(report: ReportContext, choice: Choice) -> list[str]:
    words, filtered = report.words, [name for name, _ in choice.filters]
    own = replace(report, field=dict(choice.filters).get("field"))
    caveats = coverage.gaps(own, choice.first_day, choice.last_day)[:3]
    if not report.lists_running_units:
        caveats = [words("caveat.only_stopped_units")]
    if late := next(filter(_follows_the_stop, [choice.by, *filtered]), None):
        caveats.append(words("explore.follows_the_stop", name=title(words, late)))
    return caveats


def _described(site: Site, choice: Choice) -> Row:
    words = site.words
    chosen = [
        (filter_text(name, value), f"{title(words, name)}: {value_name(words, name, value)}")
        for name, value in choice.filters
    ]
    return {"choice": choice, "chosen": chosen}


def _form(site: Site, choice: Choice) -> Row:
    words = site.words
    columns = [column.name for column in dictionary.tables()["core.runs"].columns]
    own = [name for name in site.attributes if name not in (*columns, *_USUAL)]
    groups = {"usual": _USUAL, "own": own, "other": [n for n in columns if n not in _USUAL]}
    return _described(site, choice) | {
        "cuts": {
            group: [(name, title(words, name)) for name in names] for group, names in groups.items()
        },
        "filters": [
            (
                title(words, name),
                [(filter_text(name, v), value_name(words, name, v)) for v in values],
            )
            for name in (*_USUAL, *own)
            if (values := site.options.get(name))
        ],
    }
