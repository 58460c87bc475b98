"""What one report is about, where its figures come from, and how it is worded."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

from pipeline.analysis.indices.targets import against_targets
from pipeline.common.errors import RunlifeError
from pipeline.common.messages import joined, message, translated
from pipeline.common.shipped import TEMPLATES_DIR
from pipeline.common.workspace import Workspace
from pipeline.report.charts.canvas import Canvas, Palette, palette
from pipeline.report.excerpts import Excerpt
from pipeline.report.wording import Words
from pipeline.settings import Settings
from pipeline.settings.report import ReportSettings
from pipeline.warehouse.build import Omitted
from pipeline.warehouse.database import (
    Connection,
    Row,
    fetch_rows,
    fetch_value,
    has_table,
    identifier,
)
from pipeline.warehouse.omissions import read_omitted
from pipeline.warehouse.steps import Warn

WHOLE_FLEET: Row = {"level": "company", "key": "all"}
# The sentences that explain an empty table by the data. After a fault they would be untrue.
_SAID_OF_EMPTY = {
    "marts.failure_alerts": ("brief.alerts.none", "brief.alerts.too_early"),
    "marts.restatement_summary": ("restated.none",),
    "marts.risk_ranking": ("risks.wanting.no_events",),
    "marts.top_actions": ("action.wanting", "action.none"),
    "marts.measure_effects": ("outlook.wanting.measures",),
    "marts.measure_results": ("outlook.wanting.measures",),
    "marts.lifetime_summary": ("life.wanting.no_failures",),
    "marts.life_comparisons": (
        "life.motor_group.plain",
        "life.pump_type.plain",
        "life.repaired.too_little_data",
    ),
    "marts.life_contrasts": ("makers.wanting.names", "makers.wanting.too_few"),
    "marts.life_ratios": ("life.wanting.factors",),
    "marts.failure_forecast": ("outlook.wanting.no_failures",),
    "marts.watch_list_backtest": ("outlook.watch.untested",),
    "marts.replacement_policy": ("outlook.policy.none_pays",),
    "marts.backtest_summary": ("outlook.wanting.backtest",),
}


@dataclass(frozen=True)
class Tables:
    """Picks and orders rows of a warehouse. Values go by keyword, and never into SQL text."""

    db: Connection

    def rows(
        self, table: str, order: str = "", limit: int | None = None, where: str = "", **equal: Any
    ) -> list[Row]:
        """A list given as a value stands for any of its items."""
        tests = [where or "true"] + [
            f"{identifier(column)} {'in' if isinstance(value, list) else '='} ?"
            for column, value in equal.items()
        ]
        query, values = f"from {table} where ({') and ('.join(tests)})", list(equal.values())
        rows = fetch_rows(self.db, f"{query} order by {order or 'all'} limit ?", [*values, limit])
        if len(rows) == limit != 1:
            return Excerpt(rows, fetch_value(self.db, f"select count(*) {query}", values))
        return rows

    def optional_rows(
        self, table: str, order: str = "", limit: int | None = None, where: str = "", **equal: Any
    ) -> list[Row]:
        """Of a table that a warehouse of an earlier format lacks."""
        return self.rows(table, order, limit, where, **equal) if has_table(self.db, table) else []

    def row(self, table: str, order: str = "", where: str = "", **equal: Any) -> Row:
        """The first such row; empty if there is none."""
        return next(iter(self.rows(table, order, 1, where, **equal)), {})


@dataclass(frozen=True)
class Exhibit:
    """A chart under a title that states its finding, and a line on what it shows."""

    title: str
    about: str
    chart: Canvas
    note: str = ""


@dataclass(frozen=True)
class ReportContext:
    words: Words
    colours: Palette
    options: ReportSettings
    # The published warehouse, and one that ends with the period and holds only the field.
    published: Tables
    outlook: Tables
    # The settings that the figures were built with, by their dotted keys.
    used: Row
    year: int
    field: str | None
    omitted: Omitted
    # In a shop's report both warehouses hold that shop alone, in the company's place.
    shop: str | None = None

    @property
    def omission_caveats(self) -> list[str]:
        analyses = sorted({analysis for analysis, _ in self.omitted.values()})
        names = joined((message(f"run.analysis.{each}") for each in analyses), "; ")
        text = translated(names, self.words.language)
        return [self.words("caveat.omitted", analyses=text)] if analyses else []

    @property
    def member(self) -> Row:
        return WHOLE_FLEET if self.field is None else {"level": "field", "key": self.field}

    @property
    def in_field(self) -> Row:
        """For tables that have a `field` column and no `level`."""
        return {} if self.field is None else {"field": self.field}

    @property
    def whole_year(self) -> Row:
        return {"period_kind": "year", "period_start": date(self.year, 1, 1)}

    @cached_property
    def lists_running_units(self) -> bool:
        """A register of pulled units alone, such as a teardown log, is no sample of a fleet."""
        fields = self.published.rows("core.observation")
        has_some = bool(self.published.row("core.runs", "run_id", outcome="running"))
        # A shop that has been closed has none either, and its record is still whole.
        return (has_some or bool(self.shop)) and any(
            row.get("lists_running_units", True) for row in fields
        )

    @cached_property
    def is_downtime_assumed(self) -> bool:
        """Then hours, tonnes and money follow the rule for idle wells, and must rank nothing."""
        return bool(self.indices(self.whole_year)["downtime_status"] == "mostly_assumed")

    def of_year(
        self, table: str, order: str = "", limit: int | None = None, where: str = "", **equal: Any
    ) -> list[Row]:
        return self.published.rows(
            table, order, limit, where, year=self.year, **self.member, **equal
        )

    def indices(self, period: Row) -> Row:
        row = self.published.row("marts.reliability_indices", **period, **self.member)
        # A month that is not yet covered still has a brief, on the year that ends with it.
        if not row or (not row["observed_days"] and period["period_kind"] != "month"):
            spans = self.published.optional_rows("marts.record_coverage", **self.in_field)
            remedies = (span["remedy"] for span in spans if span["stream"] == "register")
            raise RunlifeError(
                f"The records of {self.field or 'the company'} do not cover the period from "
                f"{period['period_start']}, so there is nothing to report. "
                f"{next(filter(None, remedies), '')}".rstrip()
            )
        return row

    def changes(self, period: Row) -> dict[str, Row]:
        rows = self.published.rows("marts.index_changes", **period, **self.member)
        # With no running units the fleet shrinks to nothing, which looks like a real change.
        override = {} if self.lists_running_units else {"verdict": "not_comparable"}
        return {row["index_name"]: row | override for row in rows}

    def targets(self, period: Row) -> list[Row]:
        """As in `marts.target_results`, but by today's settings: a new plan needs no new run."""
        scope = {"level": ["company", "shop", "field"]} if self.field is None else self.member
        rows = self.published.rows("marts.reliability_indices", **period, **scope)
        members = list(map(self.with_mtbf_status, rows))
        intervals = self.published.rows("marts.index_changes", **period, **scope)
        return against_targets(members, intervals, self.options, self.used["rules.confidence"])

    def with_mtbf_status(self, indices: Row) -> Row:
        """A warehouse of format 1 does not say that its register lists stopped runs alone."""
        return indices if self.lists_running_units else indices | {"mtbf_status": "stopped_only"}

    def shown(self, style: str) -> Callable[[float], str]:
        return lambda value: self.words.show(value, style)

    def leader(self, key: str, ranked: Sequence[tuple[str, float]], *rows: Row) -> str:
        """A sentence on the first of the named values, which mentions any tie."""
        (name, top), *others = ranked
        sentence = self.words(key, *rows, name=name)
        match [other for other, value in others if value == top]:
            case []:
                return sentence
            case [other]:
                return self.words("tie.one", sentence=sentence, other=other)
            case tied:
                return self.words("tie.many", sentence=sentence, others=len(tied))


