"""Life per ESP type: the laws, and a panel of charts for each of the largest types."""

from pipeline.report.context import WHOLE_FLEET, ReportContext
from pipeline.report.excerpts import first, left_out
from pipeline.report.sections import life_charts, life_factors
from pipeline.warehouse.database import Row

_PANELS, _MOTOR_GROUPS, _PUMP_TYPES = 6, 8, 6
_TYPES = ("motor_group", "pump_type")


def section(report: ReportContext) -> Row:
    outlook = report.outlook
    whole = outlook.row("marts.lifetime_summary", **WHOLE_FLEET)
    motors = _largest(report, "motor_group", _MOTOR_GROUPS)
    pumps = _largest(report, "pump_type", _PUMP_TYPES)
    # Where no type has failures enough for a law of its own, the fleet as a whole is shown.
    fitted = next((found for rows in (motors, pumps, [whole]) if (found := _with_a_law(rows))), [])
    laws = outlook.rows("marts.lifetime_fits", "aicc, law", status="ok", **WHOLE_FLEET)
    return {
        "whole": whole,
        "motors": [_with_parameters(report, row) for row in by_power(motors)],
        "pumps": [_with_parameters(report, row) for row in pumps],
        "motors_left_out": left_out(report.words, motors),
        "pumps_left_out": left_out(report.words, pumps),
        "panels_left_out": left_out(report.words, first(fitted, _PANELS)),
        "whole_fleet": [_with_parameters(report, whole)] if whole else [],
        "titles": {level: _title(report, level, whole) for level in _TYPES if whole},
        "caveats": [] if report.lists_running_units else [report.words("life.biased")],
        "laws": [law | {"parameters": _parameters(report, law)} for law in laws],
        "panels": [
            {"life": _with_parameters(report, row), "views": life_charts.views(report, row)}
            for row in by_power(fitted[:_PANELS])
        ],
        "repaired": life_factors.new_against_repaired(report),
        "mixture": outlook.row("marts.life_mixtures", **WHOLE_FLEET),
        "compared": life_factors.compared(report),
        "factors": life_factors.life_ratios(report),
    }


def _title(report: ReportContext, level: str, whole: Row) -> str:
    verdict = report.outlook.row("marts.life_comparisons", level=level).get("verdict")
    case = verdict if verdict in ("differ", "within_chance") else "plain"
    return report.words(f"life.{level}.{case}", whole)


def _largest(report: ReportContext, level: str, count: int) -> list[Row]:
    return report.outlook.rows(
        "marts.lifetime_summary", "size_rank", count, "key <> 'unknown'", level=level
    )


def _with_a_law(rows: list[Row]) -> list[Row]:
    return [row for row in rows if row.get("best_law")]


def by_power(rows: list[Row], column: str = "key") -> list[Row]:
    """So that 125 kW follows 90 kW."""
    return sorted(rows, key=lambda row: (len(row[column]), row[column]))


def _with_parameters(report: ReportContext, life: Row) -> Row:
    fit = report.outlook.row(
        "marts.lifetime_fits", level=life["level"], key=life["key"], is_best=True
    )
    return life | {"parameters": _parameters(report, fit) if fit else ""}


def _parameters(report: ReportContext, fit: Row) -> str:
    return report.words(f"law_parameters.{fit['law']}", fit)
