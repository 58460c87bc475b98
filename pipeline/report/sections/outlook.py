"""Next year: the forecast and its record, spares, the watch list, policy, design and measures."""

from pipeline.report.charts.canvas import FULL_WIDTH, GREY, HALF_WIDTH, INK, PALE
from pipeline.report.charts.plot import Mark, Plot, linear_axis, slot_axis
from pipeline.report.charts.ranked import Bar, bar_chart
from pipeline.report.context import WHOLE_FLEET, Exhibit, ReportContext
from pipeline.report.excerpts import first, left_out
from pipeline.report.sections.life import by_power
from pipeline.report.sections.trends import month_axis
from pipeline.report.wording import lowered, plain
from pipeline.warehouse.database import Row

_GROUPS, _WATCHED, _ELEMENTS, _MEASURES, _TESTED_YEARS = 7, 10, 6, 5, 5
_HEIGHT = 126


def section(report: ReportContext) -> Row:
    outlook = report.outlook
    horizons = forecasts(report)
    backtest = _backtest(report)
    months = _months(report, horizons, HALF_WIDTH if backtest else FULL_WIDTH)
    policies = outlook.rows(
        "marts.replacement_policy", "n_failures desc, motor_group", _GROUPS, "law is not null"
    )
    spares = outlook.rows("marts.spares", "expected_demand desc, key", _GROUPS, level="motor_group")
    best_first = "net_profit_gain desc nulls last, events_saved desc, measure"
    measures = report.of_year("marts.measure_effects", best_first, _MEASURES)
    return {
        "why_empty": why_no_forecast(report),
        "horizons": horizons,
        "charts": [each for each in (months, backtest) if each],
        "is_backtested": backtest is not None,
        "pooled_spares": outlook.row("marts.spares", **WHOLE_FLEET),
        "spares": by_power(spares) if len(spares) > 1 else [],
        **watch_list(report, _WATCHED),
        "changes": [change_sentence(report, row) for row in changes(report)],
        "trust": _trust(report, horizons[-1]) if horizons else [],
        "results": _measure_results(report),
        "policies": by_power(policies, "motor_group"),
        "policy_title": _policy_title(report),
        "elements": _weakest_elements(report),
        "measures": [
            row | {"name": plain(row["measure"], 70), "assumption": _assumption(report, row)}
            for row in measures
        ],
        "left_out": {
            name: left_out(report.words, rows)
            for name, rows in {"spares": spares, "policies": policies, "measures": measures}.items()
        },
        "is_downtime_assumed": report.is_downtime_assumed,
        "measures_title": _measures_title(report, measures[0]) if measures else "",
    }


def why_no_forecast(report: ReportContext) -> str | None:
    if not report.lists_running_units:
        return "no_running_units"
    if report.outlook.row("marts.failure_forecast", **WHOLE_FLEET):
        return None
    status = report.outlook.row("marts.planning_status", mart="failure_forecast").get("status")
    return "no_running_units" if status == "no_running_units" else "no_failures"


def forecasts(report: ReportContext) -> list[Row]:
    return report.outlook.rows("marts.failure_forecast", "horizon_months", **WHOLE_FLEET)


def changes(report: ReportContext) -> list[Row]:
    return report.outlook.optional_rows("marts.hazard_changes", "change_number")


def change_sentence(report: ReportContext, change: Row) -> str:
    words, maker = report.words, change["manufacturer"]
    case = "passed" if change["last_day"] else "lasting"
    if maker and (change["kind"], change["verdict"], case) == ("cohort", "worse", "lasting"):
        return words("makers.bad_batch", change, name=plain(maker, 36))
    parts = [words(f"outlook.change.{change['kind']}.{case}", change)]
    parts += [words("outlook.change.maker", name=plain(maker, 36))] if maker else []
    parts += [words("outlook.change.relabelled")] if change["verdict"] == "relabelled" else []
    return " ".join(parts)


def _trust(report: ReportContext, year: Row) -> list[str]:
    """What the forecast rests on, if not on the model alone. Slight corrections go unsaid."""
    cases = {
        "plain_rate": year.get("model_status") == "plain_rate",
        "widened": year.get("extra_deviation", 0) >= 0.03,
        "blended": year.get("model_weight", 1) <= 0.9,
    }
    return [
        report.words(f"outlook.trust.{case}", year) for case, applies in cases.items() if applies
    ]


def _measure_results(report: ReportContext) -> Row:
    rows = report.outlook.optional_rows("marts.measure_results", "pull_ratio nulls last, measure")
    # A field's report leaves out what was done elsewhere.
    rows = [row | {"name": plain(row["measure"], 70)} for row in rows if row["wells"]]
    count = sum(row["verdict"] == "better" for row in rows)
    title = report.words(f"outlook.results.{'some' if count else 'none'}", count=count)
    return {"rows": first(rows, _MEASURES), "title": title}


def watch_list(report: ReportContext, count: int) -> Row:
    """The first units, unless the list has done no better than chance; and how it has done."""
    words = report.words
    rows = report.outlook.rows("marts.watch_list", "rank", count, "chance_90d is not null")
    top = rows[0] if rows else {}
    record = report.outlook.row("marts.watch_list_backtest", "period_start", "failures > 0")
    for name in ("failures", "caught", "caught_share") if record else ():
        record[name] = top.get(f"backtest_{name}", record[name])
    note = words("outlook.watch.record", record) if record else words("outlook.watch.untested")
    if top.get("backtest_verdict") == "no_better_than_chance":
        rows, note = [], f"{words('outlook.watch.useless')} {note}"
    for row in rows:
        codes = [code.strip() for code in (row["reasons"] or "").split(",") if code][:3]
        row["why"] = (
            ", ".join(words.term("watch_reason", code) for code in codes).capitalize() or None
        )
    return {"watched": rows, "watch_record": record, "watch_note": note if top else ""}