def template_folders(workspace: Workspace) -> list[Path]:
    """The workspace's own, and then the shipped one."""
    return [workspace.root / "report_templates", TEMPLATES_DIR]


def open_context(
    folders: Sequence[Path],
    settings: Settings,
    db: Connection,
    outlook: Connection,
    year: int,
    field: str | None,
    warn: Warn,
    shop: str | None = None,
) -> ReportContext:
    published, language, options = Tables(db), settings.language, settings.report
    texts = {row["key"]: row["value"] for row in published.rows("meta.settings")}
    used = {key: _setting(text) for key, text in texts.items()}
    names = {
        (row["axis"], row["code"]): row[f"name_{language}"]
        for row in published.rows("core.taxonomy")
    }
    common = {key.replace(".", "_"): value for key, value in used.items()}
    common |= {"year": year, "last_year": year - 1, "ci": used["rules.confidence"]}
    called = options.figure_names.with_defaults()
    common |= {"mtbf": called["mtbf_days"], "failed_run": called["mean_failed_run_days"]}
    common |= {"mtbp_in_brackets": f" ({called['mtbp_days']})" if called["mtbp_days"] else ""}
    words = Words(language, folders, texts["currency"], names, common, warn=warn)
    omitted = read_omitted(db) | read_omitted(outlook)
    words.replace(
        [key for table in omitted for key in _SAID_OF_EMPTY.get(table, ())], "page.omitted"
    )
    if shop is not None:
        words.replace(["restated.none", "outlook.wanting.measures"], "shop.see_company")
        words.replace(["company.all", "level.company", "annex.fleet"], "shop.whole")
        words.replace(["indices.fields.company"], "shop.mtbf")
        words.replace(["finding.field.text"], "shop.field_text")
    return ReportContext(
        words,
        palette(options.colour),
        options,
        published,
        Tables(outlook),
        used,
        year,
        field,
        omitted,
        shop,
    )


def _setting(text: str | None) -> Any:
    try:
        return None if text is None else json.loads(text)
    except ValueError:
        return text
