"""An index in words and numbers, with the events behind it and their places in the files."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from pipeline.common.errors import WrongCallError
from pipeline.common.names import require_name
from pipeline.common.shipped import SQL_DIR
from pipeline.warehouse import dictionary
from pipeline.warehouse.database import Connection, fetch_rows, field_names


@dataclass(frozen=True)
class Formula:
    """`text` names columns of `marts.reliability_indices` in braces."""

    column: str
    text: str
    listings: Sequence[str] = ()


_DESCRIPTION = dictionary.read_toml(dictionary.tables()["marts.reliability_indices"].path)
FORMULAS = {name: Formula(**entry) for name, entry in _DESCRIPTION["explain"].items()}
# Each list of events: its title, its query in sql/queries/explain/, and further parameters.
_LISTINGS = {
    "interruptions": (
        "Interruptions that began in the year",
        "interruptions",
        {"momentary": False},
    ),
    "momentary": ("Momentary interruptions", "interruptions", {"momentary": True}),
    "downtime": ("Downtime within the year", "downtime", {}),
    "failures": ("Failed runs", "failures", {}),
    "repair_costs": ("Repair costs", "repair_costs", {}),
    "planned_pulls": ("Planned pulls", "planned_pulls", {}),
}
# These are worked out in turn wherever a formula uses them.
_RATIOS = {
    "wells_served": Formula("wells_served", "{service_hours} ÷ ({observed_days} × 24)"),
    "mtbf_days": FORMULAS["mtbf"],
    "mttr_hours": FORMULAS["mttr"],
    "availability": FORMULAS["availability"],
}
_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_YEAR_ROW = """
    select
        *,
        (select value::double from meta.settings where key = 'oil_margin_per_tonne')
            as oil_margin_per_tonne,
        (select value::double from meta.settings where key = 'risk.readiness_days')
            as readiness_days,
        (select value::double from meta.settings where key = 'rules.confidence') as confidence,
        (select as_of from meta.build) as as_of
    from marts.reliability_indices
    where period_kind = 'year' and level = if($field is null, 'company', 'field')
        and key = coalesce($field, 'all')
    order by period_start
"""


def find_formula(name: str) -> Formula:
    """By its short name or its column's."""
    by_column = {formula.column: formula for formula in FORMULAS.values()}
    formula = (FORMULAS | by_column).get(name.lower().replace("-", "_"))
    if formula is None:
        raise WrongCallError(f"There is no index {name!r}. Choose from: {', '.join(FORMULAS)}.")
    return formula


def explanation(db: Connection, formula: Formula, year: int, field: str | None) -> Iterator[str]:
    """The lines to print."""
    field = None if field is None else require_name("field", field, field_names(db))
    row = _year_row(db, year, field)
    yield f"{formula.column}, {field or 'whole company'}, {year} (as of {row['as_of']})"
    yield ""
    for each in {each.column: each for each in _with_its_parts(formula)}.values():
        yield from _worked(each, row)
    yield from _notes(formula, row)
    for listing in formula.listings:
        yield ""
        yield from _listed(db, listing, year, field)


def _year_row(db: Connection, year: int, field: str | None) -> dict[str, Any]:
    rows = fetch_rows(db, _YEAR_ROW, {"field": field})
    by_year = {row["period_start"].year: row for row in rows}
    if year not in by_year:
        covered = f"{min(by_year)} to {max(by_year)}" if by_year else "no year yet"
        raise WrongCallError(f"There are no figures for {year}. The records cover {covered}.")
    return by_year[year]


def _with_its_parts(formula: Formula) -> Iterator[Formula]:
    yield formula
    for name in _PLACEHOLDER.findall(formula.text):
        if name in _RATIOS:
            yield from _with_its_parts(_RATIOS[name])


def _worked(formula: Formula, row: Mapping[str, Any]) -> Iterator[str]:
    indent = " " * len(formula.column)
    numbers = _PLACEHOLDER.sub(lambda name: _number(row[name[1]]), formula.text)
    yield f"{formula.column} = " + _PLACEHOLDER.sub(r"\1", formula.text)
    yield f"{indent} = {numbers}"
    yield f"{indent} = {_number(row[formula.column])}"


def _notes(formula: Formula, row: Mapping[str, Any]) -> Iterator[str]:
    if bounds := _DESCRIPTION["explain_bounds"].get(formula.column):
        low, high = (_number(row[name]) for name in bounds)
        yield f"Bounds at {row['confidence']:.0%} confidence: {low} to {high}."
    if row["is_partial"]:
        yield f"The year is partial: the records cover {_number(row['observed_days'])} days of it."
    used = {formula.column, *_PLACEHOLDER.findall(formula.text)}
    applies_to, notes = _DESCRIPTION["explain_statuses"], _DESCRIPTION["explain_notes"]
    statuses = (row[status] for status, columns in applies_to.items() if used.intersection(columns))
    yield from (notes[status] for status in dict.fromkeys(statuses) if status != "ok")


def _listed(db: Connection, listing: str, year: int, field: str | None) -> Iterator[str]:
    title, name, parameters = _LISTINGS[listing]
    query = (SQL_DIR / "queries" / "explain" / f"{name}.sql").read_text("utf-8")
    found = fetch_rows(db, query, {"year": year, "field": field, **parameters})
    yield f"{title}:" if found else f"{title}: none."
    if found:
        header, rows = list(found[0]), [list(map(_cell, row.values())) for row in found]
        widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
        for row in (header, *rows):
            yield "  ".join(map(str.ljust, row, widths)).rstrip()


def _number(value: float | None) -> str:
    if value is None:
        return "not known"
    return f"{value:.6g}" if abs(value) < 1e4 else f"{value:.2f}".removesuffix(".00")


def _cell(value: object) -> str:
    if value is None or value == "":
        return "-"
    if isinstance(value, datetime):
        return value.strftime("%Y-%m-%d %H:%M")
    if isinstance(value, float):
        return f"{value:.2f}"
    # Users' text must not break the line or send control codes to the terminal.
    return "".join(char if char.isprintable() else " " for char in str(value))