def _months(report: ReportContext, horizons: list[Row], width: float) -> Exhibit | None:
    words, colours = report.words, report.colours
    rows = report.outlook.rows("marts.monthly_forecast", "month_number", **WHOLE_FLEET)
    if not (rows and horizons):
        return None
    reach = [row[name] for row in rows for name in ("expected", "high")]
    y = linear_axis(words("chart.axis.failures"), reach, report.shown("exact"))
    x = month_axis(report, [row["month_start"] for row in rows])
    plot = Plot(width, _HEIGHT, x, y, [("line", INK, words("chart.interval"))])
    for slot, row in enumerate(rows):
        plot.column(slot - 0.36, slot + 0.39, row["expected"], colours.mid)
    plot.whiskers([(slot, row["low"], row["high"]) for slot, row in enumerate(rows)], INK)
    title = words("outlook.months.title", horizons[-1])
    return Exhibit(title, words("outlook.months.about"), plot.canvas)


def _backtest(report: ReportContext) -> Exhibit | None:
    words, colours = report.words, report.colours
    rows = report.outlook.rows("marts.forecast_backtest", "period_start", **WHOLE_FLEET)
    summary = report.outlook.row("marts.backtest_summary", level="company")
    if not (rows and summary):
        return None
    rows = rows[-_TESTED_YEARS:]
    legend: list[tuple[Mark, str, str]] = [
        ("box", PALE, words("outlook.backtest.actual")),
        ("dot", colours.dark, words("outlook.backtest.forecast")),
        ("ring", GREY, words("outlook.backtest.naive")),
    ]
    reach = [row[name] for row in rows for name in ("actual", "high", "same_as_last_year")]
    y = linear_axis(words("chart.axis.failures"), reach, report.shown("int"), whole=True)
    x = slot_axis([words.show(row["period_end"], "mon") for row in rows])
    plot, slots = Plot(HALF_WIDTH, _HEIGHT, x, y, legend), list(enumerate(rows))
    for slot, row in slots:
        plot.column(slot - 0.3, slot + 0.3, row["actual"], PALE)
    plot.whiskers([(slot - 0.1, row["low"], row["high"]) for slot, row in slots], colours.dark)
    plot.dots([(slot - 0.1, row["expected"]) for slot, row in slots], colours.dark)
    plot.dots([(slot + 0.1, row["same_as_last_year"]) for slot, row in slots], GREY, hollow=True)
    has_error = summary["absolute_error_ratio"] is not None
    title = words("outlook.backtest.title" if has_error else "outlook.backtest.covered", summary)
    covered, naive = (
        words(f"outlook.backtest.{key}", summary) for key in ("covered", "naive_error")
    )
    note = f"{covered}. {naive}" if has_error else ""
    return Exhibit(title, words("outlook.backtest.about"), plot.canvas, note)


def _weakest_elements(report: ReportContext) -> Exhibit | None:
    words = report.words
    system = report.outlook.row("marts.structure_summary")
    rows = report.outlook.rows(
        "marts.structure_elements",
        "weakness_rank",
        _ELEMENTS,
        "weakness_rank is not null and failure_share > 0 and element <> 'unknown'",
    )
    if not (system and rows):
        return None
    ranked = [(plain(row[f"label_{words.language}"], 60), row["failure_share"]) for row in rows]
    bars = [
        Bar(
            name,
            share,
            words(
                "outlook.elements.bar" if row["life_gain_days"] else "outlook.elements.share", row
            ),
            stressed=row is rows[0],
        )
        for row, (name, share) in zip(rows, ranked, strict=True)
    ]
    chart = bar_chart(bars, FULL_WIDTH, report.colours, words("outlook.elements.unit"))
    case = "title" if rows[0]["weakness_rank"] == 1 else "title_of_known"
    title = report.leader(f"outlook.elements.{case}", ranked, rows[0])
    note = words("outlook.elements.note", system) if system["mean_life_days"] else ""
    note += " " + left_out(words, rows)
    return Exhibit(title, words("outlook.elements.about", system), chart, note)


def _policy_title(report: ReportContext) -> str:
    reasons = [row["reason"] for row in report.outlook.rows("marts.replacement_policy")]
    case = "needs_costs" if "costs_unknown" in reasons else "none_pays"
    paying = reasons.count("wear_out")
    return report.words(f"outlook.policy.{'some_pay' if paying else case}", count=paying)


def _measures_title(report: ReportContext, best: Row) -> str:
    case = {True: "money", False: "none_pays", None: "plain"}[best["pays_back"]]
    return report.words(f"outlook.measures.{case}", best)


def _assumption(report: ReportContext, measure: Row) -> str:
    words = report.words
    targets = [words.member("field", measure["field"])] if measure["field"] else []
    targets += [
        lowered(words.term(axis, measure[axis]))
        for axis in ("component", "mode", "cause")
        if measure[axis]
    ]
    parts = [
        words(f"outlook.measures.{column}", measure)
        for column in ("cut_events_pct", "shorten_repairs_pct", "cost", "yearly_cost")
        if measure[column]
    ]
    return "; ".join([", ".join(targets), *parts] if targets else parts)
